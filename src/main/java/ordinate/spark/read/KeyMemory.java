package ordinate.spark.read;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Heap;
import ordinate.spark.cluster.Sizes;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * Shares an executor's heap among the keys that its tasks hold. A key that would not fit even alone is refused. Large
 * keys that do not fit together take turns: the one that holds the most may always grow, so none waits for ever.
 */
public final class KeyMemory {
    /** What a solver keeps for each row of each output. */
    private static final long PER_ROW = 200;

    /** A cell in the reader's growing lists, and again in the matrix. */
    private static final long PER_ENTRY = 32;

    /** Keys below this are not counted. */
    private static final long SMALL = 1L << 20;

    private static final long POLL_MILLIS = 100;

    /** The bytes of the key that each task holds. */
    private static final Map<Long, Long> HELD = new HashMap<>();

    private KeyMemory() {}

    private static long bytes(long rows, long entries, int outputs) {
        return PER_ROW * rows * outputs + PER_ENTRY * entries;
    }

    /** Waits until the current task's key may have so many rows, entries and outputs. False if it never may. */
    static boolean reserve(long rows, long entries, int outputs) {
        long bytes = bytes(rows, entries, outputs);
        long room = Heap.room();
        if (bytes > room) {
            release(TaskContext.get());
        } else if (bytes > SMALL) {
            hold(TaskContext.get().taskAttemptId(), bytes, room);
        }
        return bytes <= room;
    }

    /** As {@link #reserve}, but refuses a key that is too large. */
    public static void require(List<@Nullable Object> key, long rows, long entries, int outputs) {
        if (!reserve(rows, entries, outputs)) {
            throw new InputException(
                    "the key " + key + " is too large for one task: its " + Sizes.count(rows, "row")
                            + " need " + Sizes.of(bytes(rows, entries, outputs)) + ", and a heap has room for "
                            + Sizes.of(Heap.room())
                            + "; raise spark.executor.memory (in local mode spark.driver.memory), or fit its rows without keyCols");
        }
    }

    private static synchronized void hold(long task, long bytes, long room) {
        while (mustWait(HELD.getOrDefault(task, 0L), bytes, room)) {
            Cancellation.check();
            try {
                KeyMemory.class.wait(POLL_MILLIS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("interrupted while waiting for memory", e);
            }
        }
        HELD.merge(task, bytes, Math::max);
    }

    private static boolean mustWait(long own, long wanted, long room) {
        long others = HELD.values().stream().mapToLong(Long::longValue).sum() - own;
        return wanted > own && others + wanted > room && HELD.values().stream().anyMatch(held -> held > own);
    }

    /** Says that a task is done with its key. */
    static synchronized void release(TaskContext task) {
        if (HELD.remove(task.taskAttemptId()) != null) {
            KeyMemory.class.notifyAll();
        }
    }
}
