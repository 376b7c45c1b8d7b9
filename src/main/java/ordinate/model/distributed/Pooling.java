package ordinate.model.distributed;

import java.io.Serializable;
import java.util.List;

/**
 * Which rows are kept as they are, and which are pooled. A row is pooled if, at each of some points, it lies on the same
 * linear piece of the loss and further than {@code band} from its bend.
 *
 * @param points coefficients on the {@link StoredDesign}
 */
record Pooling(RowLoss rows, List<double[]> points, double band) implements Serializable {
    /** One for each side of the bend and each of two classes. */
    static final int POOLS = 4;

    /** In place of a pool: a row that is kept. */
    static final int KEPT = -1;

    /** The pool of each row. */
    int[] pools(BlockScores block) {
        double[] labels = block.block.labels()[rows.sample().label()];
        int[] pools = new int[labels.length];
        for (int k = 0; k < points.size(); k++) {
            double[] distances = block.losses(rows, rows.loss()).distancesFromBend(block.product(points.get(k)));
            for (int i = 0; i < pools.length; i++) {
                int pool = (distances[i] > 0 ? 1 : 0) + (rows.loss().classifies() ? 2 * (int) labels[i] : 0);
                pools[i] = Math.abs(distances[i]) > band && (k == 0 || pools[i] == pool) ? pool : KEPT;
            }
        }
        return pools;
    }
}
