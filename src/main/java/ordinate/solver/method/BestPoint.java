package ordinate.solver.method;

import ordinate.linalg.Dense;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.state.Iterate;
import org.jspecify.annotations.Nullable;

/** The best of the points that a solve has had judged. Methods with multipliers do not descend, so it need not be the last. */
final class BestPoint {
    private final double tol;
    private double[] x = {};
    private double[] y = {};
    private @Nullable Certificate certificate;

    BestPoint(double tol) {
        this.tol = tol;
    }

    void clear() {
        certificate = null;
    }

    /** Keeps a point, which has just earned this certificate with the iterate's multipliers, unless the point held is better. */
    void offer(double[] point, Iterate iterate, Certificate offered) {
        if (!beats(offered)) {
            x = x.length == iterate.x.length ? x : new double[iterate.x.length];
            y = y.length == iterate.multipliers() ? y : new double[iterate.multipliers()];
            Dense.copy(point, x);
            iterate.copyY(y);
            certificate = offered;
        }
    }

    boolean beats(BestPoint other) {
        return other.certificate == null ? certificate != null : beats(other.certificate);
    }

    /** Whether a point is held that is better than one with this certificate. */
    boolean beats(Certificate other) {
        Certificate own = certificate;
        if (own == null || own.isFailure() || other.isOptimal()) {
            return false;
        }
        if (own.isOptimal() || other.isFailure()) {
            return true;
        }
        // The lower objective wins if its point is feasible. Otherwise the smaller residual wins.
        boolean lower = own.objective() < other.objective();
        return (lower ? own : other).primalInfeasibility() <= tol ? lower : distance(own) < distance(other);
    }

    /** The largest of the three measures that {@code OPTIMAL} bounds, on the scale of tol. */
    private double distance(Certificate point) {
        return Math.max(
                tol * point.error() / point.target(), Math.max(point.primalInfeasibility(), point.dualInfeasibility()));
    }

    void moveInto(Method method) {
        method.moveTo(x, y);
    }
}
