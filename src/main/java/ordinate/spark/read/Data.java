package ordinate.spark.read;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Reductions;

/** Training data that has been read once, checked, measured and cached. */
public final class Data {
    /** The message when a lost partition is recomputed and comes back different. */
    public static final String CHANGED =
            "the input changed when Spark recomputed a lost part of it; write it to storage or checkpoint it first";

    private final FallibleRdd<Tile> cached;
    private final List<Survey> partitions;
    private final Survey survey = new Survey();
    private final Description description;

    /** What the results say about the data. */
    public record Description(
            long rows,
            int features,
            long entries,
            int indexBase,
            List<String> featureNames,
            List<String> labels,
            List<Classes> classes)
            implements Serializable {}

    /** A tile, and the number of rows before it in all the data. */
    public record Placed(Tile tile, long firstRow) {}

    private Data(Source source, LabelRule rule, FallibleRdd<Tile> cached, List<Survey> partitions) {
        this.cached = cached;
        this.partitions = partitions;

        for (Survey partition : partitions) {
            if (!partition.failure.isEmpty()) {
                throw new InputException(source.describe(partition.failure, survey.rows + partition.rows));
            }
            survey.merge(partition);
        }
        if (survey.weightedRows == 0) {
            throw new InputException(survey.rows == 0 ? "the input has no rows" : "every row has the weight 0");
        }
        int base = source.indexBase(survey);
        if (survey.width <= base) {
            throw new InputException("the input has no features");
        }
        description = describe(source, survey, base, rule);
    }

    /** The description of data with this survey. */
    public static Description describe(Source source, Survey survey, int base, LabelRule rule) {
        List<Source.LabelColumn> labels = source.labels();
        List<Classes> classes = IntStream.range(0, labels.size())
                .mapToObj(k -> rule.classifies() ? Classes.of(survey, k, labels.get(k)) : Classes.NONE)
                .toList();
        return new Description(
                survey.rows,
                survey.width - base,
                survey.entries,
                base,
                source.featureNames(),
                labels.stream().map(Source.LabelColumn::name).toList(),
                classes);
    }

    public static Data read(Cluster cluster, Source source, LabelRule rule) {
        return cluster.stage(
                "read", "reading the data", () -> surveyed(source, rule, cluster.cache(source.read(cluster, rule))));
    }

    /** Checks and measures data without keeping it. */
    public static Description check(Cluster cluster, Source source) {
        return cluster.stage(
                "read",
                "checking the data",
                () -> surveyed(source, LabelRule.NUMBER, source.read(cluster, LabelRule.NUMBER)).description);
    }

    private static Data surveyed(Source source, LabelRule rule, FallibleRdd<Tile> tiles) {
        boolean classes = rule.classifies();
        return new Data(
                source,
                rule,
                tiles,
                tiles.mapPartitions((index, own) -> Iterators.of(Survey.of(own, classes)))
                        .collect());
    }

    public Description description() {
        return description;
    }

    public Survey survey() {
        return survey;
    }

    /** A hash of the rows and of what their numbers stand for. Unlike the survey's checksums, it is the same in any order. */
    public long contentHash(Cluster cluster) {
        int base = description.indexBase();
        long rows = cluster.stage(
                "read",
                "taking the data's fingerprint",
                () -> new Reductions(cluster).reduce(cached, own -> sumOfHashes(own, base), Long::sum, Long.BYTES));
        return Tile.mix(rows + description.features())
                + Objects.hash(
                        description.featureNames(),
                        description.labels(),
                        description.classes().stream().map(Classes::values).toList());
    }

    private static long sumOfHashes(Iterator<Tile> tiles, int base) {
        long sum = 0;
        while (tiles.hasNext()) {
            Tile tile = tiles.next();
            double[] hashes = tile.hashes(base);
            for (int i = 0; i < hashes.length; i++) {
                sum += Tile.mix(Tile.mix((long) hashes[i]) + (tile.folds().length == 0 ? 0 : (long) tile.folds()[i]));
            }
        }
        return sum;
    }

    /** Feature indices, as the tiles have them, that cut the matrix into blocks of about this size. */
    public int[] cuts(long blockBytes) {
        return Survey.cuts(partitions, blockBytes);
    }

    /** The tiles. Going through a partition fails at its end if it is not the one that was surveyed. */
    public FallibleRdd<Placed> tiles() {
        long[] checksums =
                partitions.stream().mapToLong(partition -> partition.checksum).toArray();
        long[] firstRows = new long[checksums.length];
        for (int p = 1; p < firstRows.length; p++) {
            firstRows[p] = firstRows[p - 1] + partitions.get(p - 1).rows;
        }
        return cached.mapPartitions((index, tiles) -> checked(tiles, firstRows[index], checksums[index]));
    }

    private static Iterator<Placed> checked(Iterator<Tile> tiles, long firstRow, long expected) {
        long[] row = {firstRow};
        long[] checksum = {0};
        return Iterators.untilNull(() -> {
            if (!tiles.hasNext()) {
                if (checksum[0] != expected) {
                    throw new InputException(CHANGED);
                }
                return null;
            }
            Tile tile = tiles.next();
            checksum[0] = 31 * checksum[0] + tile.checksum();
            row[0] += tile.rows();
            return new Placed(tile, row[0] - tile.rows());
        });
    }

    /** Frees the cache, once the data lives on in another form. */
    public void release(Cluster cluster) {
        cluster.release(cached);
    }
}
