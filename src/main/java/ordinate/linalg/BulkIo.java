package ordinate.linalg;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;

/** Arrays in Java's object streams, as runs of bytes. The streams' own methods convert one number at a time, through a buffer of 1 kB. */
public final class BulkIo {
    /** The numbers in one run. */
    private static final int RUN = 1 << 15;

    private BulkIo() {}

    private static ByteBuffer buffer(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Writes the first numbers of an array. */
    public static void write(ObjectOutputStream out, double[] numbers, int count) throws IOException {
        out.writeInt(count);
        byte[] run = {};
        for (long from = 0; from < count; from += RUN) {
            int length = (int) Math.min(RUN, count - from);
            run = run.length == length * Double.BYTES ? run : new byte[length * Double.BYTES];
            buffer(run).asDoubleBuffer().put(numbers, (int) from, length);
            out.writeUnshared(run);
        }
    }

    public static void write(ObjectOutputStream out, int[] numbers, int count) throws IOException {
        out.writeInt(count);
        byte[] run = {};
        for (long from = 0; from < count; from += RUN) {
            int length = (int) Math.min(RUN, count - from);
            run = run.length == length * Integer.BYTES ? run : new byte[length * Integer.BYTES];
            buffer(run).asIntBuffer().put(numbers, (int) from, length);
            out.writeUnshared(run);
        }
    }

    public static double[] readDoubles(ObjectInputStream in) throws IOException, ClassNotFoundException {
        DoubleBuffer numbers = DoubleBuffer.allocate(in.readInt());
        while (numbers.hasRemaining()) {
            numbers.put(buffer((byte[]) in.readUnshared()).asDoubleBuffer());
        }
        return numbers.array();
    }

    public static int[] readInts(ObjectInputStream in) throws IOException, ClassNotFoundException {
        IntBuffer numbers = IntBuffer.allocate(in.readInt());
        while (numbers.hasRemaining()) {
            numbers.put(buffer((byte[]) in.readUnshared()).asIntBuffer());
        }
        return numbers.array();
    }
}
