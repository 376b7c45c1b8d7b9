package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.state.Iterate;

/**
 * Gap Safe screening: fixes for good the blocks that a duality gap proves to be at a kink in every solution.
 *
 * <p>The dual is 1-strongly concave in the norm that weighs row j of f by 1/(cⱼLⱼ), and Q by its pseudo-inverse. So the optimal v of block i
 * lies within √(2·gap·βᵢ) of a feasible one, for any βᵢ ≥ ρ(Qᵢᵢ + Σⱼ cⱼLⱼAⱼᵢᵀAⱼᵢ). The paper prints a radius with L in the denominator and
 * without the weights, which is not safe.
 */
final class GapSafeScreen {
    private final Iterate iterate;
    private final Blocks blocks;
    private final double[] bounds;
    private final double[] kink;

    GapSafeScreen(Iterate iterate) {
        this.iterate = iterate;
        blocks = iterate.blocks;
        double[][] weights =
                Arrays.stream(iterate.terms).map(term -> term.bound).toArray(double[][]::new);
        bounds = new double[blocks.count()];
        Arrays.setAll(bounds, b -> BlockSpectralRadii.trace(blocks, b, iterate.terms, weights));
        kink = new double[iterate.x.length];
    }

    /**
     * Takes the blocks that pass out of {@code live}, and puts x at their kinks.
     *
     * @param v −Aᵀ · (the feasible dual point at which {@code gap} was measured)
     * @return whether x changed
     */
    boolean apply(IntList live, double[] v, double gap) {
        double[] x = iterate.x;
        boolean moved = false;
        int kept = 0;
        for (int k = 0; k < live.size(); k++) {
            int b = live.get(k);
            double step = bounds[b] > 0 ? 1 / bounds[b] : 1;
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                kink[j] = x[j] + step * v[j];
            }
            iterate.g.prox(b, step, kink);
            if (iterate.g.margin(b, kink, v) > Math.sqrt(2 * gap * bounds[b])) {
                moved |= !Arrays.equals(x, blocks.first(b), blocks.end(b), kink, blocks.first(b), blocks.end(b));
                iterate.setBlock(b, kink);
            } else {
                live.set(kept++, b);
            }
        }
        live.truncate(kept);
        return moved;
    }
}
