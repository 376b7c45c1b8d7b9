package ordinate.spark.read;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import ordinate.InputException;
import ordinate.spark.cluster.Cluster;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitioningAwareFileIndex;

/** Finds the files behind names, folders and globs. Spark says what a folder holds. */
public final class InputFiles {
    private InputFiles() {}

    /** Each file once, in the order given and then by name. One that Spark would skip counts only if it is spelt out. */
    public static List<InputFile> list(SparkSession spark, List<String> patterns) {
        Configuration conf = Cluster.hadoopConf(spark);
        List<InputFile> files = new ArrayList<>();
        for (String pattern : patterns) {
            List<FileStatus> found;
            try {
                found = find(spark, new Path(pattern), conf);
            } catch (IOException | IllegalArgumentException e) {
                throw new InputException("the input '" + pattern + "' cannot be read: " + e.getMessage(), e);
            }
            if (found.isEmpty()) {
                throw new InputException("the input '" + pattern + "' matches no file");
            }
            found.stream()
                    .sorted(Comparator.comparing(FileStatus::getPath))
                    .forEach(file ->
                            files.add(new InputFile(file.getPath().toUri().toString(), file.getLen())));
        }
        return files.stream().distinct().toList();
    }

    private static List<FileStatus> find(SparkSession spark, Path pattern, Configuration conf) throws IOException {
        FileSystem system = pattern.getFileSystem(conf);
        if (system.exists(pattern)) {
            FileStatus status = system.getFileStatus(pattern);
            return status.isDirectory() ? visible(spark, List.of(status)) : List.of(status);
        }
        List<FileStatus> matches = List.of(Objects.requireNonNullElse(system.globStatus(pattern), new FileStatus[0]));
        List<FileStatus> files = matches.stream().filter(FileStatus::isFile).toList();
        List<FileStatus> found = new ArrayList<>(files.isEmpty() ? files : visible(spark, files));
        // Spark heeds the log of a streaming sink only if it is given that folder alone, and it enters any folder that
        // it is given.
        matches.stream()
                .filter(match ->
                        match.isDirectory() && !match.getPath().getName().matches("\\..*|_[^=]*"))
                .forEach(folder -> found.addAll(visible(spark, List.of(folder))));
        return found;
    }

    /** What Spark would read: no hidden or half-copied file, and of a streaming sink only what it has committed. */
    private static List<FileStatus> visible(SparkSession spark, List<FileStatus> roots) {
        LogicalRelation listing = (LogicalRelation) spark.read()
                .format("binaryFile")
                .option("recursiveFileLookup", true)
                .load(roots.stream().map(root -> literal(root.getPath())).toArray(String[]::new))
                .queryExecution()
                .analyzed();
        List<FileStatus> files = new ArrayList<>();
        try {
            // By reflection, as the two versions of Scala give this method different types.
            Object all = PartitioningAwareFileIndex.class
                    .getMethod("allFiles")
                    .invoke(((HadoopFsRelation) listing.relation()).location());
            for (var each = ((scala.collection.Iterable<?>) all).iterator(); each.hasNext(); ) {
                files.add((FileStatus) each.next());
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "Spark could not list " + roots.get(0).getPath(), e);
        }
        return files;
    }

    /** The pattern that matches this path alone. */
    public static String literal(Path path) {
        return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    }
}
