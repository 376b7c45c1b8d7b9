package ordinate.model.distributed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Features;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A task never holds a number for each row and pair of classes, nor for each class and all of a large block's rows. */
class ManyClassesTest {
    private static final int ROWS = 1000;

    private final SplittableRandom random = new SplittableRandom(3);
    private final double[][] x = Randoms.rows(random, ROWS, 2, 0.3);
    private final RowBlock block = new RowBlock(
            Features.of(Matrix.ofRows(x)),
            new int[] {0, 1},
            new double[][] {Randoms.vector(random, ROWS)},
            random.doubles(ROWS).toArray(),
            Randoms.vector(random, ROWS),
            random.ints(ROWS, 0, 5).toArray());

    @Test
    void theRunsHoldEveryRowOnce() {
        List<RowBlock> runs = new ArrayList<>();
        block.forEachRun(RowBlock.MOST_CELLS / 300, runs::add);
        assertThat(runs).extracting(RowBlock::rows).containsExactly(300, 300, 300, 100);
        for (int i = 0; i < ROWS; i++) {
            RowBlock run = runs.get(i / 300);
            int at = i % 300;
            assertThat(run.features().matrix().times(new double[] {1, 2})[at]).isEqualTo(x[i][0] + 2 * x[i][1]);
            assertThat(List.of(run.labels()[0][at], run.weights()[at], run.offsets()[at], run.folds()[at]))
                    .isEqualTo(List.of(block.labels()[0][i], block.weights()[i], block.offsets()[i], block.folds()[i]));
        }
    }

    /** It is Σ w · xₐx_b · (diag(p) − ppᵀ). */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHessianIsThatOfTheSoftmax(boolean dense) {
        int classes = 70;
        double[] p = random.doubles((long) ROWS * classes, 0, 1.0 / classes).toArray();
        HessianBlock hessian =
                new HessianBlock(new int[] {0, 1, -1}, new double[] {1, 1, 0}, 2, classes, 1, dense, true);
        double[] sum = new double[hessian.length()];
        hessian.add(block, new StoredDesign(2, classes, SparsePoint.of(new double[2])), p, block.weights(), sum);
        for (int[] pair : new int[][] {{0, 0}, {69, 3}, {75, 5}, {139, 70}, {139, 139}}) {
            int k = pair[0] % classes;
            int l = pair[1] % classes;
            double expected = IntStream.range(0, ROWS)
                    .mapToDouble(i -> block.weights()[i]
                            * x[i][pair[0] / classes]
                            * x[i][pair[1] / classes]
                            * p[k * ROWS + i]
                            * ((k == l ? 1 : 0) - p[l * ROWS + i]))
                    .sum();
            assertThat(hessian.entry(sum, pair[0], pair[1]))
                    .as(Arrays.toString(pair))
                    .isCloseTo(expected, within(1e-12));
        }
    }
}
