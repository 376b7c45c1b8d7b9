package ordinate.format;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Text eight bytes at a time, in a long whose lowest byte is the first. It spares the branch that each byte would cost. */
final class EightBytes {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH = 0x0101010101010101L;
    private static final long HIGH_BITS = EACH << 7;

    private EightBytes() {}

    static long at(byte[] bytes, int at) {
        return (long) LONGS.get(bytes, at);
    }

    static boolean isAscii(long word) {
        return (word & HIGH_BITS) == 0;
    }

    /** Whether any byte is below this ASCII one. */
    static boolean hasBelow(long word, int limit) {
        return ((word - limit * EACH) & ~word & HIGH_BITS) != 0;
    }

    /** The number of digits at the start. */
    static int digits(long word) {
        long values = word ^ '0' * EACH;
        return Long.numberOfTrailingZeros((values + (0x80 - 10) * EACH | values) & HIGH_BITS) / Byte.SIZE;
    }

    /** The number that the first 1 to 8 digits spell. Neighbours are joined into pairs, those into fours, and those into one. */
    static long value(long word, int digits) {
        long joined = (word ^ '0' * EACH) << (Long.SIZE - Byte.SIZE * digits);
        joined = (10 * joined + (joined >>> 8)) & 0x00FF00FF00FF00FFL;
        joined = (100 * joined + (joined >>> 16)) & 0x0000FFFF0000FFFFL;
        return (10_000 * joined + (joined >>> 32)) & 0xFFFFFFFFL;
    }
}
