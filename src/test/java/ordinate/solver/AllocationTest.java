package ordinate.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import ordinate.Jvm;
import ordinate.Randoms;
import ordinate.examples.PaperProblems;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Counts bytes in an interpreted JVM with the scalar kernels, where every {@code new} allocates and every run gives the
 * same count. {@code SimdBoxingTest} covers the SIMD kernels.
 */
class AllocationTest {
    @ParameterizedTest
    @EnumSource
    void anEpochAllocatesNothing(Algorithm algorithm) throws IOException, InterruptedException {
        List<String> output = Jvm.run(List.of("-Xint"), MoreEpochs.class, algorithm.name());
        // The two solves may end by different branches, but one object in each of six epochs would take 6 × 16 bytes.
        assertThat(Long.parseLong(output.get(output.size() - 1))).isLessThan(6 * 16);
    }

    /** Prints how many more bytes a long solve allocates than a short one. Both end at their limit of epochs. */
    static final class MoreEpochs {
        private MoreEpochs() {}

        public static void main(String[] args) {
            SplittableRandom random = new SplittableRandom(1);
            Problem problem = PaperProblems.lasso(
                    Matrix.ofRows(Randoms.rows(random, 60, 200, 0.4)), Randoms.vector(random, 60), 0.01);
            Options options = Options.defaults()
                    .algorithm(Algorithm.valueOf(args[0]))
                    .tol(1e-300)
                    .screening(false)
                    .restart(Restart.FIXED, 1000);
            // The first solves also load classes and link lambdas.
            extraBytes(problem, options);
            System.out.println(extraBytes(problem, options));
        }

        private static long extraBytes(Problem problem, Options options) {
            return bytes(problem, options, 14) - bytes(problem, options, 8);
        }

        private static long bytes(Problem problem, Options options, long epochs) {
            Solver solver = new Solver(problem, options.maxIter(epochs));
            Solution[] solution = new Solution[1];
            long bytes = Jvm.allocatedBy(() -> solution[0] = solver.solve());
            assertThat(solution[0].outcome().epochs()).isEqualTo(epochs);
            return bytes;
        }
    }
}
