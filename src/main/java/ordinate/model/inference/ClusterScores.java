package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.Numbering;
import ordinate.model.loss.Loss;
import ordinate.model.loss.ScoreResiduals;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;

/**
 * The score residuals summed by cluster: a row for each. Each block sums its own rows, a shuffle brings the parts of a cluster
 * together, and only their Gram matrix leaves the executors.
 */
@SuppressWarnings("ArrayRecordComponent")
record ClusterScores(long[] clusters, ColumnBlock sums) implements Serializable {
    /** The size of one shuffled entry: its value, its row index and a share of the cluster's id. */
    private static final int BYTES_PER_ENTRY = 16;

    /** The meat of the sandwich, and the number of clusters that have weight. */
    static final class Meat implements Serializable {
        private static final long serialVersionUID = 1L;

        final Gram gram;
        long clusters;

        private Meat(int size) {
            gram = new Gram(size);
        }

        private void add(ClusterScores whole) {
            gram.add(whole.sums, Dense.filled(whole.clusters.length, 1));
            clusters += whole.clusters.length;
        }

        private Meat merge(Meat other) {
            gram.add(other.gram.lower);
            clusters += other.clusters;
            return this;
        }
    }

    /** @param entries the number of stored entries in all the rows, which sizes the shuffle */
    static Meat meat(Partitioned<Rows> rows, Loss loss, int size, long entries) {
        return rows.<ClusterScores, ClusterScores>shuffle(
                        BYTES_PER_ENTRY * entries,
                        (block, parts) -> of(block.clusters(), block.weights(), block.scoreResiduals(loss))
                                .split(parts),
                        pieces -> List.of(join(pieces)))
                .sum(new Sum<>(Gram.bytes(size), () -> new Meat(size), Meat::add, Meat::merge));
    }

    /** Rows without weight are left out, so that they make no cluster. */
    private static ClusterScores of(long[] ids, double[] weights, ScoreResiduals residuals) {
        Numbering numbering = new Numbering();
        int[] groups = new int[ids.length];
        for (int i = 0; i < groups.length; i++) {
            groups[i] = weights[i] > 0 ? numbering.of(ids[i]) : -1;
        }
        long[] clusters = numbering.ids();
        return new ClusterScores(clusters, byGroup(residuals, groups, clusters.length));
    }

    private static ColumnBlock byGroup(ScoreResiduals residuals, int[] groups, int count) {
        Matrix matrix = residuals.columns();
        double[] factors = residuals.factors();
        Column view = new Column();
        long entries = 0;
        for (int j = 0; j < matrix.columns(); j++) {
            matrix.load(j, view);
            entries += view.count();
        }
        // Dense sums are faster, and serve wherever they are no larger than the rows.
        if ((long) count * matrix.columns() > entries) {
            return ColumnBlock.ofUnordered(
                    count,
                    matrix.columns(),
                    sink -> matrix.forEach((i, j, value) -> {
                        if (groups[i] >= 0) {
                            sink.accept(groups[i], j, factors[i] * value);
                        }
                    }));
        }
        double[] cells = new double[count * matrix.columns()];
        for (int j = 0; j < matrix.columns(); j++) {
            matrix.load(j, view);
            for (int k = 0; k < view.count(); k++) {
                int i = view.row(k);
                if (groups[i] >= 0) {
                    cells[j * count + groups[i]] += factors[i] * view.value(k);
                }
            }
        }
        return ColumnBlock.dense(count, matrix.columns(), cells);
    }

    private List<ClusterScores> split(int parts) {
        RowSplit split = new RowSplit(
                Arrays.stream(clusters).mapToInt(id -> Math.floorMod(id, parts)).toArray(), parts);
        List<ColumnBlock> blocks = split.of(sums);
        return IntStream.range(0, parts)
                .mapToObj(part -> new ClusterScores(split.of(clusters, part), blocks.get(part)))
                .toList();
    }

    private static ClusterScores join(List<ClusterScores> pieces) {
        long[] ids =
                RowSplit.joinIds(pieces.stream().map(ClusterScores::clusters).toList());
        double[] ones = Dense.filled(ids.length, 1);
        return of(
                ids,
                ones,
                new ScoreResiduals(
                        RowSplit.stack(pieces.stream().map(ClusterScores::sums).toList()), ones));
    }
}
