package ordinate.model.loss;

/** A loss of the residual: u = η − y. */
interface ResidualLoss extends ScalarLoss {
    @Override
    default double offset(double y) {
        return y;
    }

    @Override
    default boolean isOfResidual() {
        return true;
    }

    /** The rounding error of a loss that is quadratic near 0. A residual is one subtraction, so it is exact to the labels' last digit. */
    @Override
    default double rounding(double labelSize) {
        return Math.pow(Math.ulp(1.0) * labelSize, 2);
    }
}
