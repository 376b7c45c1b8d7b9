package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** max(0, 1 − yη). */
public record HingeLoss() implements MarginLoss {
    @Override
    public String name() {
        return "hinge";
    }

    @Override
    public Atom atom() {
        return Atoms.MAX0X;
    }

    @Override
    public double dualCurvature() {
        return 0;
    }
}
