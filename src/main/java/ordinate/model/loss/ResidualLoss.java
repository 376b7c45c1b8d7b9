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

    /** That of a loss which is quadratic near 0. A residual is one difference, so it keeps a digit more than a sum. */
    @Override
    default double rounding(double labelSize) {
        return Math.pow(0.1 * ROUNDING * labelSize, 2);
    }
}
