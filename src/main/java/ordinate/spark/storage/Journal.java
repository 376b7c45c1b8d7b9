package ordinate.spark.storage;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import ordinate.spark.cluster.Iterators;

/**
 * Stores the results of one task as they come, many to a piece. What is finished but not stored took at most two seconds, or
 * a tenth of the task's time so far, so the number of files grows with the logarithm of that time.
 */
public final class Journal<T extends Serializable> {
    private static final long LEAST_WAIT_NANOS = 2_000_000_000L;
    private static final int WAITS_PER_AGE = 10;

    /** Keeps a piece far below the 2 GB of an array. */
    private static final long PIECE_BYTES = 32L << 20;

    private final Pieces pieces;
    private final String prefix;
    private final List<T> waiting = new ArrayList<>();
    private final long start = System.nanoTime();
    private long lastStored = start;
    private long waitingBytes;

    /** @param prefix of the names of its pieces */
    public Journal(Pieces pieces, String prefix) {
        this.pieces = pieces;
        this.prefix = prefix;
    }

    /** Takes a result of about this size. */
    public void add(T result, long bytes) {
        waiting.add(result);
        waitingBytes += bytes;
        long now = System.nanoTime();
        if (waitingBytes > PIECE_BYTES
                || now - lastStored > Math.max(LEAST_WAIT_NANOS, (now - start) / WAITS_PER_AGE)) {
            store();
        }
    }

    /** The same elements. Once they run out, the results that still wait are stored. */
    public <E> Iterator<E> storingAfter(Iterator<E> elements) {
        return Iterators.untilNull(() -> {
            if (elements.hasNext()) {
                return elements.next();
            }
            store();
            return null;
        });
    }

    private void store() {
        if (!waiting.isEmpty()) {
            pieces.add(prefix, waiting);
            waiting.clear();
            waitingBytes = 0;
        }
        lastStored = System.nanoTime();
    }
}
