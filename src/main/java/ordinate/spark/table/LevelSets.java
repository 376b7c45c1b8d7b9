package ordinate.spark.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Limits;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.Tile;

/**
 * The distinct values among the rows with weight: a set for each field, and then one for each interaction, whose
 * values are lists with a level of each factor. A factor of numbers has the level "" or, for a gap, the missing one.
 */
final class LevelSets implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The shares that large sets are merged in. */
    private static final int BUCKETS = 32;

    /** About what a short string takes on its way to the driver. */
    private static final long BYTES_PER_LEVEL = 40;

    /** About the most levels that one task holds before it sends them on, or compares in the search for a repeat. */
    private static final int LEVELS_PER_TASK = 250_000;

    private final Map<Integer, Set<Object>> sets = new TreeMap<>();

    Set<Object> of(int place) {
        return sets.computeIfAbsent(place, unseen -> new HashSet<>());
    }

    long size() {
        return sets.values().stream().mapToLong(Set::size).sum();
    }

    LevelSets addAll(LevelSets other) {
        other.sets.forEach((place, values) -> of(place).addAll(values));
        return this;
    }

    /** The distinct values of one field or interaction in a block. */
    static Set<Object> distinct(CellBlock block, TableLayout layout, int place) {
        Set<Object> values = new HashSet<>();
        int fields = layout.fields().size();
        if (place < fields) {
            int[] counts = counts(block, place);
            IntStream.range(0, counts.length)
                    .filter(code -> counts[code] > 0)
                    .forEach(code -> values.add(block.levels()[place][code]));
            return values;
        }
        int[] factors = layout.interactions().get(place - fields);
        for (int i = 0; i < block.rows(); i++) {
            if (block.weights()[i] > 0) {
                String[] levels = new String[factors.length];
                for (int k = 0; k < levels.length; k++) {
                    int f = factors[k];
                    levels[k] = layout.fields().get(f).hasLevels()
                            ? block.level(f, i)
                            : Double.isNaN(block.numbers()[f][i]) ? Variable.MISSING : "";
                }
                values.add(Arrays.asList(levels));
            }
        }
        return values;
    }

    /** The rows with weight that have each of a block's levels. */
    static int[] counts(CellBlock block, int field) {
        int[] counts = new int[block.levels()[field].length];
        int[] codes = block.codes()[field];
        for (int i = 0; i < codes.length; i++) {
            counts[codes[i]] += block.weights()[i] > 0 ? 1 : 0;
        }
        return counts;
    }

    /** Sets that are too large for each partition to send its own: the executors merge them first. */
    static LevelSets gather(
            Cluster cluster, FallibleRdd<RawReader.Block> blocks, TableLayout layout, List<Integer> places) {
        long limit = Limits.levels();
        // Spark's own combiner would spend most of its time on estimating the sets' memory.
        FallibleRdd<LevelSets> merged = cluster.cache(blocks.<LevelSets>shuffle(
                        BUCKETS,
                        (partition, own) -> Iterators.flatMap(
                                Iterators.untilNull(() -> own.hasNext() ? buckets(own, layout, places) : null),
                                List::iterator))
                .mapPartitions((bucket, parts) -> {
                    LevelSets union = new LevelSets();
                    // Hashes fill the buckets evenly, so one that stops growing here is proof enough.
                    while (parts.hasNext() && union.size() <= 2 * limit / BUCKETS) {
                        union.addAll(parts.next());
                    }
                    return Iterators.of(union);
                }));
        List<Long> sizes = merged.map(LevelSets::size).collect();
        if (sizes.stream().anyMatch(size -> size > 2 * limit / BUCKETS)
                || sizes.stream().mapToLong(Long::longValue).sum() > limit) {
            throw new InputException("the levels of "
                    + places.stream().map(layout::name).toList() + " are more than the limit of " + limit
                    + (limit < Limits.LEVELS
                            ? " that the driver's heap sets; raise spark.driver.memory, or hash them into a vector"
                            : "; hash them into a vector"));
        }
        LevelSets all = new LevelSets();
        cluster.collect(
                merged, sizes.stream().mapToLong(size -> size * BYTES_PER_LEVEL).toArray(), all::addAll);
        cluster.release(merged);
        return all;
    }

    /** The levels of as many of the next blocks as a task should hold at once. */
    private static List<FallibleRdd.Addressed<LevelSets>> buckets(
            Iterator<RawReader.Block> blocks, TableLayout layout, List<Integer> places) {
        List<FallibleRdd.Addressed<LevelSets>> buckets = IntStream.range(0, BUCKETS)
                .mapToObj(k -> new FallibleRdd.Addressed<>(k, new LevelSets()))
                .toList();
        long held = 0;
        while (blocks.hasNext() && held < LEVELS_PER_TASK) {
            CellBlock block = blocks.next().cells();
            for (int place : places) {
                for (Object value : distinct(block, layout, place)) {
                    held += buckets.get(share(value, BUCKETS)).value().of(place).add(value) ? 1 : 0;
                }
            }
        }
        return buckets;
    }

    /** Whether two blocks share a level of a field. The executors compare them, as they may be one for each row. */
    static boolean repeatAcrossBlocks(FallibleRdd<RawReader.Block> blocks, TableLayout layout, int field, long rows) {
        int shares = Math.toIntExact(1 + rows / LEVELS_PER_TASK);
        return blocks.<List<Object>>shuffle(
                        shares,
                        (partition, own) ->
                                Iterators.flatMap(own, block -> byHash(distinct(block.cells(), layout, field), shares)))
                .mapPartitions((partition, own) -> Iterators.of(haveRepeat(own)))
                .collect()
                .contains(true);
    }

    private static Iterator<FallibleRdd.Addressed<List<Object>>> byHash(Set<Object> levels, int shares) {
        return levels.stream().collect(Collectors.groupingBy(level -> share(level, shares))).entrySet().stream()
                .map(share -> new FallibleRdd.Addressed<>(share.getKey(), share.getValue()))
                .iterator();
    }

    private static int share(Object level, int shares) {
        return Math.floorMod(Tile.mix(level.hashCode()), shares);
    }

    private static boolean haveRepeat(Iterator<List<Object>> lists) {
        Set<Object> seen = new HashSet<>();
        while (lists.hasNext()) {
            if (!lists.next().stream().allMatch(seen::add)) {
                return true;
            }
        }
        return false;
    }

    Set<Integer> places() {
        return sets.keySet();
    }
}
