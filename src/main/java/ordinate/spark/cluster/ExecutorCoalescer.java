package ordinate.spark.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import scala.Option;
import scala.reflect.OptManifest;

/**
 * Groups partitions by the executor that has cached them. Spark's own coalescer tells only hosts apart, so with several executors
 * on a host its tasks would copy their blocks from one another in every job.
 *
 * <p>Spark 3.5 requires a {@code scala.Serializable}, which Scala 2.13 lacks. {@link OptManifest} is an empty trait that is serializable
 * in the way of each version.
 *
 * @param cacheIds the cached RDDs that the partitions are made from, one for one. Until the first is filled, a partition belongs where the next has it
 */
record ExecutorCoalescer(List<Integer> cacheIds) implements PartitionCoalescer, OptManifest<Object> {

    /** Leaves the partitions as they are, and gives each the location of an executor, unless that is empty. */
    record Placement(List<String> executors) implements PartitionCoalescer, OptManifest<Object> {
        @Override
        public PartitionGroup[] coalesce(int wanted, RDD<?> parent) {
            return Arrays.stream(parent.partitions())
                    .map(partition -> {
                        String executor = executors.get(partition.index());
                        return group(Option.apply(executor.isEmpty() ? null : executor), List.of(partition));
                    })
                    .toArray(PartitionGroup[]::new);
        }
    }

    /** Each executor gets the same number of groups, or one for each of its partitions if those are fewer. */
    @Override
    public PartitionGroup[] coalesce(int wanted, RDD<?> parent) {
        Map<Option<String>, List<Partition>> byExecutor = byExecutor(parent.partitions());
        int each = (wanted + byExecutor.size() - 1) / byExecutor.size();
        List<PartitionGroup> groups = new ArrayList<>();
        byExecutor.forEach((executor, own) -> {
            long count = Math.min(each, own.size());
            for (long k = 0; k < count; k++) {
                groups.add(group(
                        executor, own.subList((int) (k * own.size() / count), (int) ((k + 1) * own.size() / count))));
            }
        });
        return groups.toArray(PartitionGroup[]::new);
    }

    /** The block manager is asked, as the scheduler's own record of the cache is that of before the last job. */
    private Map<Option<String>, List<Partition>> byExecutor(Partition[] partitions) {
        BlockId[] blocks = Arrays.stream(partitions).flatMap(this::blocks).toArray(BlockId[]::new);
        scala.collection.Map<BlockId, ? extends scala.collection.Iterable<String>> holders =
                BlockManager.blockIdsToLocations(blocks, SparkEnv.get(), null);
        Map<Option<String>, List<Partition>> byExecutor = new LinkedHashMap<>();
        for (Partition partition : partitions) {
            Option<String> holder = blocks(partition)
                    .<scala.collection.Iterable<String>>map(block -> holders.apply(block))
                    .map(own -> own.headOption())
                    .filter(own -> own.isDefined())
                    .findFirst()
                    .orElse(Option.empty());
            byExecutor.computeIfAbsent(holder, executor -> new ArrayList<>()).add(partition);
        }
        return byExecutor;
    }

    private Stream<BlockId> blocks(Partition partition) {
        return cacheIds.stream().map(cache -> new RDDBlockId(cache, partition.index()));
    }

    // JavaConverters is the converter that both versions of Scala have.
    @SuppressWarnings("deprecation")
    private static PartitionGroup group(Option<String> executor, List<Partition> members) {
        PartitionGroup group = new PartitionGroup(executor);
        scala.collection.JavaConverters.bufferAsJavaList(group.partitions()).addAll(members);
        return group;
    }
}
