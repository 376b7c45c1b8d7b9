package ordinate.ml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.Version;
import ordinate.ml.param.Settings;
import ordinate.ml.summary.EffectTable;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.FileTables;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import ordinate.spark.storage.FolderLock;
import ordinate.spark.storage.ReplacedFolder;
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
 * Parquet, and {@code coefficients/} (since format 2) and {@code effects/} (since 3) if it has computed those tables. The metadata is written last, so a save that was cut short does not load.
 */
final class Store {
    /** Raise this with any change to what is saved, and go on reading every earlier version. */
    static final int FORMAT_VERSION = 3;

    /** In bytes of Parquet. */
    private static final long READ_AT_ONCE = 16L << 20;

    private static final String METADATA = "metadata";

    private static final String PART = "part-00000";
    private static final String DATA = "data";
    private static final String SCORES = "scores";
    private static final String COEFFICIENTS = "coefficients";
    private static final String EFFECTS = "effects";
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
                inputFiles(trained.provenance().kept().stream()));
    }

    static MLWriter writer(Params stage, Dataset<Row> models, Dataset<Row> scores, Provenance provenance) {
        return new Writer(
                stage,
                (spark, path) -> writeTables(path, models, scores, provenance),
                inputFiles(Stream.concat(Stream.of(models), provenance.kept().stream())));
    }

    private static List<String> inputFiles(Stream<Dataset<Row>> tables) {
        return tables.flatMap(table -> Stream.of(table.inputFiles())).toList();
    }

    private static void writeTables(String path, Dataset<Row> models, Dataset<Row> scores, Provenance provenance) {
        models.write().parquet(path + "/" + DATA);
        scores.write().parquet(path + "/" + SCORES);
        for (Dataset<Row> table : provenance.kept()) {
            // The bands of a curve stay in order only in one file.
            boolean isEffects = EffectTable.is(table);
            (isEffects ? table.coalesce(1) : table).write().parquet(path + "/" + (isEffects ? EFFECTS : COEFFICIENTS));
        }
    }

    private static ReplacedFolder folder(SparkSession spark, String path) throws IOException {
        FileSystem system = new Path(path).getFileSystem(Cluster.hadoopConf(spark));
        return new ReplacedFolder(system, system.makeQualified(new Path(path)), METADATA);
    }

    /** Where a part of a saved stage is, which after an overwrite that was cut short may be aside. */
    static String entry(SparkSession spark, String path, String name) {
        try {
            return folder(spark, path).entry(name).toString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Gives a model's provenance the tables of coefficients and effects that were saved with it, if any. */
    static Provenance restore(Provenance provenance, SparkSession spark, String path) {
        try {
            for (String name : List.of(COEFFICIENTS, EFFECTS)) {
                Path table = new Path(entry(spark, path, name));
                if (folder(spark, path).holds(table)) {
                    provenance.keep(table(spark, table.toString()));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return provenance;
    }

    static Dataset<Row> models(SparkSession spark, String path) {
        return table(spark, entry(spark, path, DATA));
    }

    static Dataset<Row> scores(SparkSession spark, String path) {
        return table(spark, entry(spark, path, SCORES));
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
        try {
            ReplacedFolder folder = folder(spark, path);
            FileSystem system = folder.system();
            Path file = new Path(folder.entry(METADATA), PART);
            // Spark's own writers give the file a longer name.
            var parts = system.globStatus(file.suffix("*"));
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
            ReplacedFolder folder = folder(sparkSession(), path);
            if (sources.stream()
                    .anyMatch(
                            source -> isInside(URI.create(source), folder.path().toUri()))) {
                throw new InputException("this model reads its tables from " + path
                        + ", so saving it there would destroy it; save it elsewhere");
            }
            if (shouldOverwrite()
                    && folder.system().exists(folder.path())
                    && folder.system().getFileStatus(folder.path()).isDirectory()) {
                replace(folder);
            } else {
                super.save(path);
            }
        }

        /** A port may be left out of either name, so only the hosts or buckets are compared. */
        private static boolean isInside(URI file, URI folder) {
            return host(file).equalsIgnoreCase(host(folder)) && file.getPath().startsWith(folder.getPath() + "/");
        }

        private static String host(URI uri) {
            return Objects.requireNonNullElse(uri.getAuthority(), "").replaceFirst(":\\d+$", "");
        }

        /** Spark's own overwrite deletes the earlier stage before it writes anything. */
        private void replace(ReplacedFolder folder) throws IOException {
            try (FolderLock lock = new FolderLock(folder.system(), folder.path());
                    Closeable cleanUp = folder::clearStaging) {
                folder.settle();
                Path staging = folder.newStaging();
                saveImpl(staging.toString());
                folder.replace(folder.entries(folder.path()), staging);
            }
        }

        @Override
        public void saveImpl(String path) {
            Path file = new Path(new Path(path, METADATA), PART);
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
