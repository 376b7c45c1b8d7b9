package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Atom;
import ordinate.atom.Piecewise;

/** The pinball loss max(q · r, (q − 1) · r), with r = y − η. */
public record QuantileLoss(double quantile) implements ResidualLoss {
    @Override
    public String name() {
        return "quantile";
    }

    @Override
    public String parameter() {
        return "quantile";
    }

    @Override
    public Loss withParameter(double value) {
        return new QuantileLoss(value);
    }

    @Override
    public Atom atom() {
        return new Piecewise("pinball", 0, -quantile, 1 - quantile, -INFINITY, INFINITY);
    }

    @Override
    public double rounding(double labelSize) {
        return Math.ulp(1.0) * labelSize;
    }
}
