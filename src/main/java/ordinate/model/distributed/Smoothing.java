package ordinate.model.distributed;

import static ordinate.atom.Numbers.clip;

import ordinate.model.loss.Loss;

/**
 * Adapts a piecewise linear loss to Newton steps. Its kink is rounded over a width that narrows during the solve. Its linear pieces get the
 * curvature of a quadratic majoriser times a damping factor, which is adapted as in Levenberg-Marquardt.
 */
final class Smoothing {
    /** The width narrows by this factor at a time. */
    static final double NARROWING = 4;

    /** Below this share of the first width, the rounding of the scores would decide the slopes. */
    private static final double NARROWEST = 1e-12;

    /** The damping falls by this factor after a full step, and rises by it after a shortened one. */
    private static final double DAMPING_RATIO = 5;

    /** The least damping with a whole and with a diagonal Hessian. A rare column whose rows all lie on linear pieces has no other curvature. */
    private static final double LEAST_DAMPING = 1e-10;

    private static final double LEAST_DIAGONAL_DAMPING = 0.5;

    private final Loss loss;
    private final double widest;
    private final double leastDamping;
    private double width;
    private double damping = 1;

    Smoothing(RowModel model, boolean wholeHessian) {
        leastDamping = wholeHessian ? LEAST_DAMPING : LEAST_DIAGONAL_DAMPING;
        loss = model.rows.loss();
        widest = widest(model.data, loss);
        width = widest;
    }

    /** The initial width: a classifier's margin of 1, or the standard deviation of label − offset. */
    private static double widest(RowData data, Loss loss) {
        double residual = Math.sqrt(data.moments.covariance(data.targetColumn(), data.targetColumn()));
        return loss.classifies() || residual == 0 ? 1 : residual;
    }

    Loss smoothed() {
        return loss.smoothed(width);
    }

    boolean isActive() {
        return !smoothed().equals(loss);
    }

    double width() {
        return width;
    }

    /** Whether the loss has a kink, or a quadratic zone that is narrow compared with the initial width. */
    static boolean isNeeded(RowData data, Loss loss) {
        return !loss.smoothed(widest(data, loss)).equals(loss);
    }

    double damping() {
        return damping;
    }

    boolean canNarrow() {
        return width > NARROWEST * widest;
    }

    void narrow() {
        width /= NARROWING;
    }

    /** Adapts the damping to the step length that was accepted. */
    void adapt(double stepLength) {
        damping = clip(
                stepLength == 1
                        ? damping / DAMPING_RATIO
                        : damping * clip(0.5 / stepLength, DAMPING_RATIO, DAMPING_RATIO * DAMPING_RATIO),
                leastDamping,
                1);
    }
}
