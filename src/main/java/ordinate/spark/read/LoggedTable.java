package ordinate.spark.read;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A table whose log says which of the files in its folder count, so that only its own source may read them.
 *
 * @param format the name of that source
 */
public record LoggedTable(String format, Path root) {
    /** The first such table that one of the files lies in. */
    public static Optional<LoggedTable> around(List<InputFile> files, Configuration conf) {
        Set<Path> seen = new HashSet<>();
        for (InputFile file : files) {
            for (Path folder = file.path().getParent();
                    folder != null && seen.add(folder);
                    folder = folder.getParent()) {
                // Partitions may be many, and are no table's root.
                String format = folder.getName().contains("=") ? "" : formatOf(folder, conf);
                if (!format.isEmpty()) {
                    return Optional.of(new LoggedTable(format, folder));
                }
            }
        }
        return Optional.empty();
    }

    private static String formatOf(Path folder, Configuration conf) {
        try {
            FileSystem system = folder.getFileSystem(conf);
            if (system.exists(new Path(folder, "_delta_log"))) {
                return "delta";
            }
            if (system.exists(new Path(folder, ".hoodie"))) {
                return "hudi";
            }
            Path metadata = new Path(folder, "metadata");
            return system.exists(metadata)
                            && system.listStatus(
                                                    metadata,
                                                    path -> path.getName().contains(".metadata.json"))
                                            .length
                                    > 0
                    ? "iceberg"
                    : "";
        } catch (IOException closed) {
            // The user may have no right to look above the input.
            return "";
        }
    }

    /** Whether a name stands for the table's own folder. */
    public boolean isAt(String name, Configuration conf) {
        try {
            return new Path(name)
                    .getFileSystem(conf)
                    .makeQualified(new Path(name))
                    .equals(root);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
