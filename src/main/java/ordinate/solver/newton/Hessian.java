package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The curvature that the quadratic models use: that of each part at some recent point, plus a damping that stands in
 * where a piecewise quadratic has none (Levenberg and Marquardt's device).
 */
public final class Hessian {
    private final SmoothTerm[] terms;
    private final Curvature[] current;
    private final Curvature[] spare;
    private double[] bounds = {};
    private final int variables;
    private int version;
    private double damping;

    Hessian(Iterate iterate) {
        terms = iterate.terms;
        variables = iterate.x.length;
        current = Arrays.stream(terms).map(part -> Curvature.of(part.blocks)).toArray(Curvature[]::new);
        spare = Arrays.stream(terms)
                .map(part -> part.isQuadratic() ? new Curvature(0) : Curvature.of(part.blocks))
                .toArray(Curvature[]::new);
    }

    Curvature of(int part) {
        return current[part];
    }

    /** Changes whenever the curvature does, and is never 0 once it has been measured. */
    int version() {
        return version;
    }

    /** Measures the curvature at the point last evaluated. */
    void refresh() {
        boolean changed = version == 0;
        for (int p = 0; p < terms.length; p++) {
            if (version == 0) {
                terms[p].measure(current[p]);
            } else if (!terms[p].isQuadratic()) {
                Curvature measured = spare[p];
                terms[p].measure(measured);
                changed |= !measured.sameAs(current[p]);
                spare[p] = current[p];
                current[p] = measured;
            }
        }
        version += changed ? 1 : 0;
    }

    public double damping() {
        return damping;
    }

    /** Sets the share of each variable's largest possible stiffness that is added to its own. */
    public void setDamping(double damping) {
        this.damping = damping;
    }

    /** To be called when the parts' bounds have changed. */
    public void forgetBounds() {
        Arrays.fill(bounds, 0);
    }

    /** What the damping adds to the stiffness of variable j. */
    double dampingOf(int j) {
        if (damping == 0) {
            return 0;
        }
        if (bounds.length == 0) {
            bounds = new double[variables];
        }
        if (bounds[j] == 0) {
            for (SmoothTerm part : terms) {
                bounds[j] += part.stiffnessBound(j);
            }
        }
        return damping * bounds[j];
    }
}
