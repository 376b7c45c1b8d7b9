package ordinate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import ordinate.InputException;

/** Parses LIBSVM lines, {@code label index:value …}, straight from their bytes. Indices are kept as they are written. */
public final class LibsvmParser {
    /** The bytes that {@link #readPlainEntry} may look at. */
    private static final int LONGEST_PLAIN = 32;

    private final Lines lines;
    private byte[] bytes = {};
    private int position;
    private int end;
    private int index;
    private double value;
    private double label;
    private String textLabel = "";
    private int largestIndex = -1;
    private boolean sawZero;
    private boolean sawNumber;

    public LibsvmParser(Lines lines) {
        this.lines = lines;
    }

    /** Adds the next row to {@code rows}, and says whether there was one. */
    public boolean next(SparseRows rows) {
        while (lines.next()) {
            begin();
            if (hasToken()) {
                readLabel();
                readFeatures(rows);
                return true;
            }
        }
        return false;
    }

    /** The last row's label: a Double, or else a String. */
    public Object label() {
        return Double.isNaN(label) ? textLabel : (Object) label;
    }

    /** The largest index so far, those of written zeros included; −1 if there was none. */
    public int largestIndex() {
        return largestIndex;
    }

    public boolean sawIndexZero() {
        return sawZero;
    }

    private void begin() {
        bytes = lines.bytes();
        position = lines.from();
        end = lines.to();
        long bits = 0;
        int at = position;
        for (; at <= end - Long.BYTES; at += Long.BYTES) {
            bits |= EightBytes.at(bytes, at);
        }
        for (; at < end; at++) {
            bits |= bytes[at];
        }
        if (!EightBytes.isAscii(bits)) {
            // Word processors leave spaces that do not break, and minus signs of their own.
            bytes = lines.text()
                    .replaceAll("[\\p{Zs}\\u200B]", " ")
                    .replace('\u2212', '-')
                    .getBytes(UTF_8);
            position = 0;
            end = bytes.length;
        }
    }

    private boolean hasToken() {
        while (position < end && (bytes[position] == ' ' || bytes[position] == '\t')) {
            position++;
        }
        return position < end && bytes[position] != '#';
    }

    private int tokenEnd(int from) {
        int at = from;
        while (at < end && (bytes[at] > '#' || (bytes[at] != ' ' && bytes[at] != '\t' && bytes[at] != '#'))) {
            at++;
        }
        return at;
    }

    private String token(int from) {
        return new String(bytes, from, Math.min(tokenEnd(from) - from, 1000), UTF_8);
    }

    private void readLabel() {
        int to = tokenEnd(position);
        label = Decimals.parse(bytes, position, to);
        if (!Double.isFinite(label)) {
            textLabel = token(position);
            String quoted = Text.quote(textLabel);
            if (textLabel.matches("[-+\\d.]+(,[-+\\d.]+)+,?")) {
                throw lines.error("the label " + quoted
                        + " has a comma: the file is multi-label, which is not supported, or has decimal commas");
            }
            if (textLabel.contains(":")) {
                throw lines.error("the line starts with " + quoted + " and has no label");
            }
            if (Double.isInfinite(label)
                    || Decimals.isNonFinite(textLabel)
                    || !textLabel.matches("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.+/-]*")) {
                throw lines.error("the label " + quoted + " is neither a finite number nor a word");
            }
        }
        sawNumber |= !Double.isNaN(label);
        if (sawNumber && !textLabel.isEmpty()) {
            throw lines.error(mixedLabels(textLabel));
        }
        position = to;
    }

    public static String mixedLabels(String word) {
        return "the labels mix numbers with words such as " + Text.quote(word);
    }

    private void readFeatures(SparseRows rows) {
        int previous = -1;
        boolean sorted = true;
        while (hasToken()) {
            if (readPlainEntry() || readAnyEntry()) {
                sorted &= index > previous;
                previous = index;
                largestIndex = Math.max(largestIndex, index);
                sawZero |= index == 0;
                rows.add(index, value);
            }
        }
        int repeated = sorted ? -1 : rows.sortRow();
        if (repeated >= 0) {
            throw lines.error(
                    "index " + repeated + " comes twice, the second time as " + Text.quote(secondToken(repeated)));
        }
        rows.endRow();
    }

    /** Reads the commonest kind of entry, such as 440:-0.037683, whose runs of digits are short. It leaves any other. */
    private boolean readPlainEntry() {
        if (position > bytes.length - LONGEST_PLAIN) {
            return false;
        }
        long head = EightBytes.at(bytes, position);
        int indexDigits = EightBytes.digits(head);
        int at = position + indexDigits + 1;
        boolean negative = bytes[at] == '-';
        at += negative ? 1 : 0;
        long word = EightBytes.at(bytes, at);
        int digits = EightBytes.digits(word);
        if (indexDigits == 0 || bytes[position + indexDigits] != ':' || digits == 0 || digits == Long.BYTES) {
            return false;
        }
        long mantissa = EightBytes.value(word, digits);
        at += digits;
        int decimals = 0;
        if (bytes[at] == '.') {
            word = EightBytes.at(bytes, at + 1);
            decimals = EightBytes.digits(word);
            mantissa = decimals == 0
                    ? mantissa
                    : mantissa * (long) Decimals.powerOfTen(decimals) + EightBytes.value(word, decimals);
            at += 1 + decimals;
        }
        if (at > end || (at < end && bytes[at] != ' ')) {
            return false;
        }
        index = (int) EightBytes.value(head, indexDigits);
        // At most 15 digits, so both operands are exact and the quotient is rounded correctly.
        value = (negative ? -mantissa : mantissa) / Decimals.powerOfTen(decimals);
        position = at;
        return true;
    }

    /** Reads the next token, and says whether it was an entry. */
    private boolean readAnyEntry() {
        int start = position;
        long number = 0;
        while (position < end && bytes[position] >= '0' && bytes[position] <= '9' && number <= Limits.FEATURE_INDEX) {
            number = 10 * number + bytes[position++] - '0';
        }
        if (position == start || position == end || bytes[position] != ':' || number > Limits.FEATURE_INDEX) {
            skipQueryId(start, number);
            return false;
        }
        int to = tokenEnd(position + 1);
        index = (int) number;
        value = Decimals.parse(bytes, position + 1, to);
        if (!Double.isFinite(value)) {
            throw badValue(start);
        }
        position = to;
        return true;
    }

    private String secondToken(int repeated) {
        return Arrays.stream(lines.text().split("\\s+", -1))
                .filter(token -> token.matches("0*" + repeated + ":.*"))
                .skip(1)
                .findFirst()
                .orElse(repeated + ":");
    }

    private void skipQueryId(int start, long number) {
        String token = token(start);
        if (number > Limits.FEATURE_INDEX) {
            throw lines.error("the index of " + Text.quote(token) + " is past the limit of " + Limits.FEATURE_INDEX);
        }
        if (!token.matches("(?i)qid:\\d+")) {
            throw lines.error(
                    Text.quote(token) + " is not index:value, with an index that is a whole number from 0 up");
        }
        position = tokenEnd(start);
    }

    private InputException badValue(int start) {
        String token = token(start);
        return lines.error("the value of " + Text.quote(token) + " is not a finite number"
                + (token.contains(",") ? "; LIBSVM files have decimal points, and spaces between entries" : ""));
    }
}
