package ordinate.spark.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URI;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import ordinate.spark.cluster.Shared;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;
import org.slf4j.LoggerFactory;

/**
 * The finished work in one folder of a {@link Checkpoint}, for the driver and for tasks. A piece is a file that is never
 * changed: a serialized list, and then a SHA-256 of the fingerprint and that list. A piece that is torn, or belongs to
 * another fingerprint, therefore reads as empty, and its work is done again.
 */
public record Pieces(Shared<SerializableConfiguration> conf, URI folder, String fingerprint) implements Serializable {
    private static final String SUFFIX = ".piece";
    private static final int HASH_BYTES = 32;

    /** The only classes that a piece can make: our results, the values of keys, and the collections that hold them. */
    private static final String READABLE = String.join(
            ";",
            "maxdepth=30",
            "ordinate.linalg.*;ordinate.solver.**;ordinate.model.**",
            "ordinate.spark.engine.TaskResult;ordinate.spark.result.*;ordinate.spark.run.*",
            "java.lang.Object;java.lang.Enum;java.lang.String;java.lang.Boolean;java.lang.Number",
            "java.lang.Byte;java.lang.Short;java.lang.Integer;java.lang.Long;java.lang.Float;java.lang.Double",
            "java.math.*;java.time.*",
            "java.util.ArrayList;java.util.CollSer;java.util.ImmutableCollections$*;java.util.EnumMap;java.util.TreeSet",
            "!*");

    /** Those of a folder inside this one. */
    public Pieces in(String name) {
        return new Pieces(conf, new Path(new Path(folder), name).toUri(), fingerprint + name);
    }

    private FileSystem system() throws IOException {
        return ReplacedFolder.withoutChecksums(
                new Path(folder).getFileSystem(conf.get().value()));
    }

    /** The names of the pieces, sorted. */
    public List<String> names() {
        try {
            return Arrays.stream(system().listStatus(new Path(folder)))
                    .map(file -> file.getPath().getName())
                    .filter(name -> name.endsWith(SUFFIX))
                    .sorted()
                    .toList();
        } catch (FileNotFoundException none) {
            return List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Deletes the pieces. */
    public void clear() {
        try {
            for (String name : names()) {
                Path file = new Path(new Path(folder), name);
                if (!system().delete(file, false)) {
                    throw new IOException("could not delete " + file);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("checkpointDir cannot be written: " + e.getMessage(), e);
        }
    }

    /** Stores a new piece, whose name starts with a prefix. */
    public void add(String prefix, List<? extends Serializable> items) {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(new ArrayList<>(items));
            }
            bytes.write(hash(fingerprint, bytes.toByteArray(), bytes.size()));
            write(system(), new Path(new Path(folder), prefix + UUID.randomUUID() + SUFFIX), bytes.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException("checkpointDir cannot be written: " + e.getMessage(), e);
        }
    }

    /** The items of a piece; none if it is damaged. */
    public <T> List<T> read(String name, Class<T> type) {
        Path file = new Path(new Path(folder), name);
        byte[] bytes;
        try (InputStream in = system().open(file)) {
            bytes = in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException("checkpointDir cannot be read: " + e.getMessage(), e);
        }
        int length = bytes.length - HASH_BYTES;
        if (length < 0
                || !Arrays.equals(hash(fingerprint, bytes, length), 0, HASH_BYTES, bytes, length, bytes.length)) {
            return ignored(file, "its checksum is wrong");
        }
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes, 0, length))) {
            in.setObjectInputFilter(ObjectInputFilter.Config.createFilter("maxarray=" + length + ";" + READABLE));
            return ((List<?>) in.readObject()).stream().map(type::cast).toList();
        } catch (IOException | ClassNotFoundException | ClassCastException e) {
            return ignored(file, e.toString());
        }
    }

    private static <T> List<T> ignored(Path file, String why) {
        LoggerFactory.getLogger("ordinate").warn("the work in {} is done again: {}", file, why);
        return List.of();
    }

    /** Makes a file appear whole. If another has taken its name meanwhile, either may stay. */
    static void write(FileSystem system, Path file, byte[] bytes) throws IOException {
        FileSystem plain = ReplacedFolder.withoutChecksums(system);
        Path partial = new Path(file.getParent(), "_partial-" + UUID.randomUUID());
        try (OutputStream out = plain.create(partial)) {
            out.write(bytes);
        }
        if (!plain.rename(partial, file) && !plain.exists(file)) {
            throw new IOException("could not move " + partial + " to " + file);
        }
    }

    /** Of some text, followed by the first bytes of an array. */
    static byte[] hash(String text, byte[] bytes, int length) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(text.getBytes(UTF_8));
            digest.update(bytes, 0, length);
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
