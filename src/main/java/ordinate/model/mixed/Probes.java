package ordinate.model.mixed;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * The vectors ξ from which a trace over some variables is summed: tr(A) ≈ Σ ξᵀAξ. Each variable is in one probe, with a random sign,
 * so the diagonal of A is always exact, and with a probe for each variable so is the trace.
 */
final class Probes {
    /**
     * P probes of m variables estimate the trace t of a matrix between 0 and I with a variance of at most about 2t/P. DRAWS is the target for P·m,
     * which keeps the standard error within about 2% of m.
     */
    private static final int DRAWS = 4096;

    private static final int MOST = 16;

    private Probes() {}

    /** @param length of a vector, which is 0 outside the variables */
    static List<double[]> of(int[] variables, int length, boolean exact, long seed) {
        int count = exact
                ? variables.length
                : Math.min(variables.length, Math.min(MOST, 1 + (DRAWS - 1) / Math.max(1, variables.length)));
        List<double[]> probes =
                Stream.generate(() -> new double[length]).limit(count).toList();
        SplittableRandom signs = new SplittableRandom(seed);
        for (int k = 0; k < variables.length; k++) {
            probes.get(k % count)[variables[k]] = signs.nextBoolean() ? 1 : -1;
        }
        return probes;
    }
}
