package ordinate.model.loss;

/** A loss of the shortfall of the margin: u = 1 − yη, with y = ±1. */
public interface MarginLoss extends ScalarLoss {
    /** The c for which the conjugate of the loss is ½·c·α² on α ≥ 0. If c is 0, α is also at most 1. */
    double dualCurvature();

    @Override
    default boolean classifies() {
        return true;
    }

    @Override
    default double scale(double y) {
        return 1 - 2 * y;
    }

    @Override
    default double offset(double y) {
        return -1;
    }
}
