package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.linalg.Dense;

/** (y − η)²/2. */
public record SquaredLoss() implements ResidualLoss {
    @Override
    public String name() {
        return "squared";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.ESTIMATED;
    }

    @Override
    public Atom atom() {
        return Atoms.SQUARE;
    }

    @Override
    public double factor(double y) {
        return 0.5;
    }

    @Override
    public boolean isQuadratic() {
        return true;
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        double mean = Dense.dot(targets.weights(), targets.labels());
        // One Newton step corrects for the offsets and for the rounding of the mean, so a constant label leaves no
        // residual.
        return new double[] {mean - interceptSlope(targets, mean)};
    }
}
