package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The curvature that the quadratic models use: that of each term at some recent point, plus a damping that stands in
 * where a piecewise quadratic has none (Levenberg and Marquardt's device).
 */
final class Hessian {
    private final SmoothTerm[] terms;
    private final Curvature[] current;
    private final Curvature[] spare;
    private double[] bounds = {};
    private final int variables;
    private int version;
    private double damping;
    private boolean exact;

    Hessian(Iterate iterate) {
        terms = iterate.terms;
        variables = iterate.x.length;
        current = Arrays.stream(terms).map(SmoothTerm::newCurvature).toArray(Curvature[]::new);
        spare = Arrays.stream(terms)
                .map(term -> term.isQuadratic() ? Curvature.ofDiagonal() : term.newCurvature())
                .toArray(Curvature[]::new);
    }

    Curvature of(int term) {
        return current[term];
    }

    /** Changes whenever the curvature does, and is never 0 once it has been measured. */
    int version() {
        return version;
    }

    /** Whether the last {@link #refresh} took exact Hessians in the place of approximations. Only a Gram model can use those. */
    boolean isExact() {
        return exact;
    }

    /** Measures the curvature at the point last evaluated. */
    void refresh(boolean exactly) {
        exact = exactly;
        boolean changed = version == 0;
        for (int p = 0; p < terms.length; p++) {
            if (version == 0) {
                measure(terms[p], current[p]);
            } else if (!terms[p].isQuadratic()) {
                Curvature measured = spare[p];
                measure(terms[p], measured);
                changed |= !measured.sameAs(current[p]);
                spare[p] = current[p];
                current[p] = measured;
            }
        }
        version += changed ? 1 : 0;
    }

    private void measure(SmoothTerm term, Curvature curvature) {
        if (exact) {
            term.measureExactly(curvature);
        } else {
            term.measure(curvature);
        }
    }

    double damping() {
        return damping;
    }

    /** Sets the share of each variable's largest possible curvature that is added to its own. */
    void setDamping(double damping) {
        this.damping = damping;
    }

    /** To be called when the terms' bounds have changed. */
    void forgetBounds() {
        Arrays.fill(bounds, 0);
    }

    /** What the damping adds to the curvature of variable j. */
    double dampingOf(int j) {
        if (damping == 0) {
            return 0;
        }
        if (bounds.length == 0) {
            bounds = new double[variables];
        }
        if (bounds[j] == 0) {
            for (SmoothTerm term : terms) {
                bounds[j] += term.diagonalBound(j);
            }
        }
        return damping * bounds[j];
    }
}
