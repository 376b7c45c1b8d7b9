package ordinate.model.loss;

import java.util.Arrays;
import ordinate.atom.Atom;
import ordinate.atom.ClippedSquare;
import ordinate.atom.Elementwise;
import ordinate.atom.Numbers;
import ordinate.atom.Piecewise;

/**
 * A {@link ScalarLoss} on some rows: the scale, offset, tilt, factor and constant of each. Every loop is a plain one over arrays, which the JIT
 * vectorises.
 */
final class ScalarRows implements RowLosses {
    private final Atom atom;
    private final double[] scales;

    /** u = scale · score − offset, where the offset includes the row's own. */
    private final double[] offsets;

    private final double[] tilts;
    private final double[] factors;
    private final double[] constants;

    /** factor · scale, which turns a slope of the atom into one of the loss, and its inverse. */
    private final double[] gains;

    private final double[] inverseGains;
    private final double[] u;
    private final double[] duals;

    ScalarRows(ScalarLoss loss, double[] labels, double[] rowOffsets) {
        int rows = labels.length;
        atom = loss.atom();
        scales = new double[rows];
        offsets = new double[rows];
        tilts = new double[rows];
        factors = new double[rows];
        constants = new double[rows];
        gains = new double[rows];
        inverseGains = new double[rows];
        u = new double[rows];
        duals = new double[rows];
        for (int i = 0; i < rows; i++) {
            double y = labels[i];
            scales[i] = loss.scale(y);
            offsets[i] = loss.offset(y) - (rowOffsets.length == 0 ? 0 : scales[i] * rowOffsets[i]);
            tilts[i] = loss.tilt(y);
            factors[i] = loss.factor(y);
            constants[i] = loss.constant(y);
        }
        for (int i = 0; i < rows; i++) {
            gains[i] = factors[i] * scales[i];
            inverseGains[i] = 1 / gains[i];
        }
    }

    private void setArguments(double[] scores) {
        for (int i = 0; i < u.length; i++) {
            u[i] = scales[i] * scores[i] - offsets[i];
        }
    }

    @Override
    public void evaluate(double[] scores, double[] values, double[] slopes) {
        setArguments(scores);
        if (atom instanceof Elementwise smooth) {
            smooth.evaluate(u, 0, u.length, values, slopes);
        } else {
            Piecewise kinked = (Piecewise) atom;
            for (int i = 0; i < u.length; i++) {
                values[i] = kinked.valueAt(u[i]);
                slopes[i] = scales[i] > 0 ? kinked.slopeAbove(u[i]) : kinked.slopeBelow(u[i]);
            }
        }
        for (int i = 0; i < u.length; i++) {
            values[i] = factors[i] * (values[i] - tilts[i] * u[i]) + constants[i];
        }
        for (int i = 0; i < u.length; i++) {
            slopes[i] = gains[i] * (slopes[i] - tilts[i]);
        }
    }

    @Override
    public void curvatures(double[] scores, double damping, double[] curvatures) {
        setArguments(scores);
        ((Elementwise) atom).hessian(u, 0, u.length, curvatures, u);
        if (damping > 0 && atom instanceof ClippedSquare square) {
            double radius = radius(square);
            for (int i = 0; i < u.length; i++) {
                curvatures[i] =
                        Math.max(curvatures[i], damping * radius / (radius + Math.abs(u[i] - square.slopeAt(u[i]))));
            }
        }
        for (int i = 0; i < u.length; i++) {
            curvatures[i] *= gains[i] * scales[i];
        }
    }

    @Override
    public void dualCurvatures(double[] scores, double[] curvatures) {
        curvatures(scores, 0, curvatures);
        if (atom instanceof ClippedSquare square) {
            for (int i = 0; i < u.length; i++) {
                curvatures[i] *=
                        Numbers.clip(Math.min(u[i] - square.lower(), square.upper() - u[i]) / radius(square), 0, 1);
            }
        }
    }

    /** Half the width of the quadratic part; 1 if that is unbounded, as in the squared hinge. */
    private static double radius(ClippedSquare square) {
        return Double.isFinite(square.upper()) ? 0.5 * (square.upper() - square.lower()) : 1;
    }

    /** ℓ*(s) − sη = factor · (φ*(tilt + d) − d · u) − constant, where d = s / (factor · scale). */
    @Override
    public void fenchelYoungGaps(double[] scores, double[] values, double[] slopes, double[] gaps) {
        setArguments(scores);
        for (int i = 0; i < u.length; i++) {
            duals[i] = slopes[i] * inverseGains[i] + tilts[i];
        }
        if (atom instanceof Elementwise smooth) {
            smooth.conjugates(duals, 0, u.length, gaps);
        } else {
            Arrays.setAll(gaps, i -> ((Piecewise) atom).conjugateAt(duals[i]));
        }
        for (int i = 0; i < u.length; i++) {
            gaps[i] -= slopes[i] * inverseGains[i] * u[i];
        }
        for (int i = 0; i < u.length; i++) {
            gaps[i] = factors[i] * gaps[i] + (values[i] - constants[i]);
        }
    }

    @Override
    public double[] distancesFromBend(double[] scores) {
        setArguments(scores);
        return atom instanceof ClippedSquare square
                ? Arrays.stream(u).map(each -> each - square.slopeAt(each)).toArray()
                : u.clone();
    }
}
