package ordinate.scoring.encoding;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.model.spec.ModelTerm;

/**
 * The features of one column, or of an interaction of several. Each is a combination of one slot of each factor, and
 * is known by a key that has those slots as its digits.
 *
 * @param factors places among the variables of an {@link Encoding}
 * @param keys of the combinations that the training rows had, ascending; empty for one column, which has every slot
 */
@SuppressWarnings("ArrayRecordComponent")
public record Effect(int[] factors, long[] keys) implements Serializable {
    public static Effect main(int variable) {
        return new Effect(new int[] {variable}, new long[0]);
    }

    /**
     * The products of these variables that the training rows have.
     *
     * @param combinations a slot of each factor, in any order and with repeats
     */
    public static Effect interaction(int[] factors, List<Variable> variables, Stream<int[]> combinations) {
        double cells = IntStream.of(factors)
                .mapToDouble(factor -> variables.get(factor).slots())
                .reduce(1, (a, b) -> a * b);
        Effect empty = new Effect(factors, new long[0]);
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
                        .toArray());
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
        return isMain() ? variables.get(factors[0]).slots() : keys.length;
    }

    public long key(int[] slots, List<Variable> variables) {
        long key = 0;
        for (int k = 0; k < factors.length; k++) {
            key = key * variables.get(factors[k]).slots() + slots[k];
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
            int radix = variables.get(factors[k]).slots();
            slots[k] = (int) (key % radix);
            key /= radix;
        }
        return slots;
    }
}
