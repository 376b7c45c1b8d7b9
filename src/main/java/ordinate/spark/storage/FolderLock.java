package ordinate.spark.storage;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.slf4j.LoggerFactory;

/**
 * Lets one run at a time change a folder. Each writes a file of its own and goes on if it then lists no other, which
 * needs no atomic operation of the file system. The holder keeps its file fresh, so that of a dead driver expires.
 */
public final class FolderLock implements AutoCloseable {
    private static final String PREFIX = "_ordinate-lock-";
    private static final long RENEW_MILLIS = 3_000;
    private static final long EXPIRY_MILLIS = 30_000;

    private final FileSystem system;
    private final Path own;
    private final ScheduledExecutorService renewal = Executors.newSingleThreadScheduledExecutor();

    /** Waits until the folder is free. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public FolderLock(FileSystem system, Path folder) throws IOException {
        this.system = system;
        own = new Path(folder, PREFIX + UUID.randomUUID());
        while (!tryLock()) {
            try {
                Thread.sleep(ThreadLocalRandom.current().nextLong(RENEW_MILLIS / 3));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("interrupted while another run was writing to " + folder);
            }
        }
        renewal.scheduleWithFixedDelay(this::renew, RENEW_MILLIS, RENEW_MILLIS, TimeUnit.MILLISECONDS);
    }

    private boolean tryLock() throws IOException {
        system.create(own).close();
        boolean alone = true;
        // Both times are the file system's, so the drivers' clocks need not agree.
        long now = system.getFileStatus(own).getModificationTime();
        for (FileStatus other :
                system.listStatus(own.getParent(), path -> path.getName().startsWith(PREFIX))) {
            if (now - other.getModificationTime() > EXPIRY_MILLIS) {
                system.delete(other.getPath(), false);
            } else {
                alone &= other.getPath().getName().equals(own.getName());
            }
        }
        if (!alone) {
            system.delete(own, false);
        }
        return alone;
    }

    private synchronized void renew() {
        try {
            if (!renewal.isShutdown()) {
                system.create(own).close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger("ordinate").warn("could not renew " + own, e);
        }
    }

    @Override
    public synchronized void close() throws IOException {
        renewal.shutdown();
        system.delete(own, false);
    }
}
