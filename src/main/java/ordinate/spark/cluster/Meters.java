package ordinate.spark.cluster;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import ordinate.solver.Outcome;

/** What this JVM has solved, for Spark's metrics. */
public final class Meters {
    public static final LongAdder SOLVES = new LongAdder();
    public static final LongAdder UNCERTIFIED = new LongAdder();
    public static final LongAdder EPOCHS = new LongAdder();

    /** The bytes of the matrix that the latest task here worked on. */
    public static final AtomicLong MATRIX_BYTES = new AtomicLong();

    private Meters() {}

    public static void count(Outcome outcome) {
        SOLVES.increment();
        UNCERTIFIED.add(outcome.status().isOptimal() ? 0 : 1);
        EPOCHS.add(outcome.epochs());
    }
}
