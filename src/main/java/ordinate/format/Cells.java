package ordinate.format;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tests of a cell's text that are no part of its {@link CellFormat}, and the advice that ends a refusal. */
public final class Cells {
    /** A number after a currency sign or before a unit, such as $1,200, 15% or 12 kg. */
    private static final Pattern QUANTITY =
            Pattern.compile("[-+]?(\\p{Sc} ?)?[-+]?\\d[\\d.,]*( ?[\\p{Sc}%°\\p{L}][\\p{L}²³/.]{0,9})?");

    private static final Pattern SPACES = Pattern.compile("\\h+");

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

    private Cells() {}

    public static boolean isBoolean(String cell) {
        return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }

    /** The unit of a cell such as 12 kg or $1,200; empty if it is anything else, a bare number too. */
    public static String unit(String cell) {
        Matcher parts = QUANTITY.matcher(cell);
        return parts.matches()
                ? (Objects.toString(parts.group(1), "") + Objects.toString(parts.group(2), "")).strip()
                : "";
    }

    /** Words for a warning about the first two texts that differ only in letter case or in their spaces. */
    public static Optional<String> caseTwins(List<String> texts) {
        Map<String, String> seen = new HashMap<>();
        for (String text : texts) {
            String twin = seen.putIfAbsent(
                    SPACES.matcher(text.toLowerCase(Locale.ROOT)).replaceAll(" "), text);
            if (twin != null) {
                return Optional.of(Text.quote(twin) + " and " + Text.quote(text)
                        + ", which differ only in letter case or spacing and are kept apart");
            }
        }
        return Optional.empty();
    }
}
