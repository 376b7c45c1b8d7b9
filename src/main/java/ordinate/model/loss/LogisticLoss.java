package ordinate.model.loss;

import java.util.Set;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;

/** log(1 + exp(η)) − yη, with y 0 or 1, or the share of successes among some trials. */
public record LogisticLoss() implements ScalarLoss {
    @Override
    public String name() {
        return "logistic";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.KNOWN;
    }

    @Override
    public boolean classifies() {
        return true;
    }

    @Override
    public Set<ResponseColumn> responseColumns() {
        return Set.of(ResponseColumn.TRIALS);
    }

    /** The entropy of y. */
    @Override
    public double saturated(double y) {
        return y > 0 && y < 1 ? -y * Math.log(y) - (1 - y) * Math.log1p(-y) : 0;
    }

    @Override
    public Atom atom() {
        return Atoms.LOG1PEXP;
    }

    @Override
    public double tilt(double y) {
        return y;
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        if (targets.offsets().length > 0) {
            return ScalarLoss.super.nullIntercepts(targets);
        }
        double[] logs = targets.logShares();
        return new double[] {logs[1] - logs[0]};
    }

    @Override
    public boolean hasProbabilities() {
        return true;
    }

    @Override
    public double[] probabilities(double[] raw) {
        return new double[] {1 / (1 + Math.exp(raw[1])), 1 / (1 + Math.exp(-raw[1]))};
    }
}
