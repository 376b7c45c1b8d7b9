package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** max(0, 1 − yη)². */
public record SquaredHingeLoss() implements MarginLoss {
    @Override
    public String name() {
        return "squaredHinge";
    }

    @Override
    public Atom atom() {
        return Atoms.HALF_SQUARED_MAX0X;
    }

    @Override
    public double factor(double y) {
        return 2;
    }

    @Override
    public double dualCurvature() {
        return 0.5;
    }
}
