package ordinate.model.distributed;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.path.Pending;
import org.jspecify.annotations.Nullable;

/** The passes that Newton steps ask for. It decides when the Hessian is worth forming anew. */
final class LossOracle {
    /** A costly Hessian is formed anew once the loss has changed by this share, and the passes since have cost as much as it does. */
    private static final double HESSIAN_DRIFT = 1e-3;

    /** The diagonal costs a third of a pass. It is formed anew once a variable has moved its rows' scores this far. */
    private static final double DIAGONAL_DRIFT = 0.3;

    /** The shares of a step at which a line search measures the slope: 1, and so many powers of this ratio. */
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

    /** Whether that is the true Hessian at the last point. */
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
            if (Math.abs(x[j] - xAtDiagonal[j]) * model.reach(j) > DIAGONAL_DRIFT) {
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
     * The share of a step at which the derivative of the objective changes sign.
     *
     * @param chord the change of the penalty over the whole step, which stands in for its slope
     */
    Pending<Double> search(Point from, double[] step, double chord) {
        double[] shares = new double[LINE_POINTS];
        Arrays.setAll(shares, k -> Math.pow(LINE_RATIO, k));
        return charge(model.sums.slopes(model.rows, from.smoothed(), from.stored(), model.toStored(step), shares))
                .map(slopes -> {
                    int k = 0;
                    while (k < shares.length && !(slopes[k] + chord <= 0)) {
                        k++;
                    }
                    if (k == 0) {
                        return 1.0;
                    }
                    double low = k < shares.length ? shares[k] : 0;
                    double lowSlope =
                            Math.min(0, chord + (k < shares.length ? slopes[k] : Dense.dot(from.gradient(), step)));
                    double root = low + (shares[k - 1] - low) * lowSlope / (lowSlope - slopes[k - 1] - chord);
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
