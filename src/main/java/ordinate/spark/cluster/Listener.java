package ordinate.spark.cluster;

import java.util.List;
import org.slf4j.LoggerFactory;

/** Hears what an operation has to tell a person. By default that goes to the log. */
public interface Listener {
    Listener LOG = new Listener() {};

    /** A log is told of progress this often. */
    long PROGRESS_NANOS = 5_000_000_000L;

    /** A stage of the work begins. */
    default void stage(String description) {}

    /** How far a long stage has come. It is called every second, on a thread of its own. */
    default void progress(String line) {}

    default void note(String message) {
        LoggerFactory.getLogger("ordinate").info(message);
    }

    default void warn(String message) {
        LoggerFactory.getLogger("ordinate").warn(message);
    }

    /** The warnings so far, for a report, if they are kept. */
    default List<String> warnings() {
        return List.of();
    }
}
