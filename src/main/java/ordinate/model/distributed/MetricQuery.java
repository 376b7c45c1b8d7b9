package ordinate.model.distributed;

import ordinate.model.loss.Metric;

/**
 * A metric of one fit. The AUC needs the order of the rows, so it is taken from a histogram of {@value #BINS} bins for each class,
 * spread over the fit's own range of scores.
 *
 * @param centre about the mean of the scores, and {@code spread} their standard deviation
 */
@SuppressWarnings("ArrayRecordComponent")
record MetricQuery(RowLoss rows, double[] point, Metric metric, double centre, double spread) implements SampleQuery {
    private static final int BINS = 2048;

    static MetricQuery of(RowModel model, double[] x, Metric metric, Sample sample) {
        double centre = 0;
        double squares = 0;
        for (int at = 0; metric == Metric.AUC && at < model.positions(); at++) {
            double slope = model.outputs == 1 ? x[at] : x[2 * at + 1] - x[2 * at];
            centre += slope * model.mean(at);
            squares += slope * slope * (model.meanSquare(at) - model.mean(at) * model.mean(at));
        }
        RowLoss rows = new RowLoss(model.rows.loss(), model.rows.design(), sample, model.rows.labelShift());
        return new MetricQuery(rows, model.toStored(x), metric, centre, squares > 0 ? Math.sqrt(squares) : 1);
    }

    @Override
    public Sample sample() {
        return rows.sample();
    }

    @Override
    public int[] lengths() {
        return metric == Metric.AUC ? new int[] {BINS, BINS} : new int[] {1};
    }

    @Override
    public void add(RowBlock block, double[][] sum) {
        double[] labels = rows.labels(block);
        double[] weights = sample().weights(block);
        double[] scores = rows.design().scores(block, point);
        for (int i = 0; i < labels.length; i++) {
            if (weights[i] > 0 && metric == Metric.AUC) {
                double z =
                        ((scores.length > labels.length ? scores[labels.length + i] - scores[i] : scores[i]) - centre)
                                / spread;
                sum[(int) labels[i]][Math.min(BINS - 1, (int) (BINS / 2 * (1 + z / (1 + Math.abs(z)))))] += weights[i];
            } else if (weights[i] > 0) {
                sum[0][0] += weights[i] * metric.ofRow(rows.loss(), labels[i], scores, i, labels.length);
            }
        }
    }

    double value(double[][] sum, double labelVariance) {
        return metric == Metric.AUC ? Metric.auc(sum[0], sum[1]) : metric.ofMean(sum[0][0], labelVariance);
    }
}
