package ordinate.model.distributed;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.path.Pending;
import org.jspecify.annotations.Nullable;

/** Evaluates the loss and its derivatives for the Newton steps, and decides when to recompute the Hessian. */
final class LossOracle {
    /** A costly Hessian is recomputed once the loss has changed by this fraction, and the passes since have cost as much as the Hessian. */
    private static final double HESSIAN_DRIFT = 1e-3;

    /** The diagonal costs a third of a pass. It is recomputed once some variable has changed its rows' scores by more than this amount. */
    private static final double DIAGONAL_DRIFT = 0.3;

    /** The line search evaluates the directional derivative at the step lengths LINE_RATIOᵏ, for 0 ≤ k &lt; LINE_POINTS. */
    private static final double LINE_RATIO = 0.6;

    private static final int LINE_POINTS = 24;

    final RowModel model;
    final Smoothing smoothing;
    final Effort effort;

    /** Where the Hessian is formed. */
    final CoarseSpace space;

    private @Nullable NewtonModel hessian;
    private double workAtHessian;
    private double[] xAtDiagonal = {};
    private boolean hessianIsCurrent;

    LossOracle(RowModel model, CoarseSpace space, Effort effort) {
        this.model = model;
        this.space = space;
        this.effort = effort;
        smoothing = new Smoothing(model, space.isWhole());
    }

    /** An oracle that starts at a point whose exact Hessian is known. */
    LossOracle(NewtonModel known, Effort effort) {
        this(known.model, known.space, effort);
        hessian = known;
        hessianIsCurrent = true;
        workAtHessian = effort.work;
    }

    /** The last Hessian that was finite; null if none was. */
    @Nullable
    NewtonModel hessian() {
        return hessian;
    }

    /** Whether {@link #hessian()} is the exact Hessian at the last point evaluated. */
    boolean isExact() {
        return space.isExact() && hessianIsCurrent;
    }

    /** Whether the pass at a point with about this loss should form the Hessian. An exact one that is cheap is formed in every pass. */
    boolean isHessianDue(double expectedLoss) {
        if (hessian == null || model.rows.loss().isQuadratic()) {
            return hessian == null;
        }
        double lossAtHessian = hessian.anchor.loss();
        boolean drifted =
                smoothing.isActive() || !(Math.abs(expectedLoss - lossAtHessian) <= HESSIAN_DRIFT * lossAtHessian);
        return (space.isExact() && space.cost <= Math.max(model.jobWork(), model.passCost))
                || (drifted && effort.work + model.passCost - workAtHessian >= space.cost);
    }

    private boolean isDiagonalDue(double[] x) {
        for (int j = 0; j < xAtDiagonal.length; j++) {
            if (Math.abs(x[j] - xAtDiagonal[j]) * model.scoreScale(j) > DIAGONAL_DRIFT) {
                return true;
            }
        }
        return smoothing.isActive();
    }

    /** @param free the variables whose exact Hessian is wanted too, or null */
    Pending<Point> evaluate(double[] x, boolean withHessian, @Nullable CoarseSpace free) {
        Loss smoothed = smoothing.smoothed();
        boolean withDiagonal = !space.isWhole() && (withHessian || isDiagonalDue(x));
        double[] stored = model.toStored(x);
        DerivativeQuery.Second second = new DerivativeQuery.Second(
                withDiagonal, withHessian ? space.block : null, free == null ? null : free.block, smoothing.damping());
        return charge(model.sums.derivatives(model.rows, smoothed, stored, model.rows.design(), second))
                .map(sum -> {
                    Point point = new Point(
                            x,
                            stored,
                            smoothed,
                            sum.get(DerivativeQuery.VALUES)[0],
                            sum.get(DerivativeQuery.VALUES)[1],
                            model.fromStored(sum.get(DerivativeQuery.GRADIENT), false),
                            free,
                            free == null ? new double[0] : free.cells(sum.get(DerivativeQuery.FREE_HESSIAN)));
                    double[] diagonal =
                            withDiagonal ? model.fromStored(sum.get(DerivativeQuery.DIAGONAL), true) : new double[0];
                    hessianIsCurrent = withHessian || model.rows.loss().isQuadratic();
                    xAtDiagonal = withDiagonal ? x : xAtDiagonal;
                    if (withHessian) {
                        NewtonModel formed =
                                new NewtonModel(model, space, point, sum.get(DerivativeQuery.MODEL_HESSIAN), diagonal);
                        hessian = formed.isFinite() ? formed : hessian;
                        effort.work += space.cost;
                        workAtHessian = effort.work;
                    } else if (withDiagonal && hessian != null && Double.isFinite(Dense.maxAbs(diagonal))) {
                        hessian.setDiagonal(diagonal);
                    }
                    return point;
                });
    }

    /**
     * Line search: the step length in [0, 1] at which the directional derivative of the objective changes sign.
     *
     * @param chord the change of the penalty over the whole step, which stands in for its slope
     */
    Pending<Double> search(Point from, double[] step, double chord) {
        double[] stepLengths = new double[LINE_POINTS];
        Arrays.setAll(stepLengths, k -> Math.pow(LINE_RATIO, k));
        return charge(model.sums.slopes(model.rows, from.smoothed(), from.stored(), model.toStored(step), stepLengths))
                .map(slopes -> {
                    int k = 0;
                    while (k < stepLengths.length && !(slopes[k] + chord <= 0)) {
                        k++;
                    }
                    if (k == 0) {
                        return 1.0;
                    }
                    double low = k < stepLengths.length ? stepLengths[k] : 0;
                    double lowSlope = Math.min(
                            0, chord + (k < stepLengths.length ? slopes[k] : Dense.dot(from.gradient(), step)));
                    double root = low + (stepLengths[k - 1] - low) * lowSlope / (lowSlope - slopes[k - 1] - chord);
                    return Double.isFinite(root) ? root : low;
                });
    }

    <T> Pending<T> sum(RowQuery<T> query) {
        return charge(Pending.sum(query));
    }

    <T> Pending<T> charge(Pending<T> sums) {
        return effort.charge(model, sums);
    }
}
