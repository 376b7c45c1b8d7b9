package ordinate.format;

import java.io.Serializable;
import java.util.List;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/**
 * What a user has said about the text of a table's cells.
 *
 * @param missingValues the marks that replace the default ones, or null
 * @param dateFormat a pattern for the dates whose cells leave their reading open, or empty
 */
public record CellOptions(@Nullable List<String> missingValues, String dateFormat) implements Serializable {
    public static final CellOptions DEFAULT = new CellOptions(null, "");

    public static final String PATTERN_RULE =
            "a pattern such as d/M/yyyy, yyyyMMdd or yyyy-MM, with yyyy or yy for the year, M for the month and d for the day";

    /** Whether it meets the {@link #PATTERN_RULE}. */
    public static boolean isPattern(String dateFormat) {
        try {
            return !CellFormat.DATE.withPattern(dateFormat).pattern().isEmpty();
        } catch (InputException e) {
            return false;
        }
    }

    /** The format of a column of this form, before its cells have been seen. */
    public CellFormat format(CellFormat.Form form) {
        CellFormat format = CellFormat.of(form, missingValues);
        return form == CellFormat.Form.DATE ? format.withPattern(dateFormat) : format;
    }

    /** The format of a column that holds numbers already; null unless there are marks that one of those could be. */
    public @Nullable CellFormat numberFormat() {
        return missingValues == null ? null : format(CellFormat.Form.NUMBER);
    }

    /** A model's format, in which these options replace what they speak of. */
    public CellFormat over(CellFormat saved) {
        CellFormat format = missingValues == null ? saved : saved.withMissing(missingValues);
        return saved.form() == CellFormat.Form.DATE && !dateFormat.isEmpty() ? format.withPattern(dateFormat) : format;
    }
}
