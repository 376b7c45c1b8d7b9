package ordinate.model.distributed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import ordinate.model.Reference;
import ordinate.model.loss.MultinomialLoss;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A task never holds a number for each row and pair of classes, nor for each class and all of a large block's rows. */
class ManyClassesTest {
    private static final int ROWS = 1000;

    private final SplittableRandom random = new SplittableRandom(3);
    private final double[][] x = Randoms.rows(random, ROWS, 2, 0.3);
    private final double[] labels = random.ints(ROWS, 0, 70).asDoubleStream().toArray();
    private final double[] weights = random.doubles(ROWS).toArray();

    @Test
    void theBlocksHoldEveryRowWithWeightOnce() {
        weights[5] = 0;
        int[] folds = random.ints(ROWS, -1, 3).toArray();
        double[] numbers = IntStream.range(0, ROWS).asDoubleStream().toArray();
        List<RowBlock> blocks = RowBlock.cut(
                (ColumnBlock) Matrix.ofRows(x),
                new int[] {0, 1},
                new double[][] {labels},
                weights,
                numbers,
                folds,
                RowBlock.mostRows(2, 1, 3000));
        assertThat(blocks).allMatch(block -> block.rows() * 3000 <= 1 << 18);
        assertThat(blocks.stream().mapToInt(RowBlock::rows).sum()).isEqualTo(ROWS - 1);
        for (RowBlock block : blocks) {
            double[] products = block.matrix()
                    .times(IntStream.of(block.places())
                            .mapToDouble(place -> 1 + place)
                            .toArray());
            for (int at = 0; at < block.rows(); at++) {
                int i = (int) block.offsets()[at];
                assertThat(List.of(products[at], block.labels()[0][at], block.weights()[at], block.fold()))
                        .isEqualTo(List.of(x[i][0] + 2 * x[i][1], labels[i], weights[i], folds[i]));
            }
        }
    }

    /** It is Σ w · xₐx_b · (diag(p) − ppᵀ). */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHessianIsThatOfTheSoftmax(boolean dense) {
        int classes = 70;
        ModelSpec spec = ModelSpec.elasticNet(new MultinomialLoss(), 1, false, false);
        RowsInMemory rows =
                new RowsInMemory(new Reference(x, labels, weights, new double[0], classes, spec), 300, 0, false);
        RowLoss loss = rows.data(Stretch.ALL_ROWS).loss(spec, new int[] {0, 1});
        double[] point = Randoms.vector(random, 3 * classes);
        HessianBlock hessian = new HessianBlock(loss.design(), new int[] {0, 1}, new double[] {1, 1}, 3, 1, 1, dense);
        double[] sum = rows.await(Pending.sum(new DerivativeQuery(
                        loss, loss.loss(), point, loss.design(), new DerivativeQuery.Second(false, hessian, null, 0))))
                .get(DerivativeQuery.MODEL_HESSIAN);
        for (int[] pair : new int[][] {{0, 0}, {69, 3}, {75, 5}, {139, 70}, {139, 139}}) {
            int k = pair[0] % classes;
            int l = pair[1] % classes;
            double expected = 0;
            for (int i = 0; i < ROWS; i++) {
                double[] row = x[i];
                double[] odds = IntStream.range(0, classes)
                        .mapToDouble(
                                c -> Math.exp(point[c] * row[0] + point[classes + c] * row[1] + point[2 * classes + c]))
                        .toArray();
                double total = Arrays.stream(odds).sum();
                expected += weights[i]
                        * row[pair[0] / classes]
                        * row[pair[1] / classes]
                        * odds[k]
                        / total
                        * ((k == l ? 1 : 0) - odds[l] / total);
            }
            assertThat(hessian.entry(sum, pair[0] / classes, k, pair[1] / classes, l))
                    .as(Arrays.toString(pair))
                    .isCloseTo(expected / Arrays.stream(weights).sum(), within(1e-14));
        }
    }
}
