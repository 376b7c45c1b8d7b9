package ordinate.format;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/** Reads the dates and timestamps of one column, in UTC unless they name an offset. */
public final class Dates {
    /** The patterns that only give the order in 3/7/2022 and 03-07-2022. The table of forms reads those. */
    public static final String DAY_FIRST = "d/M/y";

    public static final String MONTH_FIRST = "M/d/y";

    /** A year of two digits is one of the hundred from this on, as in POSIX. */
    public static final int FIRST_SHORT_YEAR = 1969;

    public static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final String MONTH_NAME =
            "(?<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
    private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";

    /** The one form in which {@code day} and {@code month} may have to change places. */
    public static final Pattern EITHER_ORDER =
            form("(?<day>\\d\\d?)(?:/|-(?=\\d+-\\d{4}))(?<month>\\d\\d?)[-/]" + YEAR);

    public static final List<Pattern> FORMS = Stream.concat(
                    Stream.of(
                                    "(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)",
                                    "(?=\\d\\d\\.\\d\\d\\.|\\d+\\.\\d+\\.\\d{4})(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\."
                                            + YEAR,
                                    WEEKDAY + "(?<day>\\d\\d?)[-/ ]?" + MONTH_NAME + "[-/ ]?" + YEAR,
                                    WEEKDAY + MONTH_NAME + "\\.?[- ](?<day>\\d\\d?)(?:, |[- ])(?<year>\\d{4})")
                            .map(Dates::form),
                    Stream.of(EITHER_ORDER))
            .toList();

    public static final Pattern CLOCK = Pattern.compile(
            "(?<hour>\\d\\d?)(?<rest>:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?)\\h?(?<half>[AP]M)? ?(?:Z|UTC|GMT)?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?",
            Pattern.CASE_INSENSITIVE);

    private static final Pattern ONLY_AN_ORDER = Pattern.compile("(dd?/MM?|MM?/dd?)/[yu]+|(dd?-MM?|MM?-dd?)-[yu]{4}");

    private final String pattern;
    private final @Nullable DateTimeFormatter formatter;

    /** @param pattern empty, an order, or a pattern of {@link DateTimeFormatter}, which is tried before the table */
    Dates(String pattern) {
        this.pattern = pattern;
        formatter = isBuiltIn(pattern) ? null : formatter(pattern);
    }

    /** Whether the table of forms reads all the dates of a column with this pattern. */
    static boolean isBuiltIn(String pattern) {
        return pattern.isEmpty() || pattern.equals(DAY_FIRST) || pattern.equals(MONTH_FIRST);
    }

    private static Pattern form(String date) {
        return Pattern.compile(date + "(?:(?:[T:]|,? +)(?<clock>\\d.*))?", Pattern.CASE_INSENSITIVE);
    }

    private static DateTimeFormatter formatter(String pattern) {
        String fields = pattern.replaceAll("'[^']*'", "");
        String advice = "dateFormat must be " + CellOptions.PATTERN_RULE + ", not " + Text.quote(pattern);
        // A lone y would take 22 for a year of the first century.
        if (!fields.matches("[^YDyu]*(([yu]{2}){1,2}([^YDyu]+|$))+") || !fields.matches(".*[ML].*")) {
            throw new InputException(advice);
        }
        try {
            return new DateTimeFormatterBuilder()
                    .parseCaseInsensitive()
                    .appendPattern(pattern)
                    .parseDefaulting(ChronoField.ERA, 1)
                    .parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
                    .toFormatter(Locale.US)
                    .withResolverStyle(ResolverStyle.STRICT);
        } catch (IllegalArgumentException e) {
            throw new InputException(advice, e);
        }
    }

    /** A user's pattern, as an order if it is no more than that, so that padding and a time of day are free. */
    static String simplified(String pattern) {
        if (!ONLY_AN_ORDER.matcher(pattern).matches()) {
            return pattern;
        }
        return pattern.startsWith("d") ? DAY_FIRST : MONTH_FIRST;
    }

    /** Whether it has one of the table's forms, be it a valid date or not. */
    static boolean hasForm(String cell) {
        return parts(cell) != null;
    }

    static boolean needsOrder(String cell) {
        return EITHER_ORDER.matcher(cell).matches();
    }

    static boolean hasShortYear(String cell) {
        Matcher parts = parts(cell);
        return parts != null && parts.group("year").length() == 2;
    }

    private static @Nullable Matcher parts(String cell) {
        for (Pattern form : FORMS) {
            Matcher parts = form.matcher(cell);
            if (parts.matches()) {
                return parts;
            }
        }
        return null;
    }

    Optional<LocalDateTime> read(String cell) {
        try {
            ParsePosition end = new ParsePosition(0);
            if (formatter != null && formatter.parseUnresolved(cell, end) != null && end.getIndex() == cell.length()) {
                return inUtc(formatter.parse(cell));
            }
            if (isIsoDate(cell)) {
                return Optional.of(LocalDate.of(digits(cell, 0, 4), digits(cell, 5, 7), digits(cell, 8, 10))
                        .atStartOfDay());
            }
            Matcher parts = parts(cell);
            return parts == null ? Optional.empty() : read(parts);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** The commonest form, 2024-12-31. Matching it to a pattern would take longer than scoring its whole row. */
    private static boolean isIsoDate(String cell) {
        boolean fits = cell.length() == 10;
        for (int at = 0; fits && at < 10; at++) {
            char c = cell.charAt(at);
            fits = (at == 4 || at == 7) ? c == '-' : (c >= '0' && c <= '9');
        }
        return fits;
    }

    private static int digits(String cell, int from, int to) {
        return Integer.parseInt(cell, from, to, 10);
    }

    private static Optional<LocalDateTime> inUtc(TemporalAccessor parsed) {
        LocalTime time = parsed.query(TemporalQueries.localTime());
        if (time == null && parsed.isSupported(ChronoField.HOUR_OF_AMPM)) {
            return Optional.empty();
        }
        ZoneId zone = Objects.requireNonNullElse(parsed.query(TemporalQueries.zone()), ZoneOffset.UTC);
        return Optional.of(LocalDate.from(parsed)
                .atTime(Objects.requireNonNullElse(time, LocalTime.MIDNIGHT))
                .atZone(zone)
                .withZoneSameInstant(ZoneOffset.UTC)
                .toLocalDateTime());
    }

    private Optional<LocalDateTime> read(Matcher parts) {
        boolean eitherOrder = parts.pattern().equals(EITHER_ORDER);
        boolean swapped = eitherOrder && pattern.equals(MONTH_FIRST);
        if (eitherOrder && !swapped && !pattern.equals(DAY_FIRST)) {
            return Optional.empty();
        }
        String month = parts.group(swapped ? "day" : "month");
        int year = Integer.parseInt(parts.group("year"));
        LocalDate date = LocalDate.of(
                parts.group("year").length() == 2
                        ? FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100)
                        : year,
                Character.isDigit(month.charAt(0))
                        ? Integer.parseInt(month)
                        : 1 + MONTHS.indexOf(month.substring(0, 3).toLowerCase(Locale.ROOT)),
                Integer.parseInt(parts.group(swapped ? "month" : "day")));
        return parts.group("clock") == null ? Optional.of(date.atStartOfDay()) : at(date, parts.group("clock"));
    }

    private static Optional<LocalDateTime> at(LocalDate date, String time) {
        Matcher clock = CLOCK.matcher(time);
        if (!clock.matches()) {
            return Optional.empty();
        }
        int hour = Integer.parseInt(clock.group("hour"));
        if (clock.group("half") != null) {
            hour = (ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12)
                    + (clock.group("half").equalsIgnoreCase("PM") ? 12 : 0);
        }
        ZoneOffset offset = ZoneOffset.of(Objects.requireNonNullElse(clock.group("offset"), "Z"));
        return Optional.of(
                date.atTime(LocalTime.parse("00" + clock.group("rest")).withHour(hour))
                        .minusSeconds(offset.getTotalSeconds()));
    }
}
