package ordinate.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;

/**
 * The folder of a run, and how one run replaces another in it. Each entry of the earlier run is at all times whole in
 * the folder or in {@code _ordinate-previous}, so it can be read without writing anything, wherever a driver dies.
 *
 * <ol>
 *   <li>The earlier entries are set aside, {@code run.json} first: moved where a rename is atomic, and otherwise copied.
 *   <li>The new entries are named in {@code _ordinate-previous/_arriving}, {@code run.json} last. From then on what was
 *       set aside counts.
 *   <li>The new entries take their places, {@code run.json} last.
 *   <li>{@code _arriving/run.json} is deleted, and with that one step the new run counts.
 * </ol>
 *
 * <p>The methods that write need the {@link FolderLock}.
 */
record RunFolder(FileSystem system, Path path) {
    static final String RUN = "run.json";

    /** Elsewhere, as on object stores, renaming a folder may copy and delete file by file. */
    private static final Set<String> ATOMIC_RENAMES = Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs", "ofs");

    private Path previous() {
        return new Path(path, "_ordinate-previous");
    }

    private Path arriving() {
        return new Path(previous(), "_arriving");
    }

    private Path pending() {
        return new Path(arriving(), RUN);
    }

    private boolean isUnsettled() throws IOException {
        return system.exists(pending()) || !system.exists(new Path(path, RUN));
    }

    /** Where an entry of the last complete run is now. */
    Path entry(String name) throws IOException {
        Path aside = new Path(previous(), name);
        return system.exists(aside) && isUnsettled() ? aside : new Path(path, name);
    }

    /** The {@code run.json} of the last complete run. */
    Optional<JsonNode> run() throws IOException {
        return RunFile.read(system, entry(RUN));
    }

    /** The visible entries of a folder, {@code run.json} last. */
    List<String> entries(Path folder) throws IOException {
        return Arrays.stream(system.exists(folder) ? system.listStatus(folder) : new FileStatus[0])
                .map(status -> status.getPath().getName())
                .filter(name -> !name.matches("[_.].*"))
                .sorted(Comparator.<String, Boolean>comparing(RUN::equals).thenComparing(Comparator.naturalOrder()))
                .toList();
    }

    /** Replaces the entries {@code old}, which start with {@code run.json}, by those of another folder. */
    void replace(List<String> old, Path staging) throws IOException {
        List<String> fresh = entries(staging);
        try {
            system.mkdirs(previous());
            for (String name : old) {
                transfer(path, previous(), name);
            }
            for (String name : fresh) {
                system.create(new Path(arriving(), name)).close();
            }
            for (String name : old) {
                delete(new Path(path, name));
            }
            for (String name : fresh) {
                move(staging, path, name);
            }
            delete(pending());
        } catch (IOException e) {
            try {
                settle();
            } catch (IOException again) {
                e.addSuppressed(again);
            }
            throw e;
        }
        delete(previous());
    }

    /** Puts the last complete run in its place, if a replacement was cut short. This may itself be cut short. */
    void settle() throws IOException {
        if (!system.exists(previous())) {
            return;
        }
        if (isUnsettled()) {
            List<String> kept = run().map(RunFile::entries).orElse(List.of());
            List<String> aside = entries(previous());
            if (system.exists(pending())) {
                List<String> others = new ArrayList<>(entries(arriving()));
                others.removeIf(name -> kept.contains(name) && !aside.contains(name));
                for (int k = others.size() - 1; k >= 0; k--) {
                    delete(new Path(path, others.get(k)));
                }
            }
            for (String name : aside) {
                delete(new Path(path, name));
                transfer(previous(), path, name);
            }
            delete(pending());
        }
        delete(previous());
    }

    private void transfer(Path from, Path to, String name) throws IOException {
        if (!system.exists(new Path(from, name))) {
            return;
        }
        if (ATOMIC_RENAMES.contains(path.toUri().getScheme())) {
            move(from, to, name);
        } else if (!FileUtil.copy(system, new Path(from, name), system, new Path(to, name), false, system.getConf())) {
            throw new IOException("could not copy " + new Path(from, name) + " to " + to);
        }
    }

    private void move(Path from, Path to, String name) throws IOException {
        if (!system.rename(new Path(from, name), new Path(to, name))) {
            throw new IOException("could not move " + new Path(from, name) + " to " + to);
        }
    }

    private void delete(Path entry) throws IOException {
        if (!system.delete(entry, true) && system.exists(entry)) {
            throw new IOException("could not delete " + entry);
        }
    }
}
