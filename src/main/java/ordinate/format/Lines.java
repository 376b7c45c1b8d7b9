package ordinate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.LongSupplier;
import ordinate.InputException;

/** The lines of UTF-8 text, as slices of one buffer. A line ends with LF, CRLF or CR. */
public final class Lines implements Closeable {
    private static final int DOS_END_OF_FILE = 0x1A;

    private final InputStream in;
    private final String name;
    private final long lastStart;
    private final LongSupplier linesBefore;
    private byte[] buffer = new byte[1 << 16];
    private long bufferOffset;
    private int filled;
    private int next;
    private int from;
    private int to;
    private long number;
    private boolean ended;

    /** All the lines of a file. */
    public Lines(InputStream in, String name) {
        this(in, name, Long.MAX_VALUE, () -> 0);
    }

    /**
     * The lines of a part of a file.
     *
     * @param lastStart lines that start later than this many bytes into the stream are left to another reader
     * @param linesBefore counts the file's lines before the stream; it is called only for a message
     */
    public Lines(InputStream in, String name, long lastStart, LongSupplier linesBefore) {
        this.in = in;
        this.name = name;
        this.lastStart = lastStart;
        this.linesBefore = linesBefore;
    }

    /** Moves to the next line, and says whether there is one. */
    public boolean next() {
        if (bufferOffset + next > lastStart) {
            return false;
        }
        number++;
        int end = findEnd(next);
        // A CR at the end of the buffer may be half of a CRLF.
        while (end >= filled - 1 && !ended) {
            int scanned = end - next;
            fill();
            end = findEnd(next + scanned);
        }
        if (next >= filled) {
            number--;
            return false;
        }
        from = next;
        to = end;
        next = end + (end + 1 < filled && buffer[end] == '\r' && buffer[end + 1] == '\n' ? 2 : 1);
        // Files that were joined end to end have a byte-order mark at the start of each.
        while (to - from >= 3
                && buffer[from] == (byte) 0xEF
                && buffer[from + 1] == (byte) 0xBB
                && buffer[from + 2] == (byte) 0xBF) {
            from += 3;
        }
        to -= to > from && buffer[to - 1] == DOS_END_OF_FILE ? 1 : 0;
        return true;
    }

    private int findEnd(int start) {
        byte[] bytes = buffer;
        int end = start;
        while (end <= filled - Long.BYTES && !EightBytes.hasBelow(EightBytes.at(bytes, end), '\r' + 1)) {
            end += Long.BYTES;
        }
        while (end < filled && (bytes[end] > '\r' || (bytes[end] != '\n' && bytes[end] != '\r'))) {
            end++;
        }
        return end;
    }

    private void fill() {
        if (next > 0) {
            System.arraycopy(buffer, next, buffer, 0, filled - next);
            bufferOffset += next;
            filled -= next;
            next = 0;
        } else if (filled == buffer.length) {
            if (filled > Limits.LINE_BYTES) {
                throw error("the line is longer than the limit of " + (Limits.LINE_BYTES >> 20) + " MiB");
            }
            buffer = Arrays.copyOf(buffer, Math.min(2 * filled, Limits.LINE_BYTES + 2));
        }
        try {
            int count = in.read(buffer, filled, buffer.length - filled);
            ended = count < 0;
            filled += Math.max(0, count);
        } catch (IOException e) {
            throw new UnreadableException(place(), e);
        }
    }

    /** The line is bytes()[from()..to()). */
    byte[] bytes() {
        return buffer;
    }

    int from() {
        return from;
    }

    int to() {
        return to;
    }

    /** The line, with U+FFFD for each byte that is not UTF-8. */
    public String text() {
        return new String(buffer, from, to - from, UTF_8);
    }

    /** The start of the line. */
    public String head(int bytes) {
        return new String(buffer, from, Math.min(bytes, to - from), UTF_8);
    }

    /** The number of lines read so far. */
    public long count() {
        return number;
    }

    /** The file and the current line, for a message. */
    public String place() {
        return place(number);
    }

    /** The file and a line that is counted like {@link #count}. */
    public String place(long line) {
        return name + ", line " + (linesBefore.getAsLong() + line);
    }

    public InputException error(String cause) {
        return new InputException(place() + ": " + cause);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    /** The stream failed. Whoever opened it knows whether the file is damaged, or the read is worth another try. */
    public static final class UnreadableException extends UncheckedIOException {
        private static final long serialVersionUID = 1L;

        UnreadableException(String place, IOException cause) {
            super(place, cause);
        }
    }
}
