package ordinate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.spark.storage.FolderLock;
import ordinate.spark.storage.ReplacedFolder;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** The folder of {@code --output}. Everything is written to a hidden folder inside it, and replaces an earlier run at the end. */
final class OutputFolder {

    static final String REPORT = "report.html";

    private static final String SCRATCH = "_scratch";

    /** What Spark and Ordinate put inside a table or a model. */
    private static final String OWN_FILE = "\\.?(part-.*|_SUCCESS|_started_.*|_committed_.*)(\\.crc)?|\\.DS_Store";

    private final FileSystem system;
    private final Path folder;
    private final Path staging;
    private final boolean existed;
    private final Optional<JsonNode> earlier;
    private final ReplacedFolder runs;
    private final List<String> old;
    private List<String> committed = List.of();

    /** @param read the files and folders that the run reads, which must not be among what it replaces */
    OutputFolder(String name, Configuration conf, List<String> tables, boolean overwrite, List<String> read)
            throws IOException {
        try {
            system = new Path(name).getFileSystem(conf);
            folder = system.makeQualified(new Path(name));
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException("the output '" + name + "' cannot be used: " + e.getMessage(), e);
        }

        existed = system.exists(folder);
        if (existed && !system.getFileStatus(folder).isDirectory()) {
            throw new InputException("the output '" + name + "' is a file, not a folder");
        }
        runs = RunFile.folder(system, folder);
        staging = runs.newStaging();
        try (FolderLock lock = new FolderLock(system, folder)) {
            runs.settle();
            earlier = RunFile.read(runs);
            if (earlier.isPresent() && !overwrite) {
                throw new InputException(
                        "the output '" + name + "' holds an earlier run; add --overwrite to replace it");
            }
            old = earlier.map(RunFile::entries).orElse(List.of());
            checkEntries(
                    name,
                    Stream.concat(
                                    Stream.of(RunFile.NAME, REPORT),
                                    tables.stream().flatMap(table -> Stream.of(table, table + CsvTables.SUFFIX)))
                            .toList(),
                    read,
                    conf);
            if (!system.mkdirs(staging)) {
                throw new IOException("the folder cannot be made");
            }
        } catch (IOException e) {
            throw new InputException("the output '" + name + "' cannot be written: " + e.getMessage(), e);
        }
    }

    private void checkEntries(String name, List<String> wanted, List<String> read, Configuration conf)
            throws IOException {
        for (String entry : wanted) {
            if (!old.contains(entry) && runs.holds(new Path(folder, entry))) {
                throw new InputException(
                        "the output '" + name + "' has a '" + entry
                                + "' that no complete run of Ordinate wrote, so even --overwrite leaves it; move it, or choose another folder");
            }
        }
        for (String entry : old) {
            Path path = new Path(folder, entry);
            String own = real(path, conf) + "/";
            for (String input : read) {
                String other = real(new Path(input), conf) + "/";
                if (other.startsWith(own) || (entry.equals(RunFile.NAME) && other.equals(real(folder, conf) + "/"))) {
                    throw new InputException("--overwrite would remove '" + input
                            + "', which this run reads; choose another output folder");
                }
            }
        }
        checkOldEntries();
    }

    private void checkOldEntries() throws IOException {
        for (String entry : old) {
            Path path = new Path(folder, entry);
            if (system.exists(path) && system.getFileStatus(path).isDirectory()) {
                checkOwn(path);
            }
        }
    }

    /** The path with its links resolved, where the file system has links. */
    private static String real(Path path, Configuration conf) throws IOException {
        Path qualified = path.getFileSystem(conf).makeQualified(path);
        return "file".equals(qualified.toUri().getScheme())
                ? new File(qualified.toUri().getPath()).getCanonicalPath()
                : qualified.toString();
    }

    private void checkOwn(Path directory) throws IOException {
        for (FileStatus status : system.listStatus(directory)) {
            if (status.isDirectory()) {
                if (runs.holds(status.getPath())) {
                    checkOwn(status.getPath());
                }
            } else if (!status.getPath().getName().matches(OWN_FILE)) {
                throw new InputException("--overwrite would remove '"
                        + status.getPath().toUri().getPath() + "', which Ordinate did not write; move it first");
            }
        }
    }

    String staged(String name) {
        return new Path(staging, name).toString();
    }

    /** A folder for results that are too large for the driver, which goes when the run ends. */
    String scratch() {
        return staged(SCRATCH);
    }

    OutputStream create(String name) throws IOException {
        return ReplacedFolder.withoutChecksums(system).create(new Path(staging, name));
    }

    void writeText(String name, String text) throws IOException {
        try (OutputStream out = create(name)) {
            out.write(text.getBytes(UTF_8));
        }
    }

    /** What has been staged so far. */
    List<String> written() throws IOException {
        return runs.entries(staging);
    }

    List<String> committed() {
        return committed;
    }

    void commit() throws IOException {
        try (FolderLock lock = new FolderLock(system, folder)) {
            runs.settle();
            if (!RunFile.read(runs).equals(earlier)) {
                throw new InputException(
                        "another run has written to '" + folder + "' since this one began, and is left as it is");
            }
            checkOldEntries();
            committed = written();
            runs.replace(old, staging);
            // A run that is still at work would be refused at its end in any case.
            runs.clearStaging();
        }
    }

    /** Leaves nothing of this run but what it has committed. */
    void cleanUp() throws IOException {
        system.delete(staging, true);
        if (!existed && system.exists(folder) && system.listStatus(folder).length == 0) {
            system.delete(folder, false);
        }
    }
}
