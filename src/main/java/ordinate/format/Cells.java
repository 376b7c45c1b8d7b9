package ordinate.format;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the text of a table's cell may stand for, beside a number. */
public final class Cells {
    /** The text of a cell that has no value. Letter case counts, as Na and Nan are names. */
    public static final Set<String> GAPS = Set.of("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan");

    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final String MONTH_NAME =
            "(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";

    /** The forms that can be read in one way only: 2024-12-31, 2024/12/31, 31.12.2024, 31 Dec 2024 and Dec 31, 2024. */
    private static final List<Pattern> DATES = Stream.of(
                    "(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)",
                    "(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\.(?<year>\\d{4})",
                    "(?<day>\\d\\d?)[- ](?<month>" + MONTH_NAME + ")[- ](?<year>\\d{4})",
                    "(?<month>" + MONTH_NAME + ") (?<day>\\d\\d?),? (?<year>\\d{4})")
            .map(
                    date -> Pattern.compile(
                            date
                                    + "(?:[T ](?<time>\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?(?<zone>Z|[-+]\\d\\d(?::?\\d\\d)?)?)?"))
            .toList();

    private static final Pattern SOME_DATE = Pattern.compile(
            "(\\d{4}[-./]\\d\\d?[-./]\\d\\d?|\\d\\d?[-./]\\d\\d?[-./]\\d{4}|\\d\\d?/\\d\\d?/\\d\\d|\\d\\d?[- ]"
                    + MONTH_NAME + "[- ]\\d\\d(\\d\\d)?|" + MONTH_NAME + " \\d\\d?,? \\d{4})([T ]\\d.*)?");

    /** A number as a spreadsheet formats it, such as 1'200, (35.50), $1,200 or 15%. */
    private static final Pattern AMOUNT = Pattern.compile("[-+(]?\\p{Sc}?\\h?-?\\d[\\d.,'\\h]*[%\\p{Sc}]?\\)?");

    /** A number after a currency sign or before a unit, such as $1,200, 15% or 12 kg. */
    private static final Pattern QUANTITY =
            Pattern.compile("[-+]?(\\p{Sc} ?)?[-+]?\\d[\\d.,]*( ?[\\p{Sc}%°\\p{L}][\\p{L}²³/.]{0,9})?");

    /** The end of a message that refuses a gap. */
    public static final String GAP_ADVICE =
            "; to fill in missing values or drop their rows, set missing to impute or skip";

    /** The end of a message that refuses a word among numbers. */
    public static final String WORD_ADVICE =
            "; if the column is a feature with levels, name it in categoricalCols (--categorical-cols)";

    /** The end of a message that refuses a word which may stand for a missing value. */
    static final String MARK_ADVICE = "; if it marks a missing value, list it in missingValues (--missing-values)";

    /** The end of a message that refuses a word as the label of a regression. */
    public static final String LABEL_ADVICE =
            "; to classify, use a loss such as logistic or multinomial (OrdinateClassifier)";

    /** The end of a message that refuses a DataFrame's numbers because they are strings. */
    public static final String CAST_ADVICE = "; cast it to a number, with try_cast if some cells are gaps such as NA";

    private Cells() {}

    /** Whether it is how R, pandas or a spreadsheet writes a missing value. */
    public static boolean isGap(String cell) {
        return GAPS.contains(cell);
    }

    public static boolean isBoolean(String cell) {
        return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }

    /**
     * A date, perhaps with a time; one that names an offset is moved to UTC. Empty for a form such as 3/7/2022, whose
     * order cannot be known.
     */
    public static Optional<LocalDateTime> timestamp(String cell) {
        for (Pattern form : DATES) {
            Matcher parts = form.matcher(cell);
            if (parts.matches()) {
                return timestamp(parts);
            }
        }
        return Optional.empty();
    }

    private static Optional<LocalDateTime> timestamp(Matcher parts) {
        String month = parts.group("month");
        String time = parts.group("time");
        try {
            LocalDate date = LocalDate.of(
                    Integer.parseInt(parts.group("year")),
                    Character.isDigit(month.charAt(0))
                            ? Integer.parseInt(month)
                            : 1 + MONTHS.indexOf(month.substring(0, 3).toLowerCase(Locale.ROOT)),
                    Integer.parseInt(parts.group("day")));
            int offset = parts.group("zone") == null
                    ? 0
                    : ZoneOffset.of(parts.group("zone")).getTotalSeconds();
            return Optional.of(date.atTime(
                            time == null
                                    ? LocalTime.MIDNIGHT
                                    : LocalTime.parse(time.charAt(1) == ':' ? "0" + time : time))
                    .minusSeconds(offset));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** Whether it is meant as a date, be its form one that {@link #timestamp} reads or not. */
    public static boolean looksLikeDate(String cell) {
        return SOME_DATE.matcher(cell).matches();
    }

    /** Whether it is meant as a number, perhaps with separators, a currency sign or a percent sign. */
    public static boolean looksLikeAmount(String cell) {
        return AMOUNT.matcher(cell).matches();
    }

    /** The unit of a cell such as 12 kg or $1,200; empty if it is anything else, a bare number too. */
    public static String unit(String cell) {
        Matcher parts = QUANTITY.matcher(cell);
        return parts.matches()
                ? (Objects.toString(parts.group(1), "") + Objects.toString(parts.group(2), "")).strip()
                : "";
    }

    /** Words for a warning about the first two texts that differ only in letter case. */
    public static Optional<String> caseTwins(List<String> texts) {
        Map<String, String> seen = new HashMap<>();
        for (String text : texts) {
            String twin = seen.putIfAbsent(text.toLowerCase(Locale.ROOT), text);
            if (twin != null) {
                return Optional.of(Text.quote(twin) + " and " + Text.quote(text)
                        + ", which differ only in letter case and are kept apart");
            }
        }
        return Optional.empty();
    }
}
