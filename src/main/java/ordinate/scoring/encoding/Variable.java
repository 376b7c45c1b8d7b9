package ordinate.scoring.encoding;

import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Text;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table, as a model knows it, and the one reading of its cells. A cell is null, a String, a Number, a
 * Boolean, or a date or time. It falls in one of the column's slots: that of its level, or for numbers {@link #VALUE} or
 * {@link #GAP}.
 */
public final class Variable implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The level of a gap. */
    public static final String MISSING = "(missing)";

    public static final int VALUE = 0;
    public static final int GAP = 1;

    private static final double SECONDS_PER_DAY = 86_400;
    private static final Levels NO_LEVELS = new Levels(List.of());

    /** What a column holds. */
    public enum Type {
        NUMBER,
        /** Days since 1970. */
        DATE,
        LEVELS;

        /** How text is read in a column that had no format in training. */
        public CellFormat defaultFormat() {
            return switch (this) {
                case NUMBER -> CellFormat.NUMBER;
                case DATE -> CellFormat.DATE;
                case LEVELS -> CellFormat.TEXT;
            };
        }
    }

    private final String name;
    private final Type type;
    private final Levels levels;
    private final double mean;
    private final boolean hasGaps;
    private final @Nullable CellFormat ownFormat;
    private final CellFormat format;
    private final boolean hasLocalTimes;

    private Variable(
            String name,
            Type type,
            Levels levels,
            double mean,
            boolean hasGaps,
            @Nullable CellFormat ownFormat,
            boolean hasLocalTimes) {
        this.name = name;
        this.type = type;
        this.levels = levels;
        this.mean = mean;
        this.hasGaps = hasGaps;
        this.ownFormat = ownFormat;
        this.hasLocalTimes = hasLocalTimes;
        format = ownFormat != null ? ownFormat : type.defaultFormat();
    }

    /**
     * A categorical column.
     *
     * @param levels in sorted order
     */
    public static Variable ofLevels(String name, List<String> levels) {
        return new Variable(name, Type.LEVELS, new Levels(levels), Double.NaN, false, null, false);
    }

    /**
     * A column of numbers or dates.
     *
     * @param mean what fills a gap; NaN if nothing does
     * @param hasGaps whether gaps get an indicator
     */
    public static Variable ofNumbers(String name, Type type, double mean, boolean hasGaps) {
        return new Variable(name, type, NO_LEVELS, mean, hasGaps, null, false);
    }

    /** A column of which only the type is known: it has no levels yet, and nothing fills its gaps. */
    public static Variable of(String name, Type type) {
        return new Variable(name, type, NO_LEVELS, Double.NaN, false, null, false);
    }

    /** This column, whose text was read in this format in training; null if there was none. */
    public Variable withFormat(@Nullable CellFormat given) {
        return new Variable(name, type, levels, mean, hasGaps, given, hasLocalTimes);
    }

    /** This column as format 2 saved it, whose levels give a timestamp in the time zone of the training session. */
    public Variable withLocalTimes() {
        return new Variable(name, type, levels, mean, hasGaps, ownFormat, true);
    }

    public String name() {
        return name;
    }

    public Type type() {
        return type;
    }

    public boolean hasLevels() {
        return type == Type.LEVELS;
    }

    public List<String> levels() {
        return levels.list();
    }

    public Levels lookup() {
        return levels;
    }

    public double mean() {
        return mean;
    }

    public boolean hasGaps() {
        return hasGaps;
    }

    /** How the column's text is read. */
    public CellFormat format() {
        return format;
    }

    /** The format, if training had one; if not, {@link #format} is the type's default. */
    public Optional<CellFormat> ownFormat() {
        return Optional.ofNullable(ownFormat);
    }

    public boolean hasLocalTimes() {
        return hasLocalTimes;
    }

    public int slots() {
        return hasLevels() ? levels.size() : hasGaps ? 2 : 1;
    }

    /** The slot's part of a feature's name. */
    String slotName(int slot) {
        return hasLevels() ? name + "=" + levels().get(slot) : slot == GAP ? name + "=" + MISSING : name;
    }

    /** Refuses a kind of cell that cannot mean what this column meant in training. */
    public void check(CellKind kind) {
        if (hasLevels()) {
            levels.check(kind);
        } else if (!takes(kind)) {
            throw new InputException("it holds " + kind.plural() + ", but in training it held "
                    + (type == Type.DATE ? CellKind.TIME : CellKind.NUMBER).plural());
        }
    }

    /** Whether {@link #check} lets this kind pass. */
    public boolean takes(CellKind kind) {
        return kind == CellKind.TEXT
                || switch (type) {
                    case LEVELS -> levels.index().kinds().contains(kind);
                    case NUMBER -> kind != CellKind.TIME;
                    // Where dates were written as 20241231, other readers take them for numbers.
                    case DATE ->
                        kind == CellKind.TIME
                                || (kind == CellKind.NUMBER && format.pattern().matches("[yuMdHms]+"));
                };
    }

    /** The slot of a cell of a categorical column. */
    public int slot(@Nullable Object cell) {
        int exact = cell instanceof String text ? levels.exact(text) : Levels.UNSEEN;
        if (exact != Levels.UNSEEN) {
            return exact;
        }
        return cell == null || isMark(cell) ? levels.exact(MISSING) : levels.find(withPoint(cell));
    }

    /** The level of a cell: this column's own if it has one, and else the canonical text. */
    public String level(@Nullable Object cell) {
        int slot = slot(cell);
        if (slot != Levels.UNSEEN) {
            return levels().get(slot);
        }
        return cell == null || isMark(cell) ? MISSING : Levels.of(withPoint(cell));
    }

    /** Where the training file had decimal commas, its levels have points. */
    private Object withPoint(Object cell) {
        return format.decimal() == ','
                        && cell instanceof String text
                        && CellFormat.DECIMAL_COMMA.matcher(Text.trim(text)).matches()
                ? text.replace(',', '.')
                : cell;
    }

    private boolean isMark(Object cell) {
        return cell instanceof String text
                ? format.isMissing(text)
                : cell instanceof Number number && Double.isNaN(format.number(number.doubleValue()));
    }

    /** The value of a cell of a column of numbers or dates; NaN for a gap. Text that is neither is refused. */
    public double number(@Nullable Object cell) {
        if (cell instanceof Number number && type == Type.NUMBER) {
            return format.number(number.doubleValue());
        }
        if (cell instanceof String text) {
            return type == Type.NUMBER ? format.number(text) : days(format.timestamp(text));
        }
        if (cell == null || isMark(cell)) {
            return Double.NaN;
        }
        check(CellKind.of(cell));
        if (cell instanceof Boolean flag) {
            return format.number(flag ? 1 : 0);
        }
        return cell instanceof Number ? number(Levels.of(cell)) : days(CellKind.utc(cell));
    }

    /** Whether a cell that {@link #number} refused was of a kind that the column takes, so that only its row is bad. */
    public boolean takesKindOf(@Nullable Object cell) {
        return cell == null || takes(CellKind.of(cell));
    }

    private static double days(@Nullable LocalDateTime time) {
        if (time == null) {
            return Double.NaN;
        }
        Instant instant = time.toInstant(ZoneOffset.UTC);
        return (instant.getEpochSecond() + instant.getNano() / 1e9) / SECONDS_PER_DAY;
    }

    /** The start of a message about a cell without a slot. */
    public static String unseen(String column, String level) {
        return "column " + Text.quote(column) + " has the level " + Text.quote(level)
                + ", which the training rows did not have";
    }
}
