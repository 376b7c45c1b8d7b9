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
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the text of a table's cell may stand for, beside a number. */
public final class Cells {
    /** Letter case counts, as Na and Nan are names. */
    private static final Set<String> GAPS = Set.of("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan");

    private static final Pattern DATE = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?(Z|[-+]\\d\\d(?::?\\d\\d)?)?)?");

    /** The end of a message that refuses a gap. */
    public static final String GAP_ADVICE = "; to fill gaps or drop their rows, set missing to impute or skip";

    /** The end of a message that refuses a word among numbers. */
    public static final String WORD_ADVICE = "; if the column is a feature with levels, name it in categoricalCols";

    private Cells() {}

    /** Whether it is how R, pandas or a spreadsheet writes a missing value. */
    public static boolean isGap(String cell) {
        return GAPS.contains(cell);
    }

    /** An ISO 8601 date or timestamp; one that names an offset is moved to UTC. */
    public static Optional<LocalDateTime> timestamp(String cell) {
        Matcher parts = DATE.matcher(cell);
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            LocalTime time = parts.group(2) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(2));
            int offset =
                    parts.group(3) == null ? 0 : ZoneOffset.of(parts.group(3)).getTotalSeconds();
            return Optional.of(LocalDate.parse(parts.group(1)).atTime(time).minusSeconds(offset));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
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
