package ordinate.spark.engine;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import ordinate.model.path.Progress;
import ordinate.spark.cluster.Cluster;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorMetricsUpdate;
import org.apache.spark.util.CollectionAccumulator;

/**
 * Carries the positions of running tasks to the driver. They are the value of a named accumulator, which executors send with each
 * heartbeat and Spark's UI shows beside each task. Heartbeats are read without our class loader, so it holds plain maps.
 */
final class TaskProgress extends SparkListener implements AutoCloseable {
    private final Cluster cluster;
    private final Progress progress;
    private final CollectionAccumulator<Map<String, Number>> accumulator;

    /** The task's end of the channel. */
    record Sender(CollectionAccumulator<Map<String, Number>> accumulator)
            implements Consumer<Progress.Position>, Serializable {
        @Override
        public void accept(Progress.Position position) {
            Map<String, Number> entry = new LinkedHashMap<>();
            entry.put("path", position.path());
            entry.put("fold", position.fold());
            entry.put("from", position.from());
            entry.put("done", position.done());
            entry.put("regParam", position.regParam());
            entry.put("nonzeros", position.nonzeros());
            entry.put("gap", position.gap());
            accumulator.setValue(List.of(entry));
        }
    }

    TaskProgress(Cluster cluster, Progress progress) {
        this.cluster = cluster;
        this.progress = progress;
        accumulator = cluster.context().sc().collectionAccumulator("Ordinate's progress");
        cluster.context().sc().addSparkListener(this);
    }

    Sender sender() {
        return new Sender(accumulator);
    }

    @Override
    public void onExecutorMetricsUpdate(SparkListenerExecutorMetricsUpdate event) {
        // The accessor of the updates returns a Seq, which links on one Scala version only.
        for (var tasks = ((scala.collection.Iterable<?>) event.productElement(1)).iterator(); tasks.hasNext(); ) {
            for (var updates = ((scala.collection.Iterable<?>) ((scala.Product) tasks.next()).productElement(3))
                            .iterator();
                    updates.hasNext(); ) {
                read((AccumulableInfo) updates.next());
            }
        }
    }

    @SuppressWarnings("unchecked")
    private void read(AccumulableInfo info) {
        if (info.id() == accumulator.id() && info.update().isDefined()) {
            for (Map<String, Number> entry :
                    (List<Map<String, Number>>) info.update().get()) {
                Number[] values = entry.values().toArray(new Number[0]);
                progress.report(new Progress.Position(
                        values[0].intValue(),
                        values[1].intValue(),
                        values[2].intValue(),
                        values[3].intValue(),
                        values[4].doubleValue(),
                        values[5].intValue(),
                        values[6].doubleValue()));
            }
        }
    }

    @Override
    public void close() {
        cluster.context().sc().removeSparkListener(this);
    }
}
