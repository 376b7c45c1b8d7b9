package ordinate.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import ordinate.Jvm;
import ordinate.Sparks;
import ordinate.model.sums.Sum;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.serializer.Serializer;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import scala.reflect.ClassTag$;

class ClusterTest {
    /** A block that migrates is opened by a network thread, which knows our jar only through Spark's serializer. */
    @Test
    void anElementIsReadWithSparksClassLoader() throws Exception {
        Sparks.session();
        for (Serializer serializer :
                List.of(new JavaSerializer(new SparkConf()), new KryoSerializer(new SparkConf()))) {
            serializer.setDefaultClassLoader(getClass().getClassLoader());
            Table.Rows rows = new Table.Rows(7, List.of());
            ByteBuffer bytes = serializer.newInstance().serialize(Serialized.wrap(rows), ClassTag$.MODULE$.Any());
            FutureTask<Object> read =
                    new FutureTask<>(() -> serializer.newInstance().deserialize(bytes, ClassTag$.MODULE$.Any()));
            Thread network = new Thread(read);
            network.setContextClassLoader(ClassLoader.getPlatformClassLoader());
            network.start();
            assertThat(Serialized.<Table.Rows>open(read.get())).isEqualTo(rows);
        }
    }

    @Test
    void aSmallHeapSpillsALargePartitionAndKnowsItsCores() throws Exception {
        assertThat(Jvm.run(List.of("@conf/jvm.options", "-XX:TieredStopAtLevel=1"), Spill.class))
                .contains("slots 2", "cached 80", "read again 80", "shuffled 80");
    }

    /** 320 MB in one partition, in a heap of 256. */
    static final class Spill {
        public static void main(String[] args) throws Exception {
            try (SparkSession spark = SparkSession.builder()
                            .master("local[2]")
                            .config("spark.driver.host", "127.0.0.1")
                            .config("spark.ui.enabled", false)
                            .config("spark.testing.reservedMemory", 150 << 20)
                            .config("spark.default.parallelism", 200)
                            .getOrCreate();
                    Cluster cluster = new Cluster(spark)) {
                System.out.println("slots " + cluster.slots());
                FallibleRdd<byte[]> cached = cluster.cache(cluster.tasks(1, 1, k -> k)
                        .mapPartitions((index, own) ->
                                Iterators.map(IntStream.range(0, 80).iterator(), k -> new byte[4 << 20])));
                System.out.println("cached " + count(cached));
                System.out.println("read again " + count(cached));
                System.out.println("shuffled "
                        + count(cached.shuffle(
                                1,
                                (index, own) -> Iterators.map(own, bytes -> new FallibleRdd.Addressed<>(0, bytes)))));
            }
        }

        private static int count(FallibleRdd<byte[]> elements) {
            return elements.map(bytes -> bytes.length).collect().size();
        }
    }

    /** Sums that claim 30 MB each go from 20 tasks through 3 nodes to 1, and two of them share a pass. */
    @Test
    void largeSumsAreMergedInATreeAndSharePassesAsMemoryAllows() {
        try (Cluster cluster = new Cluster(Sparks.session())) {
            List<Sum<Integer, double[]>> sums = IntStream.range(0, 3)
                    .mapToObj(power -> {
                        Sum<Integer, double[]> plain = Sum.ofNumbers(1, (sum, k) -> sum[0] += Math.pow(k, power));
                        return new Sum<>(30L << 20, plain.zero(), plain.add(), plain.merge());
                    })
                    .toList();
            double[] totals = new double[3];
            int[] jobs = Sparks.jobsOf(() -> new Reductions(cluster)
                    .sums(cluster.tasks(100, 20, k -> k), sums, 64L << 20, (total, k) -> totals[k] = total[0]));
            assertThat(totals).containsExactly(100, 4950, 328_350);
            assertThat(jobs).hasSize(2);
            for (int job : jobs) {
                assertThat(Objects.requireNonNull(
                                        cluster.context().statusTracker().getJobInfo(job))
                                .stageIds())
                        .hasSize(3);
            }
        }
    }

    /** Twenty senders become three and then one, for each of three receivers. */
    @Test
    void aTreeOfTwoLevelsKeepsTheReceiversApart() {
        try (Cluster cluster = new Cluster(Sparks.session())) {
            FallibleRdd<Reductions.Part<Integer>> parts = cluster.tasks(20, 20, sender -> sender)
                    .mapPartitions((sender, own) -> IntStream.range(0, 3)
                            .mapToObj(address -> new Reductions.Part<>(address, sender * (address + 1)))
                            .iterator());
            assertThat(Reductions.mergeInTree(parts, 20, 3, 2, Integer::sum).collect())
                    .containsExactly(
                            new Reductions.Part<>(0, 190),
                            new Reductions.Part<>(1, 380),
                            new Reductions.Part<>(2, 570));
        }
    }
}
