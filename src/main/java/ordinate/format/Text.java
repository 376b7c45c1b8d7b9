package ordinate.format;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns text as people save it into UTF-8 without a byte-order mark. */
public final class Text {
    /** The bytes that {@link #charset} looks at. */
    public static final int HEAD = 4;

    private static final int LONGEST_QUOTE = 60;

    private Text() {}

    /** The encoding that a byte-order mark or the zero bytes of wide characters show, or else {@code otherwise}. */
    public static Charset charset(byte[] head, Charset otherwise) {
        int[] b = new int[HEAD];
        Arrays.setAll(b, k -> k < head.length ? head[k] & 0xFF : -1);
        if (b[2] == 0 && b[3] == 0 && (b[1] == 0 || (b[0] == 0xFF && b[1] == 0xFE))) {
            return Charset.forName("UTF-32LE");
        }
        if (b[0] == 0 && b[1] == 0) {
            return Charset.forName("UTF-32BE");
        }
        if ((b[0] == 0xFF && b[1] == 0xFE) || b[1] == 0) {
            return UTF_16LE;
        }
        if ((b[0] == 0xFE && b[1] == 0xFF) || b[0] == 0) {
            return UTF_16BE;
        }
        return b[0] == 0xEF && b[1] == 0xBB && b[2] == 0xBF ? UTF_8 : otherwise;
    }

    /** The stream in UTF-8. {@link Lines} drops the byte-order mark. */
    public static InputStream utf8(InputStream in, Charset otherwise) throws IOException {
        PushbackInputStream peeking = new PushbackInputStream(in, HEAD);
        byte[] head = peeking.readNBytes(HEAD);
        peeking.unread(head);
        Charset charset = charset(head, otherwise);
        return charset.equals(UTF_8) ? peeking : new Transcoder(new InputStreamReader(peeking, charset));
    }

    /** Users' text for a message: in quotes, cut short, and without control characters. */
    public static String quote(String text) {
        String head = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return "'" + head.replaceAll("\\p{Cc}", "?") + "'";
    }

    /** The text without the spaces around it, those that do not break included. */
    public static String trim(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && isSpace(text.charAt(from))) {
            from++;
        }
        while (to > from && isSpace(text.charAt(to - 1))) {
            to--;
        }
        return text.substring(from, to);
    }

    /** All the characters that {@link #trim} removes. */
    public static String spaces() {
        return IntStream.rangeClosed(0, Character.MAX_VALUE)
                .filter(c -> isSpace((char) c))
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
    }

    private static final class Transcoder extends InputStream {
        private final Reader reader;
        private final char[] chars = new char[1 << 14];
        private byte[] bytes = {};
        private int position;

        Transcoder(Reader reader) {
            this.reader = reader;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int at, int most) throws IOException {
            if (position == bytes.length) {
                int count = reader.read(chars, 0, chars.length - 1);
                if (count < 0) {
                    return -1;
                }
                if (Character.isHighSurrogate(chars[count - 1])) {
                    count += Math.max(0, reader.read(chars, count, 1));
                }
                bytes = new String(chars, 0, count).getBytes(UTF_8);
                position = 0;
            }
            int count = Math.min(most, bytes.length - position);
            System.arraycopy(bytes, position, into, at, count);
            position += count;
            return count;
        }

        @Override
        public void close() throws IOException {
            reader.close();
        }
    }
}
