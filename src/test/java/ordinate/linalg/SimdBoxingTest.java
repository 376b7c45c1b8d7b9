package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import ordinate.Jvm;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * An executor runs other users of the Vector API before it runs our kernels. With {@code -Xbatch} a thread waits for
 * each compilation, so what gets compiled depends on counts of calls and not on the machine's load.
 */
class SimdBoxingTest {
    enum EarlierWork {
        NONE,
        SPARKS_BLAS,
        OTHER_SPECIES
    }

    @ParameterizedTest
    @EnumSource
    void compiledKernelsAllocateNothing(EarlierWork work) throws IOException, InterruptedException {
        assumeTrue(Kernels.BEST instanceof SimdKernels);
        List<String> output = Jvm.run(List.of(Jvm.VECTOR_API, "-Xbatch"), Executor.class, work.name());
        assertThat(output).last().isEqualTo("bytes per call: {}");
    }

    /** Does the earlier work, then prints the kernels that still allocate after many calls. */
    static final class Executor {
        private static final int CALLS_PER_ROUND = 1000;

        /** C2 compiles a method after 15,000 calls at the latest; this leaves room for it to do so several times. */
        private static final int ROUNDS = 60;

        /** Enough calls for the Vector API's shared methods to be profiled and compiled. */
        private static final int EARLIER_CALLS = 3000;

        /** With vectors of any width, these take the short and the long dot product, and leave a tail. */
        private static final int SHORT = 27, LONG = 303;

        private Executor() {}

        public static void main(String[] args) {
            switch (EarlierWork.valueOf(args[0])) {
                case NONE -> {}
                case SPARKS_BLAS -> runBlas();
                case OTHER_SPECIES -> runOtherSpecies();
            }
            Map<String, Long> boxed = new LinkedHashMap<>();
            kernels().forEach((name, kernel) -> {
                long bytes = bytesPerCall(kernel);
                if (bytes > 0) {
                    boxed.put(name, bytes);
                }
            });
            System.out.println("bytes per call: " + boxed);
        }

        private static long bytesPerCall(Runnable kernel) {
            long bytes = 0;
            for (int round = 0; round < ROUNDS; round++) {
                bytes = Jvm.allocatedBy(() -> {
                    for (int call = 0; call < CALLS_PER_ROUND; call++) {
                        kernel.run();
                    }
                });
            }
            return bytes / CALLS_PER_ROUND;
        }

        private static Map<String, Runnable> kernels() {
            double[] a = new double[LONG], v = new double[LONG], w = new double[LONG];
            double[] sums = new double[Kernels.TILE * Kernels.TILE], panel = new double[Kernels.PANEL * LONG];
            double[][] vectors = new double[Kernels.TILE][LONG];
            Column dense = new Column(), sparse = new Column();
            dense.setDense(a, 0, LONG);
            sparse.setSparse(new int[] {1, 4, 7}, 0, a, 0, 3);
            Column[] columns = new Column[Kernels.TILE];
            Arrays.fill(columns, dense);
            Map<String, Runnable> kernels = new LinkedHashMap<>();
            kernels.put("short dot", () -> sums[0] = Kernels.BEST.dot(a, 0, 0.5, v, 0, SHORT));
            kernels.put("long dot", () -> sums[0] = Kernels.BEST.dot(a, 0, 0.5, v, 0, LONG));
            kernels.put("dots", () -> Kernels.BEST.dots(columns, v, sums));
            kernels.put("axpys", () -> Kernels.BEST.axpys(columns, sums, v));
            kernels.put("combine", () -> Kernels.BEST.combine(columns, Kernels.TILE, sums, vectors));
            kernels.put("axpy", () -> Kernels.BEST.axpy(2, a, 0, 0.5, v, 0, LONG));
            kernels.put("weightedAxpy", () -> Kernels.BEST.weightedAxpy(2, a, 0, 0.5, w, v, 0, LONG));
            kernels.put("weightedSquares", () -> sums[0] = Kernels.BEST.weightedSquares(a, 0, 0.5, w, 0, LONG));
            kernels.put("tile", () -> Kernels.BEST.tile(columns, vectors, 0, 0, LONG, sums));
            kernels.put("gather", () -> Kernels.BEST.gather(sparse, panel, sums, 0));
            kernels.put("scatter", () -> Kernels.BEST.scatter(sparse, sums, 0, panel));
            int[] entries = {1, 4, 7};
            kernels.put("outer", () -> Kernels.BEST.outer(entries, a, 0, 3, sums, panel));
            kernels.put("exp and log", () -> {
                Kernels.BEST.exp(w, 0, SHORT);
                Kernels.BEST.log(w, 0, SHORT);
            });
            return kernels;
        }

        /** What MLlib calls where no native BLAS is installed. */
        private static void runBlas() {
            BLAS blas = JavaBLAS.getInstance();
            int n = 32;
            double[] matrix = new double[n * n], x = new double[n * n], y = new double[n * n];
            for (int call = 0; call < EARLIER_CALLS; call++) {
                y[0] = blas.ddot(LONG, x, 1, y, 1) + blas.dnrm2(LONG, x, 1);
                blas.daxpy(LONG, 2, x, 1, y, 1);
                blas.dscal(LONG, 2, x, 1);
                blas.dgemv("T", n, n, 1, matrix, n, x, 1, 1, y, 1);
                blas.dgemv("N", n, n, 1, matrix, n, x, 1, 1, y, 1);
            }
        }

        private static void runOtherSpecies() {
            double[] x = new double[64];
            List<VectorSpecies<Double>> all = List.of(
                    DoubleVector.SPECIES_64,
                    DoubleVector.SPECIES_128,
                    DoubleVector.SPECIES_256,
                    DoubleVector.SPECIES_512);
            for (int call = 0; call < EARLIER_CALLS; call++) {
                for (VectorSpecies<Double> species : all) {
                    DoubleVector sum = DoubleVector.zero(species);
                    for (int i = 0; i < x.length; i += species.length()) {
                        DoubleVector v = DoubleVector.fromArray(species, x, i);
                        sum = v.sub(DoubleVector.broadcast(species, 1.0))
                                .mul(2.0)
                                .mul(v)
                                .fma(v, sum)
                                .add(v);
                        sum.lanewise(VectorOperators.ABS).intoArray(x, i);
                    }
                    x[0] = sum.reduceLanes(VectorOperators.ADD);
                }
            }
        }
    }
}
