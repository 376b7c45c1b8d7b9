package ordinate.spark.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;

/**
 * A folder in which one version of some entries, such as a run or a model, replaces another. Each entry of the earlier
 * version is at all times whole in the folder or in {@code _ordinate-previous}, so it can be read without writing
 * anything, wherever a driver dies.
 *
 * <ol>
 *   <li>The earlier entries are set aside, the mark first: moved where a rename is atomic, and otherwise copied.
 *   <li>The new entries are named in {@code _ordinate-previous/_arriving}, the mark last. From then on what was set
 *       aside counts.
 *   <li>The new entries take their places, the mark last.
 *   <li>The mark's name is deleted from {@code _arriving}, and with that one step the new version counts.
 * </ol>
 *
 * <p>The methods that write need the {@link FolderLock}. Some object stores go on listing a folder whose files have all
 * been deleted, for a while, so there only files count, and each is copied or moved to its exact name.
 *
 * @param mark the small entry that every complete version has
 */
public record ReplacedFolder(FileSystem system, Path path, String mark) {
    private static final String STAGING = "_ordinate-staging-";

    /** Elsewhere, as on object stores, renaming a folder may copy and delete file by file. */
    private static final Set<String> ATOMIC_RENAMES = Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs", "ofs");

    private Path previous() {
        return new Path(path, "_ordinate-previous");
    }

    private Path arriving() {
        return new Path(previous(), "_arriving");
    }

    private Path pending() {
        return new Path(arriving(), mark);
    }

    private boolean renamesAtomically() {
        return ATOMIC_RENAMES.contains(path.toUri().getScheme());
    }

    /** Whether there is a file or folder here that counts. */
    public boolean holds(Path entry) throws IOException {
        try {
            return renamesAtomically() ? system.exists(entry) : holdsFile(system.getFileStatus(entry));
        } catch (FileNotFoundException absent) {
            return false;
        }
    }

    private boolean holdsFile(FileStatus entry) throws IOException {
        if (entry.isFile()) {
            return true;
        }
        for (FileStatus child : system.listStatus(entry.getPath())) {
            if (holds(child.getPath())) {
                return true;
            }
        }
        return false;
    }

    private boolean isUnsettled() throws IOException {
        return system.exists(pending()) || !holds(new Path(path, mark));
    }

    /** Where an entry of the last complete version is now, or would be if that had one. */
    public Path entry(String name) throws IOException {
        Path aside = new Path(previous(), name);
        boolean isDisplaced = holds(aside) || system.exists(new Path(arriving(), name));
        return isDisplaced && isUnsettled() ? aside : new Path(path, name);
    }

    /** The visible entries of a folder, the mark last. */
    public List<String> entries(Path folder) throws IOException {
        List<String> names = new ArrayList<>();
        for (FileStatus status : list(folder)) {
            String name = status.getPath().getName();
            if (!name.matches("[_.].*") && (status.isFile() || holds(status.getPath()))) {
                names.add(name);
            }
        }
        names.sort(Comparator.<String, Boolean>comparing(mark::equals).thenComparing(Comparator.naturalOrder()));
        return names;
    }

    private FileStatus[] list(Path folder) throws IOException {
        try {
            return system.listStatus(folder);
        } catch (FileNotFoundException absent) {
            return new FileStatus[0];
        }
    }

    /** A new name for a hidden folder inside this one, where the next version can be written. */
    public Path newStaging() {
        return new Path(path, STAGING + UUID.randomUUID());
    }

    /** Deletes every folder of {@link #newStaging}, including those that killed drivers have left. */
    public void clearStaging() throws IOException {
        for (FileStatus status : list(path)) {
            if (status.getPath().getName().startsWith(STAGING)) {
                system.delete(status.getPath(), true);
            }
        }
    }

    /** Replaces the entries {@code old} by those of another folder. */
    public void replace(List<String> old, Path staging) throws IOException {
        List<String> fresh = entries(staging);
        List<String> leaving = old.stream()
                .sorted(Comparator.comparing(name -> !name.equals(mark)))
                .toList();
        try {
            system.mkdirs(previous());
            for (String name : leaving) {
                if (holds(new Path(path, name))) {
                    transfer(path, previous(), name, renamesAtomically());
                }
            }
            for (String name : fresh) {
                system.create(new Path(arriving(), name)).close();
            }
            for (String name : leaving) {
                delete(new Path(path, name));
            }
            for (String name : fresh) {
                transfer(staging, path, name, true);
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

    /** Puts the last complete version in its place, if a replacement was cut short. This may itself be cut short. */
    public void settle() throws IOException {
        if (!holds(previous())) {
            return;
        }
        if (isUnsettled()) {
            boolean pending = system.exists(pending());
            if (pending) {
                removeArrivals();
            }
            for (String name : entries(previous())) {
                if (pending || !holds(new Path(path, name))) {
                    delete(new Path(path, name));
                    // Until nothing is pending, a mark in the folder is taken for the new one, so a copy stays aside.
                    transfer(previous(), path, name, renamesAtomically() && !(pending && name.equals(mark)));
                }
            }
            delete(pending());
        }
        delete(previous());
    }

    /** Each is struck off as it goes, so that an earlier entry which comes back is never taken for an arrival. */
    private void removeArrivals() throws IOException {
        delete(new Path(path, mark));
        for (String name : entries(arriving())) {
            if (!name.equals(mark)) {
                delete(new Path(path, name));
                delete(new Path(arriving(), name));
            }
        }
    }

    /** Moves or copies an entry. Hadoop would put it inside a folder that is in its place, even an empty one. */
    private void transfer(Path from, Path to, String name, boolean moves) throws IOException {
        transfer(from, to, name, system.getFileStatus(new Path(from, name)).isDirectory(), moves);
    }

    private void transfer(Path from, Path to, String name, boolean isFolder, boolean moves) throws IOException {
        Path source = new Path(from, name);
        Path target = new Path(to, name);
        if (isFolder && !(moves && renamesAtomically())) {
            system.mkdirs(target);
            for (FileStatus child : list(source)) {
                if (child.isFile() || holds(child.getPath())) {
                    transfer(source, target, child.getPath().getName(), child.isDirectory(), moves);
                }
            }
            return;
        }
        FileSystem plain = withoutChecksums(system);
        if (!(moves
                ? system.rename(source, target)
                : FileUtil.copy(plain, source, plain, target, false, system.getConf()))) {
            throw new IOException("could not " + (moves ? "move " : "copy ") + source + " to " + to);
        }
    }

    /** The same file system, but for the checksum file that the local one writes beside each file, and an edit makes stale. */
    public static FileSystem withoutChecksums(FileSystem system) {
        return system instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : system;
    }

    private void delete(Path entry) throws IOException {
        if (!system.delete(entry, true) && holds(entry)) {
            throw new IOException("could not delete " + entry);
        }
    }
}
