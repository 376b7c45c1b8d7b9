package ordinate.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.stream.IntStream;

/** Reads decimal numbers, and nothing else that Java would take for one: no hexadecimal, suffix, NaN or infinity. */
public final class Decimals {
    private static final int EXACT_POWERS = 22;
    private static final int LONGEST = 400;
    private static final long EXACT_INTEGERS = 1L << 53;
    private static final double[] POWERS = IntStream.rangeClosed(0, EXACT_POWERS)
            .mapToDouble(k -> Double.parseDouble("1e" + k))
            .toArray();

    private Decimals() {}

    /** The number, correctly rounded; NaN if the text is not one. A typographic minus counts as a minus. */
    public static double parse(String text) {
        byte[] bytes = text.replace('\u2212', '-').getBytes(UTF_8);
        return parse(bytes, 0, bytes.length);
    }

    static double parse(byte[] bytes, int from, int to) {
        int at = from < to && (bytes[from] == '-' || bytes[from] == '+') ? from + 1 : from;
        long mantissa = 0;
        int digits = 0;
        int point = -1;
        for (; at < to; at++) {
            int digit = bytes[at] - '0';
            if (digit >= 0 && digit <= 9) {
                mantissa = mantissa < EXACT_INTEGERS ? 10 * mantissa + digit : mantissa;
                digits++;
            } else if (bytes[at] == '.' && point < 0) {
                point = digits;
            } else {
                break;
            }
        }
        int written = at == to ? 0 : exponent(bytes, at, to);
        if (digits == 0 || written == Integer.MIN_VALUE || to - from > LONGEST) {
            return Double.NaN;
        }
        int exponent = written - (point < 0 ? 0 : digits - point);
        if (mantissa >= EXACT_INTEGERS || Math.abs(exponent) > EXACT_POWERS) {
            return NumberInput.parseDouble(new String(bytes, from, to - from, ISO_8859_1), true);
        }
        // Both operands are exact, so the one operation rounds correctly.
        double value = exponent < 0 ? mantissa / POWERS[-exponent] : mantissa * POWERS[exponent];
        return bytes[from] == '-' ? -value : value;
    }

    /** Exact up to 10²². */
    static double powerOfTen(int exponent) {
        return POWERS[exponent];
    }

    /** The value of "e±digits", or the least int. */
    private static int exponent(byte[] bytes, int from, int to) {
        int at = from + 1 < to && (bytes[from + 1] == '-' || bytes[from + 1] == '+') ? from + 2 : from + 1;
        if ((bytes[from] != 'e' && bytes[from] != 'E') || at >= to) {
            return Integer.MIN_VALUE;
        }
        int value = 0;
        for (; at < to; at++) {
            if (bytes[at] < '0' || bytes[at] > '9') {
                return Integer.MIN_VALUE;
            }
            value = Math.min(10 * value + bytes[at] - '0', 100_000);
        }
        return bytes[from + 1] == '-' ? -value : value;
    }

    /** Whether the text spells NaN, an infinity or a missing value, as programs and spreadsheets write them. */
    public static boolean isNonFinite(String text) {
        return text.matches("(?i)[+-]?(nan|inf|infinity|na|n/a|#n/a|null|none|\\?)");
    }
}
