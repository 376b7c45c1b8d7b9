package ordinate.model.distributed;

import ordinate.linalg.Dense;
import ordinate.model.loss.AdditiveLoss;

/** The derivative of the loss along a step, at several shares of its length. */
@SuppressWarnings("ArrayRecordComponent")
record LineQuery(RowLoss rows, AdditiveLoss smoothed, double[] point, double[] step, double[] shares)
        implements SampleQuery {
    @Override
    public Sample sample() {
        return rows.sample();
    }

    @Override
    public int[] lengths() {
        return new int[] {shares.length};
    }

    @Override
    public void add(RowBlock block, double[][] sum) {
        double[] labels = rows.labels(block);
        double[] weights = sample().weights(block);
        double[] start = rows.design().scores(block, point);
        double[] change = rows.design().times(block, step);
        double[] scores = new double[start.length];
        double[] values = new double[labels.length];
        double[] slopes = new double[start.length];
        for (int k = 0; k < shares.length; k++) {
            Dense.copy(start, scores);
            Dense.axpy(shares[k], change, scores);
            smoothed.evaluate(labels, scores, values, slopes);
            SampleQuery.weigh(slopes, weights);
            sum[0][k] += Dense.dot(slopes, change);
        }
    }
}
