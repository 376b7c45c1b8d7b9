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
    private static final int EPOCHS = 14;

    /** Set-up, certificates and growing buffers allocate now and then. One object in each epoch would add one for each. */
    @ParameterizedTest
    @EnumSource
    void anEpochAllocatesNothing(Algorithm algorithm) throws IOException, InterruptedException {
        List<String> output = Jvm.run(List.of("-Xint"), AllocatingStretches.class, algorithm.name());
        assertThat(Integer.parseInt(output.get(output.size() - 1))).isLessThan(EPOCHS);
    }

    /** Prints how many of the stretches between two checks for cancellation allocate. Each epoch has such a check. */
    static final class AllocatingStretches implements Monitor {
        private long bytes = Jvm.allocatedBytes();
        private int count;

        public static void main(String[] args) {
            SplittableRandom random = new SplittableRandom(1);
            Problem problem = PaperProblems.lasso(
                    Matrix.ofRows(Randoms.rows(random, 60, 200, 0.4)), Randoms.vector(random, 60), 0.01);
            Options options = Options.defaults()
                    .algorithm(Algorithm.valueOf(args[0]))
                    .tol(1e-300)
                    .maxIter(EPOCHS)
                    .screening(false)
                    .restart(Restart.FIXED, 1000);
            AllocatingStretches stretches = new AllocatingStretches();
            Solution solution = new Solver(problem, options, stretches).solve();
            assertThat(solution.outcome().epochs()).isEqualTo(EPOCHS);
            System.out.println(stretches.count);
        }

        @Override
        public boolean cancelled() {
            long before = bytes;
            bytes = Jvm.allocatedBytes();
            count += bytes > before ? 1 : 0;
            return false;
        }
    }
}
