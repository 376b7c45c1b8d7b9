package ordinate.format;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/** Splits lines into the cells of CSV records. Cells are trimmed, and records with nothing in them are passed over. */
public final class CsvRecords {
    private static final int LONGEST_CELL = 1 << 20;
    private static final Pattern TOTALS = Pattern.compile("(?i)[\"\\s,;|]*((grand )?totals?|sum):?\"? *[,;|\t]");

    /** A line that follows the last. The parser ends an open quote without a word, but then takes this into the cell. */
    private static final String END = "\uFFFF";

    private final CsvParser parser;
    private final Feed feed;
    private String[] cells = {};

    /** @param lines gives line after line, and then null */
    CsvRecords(Supplier<@Nullable String> lines, char delimiter) {
        CsvParserSettings settings = new CsvParserSettings();
        settings.getFormat().setDelimiter(delimiter);
        settings.getFormat().setLineSeparator("\n");
        settings.setCommentProcessingEnabled(false);
        settings.setSkipEmptyLines(false);
        settings.setReadInputOnSeparateThread(false);
        settings.setInputBufferSize(1 << 14);
        settings.setMaxColumns(Limits.CSV_COLUMNS);
        settings.setMaxCharsPerColumn(LONGEST_CELL);
        settings.setErrorContentLength(0);
        settings.setNullValue("");
        settings.setEmptyValue("");
        parser = new CsvParser(settings);
        feed = new Feed(lines);
        guarded(() -> {
            parser.beginParsing(feed);
            return null;
        });
    }

    /** @param western as {@link CsvOptions#western} */
    public CsvRecords(Lines lines, char delimiter, boolean western) {
        this(withEnd(lines, western), delimiter);
    }

    private static Supplier<@Nullable String> withEnd(Lines lines, boolean western) {
        Queue<String> end = new ArrayDeque<>(List.of(END));
        return () -> !end.isEmpty() && lines.next() ? WesternText.of(lines, western) : end.poll();
    }

    /** The number of the last line with text if it alone starts with a word such as Total, as spreadsheets end a table; else 0. */
    public static long lineOfTotals(Lines lines) {
        long found = 0;
        while (lines.next()) {
            String head = lines.head(40);
            if (found > 0 && head.chars().anyMatch(Character::isLetterOrDigit)) {
                return 0;
            }
            found = TOTALS.matcher(head).lookingAt() && lines.count() > 1 ? lines.count() : found;
        }
        return found;
    }

    /** Moves to the next record, and says whether there is one. */
    public boolean next() {
        for (String[] read; (read = guarded(parser::parseNext)) != null; ) {
            cells = read;
            boolean filled = false;
            for (int k = 0; k < read.length; k++) {
                read[k] = Text.trim(read[k]);
                filled |= !read[k].isEmpty();
            }
            String last = read.length == 0 ? "" : read[read.length - 1];
            if (last.endsWith("\n" + END) || (read.length > 1 && last.equals(END))) {
                throw new MalformedException(
                        "the quote before "
                                + Text.quote(last.lines().findFirst().orElse(""))
                                + " is still open here; close it, or gzip the file if its cells span lines",
                        null);
            }
            if (filled && !last.equals(END)) {
                return true;
            }
        }
        return false;
    }

    public String[] cells() {
        return cells;
    }

    /** The line on which the record ends, counted from the first that was given. */
    public long line() {
        return parser.getContext().currentLine();
    }

    private String @Nullable [] guarded(Supplier<String @Nullable []> step) {
        try {
            String[] read = step.get();
            feed.rethrow();
            return read;
        } catch (TextParsingException e) {
            feed.rethrow();
            throw new MalformedException(
                    "a record is past the limit of " + Limits.CSV_COLUMNS + " columns or " + LONGEST_CELL
                            + " characters in a cell; is a quote left open?",
                    e);
        }
    }

    /** A record is too large or does not end. The caller knows the file. */
    public static final class MalformedException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        MalformedException(String reason, @Nullable TextParsingException cause) {
            super(reason, cause);
        }

        public InputException at(String place) {
            return new InputException(place + ": " + getMessage(), this);
        }
    }

    /** The parser would wrap or swallow what a read throws, so that is kept here and thrown afterwards. */
    private static final class Feed extends Reader {
        private final Supplier<@Nullable String> lines;
        private String line = "";
        private int position;
        private @Nullable RuntimeException failure;

        Feed(Supplier<@Nullable String> lines) {
            this.lines = lines;
        }

        @Override
        public int read(char[] into, int at, int most) {
            if (position == line.length()) {
                String next = null;
                try {
                    next = lines.get();
                } catch (RuntimeException e) {
                    failure = e;
                }
                if (next == null) {
                    return -1;
                }
                line = next + "\n";
                position = 0;
            }
            int count = Math.min(most, line.length() - position);
            line.getChars(position, position + count, into, at);
            position += count;
            return count;
        }

        void rethrow() {
            if (failure != null) {
                throw failure;
            }
        }

        @Override
        public void close() {}
    }
}
