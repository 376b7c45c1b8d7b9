package ordinate.spark.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.spark.read.Columns;

/** The entries of {@code fixedEffects} and {@code randomEffects}. */
public record LevelEffects(List<String> fixed, List<String> random) implements Serializable {
    static final LevelEffects NONE = new LevelEffects(List.of(), List.of());

    boolean isEmpty() {
        return fixed.isEmpty() && random.isEmpty();
    }

    /** The columns of each entry, the fixed ones first. The first column of an entry holds levels. */
    public List<List<String>> factors(List<String> columns) {
        List<List<String>> all = new ArrayList<>();
        for (String entry : fixed) {
            all.add(List.of(Columns.match(columns, entry)
                    .orElseThrow(() -> entry.contains(":")
                            ? new InputException("fixedEffects takes columns, not products such as " + Text.quote(entry)
                                    + "; name that in interactions, with the penaltyFactors 0")
                            : InputException.unknown("column", entry, columns).at("fixedEffects"))));
        }
        for (String entry : random) {
            all.add(Columns.match(columns, entry)
                    .map(List::of)
                    .orElseGet(() -> TableSpec.factors(entry, columns, "randomEffects")));
        }
        return all;
    }

    /** The parameter that the k-th of the {@link #factors} is from. */
    String parameter(int k) {
        return k < fixed.size() ? "fixedEffects" : "randomEffects";
    }
}
