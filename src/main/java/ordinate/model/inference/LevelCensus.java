package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.model.design.Features;
import ordinate.model.spec.ModelTerm;
import ordinate.model.sums.Sum;

/**
 * The row count of each level of the fixed effects, and the connected components of each pair of fields. Levels are numbered in the order of their
 * features, from 0.
 */
final class LevelCensus implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Where each field's levels start, and then their number. */
    final int[] starts;

    /** By level, its rows with weight. */
    final long[] rows;

    /** For each pair of fields g &lt; f, at f·(f − 1)/2 + g: a union-find forest that joins the levels which share a row. */
    private final int[][] forests;

    private LevelCensus(int[] starts) {
        this.starts = starts;
        rows = new long[starts[fields()]];
        forests = new int[fields() * (fields() - 1) / 2][];
        Arrays.setAll(forests, pair -> IntStream.range(0, rows.length).toArray());
    }

    static Sum<Observed, LevelCensus> sum(List<ModelTerm> fields) {
        int first = fields.get(0).from();
        int[] starts = IntStream.concat(IntStream.of(0), fields.stream().mapToInt(field -> field.to() - first))
                .toArray();
        long bytes = starts[fields.size()] * (Long.BYTES + 2L * fields.size() * (fields.size() - 1));
        return new Sum<>(
                bytes,
                () -> new LevelCensus(starts),
                (census, block) -> census.add(levels(fields, block), block.weights()),
                LevelCensus::merge);
    }

    /** For each field, the level of each row. A row without weight may have none, and gets the field's first. */
    static int[][] levels(List<ModelTerm> fields, Observed block) {
        Features features = block.features();
        int first = fields.get(0).from();
        int[][] levels = new int[fields.size()][block.weights().length];
        Column view = new Column();
        for (int f = 0; f < levels.length; f++) {
            Arrays.fill(levels[f], fields.get(f).from() - first);
            int found = Arrays.binarySearch(features.ids(), fields.get(f).from());
            for (int j = found < 0 ? -found - 1 : found;
                    j < features.ids().length
                            && features.ids()[j] < fields.get(f).to();
                    j++) {
                features.matrix().load(j, view);
                for (int k = 0; k < view.count(); k++) {
                    if (view.value(k) != 0) {
                        levels[f][view.row(k)] = features.ids()[j] - first;
                    }
                }
            }
        }
        return levels;
    }

    int fields() {
        return starts.length - 1;
    }

    private void add(int[][] levels, double[] weights) {
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] > 0) {
                for (int f = 0, pair = 0; f < levels.length; f++) {
                    rows[levels[f][i]]++;
                    for (int g = 0; g < f; g++) {
                        unite(forests[pair++], levels[f][i], levels[g][i]);
                    }
                }
            }
        }
    }

    private static int root(int[] forest, int level) {
        int at = level;
        while (forest[at] != at) {
            forest[at] = forest[forest[at]];
            at = forest[at];
        }
        return at;
    }

    /** The root of a tree is its first level. */
    private static void unite(int[] forest, int one, int other) {
        int a = root(forest, one);
        int b = root(forest, other);
        forest[Math.max(a, b)] = Math.min(a, b);
    }

    private LevelCensus merge(LevelCensus other) {
        Arrays.setAll(rows, level -> rows[level] + other.rows[level]);
        for (int pair = 0; pair < forests.length; pair++) {
            for (int level = 0; level < rows.length; level++) {
                unite(forests[pair], level, other.forests[pair][level]);
            }
        }
        return this;
    }

    /** The levels of a field that have rows. */
    IntStream present(int field) {
        return IntStream.range(starts[field], starts[field + 1]).filter(level -> rows[level] > 0);
    }

    /**
     * The rank of the levels' indicators. It is exact for two fields: their levels minus their connected components. A further one adds its levels
     * minus the most components that it forms with one earlier field. That can overstate the rank, which makes the errors conservative.
     */
    long rank() {
        long rank = 0;
        for (int f = 0, pair = 0; f < fields(); f++) {
            long redundant = 0;
            for (int g = 0; g < f; g++) {
                int[] forest = forests[pair++];
                redundant = Math.max(
                        redundant,
                        present(g).filter(level -> forest[level] == level).count());
            }
            rank += present(f).count() - redundant;
        }
        return rank;
    }
}
