package ordinate.scoring.encoding;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import ordinate.format.Cells;
import ordinate.format.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table, as a model knows it. A cell falls in one of its slots: that of its level, or for numbers
 * {@link #VALUE} or {@link #GAP}.
 */
public final class Variable implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The level of a gap. */
    public static final String MISSING = "(missing)";

    /** The slot of a level, or of a gap, that the training rows did not have. */
    public static final int UNSEEN = -1;

    public static final int VALUE = 0;
    public static final int GAP = 1;

    /** A double has no digits further than this from its decimal point. */
    private static final int WIDEST_SCALE = 400;

    private static final Pattern ZERO_FRACTION = Pattern.compile("(-?\\d+)\\.0+");

    /** What a column holds. */
    public enum Type {
        NUMBER,
        /** Days since 1970. */
        DATE,
        LEVELS
    }

    private final String name;
    private final Type type;
    private final String[] levels;
    private final double mean;
    private final boolean hasGaps;
    private transient volatile @Nullable Map<String, Integer> byText;
    private transient volatile @Nullable Map<String, Integer> byNumber;

    private Variable(String name, Type type, String[] levels, double mean, boolean hasGaps) {
        this.name = name;
        this.type = type;
        this.levels = levels;
        this.mean = mean;
        this.hasGaps = hasGaps;
    }

    /**
     * A categorical column.
     *
     * @param levels in sorted order
     */
    public static Variable ofLevels(String name, List<String> levels) {
        return new Variable(name, Type.LEVELS, levels.toArray(new String[0]), Double.NaN, false);
    }

    /**
     * A column of numbers or dates.
     *
     * @param mean what fills a gap; NaN if nothing does
     * @param hasGaps whether gaps get an indicator
     */
    public static Variable ofNumbers(String name, Type type, double mean, boolean hasGaps) {
        return new Variable(name, type, new String[0], mean, hasGaps);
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
        return Arrays.asList(levels);
    }

    public double mean() {
        return mean;
    }

    public boolean hasGaps() {
        return hasGaps;
    }

    public int slots() {
        return hasLevels() ? levels.length : hasGaps ? 2 : 1;
    }

    /** The slot's part of a feature's name. */
    String slotName(int slot) {
        return hasLevels() ? name + "=" + levels[slot] : slot == GAP ? name + "=" + MISSING : name;
    }

    /**
     * The level that a cell's text stands for. A whole number has no decimal point.
     *
     * @param isNumber whether the text is Spark's rendering of a number, which may have an exponent
     */
    public static String level(@Nullable String text, boolean isNumber) {
        if (text == null || Cells.isGap(text)) {
            return MISSING;
        }
        if (isNumber) {
            return plainNumber(text);
        }
        Matcher whole = text.endsWith("0") ? ZERO_FRACTION.matcher(text) : null;
        return whole != null && whole.matches() ? whole.group(1) : text;
    }

    /** A number without an exponent or needless zeros; any other text as it is. */
    private static String plainNumber(String text) {
        try {
            BigDecimal number = text.length() > WIDEST_SCALE ? null : new BigDecimal(text).stripTrailingZeros();
            return number == null || Math.abs((long) number.scale()) > WIDEST_SCALE ? text : number.toPlainString();
        } catch (NumberFormatException e) {
            return text;
        }
    }

    /** The slot of a {@link #level}. */
    public int slot(String level) {
        Map<String, Integer> slots = byText;
        if (slots == null) {
            slots = index(UnaryOperator.identity());
            byText = slots;
        }
        return slots.getOrDefault(level, UNSEEN);
    }

    /** As {@link #slot}, in a table that may have been typed otherwise than the training data: 1.5 finds 1.50 and 7 finds 007. */
    public int slotOfCell(@Nullable String text, boolean isNumber) {
        String level = level(text, isNumber);
        int slot = slot(level);
        if (slot != UNSEEN || !(isNumber || level.indexOf('.') >= 0) || Double.isNaN(Decimals.parse(level))) {
            return slot;
        }
        Map<String, Integer> slots = byNumber;
        if (slots == null) {
            slots = index(Variable::plainNumber);
            byNumber = slots;
        }
        return slots.getOrDefault(plainNumber(level), UNSEEN);
    }

    private Map<String, Integer> index(UnaryOperator<String> key) {
        Map<String, Integer> slots = new HashMap<>(2 * levels.length);
        for (int slot = 0; slot < levels.length; slot++) {
            slots.putIfAbsent(key.apply(levels[slot]), slot);
        }
        return slots;
    }
}
