package ordinate.model.distributed;

import java.util.BitSet;
import ordinate.linalg.Dense;
import ordinate.model.loss.AdditiveLoss;

/**
 * What the judge needs of a dual point on the rows: the slopes at a point, moved as the curvature says that they would be by a
 * further step.
 *
 * @param shrinkage the factor, beside 1, at which the gap is wanted
 * @param sized the columns for which the sizes of the products' terms are wanted
 */
@SuppressWarnings("ArrayRecordComponent")
record DualQuery(RowLoss rows, AdditiveLoss smoothed, double[] point, double[] step, double shrinkage, BitSet sized)
        implements SampleQuery {
    /** The arrays of the sum. */
    static final int SCALARS = 0;

    static final int PRODUCTS = 1;
    static final int SIZES = 2;

    /** The entries of the first. */
    static final int LOSS = 0;

    static final int GAP = 1;
    static final int SHRUNK_GAP = 2;

    /** Σ w · s², for the dual point w · s. */
    static final int DUAL_SQUARES = 3;

    /** Σ (w · s)². */
    static final int PLAIN_SQUARES = 4;

    @Override
    public Sample sample() {
        return rows.sample();
    }

    @Override
    public int[] lengths() {
        return new int[] {PLAIN_SQUARES + 1, rows.design().size(), rows.design().size()};
    }

    @Override
    public void add(RowBlock block, double[][] sum) {
        double[] labels = rows.labels(block);
        double[] weights = sample().weights(block);
        double[] scores = rows.design().scores(block, point);
        double[] values = new double[labels.length];
        double[] dual = new double[scores.length];
        rows.loss().evaluate(labels, scores, values, dual);
        sum[SCALARS][LOSS] += SampleQuery.total(values, weights);
        if (!smoothed.equals(rows.loss())) {
            smoothed.evaluate(labels, scores, values, dual);
        }
        addCurvatureTimes(
                smoothed.dualCurvatures(labels, scores), rows.design().times(block, step), dual, labels.length);
        sum[SCALARS][GAP] += SampleQuery.total(rows.loss().fenchelYoungGaps(labels, scores, dual), weights);
        double[] shrunk = new double[dual.length];
        Dense.axpy(shrinkage, dual, shrunk);
        sum[SCALARS][SHRUNK_GAP] += SampleQuery.total(rows.loss().fenchelYoungGaps(labels, scores, shrunk), weights);
        double[] weighted = dual.clone();
        SampleQuery.weigh(weighted, weights);
        for (int at = 0; at < dual.length; at++) {
            sum[SCALARS][DUAL_SQUARES] += weighted[at] == 0 ? 0 : weighted[at] * dual[at];
        }
        sum[SCALARS][PLAIN_SQUARES] += Dense.dot(weighted, weighted);
        rows.design().addProducts(block, column -> true, column -> column.dot(weighted), sum[PRODUCTS]);
        rows.design().addProducts(block, sized::get, column -> column.absoluteDot(weighted), sum[SIZES]);
    }

    /** out += H · change, where a row's H is c, or diag(c) − c·cᵀ with several outputs. */
    private static void addCurvatureTimes(double[] c, double[] change, double[] out, int rows) {
        double[] means = new double[rows];
        for (int at = 0; c.length > rows && at < c.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                means[i] += c[at + i] * change[at + i];
            }
        }
        for (int at = 0; at < c.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                out[at + i] += c[at + i] * (change[at + i] - means[i]);
            }
        }
    }
}
