package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;

/**
 * The sums of a loss over risk sets, such as Cox's, on blocks that are slices of time. A {@link RiskQuery} sums each slice's risk w·exp(η) for
 * the earlier slices. A {@link HazardQuery} then gives the loss, and the cumulative hazards for the later slices. A third pass gives the
 * derivatives. Like any others, these passes are shared by all the fits of a batch.
 */
record RiskSetSums(RowData data) implements LossSums {
    /** Shrinking the gradient by a fraction s adds about s²/2 × the risk set's size to an event's gap: s²·n/ROWS_PER_LOSS of the loss, for n rows. */
    private static final double ROWS_PER_LOSS = 20;

    /** A point on the training rows of a fold, whose least weight counts as one row. */
    private RiskPoint at(RowLoss rows, double[] point) {
        return new RiskPoint(
                rows, point, data.statistics.leastWeight(rows.sample().fold()));
    }

    private Pending<RiskPoint.Passed> pass(RiskPoint point, RiskPoint.Columns columns, boolean forward) {
        long slices = TimeSlicer.slices(data.rows(), data.statistics.entries(), data.ids.length, data.passes.tasks());
        return Pending.sum(new RiskQuery(point, columns, slices))
                .then(risks -> Pending.sum(
                                new HazardQuery(point, risks, forward ? columns : RiskPoint.Columns.NONE, slices))
                        .map(sums -> new RiskPoint.Passed(point, risks, sums)));
    }

    private Pending<Double> value(RiskPoint point) {
        return pass(point, RiskPoint.Columns.NONE, false).map(passed -> passed.sums().value);
    }

    @Override
    public Pending<ArraySums> derivatives(
            RowLoss rows, Loss smoothed, double[] point, StoredDesign differentiated, DerivativeQuery.Second second) {
        return pass(at(rows, point), RiskSetDerivatives.directions(second), false)
                .then(passed -> {
                    RiskSetDerivatives query = new RiskSetDerivatives(passed, differentiated, second);
                    return Pending.sum(query).map(query::complete);
                });
    }

    @Override
    public Pending<IntFunction<ArraySums>> derivativesByFold(
            RowLoss all, double[] point, DerivativeQuery.Second second) {
        return Pending.all(IntStream.range(-1, data.statistics.folds())
                        .mapToObj(fold -> all.on(new Sample(
                                data.sample.label(), fold < 0 ? Stretch.ALL_ROWS : fold, false, data.weight())))
                        .map(rows -> derivatives(rows, rows.loss(), point, rows.design(), second))
                        .toList())
                .map(sums -> fold -> sums.get(fold < 0 ? 0 : fold + 1));
    }

    @Override
    public Pending<ArraySums> hessianTimes(RowLoss rows, Loss smoothed, double[] point, double[] vector) {
        return pass(at(rows, point), RiskPoint.Columns.of(vector), true)
                .then(passed -> Pending.sum(new RiskSetProduct(passed, vector)));
    }

    /** The slopes are linearised with the Hessian at the base, whatever the anchor, as only then is their gap known. */
    @Override
    public Pending<ArraySums> dual(
            RowLoss rows,
            Loss smoothed,
            DualQuery.Points points,
            double shrinkage,
            StoredDesign multiplied,
            StoredDesign sized) {
        Pending<RiskPoint.Passed> base = pass(at(rows, points.base()), RiskPoint.Columns.of(points.step()), true);
        List<Pending<RiskPoint.Passed>> both = points.takesStep()
                ? List.of(base, pass(at(rows, along(points.base(), 1, points.step())), RiskPoint.Columns.NONE, false))
                : List.of(base);
        return Pending.all(both).then(passed -> {
            RiskSetDual query = new RiskSetDual(passed.get(0), points, shrinkage, multiplied, sized);
            return Pending.sum(query)
                    .map(sum ->
                            query.complete(sum, passed.get(passed.size() - 1).sums().value));
        });
    }

    private static double[] along(double[] point, double share, double[] step) {
        double[] end = point.clone();
        Dense.axpy(share, step, end);
        return end;
    }

    @Override
    public double gapOfShrinking(double share) {
        return share * Math.min(1, share * Math.max(1, data.rows() / ROWS_PER_LOSS));
    }

    @Override
    public Pending<double[]> slopes(RowLoss rows, Loss smoothed, double[] point, double[] step, double[] stepLengths) {
        return Pending.all(Arrays.stream(stepLengths)
                        .mapToObj(share -> pass(at(rows, along(point, share, step)), RiskPoint.Columns.of(step), true))
                        .toList())
                .map(all ->
                        all.stream().mapToDouble(passed -> passed.sums().slope).toArray());
    }

    @Override
    public Pending<Double> value(ModelSpec spec, Fit fit) {
        RowLoss rows = data.loss(spec, data.places(fit.support()));
        return value(at(rows, data.toStored(fit, rows)));
    }

    /** The held-out loss is the loss of all the rows minus that of the training rows, both with the least weight of all rows as one row. */
    @Override
    public Pending<HeldOutScore> score(ModelSpec spec, Fit fit, Metric metric, double weight) {
        RowLoss rows = data.loss(spec, data.places(fit.support()));
        double[] point = data.toStored(fit, rows);
        IntFunction<RiskPoint> without = fold -> new RiskPoint(
                rows.on(new Sample(data.sample.label(), fold, false, weight)),
                point,
                data.statistics.leastWeight(Stretch.ALL_ROWS));
        return Pending.all(List.of(value(without.apply(Stretch.ALL_ROWS)), value(without.apply(data.sample.fold()))))
                .then(values -> {
                    double loss = values.get(0) - values.get(1);
                    if (metric == Metric.LOSS) {
                        return Pending.done(new HeldOutScore(loss, loss));
                    }
                    HeldOutQuery query = new HeldOutQuery(
                            rows.on(new Sample(data.sample.label(), data.sample.fold(), true, weight)),
                            point,
                            Math.round(data.rows() * weight / (weight + data.weight())));
                    return Pending.sum(query).map(parts -> new HeldOutScore(query.score(parts, metric), loss));
                });
    }
}
