package ordinate.bench;

import java.lang.management.ManagementFactory;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Values;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Listener;
import ordinate.spark.read.FrameSource;
import ordinate.spark.result.Result;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * One of our fits with what it took.
 *
 * @param jobs the Spark jobs
 * @param reading the seconds of reading and assembly
 * @param heap the most that the driver's live heap grew by, in bytes, or 0 if it was not watched
 */
record TimedFit(Result result, double seconds, long jobs, double reading, long heap) {

    static TimedFit of(OrdinateEstimator<?> estimator, Planner.Goal goal, Dataset<Row> data, boolean watchesHeap) {
        long before = watchesHeap ? liveHeap() : 0;
        long[] most = {before};
        Listener listener = new Listener() {
            @Override
            public void note(String message) {
                System.err.println(message);
            }

            @Override
            public void progress(String line) {
                most[0] = watchesHeap ? Math.max(most[0], liveHeap()) : 0;
            }
        };
        Cluster cluster = new Cluster(data.sparkSession(), listener, null);
        long jobs = jobs(data);
        long start = System.nanoTime();
        Result result = Fitting.run(
                estimator,
                goal,
                cluster,
                new FrameSource(data, Values.of(estimator).roles()));
        double seconds = 1e-9 * (System.nanoTime() - start);
        System.err.println(cluster.seconds());
        return new TimedFit(
                result,
                seconds,
                jobs(data) - jobs,
                cluster.seconds().getOrDefault("read", 0.0) + cluster.seconds().getOrDefault("assemble", 0.0),
                most[0] - before);
    }

    private static long jobs(Dataset<Row> data) {
        return data.sparkSession().sparkContext().dagScheduler().numTotalJobs();
    }

    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    boolean isCertified() {
        return result.summary().uncertified() + result.summary().uncertifiedScores() == 0;
    }

    TimedFit certified() {
        if (!isCertified()) {
            throw new IllegalStateException(
                    "a fit is not OPTIMAL: " + result.summary().warnings());
        }
        return this;
    }

    /** A number of the chosen model's row. */
    double chosen(String column) {
        return result.models().frame().head().getAs(column);
    }
}
