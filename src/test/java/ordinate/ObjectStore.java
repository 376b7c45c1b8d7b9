package ordinate;

import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/** Local files under the scheme {@code store}, which renames and deletes a folder file by file, as S3A does. */
public final class ObjectStore extends RawLocalFileSystem {
    /** The changes that succeed before all further ones fail. */
    public static final AtomicInteger CHANGES_LEFT = new AtomicInteger(Integer.MAX_VALUE);

    /** Whether folders stay behind, empty, when they are deleted, as on SeaweedFS. */
    public static volatile boolean keepsFolders;

    /** Runs before each change. */
    public static volatile Runnable observer = () -> {};

    /** Makes the scheme known to the tests' session alone, and not to its SparkContext. */
    public static String uri(java.nio.file.Path local) {
        Sparks.session().conf().set("fs.store.impl", ObjectStore.class.getName());
        Sparks.session().conf().set("fs.store.impl.disable.cache", true);
        return "store:" + local;
    }

    @Override
    public URI getUri() {
        return URI.create("store:///");
    }

    @Override
    public String getScheme() {
        return "store";
    }

    /** Fails once no changes are left. */
    public static void change() throws IOException {
        observer.run();
        if (CHANGES_LEFT.getAndDecrement() <= 0) {
            throw new IOException("the store is down");
        }
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        FileStatus local = super.getFileStatus(path);
        return new FileStatus(
                local.getLen(),
                local.isDirectory(),
                1,
                local.getBlockSize(),
                local.getModificationTime(),
                local.getPath());
    }

    @Override
    public void setPermission(Path path, FsPermission permission) {}

    @Override
    public FSDataOutputStream create(
            Path path, boolean overwrite, int buffer, short copies, long block, Progressable progress)
            throws IOException {
        change();
        return super.create(path, overwrite, buffer, copies, block, progress);
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        return FileUtil.copy(this, from, this, to, true, getConf());
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        if (!exists(path)) {
            return false;
        }
        if (getFileStatus(path).isDirectory()) {
            for (FileStatus child : listStatus(path)) {
                delete(child.getPath(), true);
            }
            if (keepsFolders) {
                return true;
            }
        }
        change();
        return super.delete(path, false);
    }
}
