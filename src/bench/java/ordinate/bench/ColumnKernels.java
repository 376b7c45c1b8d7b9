package ordinate.bench;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Passes over a matrix that is several times the size of the caches, beside a plain SIMD read of as many bytes. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class ColumnKernels {
    private static final int ROWS = 20_000;
    private static final int ENTRIES = 20_000_000;

    @Param({"dense", "sparse"})
    public String layout = "";

    private final double[] residual = new SplittableRandom(1).doubles(ROWS).toArray();
    private ColumnBlock matrix;
    private double[] sameBytes;

    @Setup
    public void build() {
        int meanGap = layout.equals("dense") ? 1 : 100;
        int columns = ENTRIES / ROWS * meanGap;
        matrix = ColumnBlock.of(ROWS, columns, sink -> {
            SplittableRandom random = new SplittableRandom(3);
            for (int j = 0; j < columns; j++) {
                for (int i = random.nextInt(meanGap); i < ROWS; i += 1 + random.nextInt(2 * meanGap - 1)) {
                    sink.accept(i, j, 0.5 + random.nextDouble());
                }
            }
        });
        sameBytes = Dense.filled((int) (matrix.bytes() / 8), 1);
    }

    @Benchmark
    public double streamingRead() {
        return Dense.dot(sameBytes, sameBytes);
    }

    @Benchmark
    public double[] gradientPass() {
        return matrix.transposeTimes(residual);
    }
}
