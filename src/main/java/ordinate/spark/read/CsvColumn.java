package ordinate.spark.read;

import java.io.Serializable;
import java.text.Normalizer;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Cells;
import ordinate.format.CsvDialect;
import ordinate.format.FormatSurvey;
import ordinate.format.Text;
import org.jspecify.annotations.Nullable;

/**
 * How a column of a CSV file is to be read.
 *
 * @param format a model's, or null if the cells are to settle it
 */
public record CsvColumn(CsvKind kind, Gaps gaps, @Nullable CellFormat format) implements Serializable {
    /** What becomes of a cell that is marked as missing. */
    public enum Gaps {
        /** Among numbers it is refused. */
        REFUSED,
        /** It becomes null. A feature's level keeps its mark, which the encoder reads and may warn of. */
        ALLOWED,
        /** It becomes null in every column. */
        NULL
    }

    public static CsvColumn of(CsvKind kind) {
        return of(kind, false);
    }

    public static CsvColumn of(CsvKind kind, boolean takesGaps) {
        return new CsvColumn(kind, takesGaps ? Gaps.ALLOWED : Gaps.REFUSED, null);
    }

    public CsvColumn with(Gaps others) {
        return new CsvColumn(kind, others, format);
    }

    public CsvColumn with(CellFormat known) {
        return new CsvColumn(kind, gaps, known);
    }

    /** Whether it may hold dates whose order no model has settled. */
    boolean isOpenToDates() {
        return format == null
                ? kind == CsvKind.FEATURE
                : kind == CsvKind.DATE && format.pattern().isEmpty();
    }

    /** Whether the file's decimal mark, which any column may have shown, is not a model's; or else is a comma between commas. */
    boolean expectsOtherDecimal(CsvDialect dialect) {
        char trained = format != null && format.form() == CellFormat.Form.NUMBER ? format.decimal() : 0;
        return dialect.decimal() != 0
                && (trained != 0
                        ? trained != dialect.decimal()
                        : dialect.decimal() == ',' && dialect.delimiter() == ',');
    }

    boolean needsSurvey() {
        return isOpenToDates() || (format == null && (kind == CsvKind.REQUIRED_NUMBER || kind == CsvKind.TARGET));
    }

    /**
     * The format in which it is read.
     *
     * @param survey of its cells, if it {@link #needsSurvey}
     * @param decimal the file's mark, which counts for more than the column's own cells
     */
    CellFormat format(@Nullable FormatSurvey survey, FormatSurvey.Candidates candidates, char decimal) {
        if (survey == null) {
            return format != null
                    ? format
                    : kind == CsvKind.LEVEL
                            ? ofLevels(candidates.of(CellFormat.Form.TEXT), decimal)
                            : candidates.of(CellFormat.Form.NUMBER);
        }
        if (format != null) {
            return format.withPattern(survey.format(CellFormat.Form.DATE).pattern());
        }
        CellFormat found = kind == CsvKind.FEATURE ? survey.format() : survey.numberFormat();
        boolean marked = decimal == ',' || (decimal == '.' && survey.isPunctuated());
        return found.form() == CellFormat.Form.NUMBER && marked ? found.withDecimal(decimal) : ofLevels(found, decimal);
    }

    /** A model must know that the level 1.5 was written as 1,5. */
    private static CellFormat ofLevels(CellFormat format, char decimal) {
        return format.form() == CellFormat.Form.TEXT && decimal == ',' ? format.withDecimal(decimal) : format;
    }

    /** A column whose format is settled. Its kind may still be open. */
    record Reader(CsvKind kind, boolean takesGaps, CellFormat format) implements Serializable {
        /** What one cell speaks for. A cell that the column cannot hold is refused. */
        CsvKind kindOf(String cell, CsvDialect dialect) {
            if (!kind.isOpen()) {
                parse(cell, dialect);
                return kind;
            }
            if (takesGaps && format.isMissing(cell)) {
                return kind;
            }
            if (kind == CsvKind.LABEL && (cell.isEmpty() || cell.matches("(?i)[+-]?(nan|inf|infinity)|#N/A"))) {
                throw noNumber(cell);
            }
            return kind.of(cell, dialect);
        }

        @Nullable
        Object parse(String cell, CsvDialect dialect) {
            if (kind == CsvKind.REQUIRED_NUMBER || kind == CsvKind.TARGET) {
                return number(cell, dialect);
            }
            if (cell.isEmpty() || (takesGaps && format.isMissing(cell))) {
                return null;
            }
            if (kind == CsvKind.BOOLEAN && !Cells.isBoolean(cell)) {
                throw new InputException(Text.quote(cell) + " is neither true nor false");
            }
            return switch (kind) {
                case BOOLEAN -> Boolean.parseBoolean(cell);
                case INTEGER -> Long.parseLong(cell);
                case NUMBER -> dialect.number(cell);
                case DATE -> format.timestamp(cell);
                case LEVEL ->
                    dialect.decimal() == ','
                                    && CellFormat.DECIMAL_COMMA.matcher(cell).matches()
                            ? cell.replace(',', '.')
                            : Normalizer.normalize(dialect.checked(cell), Normalizer.Form.NFC);
                default -> dialect.checked(cell);
            };
        }

        private @Nullable Double number(String cell, CsvDialect dialect) {
            double number;
            try {
                number = format.number(dialect.checked(cell), dialect.decimalOf(cell, format.decimal()));
            } catch (InputException e) {
                throw kind == CsvKind.TARGET
                        ? new InputException(
                                String.valueOf(e.getMessage()).replace(Cells.WORD_ADVICE, Cells.LABEL_ADVICE), e)
                        : e;
            }
            if (Double.isNaN(number) && !takesGaps) {
                throw noNumber(cell);
            }
            return Double.isNaN(number) ? null : number;
        }

        private InputException noNumber(String cell) {
            return new InputException((cell.isEmpty()
                            ? "the cell is empty"
                            : Text.quote(cell) + " is not a finite number")
                    + (cell.matches("(?i)[+-]?inf(inity)?") && !format.isMissing(cell) ? "" : Cells.GAP_ADVICE));
        }
    }
}
