package ordinate.spark.run;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import ordinate.spark.plan.InitialFits;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.result.Tables;
import ordinate.spark.storage.Journal;
import ordinate.spark.storage.Pieces;

/**
 * The finished keys of one task, in a checkpoint. A piece is named for the partition that wrote it and for the number of
 * partitions. That number is a power of two, and a key's partition is its hash modulo it, so a later task of any other
 * cluster knows which pieces can hold its keys.
 */
final class KeyJournal implements KeyFitter.Memo {
    /** One target of one key. */
    private record Id(List<String> key, long content, int target) implements Serializable {}

    private record Entry(Id id, KeyFitter.Solved solved) implements Serializable {}

    private final Map<Id, KeyFitter.Solved> finished = new HashMap<>();
    private final Journal<Entry> journal;

    /** @param names of the pieces that earlier runs stored */
    KeyJournal(Pieces pieces, List<String> names, int partition, int partitions) {
        journal = new Journal<>(pieces, partition + "-of-" + partitions + "-");
        for (String name : names) {
            if (mayShareKeys(name, partition, partitions)) {
                pieces.read(name, Entry.class).forEach(entry -> finished.put(entry.id(), entry.solved()));
            }
        }
    }

    private static boolean mayShareKeys(String name, int partition, int partitions) {
        if (!name.matches("\\d{1,9}-of-[1-9]\\d{0,8}-.*")) {
            return false;
        }
        String[] words = name.split("-", 4);
        int common = Math.min(partitions, Integer.parseInt(words[2]));
        return Integer.parseInt(words[0]) % common == partition % common;
    }

    @Override
    public KeyFitter.Solved solve(KeyedRows.Group group, int target, Supplier<KeyFitter.Solved> work) {
        Id id = new Id(InitialFits.text(group.key()), group.content(), target);
        KeyFitter.Solved solved = finished.remove(id);
        if (solved == null) {
            solved = work.get();
            journal.add(
                    new Entry(id, solved),
                    solved.fits().stream()
                            .flatMap(List::stream)
                            .mapToLong(Tables::bytes)
                            .sum());
        }
        return solved;
    }

    /** The same results, after the last of which every key has been stored. */
    Iterator<KeyFitter.Fitted> storingAfter(Iterator<KeyFitter.Fitted> results) {
        return journal.storingAfter(results);
    }
}
