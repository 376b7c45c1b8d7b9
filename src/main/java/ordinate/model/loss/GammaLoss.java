package ordinate.model.loss;

import ordinate.InputException;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** Half the Gamma deviance: y/μ + η − 1 − log y, which is eᵘ − u − 1 at u = log y − η. */
public record GammaLoss() implements LogLinkLoss {
    @Override
    public String name() {
        return "gamma";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.ESTIMATED;
    }

    @Override
    public void checkLabel(double y) {
        if (!(y > 0)) {
            throw new InputException(
                    "the label is " + y + ", but the gamma loss needs positive labels; tweedie also takes zeros");
        }
    }

    @Override
    public Atom atom() {
        return Atoms.EXP;
    }

    @Override
    public double scale(double y) {
        return -1;
    }

    @Override
    public double offset(double y) {
        return -Math.log(y);
    }

    @Override
    public double tilt(double y) {
        return 1;
    }

    @Override
    public double constant(double y) {
        return -1;
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        return new double[] {LogLinkLoss.nullIntercept(targets, 2)};
    }

    /** The loss does not change with the labels' unit. */
    @Override
    public double rounding(double labelSize) {
        return ROUNDING;
    }
}
