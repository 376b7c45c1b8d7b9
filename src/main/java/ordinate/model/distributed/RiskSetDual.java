package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.stream.IntStream;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;
import ordinate.model.loss.SliceLoss;

/**
 * The last pass of {@link RiskSetSums} for a {@link DualQuery}. The dual point is y = g + H·z, with the gradient and the Hessian at the base and
 * the scores z of the step.
 *
 * <p>It is the gradient that results if each row's share π of each risk set becomes q = π·(1 + z − z̄). Where no q is negative, the conjugate
 * at y is therefore at most yᵀη − loss(η) + Σ m·KL(q‖π), with η the base's scores, m the events' weights and z̄ the risk-set means of z. If
 * D ≤ 1 bounds z̄ − z, that sum of divergences is at most (1 + D)/2 · zᵀHz.
 */
final class RiskSetDual extends DualQuery {
    private static final long serialVersionUID = 1L;

    /** The slices' values of D are combined in the p-norm with p = POWER, which bounds their maximum and needs only a sum. */
    private static final int POWER = 16;

    /** The further array of the sum, and its entries: zᵀHz, the powers of D, and {@link SliceLoss.At#costOfShrinking}. */
    private static final int BOUND = SIZES + 1;

    private static final int FORM = 0;
    private static final int POWERS = 1;
    private static final int SHRINKING = 2;

    private final RiskPoint.Passed base;
    private final Points points;
    private final double shrinkage;

    /** @param base with the means of the step */
    RiskSetDual(RiskPoint.Passed base, Points points, double shrinkage, StoredDesign multiplied, StoredDesign sized) {
        super(
                base.point().rows(),
                base.point().rows().loss(),
                new Points(points.base(), points.base(), points.step(), points.takesStep()),
                shrinkage,
                multiplied,
                sized);
        this.base = base;
        this.points = points;
        this.shrinkage = shrinkage;
    }

    @Override
    int[] lengths() {
        return IntStream.concat(IntStream.of(super.lengths()), IntStream.of(SHRINKING + 1))
                .toArray();
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        SliceLoss.At at = base.at(block);
        SliceLoss.Derivatives derivatives = at.with(base.sums().hazards);
        double[] z = block.product(points.step());
        double[] dual = block.factors(PRODUCTS);
        Dense.copy(derivatives.hessianTimes(z, 0), dual);
        double[] bound = sum.get(BOUND);
        bound[FORM] += Dense.dot(dual, z);
        bound[SHRINKING] += shrinkage < 1 ? at.costOfShrinking(z, 0, shrinkage) : 0;
        Dense.axpy(1, derivatives.gradient(), dual);

        double[] weights = block.weights(rows.sample());
        bound[POWERS] += Math.pow(largestFall(z, derivatives.expectedEvents(), weights), POWER);
        double[] scalars = sum.get(SCALARS);
        for (int i = 0; i < dual.length; i++) {
            scalars[DUAL_SQUARES] += dual[i] * dual[i] / weights[i];
        }
        scalars[PLAIN_SQUARES] += Dense.dot(dual, dual);
        addSizes(block, dual, block.scratch(dual.length), sum.get(SIZES));
    }

    /** The slice's D; infinite if some row's shares may turn negative by more than rounding. */
    private double largestFall(double[] z, double[] expected, double[] weights) {
        double largest = 0;
        for (int i = 0; i < z.length; i++) {
            double fall = expected[i] == 0 ? 0 : base.sums().largestMean - z[i];
            if (!(expected[i] * (fall - 1) <= Numbers.SIMPLEX_EDGE * weights[i])) {
                return INFINITY;
            }
            largest = fall > largest ? fall : largest;
        }
        return Math.min(1, largest);
    }

    /**
     * Turns the total of all the slices into that of a {@link DualQuery}.
     *
     * @param loss at the primal point
     */
    ArraySums complete(ArraySums sum, double loss) {
        double[] bound = sum.get(BOUND);
        double fall = Math.min(1, Math.pow(bound[POWERS], 1.0 / POWER));
        // The negative shares total at most zᵀHz/4, as x − 1 ≤ x²/4. Near an infimum that is rounding error.
        boolean isFeasible = bound[POWERS] < INFINITY || Math.abs(bound[FORM]) <= Numbers.SIMPLEX_EDGE;
        double divergence = isFeasible ? 0.5 * (1 + fall) * Math.abs(bound[FORM]) : INFINITY;
        double rise = loss - base.sums().value;
        double product = points.takesStep() ? base.sums().slope + bound[FORM] : 0;
        double[] scalars = sum.get(SCALARS);
        scalars[LOSS] = loss;
        scalars[GAP] = rise + divergence - product;
        // The gap is convex in the shrinkage, and at 0 it is at most the loss.
        double chord = shrinkage * scalars[GAP] + (1 - shrinkage) * loss;
        double direct = rise + shrinkage * (divergence - product) + bound[SHRINKING];
        scalars[SHRUNK_GAP] = direct < chord ? direct : chord;
        return sum;
    }
}
