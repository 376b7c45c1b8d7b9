package ordinate.model.loss;

import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import ordinate.atom.Atom;
import ordinate.atom.ClippedSquare;
import ordinate.atom.Elementwise;
import ordinate.atom.Piecewise;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;

/**
 * A loss of one score, written with an atom φ as factor · (φ(u) − tilt · u) + constant, where u = scale · η − offset. Those five
 * numbers may depend on the label. The value, the derivatives and the conjugate all follow from the atom's.
 */
public interface ScalarLoss extends AdditiveLoss {
    /** Enough to narrow any interval that matters to two adjacent doubles. */
    int BISECTIONS = 200;

    /** φ: {@link Elementwise} if the loss is smooth, and else {@link Piecewise}. */
    Atom atom();

    default double scale(double y) {
        return 1;
    }

    default double offset(double y) {
        return 0;
    }

    default double tilt(double y) {
        return 0;
    }

    default double factor(double y) {
        return 1;
    }

    default double constant(double y) {
        return 0;
    }

    @Override
    default boolean isSmooth() {
        return atom() instanceof Elementwise;
    }

    @Override
    default boolean hasBoundedCurvature() {
        return !(atom() instanceof Elementwise smooth) || Double.isFinite(smooth.lipschitz());
    }

    @Override
    default double value(double y, double[] scores, int i, int rows) {
        double u = scale(y) * scores[i] - offset(y);
        double value = atom() instanceof Elementwise smooth ? smooth.valueAt(u) : ((Piecewise) atom()).valueAt(u);
        return factor(y) * (value - tilt(y) * u) + constant(y);
    }

    private double slope(double y, double score) {
        double u = scale(y) * score - offset(y);
        double slope = atom() instanceof Elementwise smooth
                ? smooth.slopeAt(u)
                : scale(y) > 0 ? ((Piecewise) atom()).slopeAbove(u) : ((Piecewise) atom()).slopeBelow(u);
        return factor(y) * scale(y) * (slope - tilt(y));
    }

    private double[] arguments(double[] labels, double[] scores) {
        double[] u = new double[scores.length];
        for (int i = 0; i < u.length; i++) {
            u[i] = scale(labels[i]) * scores[i] - offset(labels[i]);
        }
        return u;
    }

    @Override
    default void evaluate(double[] labels, double[] scores, double[] values, double[] slopes) {
        if (!(atom() instanceof Elementwise smooth)) {
            Arrays.setAll(values, i -> value(labels[i], scores, i, labels.length));
            Arrays.setAll(slopes, i -> slope(labels[i], scores[i]));
            return;
        }
        double[] u = arguments(labels, scores);
        smooth.evaluate(u, 0, u.length, values, slopes);
        for (int i = 0; i < u.length; i++) {
            double y = labels[i];
            values[i] = factor(y) * (values[i] - tilt(y) * u[i]) + constant(y);
            slopes[i] = factor(y) * scale(y) * (slopes[i] - tilt(y));
        }
    }

    @Override
    default double[] curvatures(double[] labels, double[] scores, double damping) {
        double[] u = arguments(labels, scores);
        double[] curvatures = new double[u.length];
        Elementwise smooth = (Elementwise) atom();
        smooth.hessian(u, 0, u.length, curvatures, u);
        if (damping > 0 && smooth instanceof ClippedSquare square) {
            double radius = radius(square);
            for (int i = 0; i < u.length; i++) {
                curvatures[i] =
                        Math.max(curvatures[i], damping * radius / (radius + Math.abs(u[i] - square.slopeAt(u[i]))));
            }
        }
        for (int i = 0; i < u.length; i++) {
            curvatures[i] *= factor(labels[i]) * scale(labels[i]) * scale(labels[i]);
        }
        return curvatures;
    }

    @Override
    default double[] dualCurvatures(double[] labels, double[] scores) {
        double[] curvatures = curvatures(labels, scores, 0);
        if (atom() instanceof ClippedSquare square) {
            double[] u = arguments(labels, scores);
            for (int i = 0; i < u.length; i++) {
                curvatures[i] *= clip(Math.min(u[i] - square.lower(), square.upper() - u[i]) / radius(square), 0, 1);
            }
        }
        return curvatures;
    }

    /** Half the width of the parabola; a margin of 1 if it has no end. */
    private static double radius(ClippedSquare square) {
        return Double.isFinite(square.upper()) ? 0.5 * (square.upper() - square.lower()) : 1;
    }

    @Override
    default double[] fenchelYoungGaps(double[] labels, double[] scores, double[] slopes) {
        double[] u = arguments(labels, scores);
        double[] duals = new double[u.length];
        for (int i = 0; i < u.length; i++) {
            duals[i] = slopes[i] / (factor(labels[i]) * scale(labels[i])) + tilt(labels[i]);
        }
        double[] gaps = new double[u.length];
        double[] conjugates = new double[u.length];
        if (atom() instanceof Elementwise smooth) {
            smooth.evaluate(u, 0, u.length, gaps, conjugates);
            smooth.conjugates(duals.clone(), 0, u.length, conjugates);
        } else {
            Piecewise kinked = (Piecewise) atom();
            Arrays.setAll(gaps, i -> kinked.valueAt(u[i]));
            Arrays.setAll(conjugates, i -> kinked.conjugateAt(duals[i]));
        }
        for (int i = 0; i < u.length; i++) {
            gaps[i] = factor(labels[i]) * (gaps[i] + conjugates[i] - duals[i] * u[i]);
        }
        return gaps;
    }

    @Override
    default AdditiveLoss smoothed(double width) {
        if (atom() instanceof ClippedSquare square) {
            double stretch = width / (square.upper() - square.lower());
            return stretch > 1 ? new SmoothedLoss(this, square, stretch) : this;
        }
        if (isSmooth()) {
            return this;
        }
        Piecewise kinked = (Piecewise) atom();
        return new SmoothedLoss(
                this,
                new ClippedSquare(name(), kinked.dualLower(), kinked.dualUpper()),
                width / (kinked.dualUpper() - kinked.dualLower()));
    }

    @Override
    default double[] distancesFromBend(double[] labels, double[] scores) {
        double[] u = arguments(labels, scores);
        if (atom() instanceof ClippedSquare square) {
            Arrays.setAll(u, i -> u[i] - square.slopeAt(u[i]));
        }
        return u;
    }

    @Override
    default void addTo(Problem.Builder problem, Matrix design, Targets targets, double shift) {
        double[] y = targets.labels();
        double[] w = targets.weights();
        Term term = Term.of(atom())
                .matrix(design)
                .scale(byRow(y.length, i -> scale(y[i])))
                .offset(byRow(y.length, i -> offset(y[i]) - scale(y[i]) * shift - scale(y[i]) * targets.offset(i)))
                .tilt(byRow(y.length, i -> tilt(y[i])))
                .weight(byRow(y.length, i -> w[i] * factor(y[i])));
        double constant = 0;
        for (int i = 0; i < y.length; i++) {
            constant += w[i] * constant(y[i]);
        }
        (isSmooth() ? problem.f(term) : problem.h(term)).constant(constant);
    }

    /** A number for each row, or one if they are all the same. */
    private static double[] byRow(int rows, IntToDoubleFunction value) {
        double[] values = new double[rows];
        boolean same = rows > 0;
        for (int i = 0; i < rows; i++) {
            values[i] = value.applyAsDouble(i);
            same &= values[i] == values[0];
        }
        return same ? new double[] {values[0]} : values;
    }

    /** The derivative of the weighted loss of a model without features, by its intercept. */
    default double interceptSlope(Targets targets, double intercept) {
        double slope = 0;
        for (int i = 0; i < targets.rows(); i++) {
            double weight = targets.weights()[i];
            slope += weight > 0 ? weight * slope(targets.labels()[i], intercept + targets.offset(i)) : 0;
        }
        return slope;
    }

    /** The least intercept at which the slope is not negative, by bisection. */
    @Override
    default double[] nullIntercepts(Targets targets) {
        double reach = Dense.maxAbs(targets.offsets())
                + (isOfResidual()
                        ? 2 * Dense.maxAbs(targets.labels())
                        : -Math.log(NullModel.LEAST_SHARE) + Math.log1p(Dense.maxAbs(targets.labels())));
        double low = -reach;
        double high = reach;
        for (int round = 0; round < BISECTIONS; round++) {
            double middle = 0.5 * (low + high);
            if (middle <= low || middle >= high) {
                break;
            }
            if (interceptSlope(targets, middle) >= 0) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return new double[] {high};
    }
}
