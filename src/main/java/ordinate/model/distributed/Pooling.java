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

    /** In place of a pool: a row that is kept, and one that has no weight. */
    static final int KEPT = -1;

    static final int LEFT_OUT = -2;

    /** The pool of each row. */
    int[] pools(RowBlock block, double[] weights) {
        double[] labels = rows.labels(block);
        int[] pools = new int[labels.length];
        for (int k = 0; k < points.size(); k++) {
            double[] distances =
                    rows.loss().distancesFromBend(labels, rows.design().scores(block, points.get(k)));
            for (int i = 0; i < pools.length; i++) {
                int pool = (distances[i] > 0 ? 1 : 0) + (rows.loss().classifies() ? 2 * (int) labels[i] : 0);
                boolean pooled = Math.abs(distances[i]) > band && (k == 0 || pools[i] == pool);
                pools[i] = weights[i] == 0 ? LEFT_OUT : pooled ? pool : KEPT;
            }
        }
        return pools;
    }
}
