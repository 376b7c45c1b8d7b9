package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NullModel;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.certificate.Judge;
import org.jspecify.annotations.Nullable;

/**
 * Ends a solve whose loss is linear on both sides of a bend, as Portnoy and Koenker do for quantiles. Near the optimum few
 * rows can still change sides. The driver gathers those, and one mean row for each pool of the others, and fits that small
 * table. By Jensen's inequality its objective is nowhere above the true one, and it is equal wherever no pooled row has
 * changed sides. Rows that have are gathered too in the next round.
 */
final class PooledSolve {
    /** The rows to keep: this many for each variable, since about one for each lies on the bend at the optimum. */
    private static final double ROWS_PER_VARIABLE = 2;

    /** So many rows are fitted in the time of a few Spark jobs. */
    private static final double FEWEST_ROWS = 2048;

    /** The bytes of a gathered entry and row, and the share of the memory that the first round may take. */
    private static final double ENTRY_BYTES = 12;

    private static final double ROW_BYTES = 24;
    private static final double FIRST_SHARE = 0.5;

    /** The later rounds may gather this many times the bytes of the first. */
    private static final double GROWTH = 4;

    /** The small table's share of the target. The rest is for rows that have only just changed sides. */
    private static final double TABLE_SHARE = 0.8;

    /** Each round costs a further product with the rows. */
    private static final int MOST_ROUNDS = 6;

    private final LossOracle oracle;
    private final RowModel model;
    private final NullModel nullModel;
    private final Options options;
    private final Monitor monitor;
    private final double mostRows;
    private final long mostBytes;
    private double loss = Double.NaN;

    PooledSolve(LossOracle oracle, NullModel nullModel, Options options, Monitor monitor) {
        this.oracle = oracle;
        this.nullModel = nullModel;
        this.options = options;
        this.monitor = monitor;
        model = oracle.model;
        RowData data = model.data;
        double rowBytes = ROW_BYTES
                + ENTRY_BYTES * Arrays.stream(data.statistics().counts()).sum() / data.rows();
        mostRows = Math.min(
                Math.max(FEWEST_ROWS, ROWS_PER_VARIABLE * model.layout.variables()),
                FIRST_SHARE * data.gatherBytes() / rowBytes);
        mostBytes = (long) Math.min((double) data.gatherBytes(), GROWTH * mostRows * rowBytes);
    }

    /** Whether there are so few rows that none needs pooling. */
    boolean keepsAll() {
        return model.data.rows() <= mostRows;
    }

    /** The loss of the last fit. */
    double loss() {
        return loss;
    }

    /**
     * The fit, from an x at which only the rows within {@code doubt} of the bend are likely to change sides. It is null if
     * those are too many, or if it is not optimal although rows were pooled.
     */
    @Nullable
    Fit from(double[] x, double doubt, double regParam, Outcome work) {
        List<double[]> points = new ArrayList<>(List.of(model.toStored(x)));
        double band = keepsAll()
                ? INFINITY
                : BandQuery.widestBand(oracle.sum(new BandQuery(model.rows, points.get(0))), mostRows);
        Fit fit = model.toFit(regParam, SparsePoint.of(x), work);
        for (int round = 0; band > doubt && round < MOST_ROUNDS; round++) {
            GatherQuery query = new GatherQuery(new Pooling(model.rows, List.copyOf(points), band), mostBytes);
            GatherQuery.Gathered gathered = oracle.sum(query);
            if (!query.isComplete(gathered)) {
                return null;
            }
            GatherQuery.Table table = query.table(gathered, model.data);
            Fit relaxed = fitTable(table, fit);
            double[] next = model.toPoint(relaxed);
            loss = oracle.sum(MetricQuery.of(model, next, Metric.LOSS, model.data.sample()))[0][0];
            fit = relaxed.with(
                    regParam,
                    Judge.extendToPooledRows(
                            relaxed.outcome(), loss - lossOn(table, relaxed), nullModel.gapTarget(options.tol())));
            if (fit.outcome().status().isOptimal()
                    || !relaxed.outcome().status().isOptimal()) {
                return fit.outcome().status().isOptimal() || keepsAll() ? fit : null;
            }
            points.add(model.toStored(next));
        }
        return null;
    }

    private double lossOn(GatherQuery.Table table, Fit fit) {
        return model.rows
                .loss()
                .total(
                        table.targets().labels(),
                        table.targets().weights(),
                        table.features().scores(fit, table.targets().offsets()));
    }

    /** The fit of the table, within what the start's work has left of the limits. */
    private Fit fitTable(GatherQuery.Table table, Fit start) {
        Outcome before = start.outcome();
        ModelFitter fitter = ModelFitter.ofPooledRows(
                table.features(),
                table.targets(),
                model.layout.spec,
                options.tol(TABLE_SHARE * options.tol())
                        .maxIter(Math.max(0, options.maxIter() - before.epochs()))
                        .maxSeconds(Math.max(Double.MIN_NORMAL, options.maxSeconds() - before.solveSeconds())),
                monitor,
                model.data.moments().stats(model.data.ids().length),
                nullModel);
        fitter.startFrom(start);
        Fit fit = fitter.fit(start.regParam());
        oracle.count(fitter.work());
        Outcome own = fit.outcome();
        return fit.with(
                fit.regParam(),
                own.withWork(before.epochs() + own.epochs(), before.solveSeconds() + own.solveSeconds()));
    }
}
