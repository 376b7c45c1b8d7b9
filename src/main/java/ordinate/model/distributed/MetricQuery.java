package ordinate.model.distributed;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.RankedScores;
import ordinate.model.path.HeldOutScore;
import ordinate.model.spec.ModelSpec;

/** The mean loss of one fit on a sample, and a metric. */
final class MetricQuery extends RowQuery<MetricQuery.Sums> {
    private static final long serialVersionUID = 1L;

    /** The number of quantiles of each class's scores that a task sends for the AUC, whose error is then about 1e-6. */
    private static final int QUANTILES = 4096;

    /** A class's scores are thinned to quantiles whenever they exceed this count. */
    private static final int MOST_SCORES = 8 * QUANTILES;

    static final class Sums implements Serializable {
        private static final long serialVersionUID = 1L;

        double loss;
        private double mean;
        private final RankedScores[] byClass = {new RankedScores(), new RankedScores()};
    }

    private final Metric metric;

    private MetricQuery(RowLoss rows, double[] point, Metric metric) {
        super(rows, List.of(point));
        this.metric = metric;
    }

    /** A query that reads only the columns in the fit's support, whichever model the fit came from. */
    static MetricQuery of(RowData data, ModelSpec spec, Fit fit, Metric metric, Sample sample) {
        RowLoss rows = data.loss(spec, data.places(fit.support())).on(sample);
        return new MetricQuery(rows, data.toStored(fit, rows), metric);
    }

    @Override
    Sums zero() {
        return new Sums();
    }

    @Override
    void add(BlockScores block, Sums sum) {
        double[] weights = block.weights(rows.sample());
        double[] values = block.scratch(block.rows());
        double[] product = block.product(vectors.get(0));
        block.losses(rows, rows.loss()).evaluate(product, values, block.scratch(product.length));
        sum.loss += Dense.dot(values, weights);
        if (metric == Metric.LOSS) {
            return;
        }
        double[] labels = rows.labels(block.block);
        double[] scores = block.scores(vectors.get(0));
        for (int i = 0; i < labels.length; i++) {
            if (metric == Metric.AUC) {
                RankedScores.addRow(
                        sum.byClass,
                        labels[i],
                        BlockScores.forRanking(Metric.margin(scores, i, labels.length)),
                        weights[i]);
            } else {
                sum.mean +=
                        weights[i] * metric.ofRow(AdditiveLoss.of(rows.loss()), labels[i], scores, i, labels.length);
            }
        }
        thinIfLarge(sum);
    }

    private static void thinIfLarge(Sums sum) {
        Stream.of(sum.byClass)
                .filter(scores -> scores.size() > MOST_SCORES)
                .forEach(scores -> scores.thin(2 * QUANTILES));
    }

    @Override
    void finish(Sums sum) {
        Stream.of(sum.byClass).forEach(scores -> scores.thin(QUANTILES));
    }

    @Override
    Sums merge(Sums first, Sums second) {
        first.loss += second.loss;
        first.mean += second.mean;
        for (int k = 0; k < first.byClass.length; k++) {
            first.byClass[k].addAll(second.byClass[k]);
        }
        thinIfLarge(first);
        return first;
    }

    @Override
    public long bytes() {
        return 2L * Double.BYTES * (metric == Metric.AUC ? 2 * MOST_SCORES : 1);
    }

    HeldOutScore score(Sums sum, double labelVariance) {
        double value =
                switch (metric) {
                    case LOSS -> sum.loss;
                    case AUC -> RankedScores.auc(sum.byClass[0], sum.byClass[1]);
                    default -> metric.ofMean(sum.mean, labelVariance);
                };
        return new HeldOutScore(value, sum.loss);
    }
}
