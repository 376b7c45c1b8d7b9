package ordinate.spark.read;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import ordinate.format.Lines;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.spark.TaskContext;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The lines of a file that start after byte {@code from} (or at 0), up to and including byte {@code to}. */
record Split(InputFile file, long from, long to) implements Serializable {
    private static final long SMALLEST = 4 << 20;
    private static final long LARGEST = 128 << 20;

    /** Opening a file costs about as much as reading this many bytes. */
    private static final long OPEN_COST = 256 << 10;

    /** Gives one element after another from a split's lines, and then null. */
    interface Reader<T> extends Serializable {
        Supplier<@Nullable T> start(Split split, Lines lines, Configuration conf) throws IOException;
    }

    /** Reads the files in order, in tasks of about equal size. */
    static <T> FallibleRdd<T> read(
            Cluster cluster, List<InputFile> files, Charset encoding, Predicate<InputFile> maySplit, Reader<T> reader) {
        Configuration driverConf = Cluster.hadoopConf(cluster.spark());
        List<List<Split>> tasks = plan(
                files,
                cluster.slots(),
                file -> encoding.equals(StandardCharsets.UTF_8)
                        && file.isSplittable(driverConf)
                        && maySplit.test(file));
        SerializableConfiguration conf = new SerializableConfiguration(driverConf);
        String charset = encoding.name();
        return cluster.tasks(tasks.size(), tasks.size(), tasks::get)
                .mapPartitions((index, own) -> Iterators.flatMap(
                        own.next().iterator(),
                        split -> split.elements(conf.value(), Charset.forName(charset), reader)));
    }

    private static List<List<Split>> plan(List<InputFile> files, int slots, Predicate<InputFile> splittable) {
        long total = files.stream().mapToLong(file -> file.length() + OPEN_COST).sum();
        long target = Math.max(SMALLEST, Math.min(LARGEST, total / slots + 1));
        List<List<Split>> tasks = new ArrayList<>();
        long filled = target;
        for (InputFile file : files) {
            long step = file.length() > target && splittable.test(file) ? target : Long.MAX_VALUE;
            for (long from = 0, to = 0; to != Long.MAX_VALUE; from = to) {
                to = file.length() - from <= step ? Long.MAX_VALUE : from + step;
                long size = Math.min(to, file.length()) - from + OPEN_COST;
                if (filled + size / 2 > target) {
                    tasks.add(new ArrayList<>());
                    filled = 0;
                }
                tasks.get(tasks.size() - 1).add(new Split(file, from, to));
                filled += size;
            }
        }
        return tasks;
    }

    private <T> Iterator<T> elements(Configuration conf, Charset encoding, Reader<T> reader) {
        Lines lines = file.reading(conf, () -> open(conf, encoding));
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close(lines));
        Supplier<@Nullable T> next = file.reading(conf, () -> reader.start(this, lines, conf));
        return Iterators.untilNull(() -> {
            TaskContext.get().killTaskIfInterrupted();
            T element = file.reading(conf, next::get);
            if (element == null) {
                close(lines);
            }
            return element;
        });
    }

    private Lines open(Configuration conf, Charset encoding) throws IOException {
        if (from == 0 && to == Long.MAX_VALUE) {
            return file.lines(conf, encoding);
        }
        FSDataInputStream in = file.raw(conf);
        in.seek(from);
        Lines lines = new Lines(in, file.label(), to - from, () -> linesBefore(conf));
        if (from > 0) {
            // The line that holds the first byte is the last of the split before.
            lines.next();
        }
        return lines;
    }

    private long linesBefore(Configuration conf) {
        return file.reading(conf, () -> {
            try (Lines lines = new Lines(file.raw(conf), file.label(), from, () -> 0)) {
                while (lines.next()) {
                    // Only their number is wanted.
                }
                return lines.count() - 1;
            }
        });
    }

    private static void close(Lines lines) {
        try {
            lines.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
