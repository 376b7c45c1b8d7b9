package ordinate.python;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.LogListener;
import org.apache.spark.sql.SparkSession;

/** Keeps the latest line of each running {@link Call}, for a Spark Connect client, which cannot see the server's log. */
record Progress(String call, Listener log) implements Listener {
    private static final Map<String, String> LINES = new ConcurrentHashMap<>();

    /** Runs the work of the call with this uid. */
    static Handle of(String call, SparkSession spark, Function<Listener, Handle> work) {
        LINES.put(call, "");
        try {
            return work.apply(new Progress(call, new LogListener(spark)));
        } finally {
            LINES.remove(call);
        }
    }

    /** Empty if the call is not running. */
    static String line(String call) {
        return LINES.getOrDefault(call, "");
    }

    @Override
    public void stage(String description) {
        LINES.replace(call, description);
    }

    @Override
    public void progress(String line) {
        LINES.replace(call, line);
        log.progress(line);
    }

    @Override
    public void warn(String message) {
        log.warn(message);
    }

    @Override
    public List<String> warnings() {
        return log.warnings();
    }
}
