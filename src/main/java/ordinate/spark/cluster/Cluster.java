package ordinate.spark.cluster;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import ordinate.InputException;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.reflect.ClassTag$;

/**
 * One operation's use of Spark. Whatever it broadcasts or caches through this is released when this is closed. One
 * {@link Cancellation} ends a stage, and everything around it that is {@link #cancellable}.
 */
public final class Cluster implements AutoCloseable {
    private static final String DESCRIPTION = "spark.job.description";

    /** No task result or array is to come near the 2 GB that Spark and the JVM allow. */
    private static final long LARGEST_RESULT = 1L << 30;

    private static final long TICK_MILLIS = 1000;

    /** Dynamic allocation is counted on for no more slots than this before they are there. */
    private static final long MOST_EXPECTED_SLOTS = 64;

    private final SparkSession spark;
    private final JavaSparkContext context;
    private final Listener listener;
    private final @Nullable String folder;
    private final Map<Object, AutoCloseable> held = new LinkedHashMap<>();
    private final Map<String, Double> seconds = new LinkedHashMap<>();

    /** Large results go to the checkpoint folder, and messages to the log. */
    public Cluster(SparkSession spark) {
        this(spark, new LogListener(spark), null);
    }

    /** @param folder where large results go instead */
    public Cluster(SparkSession spark, Listener listener, @Nullable String folder) {
        if (spark.getClass().getName().contains(".connect.")) {
            throw new InputException(
                    "Spark Connect runs Ordinate only for Python clients; run this job with spark-submit, or in a classic session");
        }
        this.spark = spark;
        this.listener = listener;
        context = JavaSparkContext.fromSparkContext(spark.sparkContext());
        this.folder = folder != null ? folder : context.getCheckpointDir().orNull();
    }

    public SparkSession spark() {
        return spark;
    }

    public JavaSparkContext context() {
        return context;
    }

    public Listener listener() {
        return listener;
    }

    @Nullable
    String folder() {
        return folder;
    }

    /** The tasks that can run at once, on the executors that are there or have been promised. */
    public int slots() {
        SparkContext sc = context.sc();
        int running = sc.maxNumConcurrentTasks(sc.resourceProfileManager().defaultResourceProfile());
        if (sc.isLocal()) {
            return Math.max(1, running);
        }
        SparkConf conf = sc.conf();
        long each = Math.max(1, conf.getInt("spark.executor.cores", 1) / conf.getInt("spark.task.cpus", 1));
        // Dynamic allocation adds executors only while tasks wait, so there must be tasks for them.
        long promised = conf.getBoolean("spark.dynamicAllocation.enabled", false)
                ? Math.min(
                        each * conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE),
                        MOST_EXPECTED_SLOTS)
                : running > 0 ? running : each * conf.getInt("spark.executor.instances", 2);
        return (int) Math.max(running, Math.max(1, promised));
    }

    /** Hadoop's settings with those of the session, as Spark's own readers and writers have them. */
    public static Configuration hadoopConf(SparkSession spark) {
        return spark.sessionState().newHadoopConf();
    }

    /** Runs work that one cancellation ends, also if that comes between two of its jobs. */
    public <T> T cancellable(Supplier<T> work) {
        return Cancellation.scope(context.sc(), work);
    }

    /** Runs a stage of the work: it names Spark's jobs, and its time is added to those of the same {@code kind}. */
    public <T> T stage(String kind, String description, Supplier<T> work) {
        String outer = context.getLocalProperty(DESCRIPTION);
        long start = System.nanoTime();
        listener.stage(description);
        describe(description);
        try {
            return cancellable(work);
        } finally {
            context.setLocalProperty(DESCRIPTION, outer);
            seconds.merge(kind, (System.nanoTime() - start) * 1e-9, Double::sum);
        }
    }

    /** As {@link #stage}, for work whose progress the listener is told of every second. */
    public <T> T watched(String kind, String description, Supplier<String> progress, Supplier<T> work) {
        Timer timer = new Timer("ordinate-progress", true);
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        listener.progress(progress.get());
                    }
                },
                TICK_MILLIS,
                TICK_MILLIS);
        try {
            return stage(kind, description, work);
        } finally {
            timer.cancel();
        }
    }

    /** Names the jobs that follow, within a stage, in Spark's UI. */
    public void describe(String description) {
        context.setLocalProperty(DESCRIPTION, "Ordinate: " + description);
    }

    /** The seconds of each kind of stage so far. */
    public Map<String, Double> seconds() {
        return new LinkedHashMap<>(seconds);
    }

    public <T> Shared<T> broadcast(T value) {
        return held(new Shared<>(context.broadcast(Serialized.wrap(value))));
    }

    /** A large value that only tasks read. The driver keeps its serialized pieces alone, as for Spark's own broadcast joins. */
    public <T> Shared<T> broadcastToTasks(T value) {
        return held(
                new Shared<>(context.sc().broadcastInternal(Serialized.wrap(value), true, ClassTag$.MODULE$.Object())));
    }

    private <T> Shared<T> held(Shared<T> shared) {
        held.put(shared, () -> shared.broadcast.destroy(waitsForRelease()));
        return shared;
    }

    public <T> FallibleRdd<T> cache(FallibleRdd<T> elements) {
        FallibleRdd<T> cached = elements.cached();
        held.put(cached, () -> cached.rdd.unpersist(waitsForRelease()));
        return cached;
    }

    /** A cancelled operation does not wait for its killed tasks to let go of their blocks. */
    private static boolean waitsForRelease() {
        return !Cancellation.isRequested();
    }

    /** Closes a resource when this is closed. */
    public <T extends AutoCloseable> T hold(T resource) {
        held.put(resource, resource);
        return resource;
    }

    /** The results of a task on each of 0 … count − 1, dealt in turn to at most {@code partitions} Spark tasks. */
    public <T> FallibleRdd<T> tasks(int count, int partitions, FallibleRdd.Task<Integer, T> task) {
        int used = Math.max(1, Math.min(count, partitions));
        return FallibleRdd.from(
                context.parallelize(List.<Integer>of(), used),
                (index, none) -> Iterators.map(
                        IntStream.iterate(index, k -> k < count, k -> k + used).iterator(), task));
    }

    /** The results of a task on each of 0 … count − 1, in order. */
    public <T> List<T> each(int count, FallibleRdd.Task<Integer, T> task) {
        return this.<Map.Entry<Integer, T>>tasks(
                        count, 4 * slots(), k -> new AbstractMap.SimpleImmutableEntry<>(k, task.apply(k)))
                .collect()
                .stream()
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    /** The results of a task on each input, in order. The inputs are one broadcast, so what they share travels once. */
    public <A, B> List<B> each(List<A> inputs, FallibleRdd.Task<A, B> task) {
        Shared<List<A>> shared = broadcast(inputs);
        try {
            return each(inputs.size(), k -> task.apply(shared.get().get(k)));
        } finally {
            release(shared);
        }
    }

    /** An RDD of values that the driver holds. */
    public <T> FallibleRdd<T> spread(List<T> values) {
        Shared<List<T>> shared = broadcast(values);
        return tasks(values.size(), slots(), k -> shared.get().get(k));
    }

    /** Gives up a broadcast or a cache early. */
    public void release(Object resource) {
        AutoCloseable release = held.remove(resource);
        // A thread that was interrupted to cancel the work must still be able to wait for this.
        boolean interrupted = Thread.interrupted();
        try {
            if (release != null && !context.sc().isStopped()) {
                release.close();
            }
        } catch (Exception e) {
            if (Cancellation.isInterrupt(e)) {
                // The release goes on without this thread, which must not lose its interrupt.
                interrupted = true;
            } else {
                LoggerFactory.getLogger("ordinate").warn("could not release a broadcast or a cached block", e);
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    public void close() {
        new ArrayList<>(held.keySet()).forEach(this::release);
    }

    /** The bytes that one job may return to the driver. */
    public long jobResultLimit() {
        long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
        return limit == 0 ? LARGEST_RESULT : Math.min(limit, LARGEST_RESULT);
    }

    /** The bytes that one task may return. */
    public long taskResultLimit() {
        SparkConf conf = context.getConf();
        boolean kryo = conf.get("spark.serializer", "").endsWith("KryoSerializer");
        return kryo
                ? Math.min(jobResultLimit(), conf.getSizeAsMb("spark.kryoserializer.buffer.max", "64m") << 20)
                : jobResultLimit();
    }

    /** Refuses, before the work, a task result that Spark would refuse after it. */
    public void requireResultFits(String what, long bytes) {
        long needed = bytes + bytes / 8;
        if (needed > LARGEST_RESULT) {
            throw new InputException(what + " would take " + Sizes.of(bytes) + ", more than one task can return");
        }
        if (needed > taskResultLimit()) {
            String setting =
                    needed > jobResultLimit() ? "spark.driver.maxResultSize" : "spark.kryoserializer.buffer.max";
            throw new InputException(what + " would take " + Sizes.of(bytes) + ", more than " + setting
                    + " allows; set it to " + (((2 * needed) >> 20) + 1) + "m");
        }
    }

    /** Collects partitions of about these sizes, in as many jobs as {@code spark.driver.maxResultSize} calls for. */
    public <T> void collect(FallibleRdd<T> elements, long[] bytes, Consumer<T> consumer) {
        long limit = Math.min(jobResultLimit() / 2, Runtime.getRuntime().maxMemory() / 16);
        for (int from = 0, to = 0; from < bytes.length; from = to) {
            for (long sum = 0; to < bytes.length && (to == from || sum + bytes[to] <= limit); to++) {
                sum += bytes[to];
            }
            elements.collect(from, to).forEach(consumer);
        }
    }
}
