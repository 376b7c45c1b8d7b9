package ordinate.spark.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KnotPlacementTest {
    private static ValueCounts count(int bins, double... values) {
        return ValueCounts.of(DoubleStream.of(values).sorted().toArray(), 0, values.length, bins);
    }

    private static double[] points(boolean isSmooth, int most, double... values) {
        return KnotPlacement.of(count(4096, values).bins(), isSmooth, most).points();
    }

    @Test
    void eachOfFewValuesHasItsOwnBandOrKnot() {
        assertThat(points(true, 4, 7, 1, 1, 2.5, -3)).containsExactly(-3, 1, 2.5, 7);
        // A cut that is no whole number keeps clear of the values.
        assertThat(points(false, 4, 7, 1, 1, 2.5, -3)).containsExactly(1, 2, 7);
        assertThat(points(false, 4, 0.3, Math.nextUp(0.3))).containsExactly(Math.nextUp(0.3));
        assertThat(points(false, 4, 5, 5)).isEmpty();
        assertThat(points(true, 4, 5, 5)).containsExactly(5);
    }

    @Test
    void moreValuesFollowTheQuantiles() {
        double[] hundred = IntStream.range(0, 100).mapToDouble(k -> k * k).toArray();
        assertThat(points(false, 4, hundred)).containsExactly(25 * 25, 50 * 50, 75 * 75);
        assertThat(points(true, 4, hundred)).containsExactly(0, 33 * 33, 66 * 66, 99 * 99);
    }

    @Test
    void aValueThatMostRowsHaveTakesOneBand() {
        double[] mostlyZero =
                IntStream.range(-9000, 91).mapToDouble(k -> Math.max(0, k)).toArray();
        assertThat(points(false, 10, mostlyZero)).containsExactly(1, 11, 21, 31, 41, 51, 61, 71, 81);
    }

    @Test
    void aThinTailGetsNoBandForEveryFewRows() {
        double[] tailed =
                IntStream.range(-9910, 91).mapToDouble(k -> Math.max(0, k)).toArray();
        double[] cuts = points(false, 64, tailed);
        // The 90 rows of the tail have room for eight bands of over a thousandth of all 10,001.
        assertThat(cuts).hasSize(8).startsWith(1);
        assertThat(IntStream.range(0, 8).mapToDouble(k -> (k < 7 ? cuts[k + 1] : 91) - cuts[k]))
                .allMatch(rows -> rows == 11 || rows == 12);
    }

    @Test
    void theCountsDoNotDependOnHowTheRowsAreSplit() {
        double[] values =
                new SplittableRandom(1).doubles(3000, -3, 9).map(Math::sinh).toArray();
        ValueCounts whole = count(100, values);
        assertThat(whole.bins()).hasSizeBetween(50, 100);
        for (int size : new int[] {7, 150, 2999}) {
            ValueCounts merged = ValueCounts.NONE;
            for (int from = 0; from < values.length; from += size) {
                merged = count(100, Arrays.copyOfRange(values, from, Math.min(values.length, from + size)))
                        .merge(merged, 100);
            }
            assertThat(merged).isEqualTo(whole);
        }
    }
}
