package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.loss.AdditiveLoss;
import org.jspecify.annotations.Nullable;

/** The passes that Newton steps ask for. It decides when the Hessian is worth forming anew, and counts the work. */
final class LossOracle {
    /** About the work that the cores could do while Spark starts and ends one job. An exact Hessian that costs less is formed in every pass. */
    private static final double JOB_WORK = 1e8;

    /** Any other is formed anew once the loss has changed by this share, and the passes since have cost as much as it does. */
    private static final double HESSIAN_DRIFT = 1e-3;

    /** The diagonal costs a third of a pass. It is formed anew once a variable has moved its rows' scores this far. */
    private static final double DIAGONAL_DRIFT = 0.3;

    /** The shares of a step at which a line search measures the slope: 1, and so many powers of this ratio. */
    private static final double LINE_RATIO = 0.6;

    private static final int LINE_POINTS = 24;

    final RowModel model;
    final Smoothing smoothing;

    private final CoarseSpace usualSpace;
    private CoarseSpace space;
    private @Nullable NewtonModel hessian;
    private double lossAtHessian = Double.NaN;
    private double workAtHessian;
    private double[] xAtDiagonal = {};
    private boolean hessianIsCurrent;
    private double work;

    LossOracle(RowModel model) {
        this.model = model;
        usualSpace = CoarseSpace.forModel(model);
        space = usualSpace;
        smoothing = new Smoothing(model, space.isWhole());
    }

    /** Where the Hessian is formed. */
    CoarseSpace space() {
        return space;
    }

    /** Has the Hessian formed on these positions from now on, or on the usual ones if there are none. */
    void setWorkingSet(int[] positions) {
        space = positions.length > 0 ? CoarseSpace.ofWorkingSet(model, positions) : usualSpace;
    }

    /** The counted work of all passes so far. */
    double work() {
        return work;
    }

    /** The last Hessian that was finite; null if none was. */
    @Nullable
    NewtonModel hessian() {
        return hessian;
    }

    /** Whether that is the true Hessian at the last point. */
    boolean isExact() {
        return space.isExact() && hessianIsCurrent;
    }

    /** Whether the pass at a point with about this loss should form the Hessian. */
    boolean isHessianDue(double expectedLoss) {
        if (hessian == null || model.rows.loss().isQuadratic()) {
            return hessian == null;
        }
        boolean drifted =
                smoothing.isActive() || !(Math.abs(expectedLoss - lossAtHessian) <= HESSIAN_DRIFT * lossAtHessian);
        return (space.isExact() && space.cost <= JOB_WORK)
                || (drifted && work + model.passCost - workAtHessian >= space.cost);
    }

    private boolean isDiagonalDue(double[] x) {
        return smoothing.isActive()
                || IntStream.range(0, xAtDiagonal.length)
                        .anyMatch(j -> Math.abs(x[j] - xAtDiagonal[j]) * model.reach(j) > DIAGONAL_DRIFT);
    }

    /** @param free the variables whose exact Hessian is wanted too, or null */
    Point evaluate(double[] x, boolean withHessian, @Nullable CoarseSpace free) {
        List<HessianBlock> blocks = new ArrayList<>();
        if (free != null) {
            blocks.add(free.block);
        }
        if (withHessian) {
            blocks.add(space.block);
        }
        AdditiveLoss smoothed = smoothing.smoothed();
        boolean withDiagonal = !space.isWhole() && (withHessian || isDiagonalDue(x));
        double[][] sum = sum(new DerivativeQuery(
                model.rows, smoothed, model.toStored(x), withDiagonal, blocks, smoothing.damping()));
        double[] values = sum[DerivativeQuery.VALUES];
        hessianIsCurrent = withHessian || model.rows.loss().isQuadratic();
        if (withHessian) {
            NewtonModel formed = new NewtonModel(
                    model,
                    space,
                    sum[sum.length - 1],
                    withDiagonal ? model.fromStored(sum[DerivativeQuery.DIAGONAL], true) : new double[0]);
            hessian = formed.isFinite() ? formed : hessian;
            work += space.cost;
            lossAtHessian = values[0];
            workAtHessian = work;
        } else if (withDiagonal && hessian != null && Double.isFinite(Dense.maxAbs(sum[DerivativeQuery.DIAGONAL]))) {
            hessian.setDiagonal(model.fromStored(sum[DerivativeQuery.DIAGONAL], true));
        }
        if (withDiagonal) {
            xAtDiagonal = x;
        }
        return new Point(
                x,
                smoothed,
                values[0],
                values[1],
                model.fromStored(sum[DerivativeQuery.GRADIENT], false),
                free,
                free == null ? new double[0] : sum[DerivativeQuery.FIRST_BLOCK]);
    }

    /**
     * The share of a step at which the derivative of the objective changes sign.
     *
     * @param chord the change of the penalty over the whole step, which stands in for its slope
     */
    double search(Point from, double[] step, double chord) {
        double[] shares = new double[LINE_POINTS];
        Arrays.setAll(shares, k -> Math.pow(LINE_RATIO, k));
        double[] slopes = sum(
                new LineQuery(model.rows, from.smoothed(), model.toStored(from.x()), model.toStored(step), shares))[0];
        int k = 0;
        while (k < shares.length && !(slopes[k] + chord <= 0)) {
            k++;
        }
        if (k == 0) {
            return 1;
        }
        double low = k < shares.length ? shares[k] : 0;
        double lowSlope = Math.min(0, chord + (k < shares.length ? slopes[k] : Dense.dot(from.gradient(), step)));
        double root = low + (shares[k - 1] - low) * lowSlope / (lowSlope - slopes[k - 1] - chord);
        return Double.isFinite(root) ? root : low;
    }

    <T> T sum(RowQuery<T> query) {
        count(model.passCost);
        return model.data.sums().sum(query);
    }

    void count(double moreWork) {
        work += moreWork;
    }
}
