package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class SparseLdlTest {
    private record Pattern(IntList starts, IntList rows) {
        static Pattern of(int size, BiPredicate<Integer, Integer> hasEntry) {
            Pattern pattern = new Pattern(new IntList(), new IntList());
            pattern.starts.add(0);
            for (int j = 0; j < size; j++) {
                for (int i = j + 1; i < size; i++) {
                    if (hasEntry.test(i, j)) {
                        pattern.rows.add(i);
                    }
                }
                pattern.starts.add(pattern.rows.size());
            }
            return pattern;
        }

        @Nullable
        SparseLdl analyse(IntPredicate late, int mostEntries) {
            return SparseLdl.analyse(starts.toArray(), rows.toArray(), late, mostEntries);
        }

        int fill() {
            return Objects.requireNonNull(analyse(node -> false, Integer.MAX_VALUE))
                    .entries();
        }
    }

    @Test
    void itSolvesQuasiDefiniteSystemsOfAnyDensity() {
        for (int seed = 0; seed < 200; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            int size = 1 + random.nextInt(150);
            int positive = random.nextInt(size + 1);
            double density = Math.pow(random.nextDouble(), 4);
            Pattern pattern = Pattern.of(
                    size, (i, j) -> j < positive && i >= positive && (j == 0 || random.nextDouble() < density));
            double[] entries = random.doubles(pattern.rows.size(), -1, 1).toArray();
            double[] diagonal = IntStream.range(0, size)
                    .mapToDouble(k -> (k < positive ? 1 : -1) * (0.1 + random.nextDouble()))
                    .toArray();
            double[] x = random.doubles(size, -1, 1).toArray();
            double[] b = IntStream.range(0, size)
                    .mapToDouble(k -> diagonal[k] * x[k])
                    .toArray();
            for (int j = 0; j < size; j++) {
                for (int at = pattern.starts.get(j); at < pattern.starts.get(j + 1); at++) {
                    b[j] += entries[at] * x[pattern.rows.get(at)];
                    b[pattern.rows.get(at)] += entries[at] * x[j];
                }
            }
            boolean constrained = random.nextBoolean();
            SparseLdl factor =
                    Objects.requireNonNull(pattern.analyse(node -> constrained && node >= positive, size * size));
            factor.factor(entries, diagonal, () -> {});
            factor.solve(b);
            assertThat(b).containsExactly(x, within(1e-9));
        }
    }

    @Test
    void aTreeHasNoFillAndAGridLittle() {
        assertThat(Pattern.of(500, (i, j) -> j == i / 3).fill()).isEqualTo(499);
        Pattern grid = Pattern.of(1600, (i, j) -> i - j == 40 || (i - j == 1 && i % 40 != 0));
        // Row by row, the band of 40 would fill up.
        assertThat(grid.fill()).isLessThan(1600 * 40 / 3);
        assertThat(grid.analyse(node -> false, 5000)).isNull();
    }
}
