package ordinate.model.distributed;

import static ordinate.atom.Numbers.clip;

import ordinate.model.loss.Loss;

/**
 * How a loss that is linear in places is made fit for Newton steps. Its kink is rounded over a width that narrows as the solve goes
 * on. Its linear pieces get a share of the curvature of a parabola above them, which rises and falls with the steps' success as
 * Levenberg and Marquardt's damping does.
 */
final class Smoothing {
    /** The width narrows by this factor at a time. */
    static final double NARROWING = 4;

    /** Below this share of the first width, the rounding of the scores would decide the slopes. */
    private static final double NARROWEST = 1e-12;

    /** The damping falls by this factor after a full step, and rises by it after a shortened one. */
    private static final double DAMPING_RATIO = 5;

    /** A diagonal Hessian needs most of it: a rare column whose rows all lie on linear pieces would take a wild step. */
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

    /** The margin of a classifier, or the residuals of the null model. */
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

    /** Whether the loss has a bend that is sharp beside the residuals. */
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

    /** Notes the share of a Newton step that was taken. */
    void adapt(double share) {
        damping = clip(
                share == 1
                        ? damping / DAMPING_RATIO
                        : damping * clip(0.5 / share, DAMPING_RATIO, DAMPING_RATIO * DAMPING_RATIO),
                leastDamping,
                1);
    }
}
