package ordinate.model.distributed;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.BlockInverse;
import ordinate.linalg.ConjugateGradients;
import ordinate.model.path.Pending;
import ordinate.model.path.PendingSolve;

/**
 * The Newton step on the free variables that makes their dual residual v zero, when they are too many for a dense Hessian, as the levels of
 * fixed effects may be. It is solved by conjugate gradients, with one pass for each Hessian-vector product.
 */
final class FreeMove {
    /** A tenth of the relative dual infeasibility that the judge accepts as rounding error. */
    private static final double ACCURACY = 1e-14;

    /** One solve lowers the squared residual by at most this factor. Beyond it, the recurrence's residual drifts from the true one. */
    private static final double REDUCTION = 1e-14;

    private static final int MOST_STEPS = 300;

    private FreeMove() {}

    /**
     * The preconditioner for some free variables.
     *
     * @param exact those among them whose Hessian is known, ascending
     */
    static BlockInverse preconditioner(LossOracle oracle, int[] free, int[] exact, BlockInverse.Cells cells) {
        NewtonModel hessian = oracle.hessian();
        return new BlockInverse(
                IntStream.of(free)
                        .mapToDouble(j -> hessian == null
                                ? oracle.model.meanSquare(j / oracle.model.outputs)
                                : hessian.curvature(j))
                        .toArray(),
                IntStream.of(exact).map(j -> Arrays.binarySearch(free, j)).toArray(),
                cells);
    }

    /**
     * @param anchor the point at which the Hessian is taken
     * @param sizes for each entry of v, the sum of the absolute values of its terms, which sets its rounding error
     */
    static Pending<double[]> of(
            LossOracle oracle, Point anchor, int[] free, BlockInverse preconditioner, double[] v, double[] sizes) {
        ConjugateGradients system = new ConjugateGradients(RowBlock.pick(v, free), preconditioner);
        double enough = REDUCTION * system.error();
        return PendingSolve.of(
                system,
                direction -> {
                    double[] vector = new double[v.length];
                    IntStream.range(0, free.length).forEach(a -> vector[free[a]] = direction[a]);
                    return HessianProductQuery.times(
                                    oracle.model, anchor.smoothed(), anchor.stored(), vector, oracle.effort)
                            .map(product -> RowBlock.pick(product, free));
                },
                state -> state.steps() == MOST_STEPS
                        || !(state.error() > enough)
                        || IntStream.range(0, free.length)
                                .allMatch(a -> Math.abs(state.residual()[a]) <= ACCURACY * sizes[free[a]]));
    }
}
