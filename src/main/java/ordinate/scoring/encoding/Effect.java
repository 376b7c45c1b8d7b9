package ordinate.scoring.encoding;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.Curve;
import ordinate.model.spec.ModelTerm;
import org.jspecify.annotations.Nullable;

/**
 * The features of one column, or of an interaction of several. Each is a combination of one slot of each factor, and
 * is known by a key that has those slots as its digits.
 *
 * @param factors places among the variables of an {@link Encoding}
 * @param keys of the combinations that the training rows had, ascending; empty for one column, which has every slot
 * @param knots if it is a curve, or one for each level: those of its last factor, whose slots are then theirs and after them a gap's
 */
@SuppressWarnings("ArrayRecordComponent")
public record Effect(int[] factors, long[] keys, @Nullable Knots knots) implements Serializable {
    public static Effect main(int variable) {
        return new Effect(new int[] {variable}, new long[0], null);
    }

    /**
     * The products of these variables that the training rows have.
     *
     * @param combinations a slot of each factor, in any order and with repeats
     */
    public static Effect interaction(int[] factors, List<Variable> variables, Stream<int[]> combinations) {
        return interaction(factors, null, variables, combinations);
    }

    /** The same, with a curve over the last factor if it has knots. */
    public static Effect interaction(
            int[] factors, @Nullable Knots knots, List<Variable> variables, Stream<int[]> combinations) {
        Effect empty = new Effect(factors, new long[0], knots);
        double cells = IntStream.range(0, factors.length)
                .mapToDouble(k -> empty.radix(k, variables))
                .reduce(1, (a, b) -> a * b);
        if (cells >= Long.MAX_VALUE) {
            throw new InputException("the interaction " + Text.quote(empty.name(variables))
                    + " has more than 2^63 possible combinations");
        }
        return new Effect(
                factors,
                combinations
                        .mapToLong(slots -> empty.key(slots, variables))
                        .sorted()
                        .distinct()
                        .toArray(),
                knots);
    }

    /** This effect of one number, and of any columns of levels, with a curve in the number's place. The number becomes the last factor. */
    public Effect curved(Knots given, List<Variable> variables) {
        if (isMain()) {
            return new Effect(factors, keys, given);
        }
        int[] order = IntStream.range(0, factors.length)
                .boxed()
                .sorted(Comparator.comparing(k -> !variables.get(factors[k]).hasLevels()))
                .mapToInt(Integer::intValue)
                .toArray();
        int last = factors.length - 1;
        Stream<int[]> combinations = IntStream.range(0, keys.length).boxed().flatMap(place -> {
            int[] slots = slots(place, variables);
            return (slots[order[last]] == Variable.GAP
                            ? IntStream.of(given.slots())
                            : IntStream.range(0, given.slots()))
                    .mapToObj(slot -> IntStream.rangeClosed(0, last)
                            .map(k -> k == last ? slot : slots[order[k]])
                            .toArray());
        });
        return interaction(IntStream.of(order).map(k -> factors[k]).toArray(), given, variables, combinations);
    }

    /** The knots of the k-th factor; null if it has no curve. */
    public @Nullable Knots knots(int k) {
        return k == factors.length - 1 ? knots : null;
    }

    /** The number of slots of the k-th factor. */
    public int radix(int k, List<Variable> variables) {
        Knots own = knots(k);
        return variables.get(factors[k]).slots() + (own == null ? 0 : own.slots() - 1);
    }

    /** Whether a slot of the k-th factor is the indicator of a number's gaps. */
    public boolean isGap(int k, int slot, List<Variable> variables) {
        Variable variable = variables.get(factors[k]);
        return !variable.hasLevels() && variable.hasGaps() && slot == radix(k, variables) - 1;
    }

    /** Whether the feature with these slots has such an indicator among its factors. */
    public boolean hasGap(int[] slots, List<Variable> variables) {
        return IntStream.range(0, slots.length).anyMatch(k -> isGap(k, slots[k], variables));
    }

    /** The part of a feature's name that a slot of the k-th factor gives. */
    String slotName(int k, int slot, List<Variable> variables) {
        Variable variable = variables.get(factors[k]);
        Knots own = knots(k);
        if (own == null) {
            return variable.slotName(slot);
        }
        return slot == own.slots()
                ? variable.slotName(Variable.GAP)
                : variable.name() + "=" + own.label(slot, variable.type());
    }

    /** Its curves, where its features start at this one. */
    List<Curve> curves(int start, List<Variable> variables) {
        if (knots == null) {
            return List.of();
        }
        Curve curve = knots.curve(!isMain());
        int radix = radix(factors.length - 1, variables);
        return IntStream.range(0, size(variables))
                .filter(place -> (isMain() ? place : keys[place]) % radix == 0)
                .mapToObj(place -> curve.at(start + place))
                .toList();
    }

    public boolean isMain() {
        return factors.length == 1;
    }

    public String name(List<Variable> variables) {
        return IntStream.of(factors)
                .mapToObj(factor -> variables.get(factor).name())
                .collect(Collectors.joining(":"));
    }

    ModelTerm.Kind kind(List<Variable> variables) {
        long withLevels = IntStream.of(factors)
                .filter(factor -> variables.get(factor).hasLevels())
                .count();
        return withLevels == 0
                ? ModelTerm.Kind.NUMBER
                : withLevels == factors.length ? ModelTerm.Kind.LEVELS : ModelTerm.Kind.SLOPES;
    }

    public int size(List<Variable> variables) {
        return isMain() ? radix(0, variables) : keys.length;
    }

    public long key(int[] slots, List<Variable> variables) {
        long key = 0;
        for (int k = 0; k < factors.length; k++) {
            key = key * radix(k, variables) + slots[k];
        }
        return key;
    }

    /** The place of a key among this effect's features; negative if it has none. */
    public int place(long key) {
        return isMain() ? (int) key : Arrays.binarySearch(keys, key);
    }

    /** The slot of each factor in the feature at this place. */
    public int[] slots(int place, List<Variable> variables) {
        int[] slots = new int[factors.length];
        long key = isMain() ? place : keys[place];
        for (int k = factors.length - 1; k >= 0; k--) {
            int radix = radix(k, variables);
            slots[k] = (int) (key % radix);
            key /= radix;
        }
        return slots;
    }
}
