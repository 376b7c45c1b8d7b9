package ordinate.solver.interior;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.ClippedSquare;
import ordinate.atom.Elementwise;
import ordinate.atom.Piecewise;
import ordinate.linalg.DoubleList;
import ordinate.problem.AtomSum;
import ordinate.problem.Structure;
import org.jspecify.annotations.Nullable;

/**
 * The scalar functions of a problem, cut into smooth pieces on intervals. A node is a variable, or a row of f or h. Its value is a
 * constant plus one number for each of its pieces, and its function is the least sum of theirs: |t| is u₁ − u₂ with u₁ ≥ 0 and
 * u₂ ≤ 0, Huber's loss has a parabola as a third piece, and an equality has none.
 */
final class Pieces {
    /**
     * ½ · curvature · u² + slope · u + weight · atom(scale · u) on [lower, upper].
     *
     * @param atom null unless the function is not piecewise quadratic
     */
    record Piece(
            int node,
            double curvature,
            double slope,
            double lower,
            double upper,
            @Nullable Elementwise atom,
            double weight,
            double scale) {
        double slopeAt(double u) {
            return curvature * u + slope + (atom == null ? 0 : weight * scale * atom.slopeAt(scale * u));
        }

        double curvatureAt(double u) {
            return curvature + (atom == null ? 0 : weight * scale * scale * atom.curvatureAt(scale * u));
        }

        /** The function u ↦ factor · this(unit · u). */
        Piece rescaled(double unit, double factor) {
            return new Piece(
                    node,
                    factor * unit * unit * curvature,
                    factor * unit * slope,
                    Math.min(lower / unit, upper / unit),
                    Math.max(lower / unit, upper / unit),
                    atom,
                    factor * weight,
                    unit * scale);
        }
    }

    private final List<Piece> pieces = new ArrayList<>();
    private final DoubleList constants = new DoubleList();

    /** The nodes are the variables, then the rows of f, then those of h. */
    Pieces(Structure problem, double penaltyFactor) {
        addAll(problem.g(), penaltyFactor);
        problem.f().forEach(sum -> addAll(sum, 1));
        problem.h().forEach(sum -> addAll(sum, sum.isPenalty() ? penaltyFactor : 1));
    }

    /** Whether every atom of the problem is a sum of scalar functions that can be cut up. */
    static boolean suits(Structure problem) {
        return hasOnly(Piecewise.class, problem.g())
                && problem.f().stream().allMatch(sum -> hasOnly(Elementwise.class, sum))
                && problem.h().stream().allMatch(sum -> hasOnly(Piecewise.class, sum));
    }

    private static boolean hasOnly(Class<?> kind, AtomSum sum) {
        return IntStream.range(0, sum.blocks().count()).allMatch(b -> kind.isInstance(sum.atom(b)));
    }

    Piece[] toArray() {
        return pieces.toArray(new Piece[0]);
    }

    /** The value of each node when its pieces are 0. */
    double[] constants() {
        return constants.toArray();
    }

    private void addAll(AtomSum sum, double factor) {
        int[] owners = sum.blocks().owners();
        for (int i = 0; i < owners.length; i++) {
            int b = owners[i];
            int first = pieces.size();
            double argument = cut(sum.weight(b) == 0 ? Atoms.ZERO : sum.atom(b), sum.tilt(i));
            for (int k = first; k < pieces.size(); k++) {
                pieces.set(k, pieces.get(k).rescaled(sum.scale(b), (sum.isExempt(b) ? 1 : factor) * sum.weight(b)));
            }
            constants.add((argument + sum.offset(i)) / sum.scale(b));
        }
    }

    /** Adds the pieces of atom(u) − tilt · u, and returns the u at which they are all 0. */
    private double cut(Atom atom, double tilt) {
        if (atom instanceof Piecewise function) {
            double centre = clip(function.kink(), function.lower(), function.upper());
            double below = function.slopeBelow(centre) - tilt;
            double above = function.slopeAbove(centre) - tilt;
            if (below == above) {
                add(function.curvature(), above, function.lower() - centre, function.upper() - centre);
            } else {
                add(function.curvature(), below, function.lower() - centre, 0);
                add(function.curvature(), above, 0, function.upper() - centre);
            }
            return centre;
        }
        if (atom instanceof ClippedSquare square) {
            add(1, -tilt, -INFINITY, INFINITY);
            add(0, square.lower() - tilt, -INFINITY, 0);
            add(0, square.upper() - tilt, 0, INFINITY);
        } else {
            pieces.add(new Piece(constants.size(), 0, -tilt, -INFINITY, INFINITY, (Elementwise) atom, 1, 1));
        }
        return 0;
    }

    /** An infinite slope marks a side that the function does not have. */
    private void add(double curvature, double slope, double lower, double upper) {
        if (Double.isFinite(slope)) {
            pieces.add(new Piece(constants.size(), curvature, slope, lower, upper, null, 0, 0));
        }
    }
}
