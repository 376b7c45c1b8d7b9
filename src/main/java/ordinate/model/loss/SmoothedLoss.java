package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.ClippedSquare;
import ordinate.atom.Piecewise;

/** The Moreau envelope of a piecewise linear loss: width · ψ(u / width), where ψ is a parabola between the loss's two slopes. */
record SmoothedLoss(ScalarLoss kinked, double width) implements ScalarLoss {
    @Override
    public String name() {
        return kinked.name();
    }

    @Override
    public Atom atom() {
        Piecewise atom = (Piecewise) kinked.atom();
        return new ClippedSquare(name(), atom.dualLower(), atom.dualUpper());
    }

    @Override
    public double scale(double y) {
        return kinked.scale(y) / width;
    }

    @Override
    public double offset(double y) {
        return kinked.offset(y) / width;
    }

    @Override
    public double factor(double y) {
        return kinked.factor(y) * width;
    }
}
