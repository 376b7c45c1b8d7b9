package ordinate.scoring.encoding;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import ordinate.InputException;
import ordinate.format.Text;
import org.jspecify.annotations.Nullable;

/**
 * The levels of a column or the values of a key, and the one rule by which a typed cell finds its own: by its exact text,
 * then by its {@link #of canonical text}, and then by its value as a number. {@code SqlLevels} and Python's
 * {@code _cells.py} mirror it.
 */
public final class Levels implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The slot of a cell that has none of these levels. */
    public static final int UNSEEN = -1;

    /** A double tells apart all whole numbers below this. */
    public static final double EXACT_WHOLE = 0x1p53;

    /** A double has no digits further than this from its decimal point. */
    private static final int WIDEST_SCALE = 400;

    // These patterns have no backslash, so that SQL can quote them as they are.
    public static final Pattern NUMERAL =
            Pattern.compile("[-+]?(?=.{1,400}$)([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,3})?");

    /** Its group is the canonical text. */
    public static final Pattern ZERO_FRACTION = Pattern.compile("(-?[0-9]+)[.]0+");

    /** Its groups are the date, the time, and the fraction of a second without its last zeros. */
    public static final Pattern TIMESTAMP = Pattern.compile(
            "([0-9]{4}-[0-9]{2}-[0-9]{2})[T ]([0-9]{2}:[0-9]{2}:[0-9]{2})(?:([.][0-9]{0,8}[1-9])0*|[.]0+)?Z?");

    /** Its group is the date. */
    public static final Pattern MIDNIGHT = Pattern.compile("([-+]?[0-9]{4,}-[0-9]{2}-[0-9]{2}) 00:00:00");

    private static final Pattern PLAIN_NUMERAL = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d*[1-9])?");
    private static final Pattern CANONICAL_TIME =
            Pattern.compile("[-+]?\\d{4,}-\\d\\d-\\d\\d( \\d\\d:\\d\\d:[\\d.]+)?");
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

    private final String[] levels;

    // Each index is made when a cell first needs it: text that matches exactly needs only the first.
    private transient volatile @Nullable Map<String, Integer> exact;
    private transient volatile @Nullable Index index;

    /**
     * How a cell without an exact match finds a level.
     *
     * @param aliases by canonical text, the levels that are not in that form themselves
     * @param values by their value, and by that of the nearest float if it is not whole
     * @param floats for cells that are floats: the whole levels that a float rounds
     * @param booleans true and false in any letter case, or else 1 and 0
     * @param kinds of the cells that can find a level
     */
    public record Index(
            Map<String, Integer> aliases,
            Map<Double, Integer> values,
            Map<Double, Integer> floats,
            Map<Boolean, Integer> booleans,
            Set<CellKind> kinds) {}

    public Levels(List<String> levels) {
        this.levels = levels.toArray(new String[0]);
    }

    public List<String> list() {
        return Arrays.asList(levels);
    }

    public int size() {
        return levels.length;
    }

    /**
     * The canonical text of a cell. Text is trimmed and in NFC; a number has no exponent and no needless zeros; a time is in
     * UTC, and at midnight it is its date.
     */
    public static String of(Object cell) {
        return switch (CellKind.of(cell)) {
            case TEXT -> ofText((String) cell);
            case NUMBER -> ofNumber((Number) cell);
            case BOOLEAN -> cell.toString();
            case TIME -> ofTime(CellKind.utc(cell));
        };
    }

    /** Text without the spaces around it, and in Unicode's NFC. */
    public static String normalized(String text) {
        return Normalizer.normalize(Text.trim(text), Normalizer.Form.NFC);
    }

    private static String ofText(String cell) {
        String text = normalized(cell);
        if (text.isEmpty() || !(text.charAt(0) == '-' || Character.isDigit(text.charAt(0)))) {
            return text;
        }
        Matcher whole = ZERO_FRACTION.matcher(text);
        if (whole.matches()) {
            return whole.group(1);
        }
        Matcher time = TIMESTAMP.matcher(text);
        String plain = time.matches() ? time.replaceFirst("$1 $2$3") : text;
        Matcher midnight = MIDNIGHT.matcher(plain);
        return midnight.matches() ? midnight.group(1) : plain;
    }

    private static String ofNumber(Number number) {
        if (!isFloating(number)) {
            return number instanceof BigDecimal decimal ? plain(decimal) : number.toString();
        }
        double value = number.doubleValue();
        if (value == Math.rint(value) && Math.abs(value) < 0x1p63) {
            return Long.toString((long) value);
        }
        return Double.isFinite(value) ? plain(new BigDecimal(number.toString())) : number.toString();
    }

    private static boolean isFloating(Number number) {
        return number instanceof Double || number instanceof Float;
    }

    private static String plain(BigDecimal number) {
        BigDecimal stripped = number.stripTrailingZeros();
        return Math.abs((long) stripped.scale()) > WIDEST_SCALE ? stripped.toString() : stripped.toPlainString();
    }

    private static String ofTime(LocalDateTime time) {
        return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? time.toLocalDate().toString()
                : time.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }

    /** The slot of the level with exactly this text. */
    public int exact(String level) {
        Map<String, Integer> slots = exact;
        if (slots == null) {
            slots = new HashMap<>(2 * levels.length);
            for (int slot = 0; slot < levels.length; slot++) {
                slots.putIfAbsent(levels[slot], slot);
            }
            exact = slots;
        }
        return slots.getOrDefault(level, UNSEEN);
    }

    /** The slot of a cell. One of a kind that no level has is refused. */
    public int find(Object cell) {
        CellKind kind = CellKind.of(cell);
        int slot =
                switch (kind) {
                    case TEXT -> findText((String) cell);
                    case NUMBER -> findNumber((Number) cell);
                    case BOOLEAN -> index().booleans().getOrDefault(cell, UNSEEN);
                    case TIME -> findCanonical(of(cell));
                };
        if (slot == UNSEEN) {
            check(kind);
        }
        return slot;
    }

    /** Refuses a kind of cell that could find none of these levels. */
    public void check(CellKind kind) {
        if (kind != CellKind.TEXT && !index().kinds().contains(kind)) {
            throw new InputException("it holds " + kind.plural() + ", but in training it had values such as "
                    + Arrays.stream(levels)
                            .filter(level -> !level.equals(Variable.MISSING))
                            .limit(3)
                            .map(Text::quote)
                            .collect(Collectors.joining(", ")));
        }
    }

    /** Text with a decimal point counts as a number, so 1.5 finds 1.50. Without one, 7 and 007 are two codes. */
    private int findText(String text) {
        int slot = exact(text);
        if (slot != UNSEEN) {
            return slot;
        }
        String level = ofText(text);
        slot = findCanonical(level);
        return slot == UNSEEN
                        && level.indexOf('.') >= 0
                        && NUMERAL.matcher(level).matches()
                ? findSmall(Double.parseDouble(level))
                : slot;
    }

    private int findCanonical(String level) {
        int slot = exact(level);
        return slot != UNSEEN ? slot : index().aliases().getOrDefault(level, UNSEEN);
    }

    private int findNumber(Number number) {
        double value = number.doubleValue() + 0.0;
        if (isFloating(number)) {
            int slot = index().values().getOrDefault(value, UNSEEN);
            return slot == UNSEEN && number instanceof Float ? index().floats().getOrDefault(value, UNSEEN) : slot;
        }
        boolean mayRound = number instanceof BigDecimal || Math.abs(value) >= EXACT_WHOLE;
        int slot = mayRound ? findCanonical(ofNumber(number)) : UNSEEN;
        return slot != UNSEEN ? slot : findSmall(value);
    }

    private int findSmall(double value) {
        return Math.abs(value) < EXACT_WHOLE ? index().values().getOrDefault(value + 0.0, UNSEEN) : UNSEEN;
    }

    public Index index() {
        Index known = index;
        if (known == null) {
            known = newIndex();
            index = known;
        }
        return known;
    }

    private record Numeral(int slot, String text, double value) {}

    private Index newIndex() {
        Index made = new Index(
                new HashMap<>(), new HashMap<>(), new HashMap<>(), new HashMap<>(), EnumSet.of(CellKind.TEXT));
        List<Numeral> numerals = new ArrayList<>();
        for (int slot = 0; slot < levels.length; slot++) {
            String level = ofText(levels[slot]);
            addAlias(made, level, slot);
            if (NUMERAL.matcher(level).matches() || NOT_FINITE.contains(level)) {
                numerals.add(new Numeral(slot, level, Double.parseDouble(level) + 0.0));
            } else if (level.equalsIgnoreCase("true") || level.equalsIgnoreCase("false")) {
                int own = exact(String.valueOf(Boolean.parseBoolean(level)));
                made.booleans().putIfAbsent(Boolean.parseBoolean(level), own == UNSEEN ? slot : own);
            } else if (CANONICAL_TIME.matcher(level).matches()) {
                made.kinds().add(CellKind.TIME);
            }
        }
        addNumerals(made, numerals);
        if (!made.booleans().isEmpty()) {
            made.kinds().add(CellKind.BOOLEAN);
        }
        if (Arrays.stream(levels).allMatch(Variable.MISSING::equals)) {
            made.kinds().addAll(EnumSet.allOf(CellKind.class));
        }
        return made;
    }

    private void addAlias(Index made, String text, int slot) {
        if (exact(text) == UNSEEN) {
            made.aliases().putIfAbsent(text, slot);
        }
    }

    private void addNumerals(Index made, List<Numeral> numerals) {
        if (numerals.isEmpty()) {
            return;
        }
        made.kinds().add(CellKind.NUMBER);
        // A number finds its plain spelling before others, such as 007; a float finds the shortest that it is nearest
        // to.
        numerals.sort(Comparator.comparingInt(
                numeral -> PLAIN_NUMERAL.matcher(levels[numeral.slot()]).matches()
                        ? numeral.text().length()
                        : Integer.MAX_VALUE));
        Map<Double, String> digits = new HashMap<>();
        Set<Double> shared = new HashSet<>();
        for (Numeral numeral : numerals) {
            made.values().putIfAbsent(numeral.value(), numeral.slot());
            if (Math.abs(numeral.value()) >= EXACT_WHOLE && numeral.text().matches("[-+]?\\d+")) {
                String own = new BigInteger(numeral.text()).toString();
                addAlias(made, own, numeral.slot());
                if (!digits.computeIfAbsent(numeral.value(), unseen -> own).equals(own)) {
                    shared.add(numeral.value());
                }
            }
        }
        for (Numeral numeral : numerals) {
            double rounded = (float) numeral.value();
            if (Double.isFinite(rounded) && rounded != 0 && !made.values().containsKey(rounded)) {
                (rounded == Math.rint(rounded) ? made.floats() : made.values()).putIfAbsent(rounded, numeral.slot());
            }
        }
        // A double cannot tell which of two long ids it was rounded from.
        made.values().keySet().removeAll(shared);
        for (boolean flag : new boolean[] {false, true}) {
            Integer slot = made.values().get(flag ? 1.0 : 0.0);
            if (slot != null) {
                made.booleans().putIfAbsent(flag, slot);
            }
        }
    }
}
