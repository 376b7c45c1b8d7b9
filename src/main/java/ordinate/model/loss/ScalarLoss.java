package ordinate.model.loss;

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
    /** The limit on bisections: enough to narrow any practical interval to two adjacent doubles. */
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

    @Override
    default RowLosses on(double[] labels, double[] offsets) {
        return new ScalarRows(this, labels, offsets);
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
