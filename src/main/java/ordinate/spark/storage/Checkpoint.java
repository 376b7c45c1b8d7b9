package ordinate.spark.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import ordinate.InputException;
import ordinate.Version;
import ordinate.spark.cluster.Cluster;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;

/**
 * The folder of {@code checkpointDir}, and the parameters of the fit that wants it. Its {@code fingerprint.json} says
 * which version, parameters and data the finished work in it belongs to.
 *
 * @param parameters those that can change the result, as values that JSON can hold
 */
public record Checkpoint(String folder, Map<String, Object> parameters) {
    private static final String FINGERPRINT = "fingerprint.json";
    private static final ObjectMapper JSON = new ObjectMapper();

    /** A longer value is kept as its hash. */
    private static final int LONGEST_VALUE = 100;

    /**
     * Claims the folder for these parameters and data, or refuses one that has the work of others.
     *
     * @param data a hash that does not depend on the order or the partitions of the rows
     */
    public Pieces open(Cluster cluster, long rows, long data) {
        Configuration conf = Cluster.hadoopConf(cluster.spark());
        try {
            FileSystem system = new Path(folder).getFileSystem(conf);
            Path path = system.makeQualified(new Path(folder));
            Path file = new Path(path, FINGERPRINT);
            JsonNode own = fingerprint(rows, data);
            if (!system.exists(file)) {
                Pieces.write(system, file, (own.toPrettyString() + "\n").getBytes(UTF_8));
            }
            List<String> differences = differences(read(system, file), own);
            if (!differences.isEmpty()) {
                throw new InputException("checkpointDir '" + folder + "' holds the work of another fit: "
                        + String.join("; ", differences) + ". Delete that folder, or choose another");
            }
            return new Pieces(cluster.broadcast(new SerializableConfiguration(conf)), path.toUri(), own.toString());
        } catch (InputException e) {
            throw e;
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException("checkpointDir '" + folder + "' cannot be used: " + e.getMessage(), e);
        }
    }

    private JsonNode fingerprint(long rows, long data) throws JsonProcessingException {
        ObjectNode root = JSON.createObjectNode()
                .put("ordinate", Version.CURRENT)
                .put("rows", String.valueOf(rows))
                .put("data", Long.toHexString(data));
        ObjectNode values = root.putObject("parameters");
        for (String name : new TreeSet<>(parameters.keySet())) {
            String text = JSON.writeValueAsString(parameters.get(name));
            values.put(
                    name,
                    text.length() <= LONGEST_VALUE
                            ? text
                            : "a long value with the hash "
                                    + HexFormat.of().formatHex(Pieces.hash(text, new byte[0], 0), 0, 8));
        }
        return root;
    }

    private JsonNode read(FileSystem system, Path file) throws IOException {
        try (InputStream in = system.open(file)) {
            JsonNode stored = JSON.readTree(in);
            if (!stored.has("ordinate")) {
                throw new IOException("Ordinate did not write its " + FINGERPRINT);
            }
            return stored;
        } catch (JsonProcessingException e) {
            throw new IOException("its " + FINGERPRINT + " is damaged", e);
        }
    }

    private static List<String> differences(JsonNode stored, JsonNode own) {
        if (!stored.path("ordinate").equals(own.path("ordinate"))) {
            return List.of("Ordinate " + stored.path("ordinate").asText() + " wrote it");
        }
        List<String> differences = new ArrayList<>();
        Set<String> names = new TreeSet<>();
        stored.path("parameters").fieldNames().forEachRemaining(names::add);
        own.path("parameters").fieldNames().forEachRemaining(names::add);
        for (String name : names) {
            String before = stored.path("parameters").path(name).asText("not set");
            String now = own.path("parameters").path(name).asText("not set");
            if (!before.equals(now)) {
                differences.add(name + " was " + before + " and is now " + now);
            }
        }
        if (!stored.path("rows").equals(own.path("rows"))) {
            differences.add("the data differs, with " + own.path("rows").asText() + " rows in place of "
                    + stored.path("rows").asText());
        } else if (!stored.path("data").equals(own.path("data"))) {
            differences.add("the data differs, though it has as many rows");
        }
        return differences;
    }
}
