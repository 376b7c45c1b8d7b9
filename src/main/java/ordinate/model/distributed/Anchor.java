package ordinate.model.distributed;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;
import org.jspecify.annotations.Nullable;

/**
 * The loss, gradient and exact Hessian of every fold at one point near the solution of one regParam, summed in shared passes. The quadratic
 * model at the anchor then gives the fits of the neighbouring regParams on all folds without a further pass, and one more pass certifies them.
 */
public final class Anchor {
    /** The widest ratio of regParams that one anchor serves: five points of the default grid. */
    public static final double SPAN = 1.5;

    /** The largest root mean square change of the scores in the last Newton step to an anchor. The error left is about its square. */
    private static final double MAX_RMS_STEP = 0.05;

    /** The same limit within the rows of any one column. A rare level adds little to the overall mean, but may be far from converged. */
    private static final double MAX_COLUMN_STEP = 0.3;

    /** The relative difference of two coefficients that rounding alone explains. */
    private static final double ROUNDING = 1e-12;

    /** On wide data, the most variables in the working set of an anchor. Each task sends a Hessian of that order for each fold. */
    private static final int MOST_IN_PLAY = 400;

    final int[] places;

    private final Fit fit;
    private final double[] stored;
    private final double weight;

    /** The training sums of each fold, with the row weights divided by {@code weight}, the total over all rows. */
    private final IntFunction<ArraySums> sums;

    private final Map<Integer, Optional<NewtonModel>> byFold = new HashMap<>();

    /** The anchor's work, which is charged to the first fit that uses it. */
    private final Effort effort;

    private Anchor(int[] places, Fit fit, double[] stored, double weight, IntFunction<ArraySums> sums, Effort effort) {
        this.places = places;
        this.fit = fit;
        this.stored = stored;
        this.weight = weight;
        this.sums = sums;
        this.effort = effort;
    }

    /**
     * The places of the columns for anchors down to a regParam; empty if there can be none, because the working set is too large for a
     * whole Hessian or because the loss needs smoothing.
     *
     * @param whole the data without a fold
     * @param candidates the columns nearest to entering at {@code start}
     */
    public static int[] columns(
            RowData whole, ModelSpec spec, double regParam, @Nullable Fit start, @Nullable Candidates candidates) {
        if (whole.overflows() || Smoothing.isNeeded(whole, spec.loss())) {
            return new int[0];
        }
        if (!whole.isWide(spec)) {
            return whole.allPlaces();
        }
        int most = MOST_IN_PLAY / whole.outputs(spec);
        if (start == null
                || candidates == null
                || !ColumnScreen.suits(whole, spec, regParam)
                || !candidates.covers(regParam)
                || candidates.count(regParam) > most) {
            return new int[0];
        }
        int[] places = new ColumnScreen(whole, spec, regParam, candidates).choose(start);
        return places.length <= most ? places : new int[0];
    }

    /** An anchor near the solution on all the rows, with the {@link #columns} at these places. */
    public static Pending<Anchor> near(double regParam, int[] places, RowFitter whole) {
        RowModel model = new RowModel(whole.data, whole.spec, places, true);
        Effort effort = new Effort();
        LossOracle oracle = new LossOracle(model, CoarseSpace.whole(model, true), effort);
        return whole.problem(oracle, regParam, null)
                .from(model.toPoint(whole.start()))
                .then(newton -> newton.approach(step -> isSmall(oracle, step)))
                .then(x -> at(model, places, model.toFit(0, x, RowFitter.UNJUDGED), effort));
    }

    /** The step of a quadratic loss is exact, or within a tenth if the Hessian is sampled. */
    private static boolean isSmall(LossOracle oracle, double[] step) {
        return oracle.model.rows.loss().isQuadratic()
                || (Objects.requireNonNull(oracle.hessian()).meanSquaredMove(step) <= MAX_RMS_STEP * MAX_RMS_STEP
                        && IntStream.range(0, step.length)
                                .allMatch(j -> Math.abs(step[j]) * oracle.model.scoreScale(j) <= MAX_COLUMN_STEP));
    }

    private static Pending<Anchor> at(RowModel model, int[] places, Fit fit, Effort effort) {
        double[] stored = model.toStored(model.toPoint(fit));
        CoarseSpace space = CoarseSpace.whole(model, false);
        DerivativeQuery.Second second = new DerivativeQuery.Second(false, space.block, null, 1);
        effort.work += model.passCost + space.cost;
        return model.sums
                .derivativesByFold(model.rows, stored, second)
                .map(sums -> new Anchor(places, fit, stored, model.data.weight(), sums, effort));
    }

    /** The anchor's point, as a start. */
    Fit fit() {
        return fit;
    }

    void chargeTo(Effort other) {
        other.work += effort.work;
        other.seconds += effort.seconds;
        effort.work = 0;
        effort.seconds = 0;
    }

    /** The Newton model of one fold at the anchor; empty after an overflow, or if the fold's variables cannot reproduce the anchor's scores. */
    Optional<NewtonModel> model(RowData data, ModelSpec spec) {
        return byFold.computeIfAbsent(data.sample.fold(), fold -> {
            RowModel model = new RowModel(data, spec, places, true);
            ArraySums ofAll = sums.apply(fold);
            ArraySums sum = ofAll.zeros().add(weight / data.weight(), ofAll);
            double[] x = model.toPoint(fit);
            Point point = new Point(
                    x,
                    stored,
                    model.rows.loss(),
                    sum.get(DerivativeQuery.VALUES)[0],
                    0,
                    model.fromStored(sum.get(DerivativeQuery.GRADIENT), false),
                    null,
                    new double[0]);
            NewtonModel hessian = new NewtonModel(
                    model,
                    CoarseSpace.whole(model, false),
                    point,
                    sum.get(DerivativeQuery.MODEL_HESSIAN),
                    new double[0]);
            return Optional.of(hessian)
                    .filter(own -> own.isFinite() && Double.isFinite(point.loss()) && hasSameScores(model, x));
        });
    }

    /**
     * Whether a fold's variables give the anchor's scores on its training rows. They may not if a column is constant there, and so has
     * no variable, or if the change of scale has cost the intercept its digits.
     */
    private boolean hasSameScores(RowModel model, double[] x) {
        double[] own = model.toStored(x);
        int columns = model.rows.design().columns();
        return IntStream.range(0, own.length).allMatch(j -> {
            int column = j / model.outputs;
            int place = column < columns ? places[column] : -1;
            boolean absent = place >= 0
                    && model.data.moments.mean(place) == 0
                    && model.data.moments.covariance(place, place) == 0
                    && Arrays.binarySearch(model.rows.design().shifts().indices(), place) < 0;
            return absent
                    || Math.abs(own[j] - stored[j]) <= ROUNDING * (Math.abs(stored[j]) + (column == columns ? 1 : 0));
        });
    }
}
