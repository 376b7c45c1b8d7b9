package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** The sums of a loss that is itself a sum over the rows: one query each. */
record AdditiveSums(RowData data) implements LossSums {
    @Override
    public Pending<ArraySums> derivatives(
            RowLoss rows, Loss smoothed, double[] point, StoredDesign differentiated, DerivativeQuery.Second second) {
        return Pending.sum(new DerivativeQuery(rows, smoothed, point, differentiated, second));
    }

    /** One query sums the held-out rows of each fold. The training sums of a fold are then the total of all the other parts. */
    @Override
    public Pending<IntFunction<ArraySums>> derivativesByFold(
            RowLoss all, double[] point, DerivativeQuery.Second second) {
        List<Pending<ArraySums>> parts = new ArrayList<>();
        for (int fold = -1; fold < data.statistics.folds(); fold++) {
            RowLoss rows = all.on(new Sample(data.sample.label(), fold, true, data.weight()));
            // Each query gets its own copy of the point, so that it is multiplied in a SIMD lane and not alone.
            DerivativeQuery query = new DerivativeQuery(rows, rows.loss(), point.clone(), rows.design(), second);
            parts.add(data.statistics.heldOut(fold).weight() > 0 ? Pending.sum(query) : Pending.done(query.zero()));
        }
        return Pending.all(parts).map(sums -> fold -> {
            ArraySums sum = sums.get(0).zeros();
            IntStream.range(0, sums.size())
                    .filter(k -> fold < 0 || k != fold + 1)
                    .forEach(k -> sum.add(sums.get(k)));
            return sum;
        });
    }

    @Override
    public Pending<ArraySums> dual(
            RowLoss rows,
            Loss smoothed,
            DualQuery.Points points,
            double shrinkage,
            StoredDesign multiplied,
            StoredDesign sized) {
        return Pending.sum(new DualQuery(rows, smoothed, points, shrinkage, multiplied, sized));
    }

    @Override
    public Pending<ArraySums> hessianTimes(RowLoss rows, Loss smoothed, double[] point, double[] vector) {
        return Pending.sum(new HessianProductQuery(rows, smoothed, point, vector));
    }

    /** Exact for the squared loss. */
    @Override
    public double gapOfShrinking(double share) {
        return share * share;
    }

    @Override
    public Pending<double[]> slopes(RowLoss rows, Loss smoothed, double[] point, double[] step, double[] shares) {
        return Pending.sum(new LineQuery(rows, smoothed, point, step, shares)).map(sum -> sum.get(0));
    }

    @Override
    public Pending<Double> value(ModelSpec spec, Fit fit) {
        return Pending.sum(MetricQuery.of(data, spec, fit, Metric.LOSS, data.sample))
                .map(sum -> sum.loss);
    }

    @Override
    public Pending<HeldOutScore> score(ModelSpec spec, Fit fit, Metric metric, double weight) {
        int fold = data.sample.fold();
        MetricQuery query =
                MetricQuery.of(data, spec, fit, metric, new Sample(data.sample.label(), fold, true, weight));
        double variance = data.statistics.heldOut(fold).covariance(data.labelColumn(), data.labelColumn());
        return Pending.sum(query).map(sum -> query.score(sum, variance));
    }
}
