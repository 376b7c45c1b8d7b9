package ordinate.model.distributed;

import ordinate.linalg.Dense;

/** The last pass of {@link RiskSetSums} for a {@link HessianProductQuery}. */
final class RiskSetProduct extends HessianProductQuery {
    private static final long serialVersionUID = 1L;

    private final RiskPoint.Passed passed;

    /** @param passed with the means of the vector's scores */
    RiskSetProduct(RiskPoint.Passed passed, double[] vector) {
        super(
                passed.point().rows(),
                passed.point().rows().loss(),
                passed.point().point(),
                vector);
        this.passed = passed;
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        Dense.copy(
                passed.at(block).with(passed.sums().hazards).hessianTimes(block.product(vectors.get(1)), 0),
                block.factors(0));
    }
}
