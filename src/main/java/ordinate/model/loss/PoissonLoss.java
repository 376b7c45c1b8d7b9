package ordinate.model.loss;

import ordinate.InputException;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.linalg.Dense;

/** Half the Poisson deviance: exp(η) − yη − y + y log y. */
public record PoissonLoss() implements ScalarLoss {
    @Override
    public String name() {
        return "poisson";
    }

    @Override
    public void checkLabel(double y) {
        if (y < 0) {
            throw new InputException("the label is " + y + ", but the poisson loss needs labels that are not negative");
        }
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
        double[] w = targets.weights();
        double mean = Dense.dot(w, targets.labels());
        double exposure = 0;
        for (int i = 0; i < w.length; i++) {
            exposure += w[i] > 0 ? w[i] * Math.exp(targets.offset(i)) : 0;
        }
        return new double[] {Math.log((mean > 0 ? mean : NullModel.LEAST_SHARE) / exposure)};
    }

    @Override
    public double rounding(double labelSize) {
        return ROUNDING * (1 + labelSize * (1 + Math.log1p(labelSize)));
    }

    @Override
    public double predict(double score) {
        return Math.exp(score);
    }
}
