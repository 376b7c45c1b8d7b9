package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import ordinate.Randoms;
import org.junit.jupiter.api.Test;

class KernelsTest {
    private static final List<Kernels> BOTH = List.of(new ScalarKernels(), new SimdKernels());

    @Test
    void theSimdKernelsAreChosenWhenTheModuleIsThere() {
        assertThat(Kernels.BEST).isInstanceOf(SimdKernels.class);
    }

    @Property(tries = 100, seed = "1")
    void bothKernelsAgreeWithTheFormulas(@ForAll long seed, @ForAll @IntRange(max = 200) int n) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] a = Randoms.vector(random, n + 3);
        double[] v = Randoms.vector(random, n + 5);
        double[] w = random.doubles(n + 5).toArray();
        for (Kernels kernels : BOTH) {
            assertThat(kernels.dot(a, 3, 0.5, v, 5, n))
                    .isCloseTo(
                            IntStream.range(0, n)
                                    .mapToDouble(i -> (a[3 + i] - 0.5) * v[5 + i])
                                    .sum(),
                            within(1e-12));
            assertThat(kernels.weightedSquares(a, 3, 0.5, w, 5, n))
                    .isCloseTo(
                            IntStream.range(0, n)
                                    .mapToDouble(i -> Math.pow(a[3 + i] - 0.5, 2) * w[5 + i])
                                    .sum(),
                            within(1e-12));
            double[] sum = v.clone();
            kernels.axpy(2, a, 3, 0.5, sum, 5, n);
            kernels.weightedAxpy(3, a, 3, 0.5, w, sum, 5, n);
            assertThat(sum)
                    .containsExactly(
                            IntStream.range(0, n + 5)
                                    .mapToDouble(i -> i < 5 ? v[i] : v[i] + (2 + 3 * w[i]) * (a[i - 2] - 0.5))
                                    .toArray(),
                            within(1e-12));
            double[] exp = v.clone();
            kernels.exp(exp, 0, exp.length);
            assertThat(exp).containsExactly(Arrays.stream(v).map(Math::exp).toArray(), within(1e-12));
            kernels.log(exp, 0, exp.length);
            assertThat(exp).containsExactly(v, within(1e-12));
        }
    }

    @Property(tries = 40, seed = "2")
    void bothKernelsComputeTilesAndPanels(@ForAll long seed, @ForAll @IntRange(min = 8, max = 60) int rows) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] vectors = Randoms.rows(random, Kernels.PANEL, rows, 1);
        Column[] dense = views(Matrix.ofRows(Randoms.rows(random, rows, Kernels.TILE, 1)));
        Column sparse =
                views(Matrix.ofTriplets(rows, 1, new int[] {1, 4, 7}, new int[3], Randoms.vector(random, 3)))[0];
        double[] panel = IntStream.range(0, rows * Kernels.PANEL)
                .mapToDouble(k -> vectors[k % Kernels.PANEL][k / Kernels.PANEL])
                .toArray();
        for (Kernels kernels : BOTH) {
            double[] sums = new double[Kernels.TILE * Kernels.TILE];
            kernels.tile(dense, vectors, 4, 0, rows, sums);
            assertThat(sums)
                    .containsExactly(
                            IntStream.range(0, sums.length)
                                    .mapToDouble(k -> dense[k / Kernels.TILE].dot(vectors[4 + k % Kernels.TILE]))
                                    .toArray(),
                            within(1e-12));
            kernels.dots(dense, vectors[0], sums);
            assertThat(Arrays.copyOf(sums, Kernels.TILE))
                    .containsExactly(
                            Arrays.stream(dense)
                                    .mapToDouble(column -> column.dot(vectors[0]))
                                    .toArray(),
                            within(1e-12));
            double[] combined = vectors[1].clone();
            kernels.axpys(dense, vectors[0], combined);
            IntStream.range(0, Kernels.TILE).forEach(c -> dense[c].addTo(combined, -vectors[0][c]));
            assertThat(combined).containsExactly(vectors[1], within(1e-12));
            double[][] combinations = Randoms.rows(random, Kernels.TILE, rows, 1);
            kernels.combine(dense, 3, panel, combinations);
            for (int k = 0; k < Kernels.TILE; k++) {
                for (int c = 0; c < 3; c++) {
                    dense[c].addTo(combinations[k], -panel[Kernels.TILE * c + k]);
                }
                assertThat(combinations[k]).containsExactly(new double[rows], within(1e-12));
            }
            Arrays.fill(sums, 0);
            kernels.gather(sparse, panel, sums, 0);
            double[] scattered = panel.clone();
            kernels.scatter(sparse, sums, 0, scattered);
            for (int k = 0; k < Kernels.PANEL; k++) {
                double[] expected = vectors[k].clone();
                sparse.addTo(expected, sums[k]);
                int lane = k;
                assertThat(IntStream.range(0, rows)
                                .mapToDouble(i -> scattered[Kernels.PANEL * i + lane])
                                .toArray())
                        .containsExactly(expected, within(1e-10));
            }
            double[] grams = new double[11 * RowEntries.triangle(4)];
            double[] factors = Randoms.vector(random, 11);
            kernels.outer(new int[] {0, 1, 3}, new double[] {9, 2, -5}, 1, 3, factors, grams);
            for (int k = 0; k < factors.length; k++) {
                assertThat(new double[] {grams[k], grams[2 * 11 + k], grams[7 * 11 + k], grams[9 * 11 + k]})
                        .containsExactly(
                                new double[] {0, 4 * factors[k], -10 * factors[k], 25 * factors[k]}, within(1e-12));
            }
            assertThat(Arrays.copyOf(sums, Kernels.PANEL))
                    .containsExactly(
                            Arrays.stream(vectors).mapToDouble(sparse::dot).toArray(), within(1e-12));
        }
    }

    private static Column[] views(Matrix matrix) {
        Column[] views = new Column[matrix.columns()];
        for (int j = 0; j < views.length; j++) {
            views[j] = new Column();
            matrix.load(j, views[j]);
        }
        return views;
    }

    @Property(tries = 40, seed = "3")
    void everyLayoutGivesTheSameProducts(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] rows = Randoms.rows(random, 1 + random.nextInt(1500), 45, random.nextDouble());
        Arrays.stream(rows).forEach(row -> row[3] = row[3] > 0.5 ? 1 : 0);
        Matrix matrix = Matrix.ofRows(rows);
        double[] x = Randoms.vector(random, 45);
        assertThat(matrix.times(x)).containsExactly(Randoms.times(rows, x), within(1e-10));
        assertThat(matrix.transpose().transposeTimes(x)).containsExactly(Randoms.times(rows, x), within(1e-10));
        double[] y = Randoms.vector(random, rows.length);
        assertThat(matrix.transposeTimes(y)).containsExactly(matrix.transpose().times(y), within(1e-10));
        Products products = new Products(rows.length, 11);
        Arrays.setAll(products.vectors(), k -> Randoms.vector(random, rows.length));
        double[][] out = new double[11][45];
        products.addTo(views(matrix), 45, 11, out, 0);
        for (int k = 0; k < 11; k++) {
            double[] vector = products.vectors()[k];
            assertThat(out[k])
                    .containsExactly(
                            IntStream.range(0, 45)
                                    .mapToDouble(j -> Randoms.dot(Randoms.column(rows, j), vector))
                                    .toArray(),
                            within(1e-10));
        }
    }

    @Test
    void storageIsEightBytesACellTwelveAnEntryAndFourAOne() {
        ColumnBlock block = ColumnBlock.of(
                1000,
                3,
                sink -> IntStream.range(0, 1000).forEach(i -> {
                    sink.accept(i, 0, i + 2);
                    sink.accept(i, 1, i % 10 == 0 ? 2.5 : 0);
                    sink.accept(i, 2, i % 10 == 0 ? 1 : 0);
                }));
        assertThat(IntStream.range(0, 3).mapToLong(block::bytes)).containsExactly(8000L, 1200L, 400L);
    }

    @Test
    void repeatedTripletsAddUpAndBadOnesAreNamed() {
        Matrix matrix = Matrix.ofTriplets(3, 2, new int[] {2, 0, 2}, new int[] {1, 1, 1}, new double[] {1, 5, 2});
        assertThat(matrix.times(new double[] {0, 1})).containsExactly(5, 0, 3);
        assertThatThrownBy(() -> Matrix.ofTriplets(3, 2, new int[] {3}, new int[] {0}, new double[] {1}))
                .hasMessage("entry (3, 0) lies outside a 3 x 2 matrix");
        assertThatThrownBy(() -> Matrix.ofRows(new double[] {1, Double.NaN})).hasMessage("entry (0, 1) is NaN");
    }

    @Property(tries = 50, seed = "4")
    void aFactorStillSolvesAfterRowsComeAndGo(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] vectors = Randoms.rows(random, 40, 60, 1);
        List<double[]> members = new ArrayList<>();
        Cholesky factor = new Cholesky();
        for (double[] vector : vectors) {
            members.add(vector);
            factor.append(
                    members.stream()
                            .mapToDouble(other -> Randoms.dot(other, vector))
                            .toArray(),
                    0);
            if (random.nextInt(3) == 0) {
                int index = random.nextInt(members.size());
                members.remove(index);
                factor.remove(index);
            }
        }
        double[] x = Randoms.vector(random, members.size());
        double[] b = members.stream()
                .mapToDouble(row -> Randoms.dot(
                        members.stream()
                                .mapToDouble(other -> Randoms.dot(row, other))
                                .toArray(),
                        x))
                .toArray();
        factor.solve(b);
        assertThat(b).containsExactly(x, within(1e-9));
    }
}
