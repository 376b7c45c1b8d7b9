package ordinate.model.distributed;

import static ordinate.model.distributed.RowFitter.UNJUDGED;

import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.loss.Loss;
import ordinate.model.loss.NullModel;
import ordinate.model.loss.Targets;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;

/** Finds the {@link NullModel} of distributed rows: from their statistics where those determine it, and otherwise in a few passes. */
public final class NullFit {
    /** The null model only sets the scale of the gap, so this relative error will do. */
    private static final double TOL = 1e-3;

    private NullFit() {}

    public static Pending<NullModel> of(RowData data, ModelSpec spec) {
        Loss loss = spec.loss();
        if (loss.ignoresIntercept()) {
            double[] none = new double[1];
            return LossSums.of(data, loss)
                    .value(spec, Fit.ofIntercepts(0, none, data.width, UNJUDGED))
                    .map(objective -> NullModel.ofSums(loss, none, objective, loss.rounding(0), 0));
        }
        double mean = data.moments.mean(data.labelColumn());
        double offset = mean - data.moments.mean(data.targetColumn());
        double[] shares = data.classWeights();
        // First the null model of one row per class, or of one mean row. It is exact in the commonest cases.
        Targets summary = loss.classifies()
                ? Targets.weighted(
                        IntStream.range(0, shares.length).asDoubleStream().toArray(),
                        shares,
                        new double[0],
                        shares.length)
                : new Targets(new double[] {mean}, new double[] {1}, new double[] {offset}, 0);
        NullModel guess = NullModel.of(loss, spec.fitIntercept(), summary);
        double targetVariance = data.moments.covariance(data.targetColumn(), data.targetColumn());
        if (data.overflows() || (loss.classifies() && !data.statistics.hasOffsets)) {
            return Pending.done(guess);
        }
        double variation = Math.sqrt(data.moments.covariance(data.labelColumn(), data.labelColumn())) / mean;
        if (loss.isQuadratic()) {
            return Pending.done(NullModel.ofSums(
                    loss, guess.intercepts(), guess.objective() + 0.5 * targetVariance, guess.rounding(), variation));
        }
        RowModel bare =
                new RowModel(data, ModelSpec.elasticNet(loss, 1, spec.fitIntercept(), false), new int[0], false);
        LossOracle oracle = new LossOracle(bare, CoarseSpace.whole(bare, false), new Effort());
        return RowProblem.at(
                        0,
                        oracle,
                        objective -> TOL * objective + guess.rounding(),
                        Options.defaults(),
                        Monitor.NONE,
                        null)
                .from(bare.toPoint(fit(data, guess)))
                .then(RowNewton::estimate)
                .map(steps -> {
                    // A lower estimate, so that the gap's target errs on the strict side.
                    double objective = steps.point().loss() + steps.point().smoothingGap();
                    return NullModel.ofSums(
                            loss,
                            bare.toFit(0, steps.point().x(), UNJUDGED).intercepts(),
                            objective - Math.min(steps.expectedGap(), 0.5 * objective),
                            guess.rounding(),
                            variation);
                });
    }

    /** A null model as the start of a fit. */
    public static Fit fit(RowData data, NullModel nullModel) {
        return Fit.ofIntercepts(0, nullModel.intercepts(), data.width, UNJUDGED);
    }
}
