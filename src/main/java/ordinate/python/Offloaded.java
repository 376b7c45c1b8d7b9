package ordinate.python;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import ordinate.ml.ModelParts;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SizeEstimator;

/**
 * {@link Contents} on the driver's own disk, where a Spark Connect server puts every model so that it can evict it. No
 * executor can reach that folder, so no job writes it. The server that wrote it is its only reader: the ordinary {@code
 * save} and {@code load} refuse, so that no folder from elsewhere is ever deserialized.
 */
record Offloaded(String description, List<Parts> models, List<Table> paths) implements Serializable {
    private static final String FILE = "contents";
    private static final String SERVERS_OWN = "only a Spark Connect server stores a handle, for itself";

    record Parts(String type, String uid, List<Table> tables) implements Serializable {}

    /** A table that is too large for the driver stays in its Parquet files. */
    record Table(StructType schema, List<Row> rows, List<String> files) implements Serializable {
        static Table of(Dataset<Row> table) {
            List<String> files = List.of(table.inputFiles());
            return new Table(table.schema(), files.isEmpty() ? table.collectAsList() : List.of(), files);
        }

        Dataset<Row> frame(SparkSession spark) {
            return files.isEmpty()
                    ? spark.createDataFrame(rows, schema)
                    : spark.read()
                            .schema(schema)
                            .parquet(files.stream()
                                    .map(file -> InputFiles.literal(new InputFile(file, 0).path()))
                                    .toArray(String[]::new));
        }
    }

    static Offloaded of(Contents contents) {
        return new Offloaded(
                contents.description,
                contents.models.stream()
                        .map(ModelParts::of)
                        .map(parts -> new Parts(
                                parts.type(),
                                parts.uid(),
                                parts.tables().stream().map(Table::of).toList()))
                        .toList(),
                contents.paths().stream().map(Table::of).toList());
    }

    long bytes() {
        return SizeEstimator.estimate(this);
    }

    private Contents contents(SparkSession spark) {
        return new Contents(
                description,
                models.stream()
                        .<Model<?>>map(parts ->
                                new ModelParts(parts.type(), parts.uid(), frames(parts.tables(), spark)).model())
                        .toList(),
                frames(paths, spark));
    }

    private static List<Dataset<Row>> frames(List<Table> tables, SparkSession spark) {
        return tables.stream().map(table -> table.frame(spark)).toList();
    }

    static MLWriter writer(Contents contents) {
        return new MLWriter() {
            @Override
            public void saveToLocal(String folder) throws IOException {
                Path file = Files.createDirectories(Path.of(folder)).resolve(FILE);
                try (var out = new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
                    out.writeObject(of(contents));
                }
            }

            @Override
            public void save(String path) {
                saveImpl(path);
            }

            @Override
            public void saveImpl(String path) {
                throw new UnsupportedOperationException(SERVERS_OWN);
            }
        };
    }

    static MLReader<Handle> reader() {
        return new MLReader<>() {
            @Override
            public Handle loadFromLocal(String folder) {
                try (var in =
                        new ObjectInputStream(new BufferedInputStream(Files.newInputStream(Path.of(folder, FILE))))) {
                    return new Handle(((Offloaded) in.readObject()).contents(sparkSession()));
                } catch (IOException | ClassNotFoundException e) {
                    throw new IllegalStateException("the evicted model in " + folder + " cannot be read", e);
                }
            }

            @Override
            public Handle load(String path) {
                throw new UnsupportedOperationException(SERVERS_OWN);
            }
        };
    }
}
