package ordinate.model.loss;

import ordinate.atom.ClippedSquare;

/**
 * The Moreau envelope of a loss whose slopes lie in an interval: stretch · ψ(u / stretch), where ψ is a parabola that is continued
 * along its tangents at the two ends.
 */
record SmoothedLoss(ScalarLoss sharp, ClippedSquare atom, double stretch) implements ScalarLoss {
    @Override
    public String name() {
        return sharp.name();
    }

    @Override
    public double scale(double y) {
        return sharp.scale(y) / stretch;
    }

    @Override
    public double offset(double y) {
        return sharp.offset(y) / stretch;
    }

    @Override
    public double factor(double y) {
        return sharp.factor(y) * stretch;
    }
}
