package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** r²/2 up to |r| = δ, then δ(|r| − δ/2). */
public record HuberLoss(double delta) implements ResidualLoss {
    @Override
    public String name() {
        return "huber";
    }

    @Override
    public String parameter() {
        return "huberDelta";
    }

    @Override
    public Loss withParameter(double value) {
        return new HuberLoss(value);
    }

    @Override
    public Atom atom() {
        return Atoms.huber(delta);
    }
}
