package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** Half the Poisson deviance: exp(η) − yη − y + y log y. */
public record PoissonLoss() implements LogLinkLoss {
    @Override
    public String name() {
        return "poisson";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.KNOWN;
    }

    @Override
    public Atom atom() {
        return Atoms.EXP;
    }

    @Override
    public double tilt(double y) {
        return y;
    }

    @Override
    public double constant(double y) {
        return y > 0 ? y * (Math.log(y) - 1) : 0;
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        return new double[] {LogLinkLoss.nullIntercept(targets, 1)};
    }
}
