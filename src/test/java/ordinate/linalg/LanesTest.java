package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import ordinate.Randoms;

class LanesTest {
    /** One instance serves all the tries, as it serves a task's blocks, so that stale buffers would show. */
    private static final Lanes LANES = new Lanes();

    @Property(tries = 150, seed = "1")
    void productsAndSumsAreThoseOfEachLaneAlone(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 600) int rows,
            @ForAll @IntRange(min = 1, max = 63) int columns,
            @ForAll @IntRange(min = 1, max = Lanes.WIDTH) int lanes) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] cells = Randoms.rows(random, rows, columns, 1);
        for (double[] row : cells) {
            for (int j = 4; j < columns; j += 5) {
                row[j] = random.nextInt(5) == 0 ? row[j] : 0;
            }
        }
        Matrix matrix = Matrix.ofRows(cells);
        double[] shifts = IntStream.range(0, columns)
                .mapToDouble(j -> matrix.isDense(j) ? random.nextDouble() : 0)
                .toArray();
        SelectedColumns selected = new SelectedColumns();
        selected.reset(matrix, shifts);
        selected.addMembers(IntStream.range(0, columns).toArray(), new long[] {-1}, new int[] {0});
        int stride = Lanes.stride(lanes);
        double[] factors = Randoms.vector(random, stride * (columns + 1));
        double[][] arrays = new double[lanes][];
        LANES.reset(lanes, rows);
        for (int lane = 0; lane < lanes; lane++) {
            arrays[lane] = new double[random.nextInt(6) == 0 ? 0 : lane + rows];
            LANES.set(lane, arrays[lane], lane);
        }

        LANES.setProducts(selected, factors);
        double[] sums = new double[factors.length];
        LANES.addSums(selected, false, Dense.filled(rows, 1), sums);

        double[] expectedSums = new double[sums.length];
        for (int lane = 0; lane < lanes; lane++) {
            if (arrays[lane].length == 0) {
                continue;
            }
            double[] expected = new double[rows];
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j <= columns; j++) {
                    double entry = j < columns ? cells[i][j] - shifts[j] : 1;
                    expected[i] += entry * factors[stride * j + lane];
                    expectedSums[stride * j + lane] += entry * arrays[lane][lane + i];
                }
            }
            assertThat(Arrays.copyOfRange(arrays[lane], lane, lane + rows)).containsExactly(expected, within(1e-10));
        }
        assertThat(sums).containsExactly(expectedSums, within(1e-8));
    }
}
