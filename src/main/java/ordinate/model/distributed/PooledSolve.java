package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.model.distributed.RowFitter.UNJUDGED;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NullModel;
import ordinate.model.path.Pending;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Status;
import ordinate.solver.certificate.Judge;
import org.jspecify.annotations.Nullable;

/**
 * Ends a solve whose loss is linear on both sides of a bend, as Portnoy and Koenker do for quantiles. Near the optimum few
 * rows can still change sides. The fit gathers those, and one mean row for each pool of the others, and fits that small
 * table. By Jensen's inequality its objective is nowhere above the true one, and it is equal wherever no pooled row has
 * changed sides. Rows that have are gathered too in the next round.
 */
final class PooledSolve {
    /** The rows to keep: this many for each variable, since about one for each lies on the bend at the optimum. */
    private static final double ROWS_PER_VARIABLE = 2;

    /** The least row budget: a table of this size is fitted in the time of a few Spark jobs. */
    private static final double FEWEST_ROWS = 2048;

    /** The bytes of a gathered entry and row, and the share of the memory that the first round may take. */
    private static final double ENTRY_BYTES = 12;

    private static final double ROW_BYTES = 24;
    private static final double FIRST_SHARE = 0.5;

    /** The later rounds may gather this many times the bytes of the first. */
    private static final double GROWTH = 4;

    /** The fraction of the target gap to which the small table is solved. The rest allows for pooled rows that have just crossed the bend. */
    private static final double TABLE_SHARE = 0.8;

    /** Each round adds a point at which the rows are pooled, and so one more matrix-vector product to the next gathering pass. */
    private static final int MOST_ROUNDS = 6;

    private final LossOracle oracle;
    private final RowModel model;
    private final NullModel nullModel;
    private final Options options;
    private final Monitor monitor;
    private final double regParam;
    private final double mostRows;
    private final long mostBytes;
    private double loss = Double.NaN;
    private @Nullable Fit found;

    PooledSolve(LossOracle oracle, NullModel nullModel, Options options, Monitor monitor, double regParam) {
        this.regParam = regParam;
        this.oracle = oracle;
        this.nullModel = nullModel;
        this.options = options;
        this.monitor = monitor;
        model = oracle.model;
        RowData data = model.data;
        double rowBytes = ROW_BYTES + ENTRY_BYTES * data.statistics.entries() / data.rows();
        mostRows = Math.min(
                Math.max(FEWEST_ROWS, ROWS_PER_VARIABLE * model.layout.variables()),
                FIRST_SHARE * data.passes.gatherBytes() / rowBytes);
        mostBytes = (long) Math.min((double) data.passes.gatherBytes(), GROWTH * mostRows * rowBytes);
    }

    /** Whether there are so few rows that none needs pooling. */
    private boolean keepsAll() {
        return model.data.rows() <= mostRows;
    }

    /** The loss of the fit, if that came from the pools. */
    double loss() {
        return found == null ? Double.NaN : loss;
    }

    /**
     * Takes Newton steps on the smoothed loss until few enough rows are near its bend to gather, or until the steps fail.
     *
     * @param steps takes those steps from the start
     */
    Pending<Fit> solve(double[] start, Function<RowNewton.Interruption, Pending<Fit>> steps) {
        RowNewton.Interruption beforeNarrowing = newton ->
                newton.isReadyToNarrow() ? tryFrom(newton.point().x(), oracle.smoothing.width()) : Pending.done(false);
        return (keepsAll() ? tryFrom(start, 0) : Pending.done(false))
                .then(solved -> found != null ? Pending.done(found) : steps.apply(beforeNarrowing))
                .then(fit -> found == null && fit.outcome().status() == Status.NUMERICAL_ERROR
                        ? tryFrom(model.toPoint(fit), 0).map(solved -> fit)
                        : Pending.done(fit))
                .map(fit -> Objects.requireNonNullElse(found, fit));
    }

    /**
     * Tries the pooled solve from x, where only rows within {@code minBand} of the bend are likely to change sides, and returns whether it set
     * {@link #found}. It fails if those rows are too many to gather, or if rows were pooled and the fit is not optimal.
     */
    private Pending<Boolean> tryFrom(double[] x, double minBand) {
        List<double[]> points = List.of(model.toStored(x));
        Pending<Double> band = keepsAll()
                ? Pending.done(INFINITY)
                : oracle.sum(new BandQuery(model.rows, points.get(0))).map(sum -> BandQuery.widestBand(sum, mostRows));
        return band.then(width ->
                width > minBand ? round(points, width, model.toFit(regParam, x, UNJUDGED)) : Pending.done(false));
    }

    private Pending<Boolean> round(List<double[]> points, double band, Fit start) {
        GatherQuery query = new GatherQuery(new Pooling(model.rows, points, band), mostBytes);
        return oracle.sum(query).then(gathered -> {
            if (!query.isComplete(gathered)) {
                return Pending.done(false);
            }
            GatherQuery.Table table = query.table(gathered, model.data);
            Fit relaxed = fitTable(table, start);
            return oracle.sum(MetricQuery.of(model.data, model.layout.spec, relaxed, Metric.LOSS, model.data.sample))
                    .then(sum -> {
                        loss = sum.loss;
                        Fit fit = relaxed.with(
                                regParam,
                                Judge.extendToPooledRows(
                                        relaxed.outcome(),
                                        loss - lossOn(table, relaxed),
                                        nullModel.gapTarget(options.tol())));
                        boolean rowsChangedSides = relaxed.outcome().status().isOptimal()
                                && !fit.outcome().status().isOptimal();
                        if (rowsChangedSides && points.size() < MOST_ROUNDS) {
                            double[] next = model.toStored(model.toPoint(relaxed));
                            return round(
                                    Stream.concat(points.stream(), Stream.of(next))
                                            .toList(),
                                    band,
                                    fit);
                        }
                        found = fit.outcome().status().isOptimal() || (keepsAll() && !rowsChangedSides) ? fit : null;
                        return Pending.done(found != null);
                    });
        });
    }

    private double lossOn(GatherQuery.Table table, Fit fit) {
        return model.rows
                .loss()
                .total(
                        table.targets().response(),
                        table.targets().weights(),
                        table.features().scores(fit, table.targets().offsets()));
    }

    /** The fit of the table, within what is left of the limits. */
    private Fit fitTable(GatherQuery.Table table, Fit start) {
        Effort effort = oracle.effort;
        ModelFitter fitter = ModelFitter.ofPooledRows(
                table.features(),
                table.targets(),
                model.layout.spec,
                options.tol(TABLE_SHARE * options.tol())
                        .maxIter(Math.max(0, options.maxIter() - effort.epochs))
                        .maxSeconds(Math.max(Double.MIN_NORMAL, options.maxSeconds() - effort.seconds)),
                monitor,
                model.data.stats(model.rows.design()),
                nullModel);
        fitter.startFrom(start);
        Fit fit = fitter.fit(regParam);
        effort.work += fitter.work();
        effort.epochs += fit.outcome().epochs();
        return fit;
    }
}
