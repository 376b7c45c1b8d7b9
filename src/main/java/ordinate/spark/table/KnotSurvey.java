package ordinate.spark.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.model.sums.Sum;
import ordinate.scoring.encoding.Knots;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.table.ValueCounts.Bin;

/**
 * Learns the {@link Knots} of a table's curves from the rows with weight. One pass counts the values of all their columns. Where a bin of
 * several values has too many rows to place a quantile by, another pass counts inside it.
 */
final class KnotSurvey {
    /** The bins of a whole column, which are more than it can have knots, and those that a crowded one is split into. */
    private static final int FIRST_BINS = 4096;

    private static final int LATER_BINS = 256;

    /** A bin is crowded with more than this share of the rows between two knots. */
    private static final double CROWDED = 0.5;

    private static final int BYTES_PER_BIN = 64;

    /** The values of a field from one to another, both inclusive. */
    private record Range(int field, double low, double high, int bins) implements Serializable {}

    private KnotSurvey() {}

    /** The knots by field. */
    static Map<Integer, Knots> of(Cluster cluster, FallibleRdd<RawReader.Block> blocks, TableLayout layout) {
        Map<Integer, Boolean> smooth = layout.curves();
        int most = layout.spec().curves().maxKnots();
        Map<Integer, List<Bin>> bins = new HashMap<>();
        List<Range> open = new ArrayList<>();
        smooth.forEach((field, isSmooth) -> {
            if (layout.fields().get(field).hasLevels()) {
                throw new InputException(CurveColumns.parameter(isSmooth) + " has " + Text.quote(layout.name(field))
                        + ", which holds levels; a curve needs numbers or dates");
            }
            open.add(new Range(field, -Double.MAX_VALUE, Double.MAX_VALUE, FIRST_BINS));
        });
        while (!open.isEmpty()) {
            List<Range> ranges = List.copyOf(open);
            ValueCounts[] counts = count(cluster, blocks, ranges);
            for (int k = 0; k < counts.length; k++) {
                Range range = ranges.get(k);
                List<Bin> own = bins.computeIfAbsent(range.field(), field -> new ArrayList<>());
                own.removeIf(bin -> bin.low() == range.low());
                own.addAll(counts[k].bins());
            }
            open.clear();
            bins.forEach((field, own) -> {
                own.sort(Comparator.comparingDouble(Bin::low));
                double crowd = CROWDED * KnotPlacement.rowsPerPart(own, most);
                own.stream()
                        .filter(bin -> bin.low() < bin.high() && bin.count() > crowd)
                        .forEach(bin -> open.add(new Range(field, bin.low(), bin.high(), LATER_BINS)));
            });
        }
        Map<Integer, Knots> knots = new HashMap<>();
        smooth.forEach((field, isSmooth) ->
                knots.put(field, KnotPlacement.of(Objects.requireNonNull(bins.get(field)), isSmooth, most)));
        knots.forEach((field, own) -> {
            if (!own.isValid()) {
                throw new InputException(
                        "the range of " + Text.quote(layout.name(field)) + " overflows; rescale the data");
            }
        });
        return knots;
    }

    /** @param ranges those of a field are adjacent */
    private static ValueCounts[] count(Cluster cluster, FallibleRdd<RawReader.Block> blocks, List<Range> ranges) {
        return new Reductions(cluster)
                .sum(
                        blocks,
                        new Sum<RawReader.Block, ValueCounts[]>(
                                BYTES_PER_BIN
                                        * ranges.stream().mapToLong(Range::bins).sum(),
                                () -> ranges.stream()
                                        .map(range -> ValueCounts.NONE)
                                        .toArray(ValueCounts[]::new),
                                (sum, block) -> merge(sum, count(block.cells(), ranges), ranges),
                                (first, second) -> merge(first, second, ranges)));
    }

    private static ValueCounts[] merge(ValueCounts[] sum, ValueCounts[] more, List<Range> ranges) {
        Arrays.setAll(sum, k -> sum[k].merge(more[k], ranges.get(k).bins()));
        return sum;
    }

    private static ValueCounts[] count(CellBlock block, List<Range> ranges) {
        ValueCounts[] counts = new ValueCounts[ranges.size()];
        double[] sorted = {};
        for (int k = 0; k < counts.length; k++) {
            Range range = ranges.get(k);
            sorted = k > 0 && ranges.get(k - 1).field() == range.field() ? sorted : sorted(block, range.field());
            counts[k] = ValueCounts.of(
                    sorted,
                    countBelow(sorted, range.low()),
                    countBelow(sorted, Math.nextUp(range.high())),
                    range.bins());
        }
        return counts;
    }

    private static double[] sorted(CellBlock block, int field) {
        double[] numbers = block.numbers()[field];
        // Adding 0 makes −0 into 0.
        double[] values = IntStream.range(0, block.rows())
                .filter(i -> block.weights()[i] > 0 && !Double.isNaN(numbers[i]))
                .mapToDouble(i -> numbers[i] + 0.0)
                .toArray();
        Arrays.sort(values);
        return values;
    }

    private static int countBelow(double[] sorted, double value) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
