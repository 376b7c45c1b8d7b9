package ordinate.ml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.Version;
import ordinate.ml.param.Settings;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.FileTables;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The saved form of every stage. {@code metadata/part-00000} is Spark ML's own JSON, plus a format version, so a
 * {@code PipelineModel} loads it; a model adds {@code data/}, its rows of the path table, and {@code scores/}, both in
 * Parquet, and since format 2 {@code coefficients/} if it has computed that table. The metadata is written last, so a save that was cut short does not load.
 */
final class Store {
    /** Raise this with any change to what is saved, and go on reading every earlier version. */
    static final int FORMAT_VERSION = 2;

    /** In bytes of Parquet. */
    private static final long READ_AT_ONCE = 16L << 20;

    private static final String METADATA = "metadata/part-00000";
    private static final String DATA = "/data";
    private static final String SCORES = "/scores";
    private static final String COEFFICIENTS = "/coefficients";
    /** An estimator's initialModel is one string, which may pass Jackson's usual limit. */
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build());

    interface Content {
        void write(SparkSession spark, String path) throws IOException;
    }

    interface Factory<T> {
        T read(SparkSession spark, String path, String uid);
    }

    private Store() {}

    static MLWriter writer(Params stage, Content content) {
        return new Writer(stage, content, List.of());
    }

    static MLWriter writer(Params stage, Trained trained) {
        return new Writer(
                stage,
                (spark, path) -> writeTables(
                        path,
                        trained.table(spark).coalesce(1),
                        trained.scores(spark).coalesce(1),
                        trained.provenance()),
                inputFiles(trained.provenance().keptCoefficients().stream()));
    }

    static MLWriter writer(Params stage, Dataset<Row> models, Dataset<Row> scores, Provenance provenance) {
        return new Writer(
                stage,
                (spark, path) -> writeTables(path, models, scores, provenance),
                inputFiles(Stream.concat(Stream.of(models), provenance.keptCoefficients().stream())));
    }

    private static List<String> inputFiles(Stream<Dataset<Row>> tables) {
        return tables.flatMap(table -> Stream.of(table.inputFiles())).toList();
    }

    private static void writeTables(String path, Dataset<Row> models, Dataset<Row> scores, Provenance provenance) {
        models.write().parquet(path + DATA);
        scores.write().parquet(path + SCORES);
        provenance.keptCoefficients().ifPresent(table -> table.write().parquet(path + COEFFICIENTS));
    }

    /** Gives a model's provenance the coefficient table that was saved with it, if there is one. */
    static Provenance restore(Provenance provenance, SparkSession spark, String path) {
        Path folder = new Path(path + COEFFICIENTS);
        try {
            if (folder.getFileSystem(Cluster.hadoopConf(spark)).exists(folder)) {
                provenance.keep(table(spark, path + COEFFICIENTS));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return provenance;
    }

    static Dataset<Row> models(SparkSession spark, String path) {
        return table(spark, path + DATA);
    }

    static Dataset<Row> scores(SparkSession spark, String path) {
        return table(spark, path + SCORES);
    }

    /** A small table is read at once, so that the model outlives its folder. */
    private static Dataset<Row> table(SparkSession spark, String path) {
        List<InputFile> files = InputFiles.list(spark, List.of(path));
        Dataset<Row> table = FileTables.readPlain(spark, files, List.of(path));
        return files.stream().mapToLong(InputFile::length).sum() > READ_AT_ONCE
                ? table
                : spark.createDataFrame(table.collectAsList(), table.schema());
    }

    static Trained trained(SparkSession spark, String path) {
        Dataset<Row> scores = scores(spark, path);
        Trained trained = new Trained(models(spark, path).head(), scores.schema(), scores.collectAsList());
        restore(trained.provenance(), spark, path);
        return trained;
    }

    /** A reader for one class. The class that a folder names is compared with it, and never loaded. */
    static <T extends Params> MLReader<T> reader(Class<T> type, Factory<T> factory) {
        return new MLReader<>() {
            @Override
            public T load(String path) {
                JsonNode metadata = metadata(sparkSession(), path);
                if (!metadata.path("class").asText().equals(type.getName())) {
                    throw new InputException(
                            path + " holds a " + metadata.path("class").asText() + ", not a " + type.getName());
                }
                int version = metadata.path("formatVersion").asInt();
                if (version < 1 || version > FORMAT_VERSION) {
                    throw new InputException(path + " is in format version " + version + ", but Ordinate "
                            + Version.CURRENT + " reads 1 to " + FORMAT_VERSION + "; use a newer Ordinate");
                }
                T stage =
                        factory.read(sparkSession(), path, metadata.path("uid").asText());
                restore(stage, metadata.path("defaultParamMap"), stage::setDefault);
                restore(stage, metadata.path("paramMap"), stage::set);
                return stage;
            }
        };
    }

    static String className(SparkSession spark, String path) {
        return metadata(spark, path).path("class").asText();
    }

    private static JsonNode metadata(SparkSession spark, String path) {
        Path file = new Path(path, METADATA);
        try {
            FileSystem system = file.getFileSystem(Cluster.hadoopConf(spark));
            // Spark's own writers give the file a longer name.
            var parts = system.globStatus(new Path(path, METADATA + "*"));
            try (InputStream in = system.open(
                    system.exists(file) || parts == null || parts.length == 0 ? file : parts[0].getPath())) {
                return JSON.readTree(in);
            }
        } catch (IOException e) {
            throw new InputException(
                    path
                            + " is not a saved model (a command saves one in the subfolder 'model' of its output), or its saving did not finish: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    e);
        }
    }

    private static void restore(Params stage, JsonNode values, BiConsumer<Param<Object>, Object> setter) {
        values.fieldNames().forEachRemaining(name -> {
            Param<Object> param = stage.getParam(name);
            JsonNode value = values.get(name);
            // Spark's own decoder has that limit.
            boolean isModel = name.equals(Settings.INITIAL_MODEL.name());
            setter.accept(param, isModel ? value.asText() : param.jsonDecode(value.toString()));
        });
    }

    private static final class Writer extends MLWriter {
        private final Params stage;
        private final Content content;
        private final List<String> sources;

        /** @param sources the files that the content is read from */
        Writer(Params stage, Content content, List<String> sources) {
            this.stage = stage;
            this.content = content;
            this.sources = sources;
        }

        @Override
        public void save(String path) throws IOException {
            Path target = new Path(path);
            String folder =
                    target.getFileSystem(Cluster.hadoopConf(sparkSession()))
                                    .makeQualified(target)
                                    .toUri()
                                    .getPath() + "/";
            if (sources.stream().anyMatch(source -> URI.create(source).getPath().startsWith(folder))) {
                throw new InputException("this model reads its tables from " + path
                        + ", so saving it there would destroy it; save it elsewhere");
            }
            super.save(path);
        }

        @Override
        public void saveImpl(String path) {
            Path file = new Path(path, METADATA);
            try {
                content.write(sparkSession(), path);
                try (OutputStream out =
                        file.getFileSystem(Cluster.hadoopConf(sparkSession())).create(file)) {
                    out.write((metadata() + "\n").getBytes(UTF_8));
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private JsonNode metadata() throws IOException {
            ObjectNode root = JSON.createObjectNode()
                    .put("class", stage.getClass().getName())
                    .put("timestamp", System.currentTimeMillis())
                    .put("sparkVersion", sc().version())
                    .put("uid", stage.uid())
                    .put("formatVersion", FORMAT_VERSION)
                    .put("ordinateVersion", Version.CURRENT);
            ObjectNode given = root.putObject("paramMap");
            ObjectNode defaults = root.putObject("defaultParamMap");
            for (Param<?> each : stage.params()) {
                Param<Object> param = stage.getParam(each.name());
                if (stage.isSet(param)) {
                    given.set(
                            param.name(),
                            JSON.readTree(param.jsonEncode(stage.get(param).get())));
                }
                if (stage.hasDefault(param)) {
                    defaults.set(
                            param.name(),
                            JSON.readTree(
                                    param.jsonEncode(stage.getDefault(param).get())));
                }
            }
            return root;
        }
    }
}
