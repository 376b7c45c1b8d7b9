package ordinate.spark.cluster;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.slf4j.LoggerFactory;

/**
 * Tells the log of everything. Progress goes to standard error instead where Spark shows its own there, as under PySpark and in the
 * shells, whose logs are quiet.
 */
public final class LogListener implements Listener {
    private final SparkSession spark;
    private final List<String> warnings = new ArrayList<>();
    private long lastLine = System.nanoTime();

    public LogListener(SparkSession spark) {
        this.spark = spark;
    }

    @Override
    public synchronized void progress(String line) {
        if (System.nanoTime() - lastLine < PROGRESS_NANOS) {
            return;
        }
        lastLine = System.nanoTime();
        if (spark.sparkContext().getConf().getBoolean("spark.ui.showConsoleProgress", false)) {
            System.err.println("\rOrdinate: " + line);
        } else {
            LoggerFactory.getLogger("ordinate").info(line);
        }
    }

    @Override
    public synchronized void warn(String message) {
        warnings.add(message);
        Listener.super.warn(message);
    }

    @Override
    public synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }
}
