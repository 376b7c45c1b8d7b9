package ordinate.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import ordinate.ml.export.Exports;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Values;
import ordinate.report.RunFacts;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** One run of a command: its session, parameters, input files and output folder. */
public final class Job implements AutoCloseable {
    final Arguments arguments;
    final SparkSession spark;
    final Configuration conf;
    final Console console;
    final Cluster cluster;
    /** Empty if the input is a table of the catalog, or is left to a source that finds its own files. */
    final List<InputFile> files;

    /** The parameters of the file and the flags. */
    final Map<Setting, Object> given;

    private final PrintStream out;
    private final @Nullable OutputFolder output;
    private final @Nullable OutputTables tables;

    /** @param ownsSession whether the session ends with the command */
    Job(Arguments arguments, SparkSession spark, boolean ownsSession, PrintStream out, PrintStream err)
            throws IOException {
        this.arguments = arguments;
        this.spark = spark;
        this.out = out;
        conf = Cluster.hadoopConf(spark);
        console = new Console(err);
        given = ParamsFile.merge(arguments, conf, console);
        boolean listed = arguments.command() == Command.SOLVE
                || arguments.inputFormat().map(Inputs::isOfFiles).orElse(true);
        files = listed ? InputFiles.list(spark, arguments.inputs()) : List.of();
        tables = arguments
                .text("--output-table")
                .map(prefix ->
                        new OutputTables(spark, prefix, arguments.command(), arguments.overwrites(), ownsSession))
                .orElse(null);
        String folder = arguments.text("--output").orElse(null);
        List<String> read = new ArrayList<>(
                listed ? files.stream().map(file -> file.path().toString()).toList() : arguments.inputs());
        arguments.text("--model").ifPresent(read::add);
        output = folder == null
                ? null
                : new OutputFolder(folder, conf, arguments.command().tables(), arguments.overwrites(), read);
        cluster = new Cluster(spark, console, output == null ? null : output.scratch());
        spark.sparkContext().addSparkListener(console);
    }

    boolean writes() {
        return output != null || tables != null;
    }

    /** Where a part of the output is written, before the whole is committed. */
    private String staged(String name) {
        return Objects.requireNonNull(output).staged(name);
    }

    void save(String name, MLWritable model) {
        if (output == null) {
            console.note("the " + name + " is not a table, so only --output saves it");
            return;
        }
        cluster.stage("write", "saving the " + name, () -> {
            try {
                model.write().session(spark).save(staged(name));
                return name;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** Writes a file, if there is an output folder. */
    void writeFile(String name, Exports.Content content) {
        OutputFolder folder = output;
        if (folder == null) {
            return;
        }
        cluster.stage("write", "writing " + name, () -> {
            try (OutputStream out = folder.create(name)) {
                content.write(out);
                return name;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    void write(String name, Dataset<Row> table, CsvTables.Names names) {
        if (tables != null) {
            tables.add(name, table);
        }
        if (output == null) {
            return;
        }
        cluster.stage("write", "writing " + name, () -> {
            switch (arguments.outputFormat()) {
                case "csv" -> CsvTables.write(table, staged(name), names);
                case "json" -> table.write().option("ignoreNullFields", false).json(staged(name));
                default -> table.write().parquet(staged(name));
            }
            return name;
        });
    }

    /** Those of {@link #parameters(Values)} that the stage has. */
    Map<String, Object> parameters(Params stage) {
        Map<String, Object> parameters = parameters(Values.of(stage));
        parameters.keySet().removeIf(name -> !stage.hasParam(name));
        return parameters;
    }

    /** The value of every parameter that the command takes and that has one. */
    Map<String, Object> parameters(Values values) {
        return values.shown(arguments.command()::takes);
    }

    /**
     * Writes {@code run.json} and the report, and makes the output visible.
     *
     * @param details what {@code run.json} says beside what it says for every command
     */
    void commit(Map<String, Object> parameters, Map<String, Object> details, Function<RunFacts, String> report)
            throws IOException {
        if (tables != null) {
            cluster.stage("write", "writing the tables", tables::commit);
        }
        if (output == null) {
            return;
        }
        Map<String, Double> seconds = cluster.seconds();
        Map<String, Object> versions = RunFacts.versionsOf(spark);
        Map<String, Object> run = new LinkedHashMap<>();
        run.put("formatVersion", RunFile.FORMAT_VERSION);
        run.put("command", arguments.command().word());
        run.put("versions", versions);
        run.put("master", spark.sparkContext().master());
        run.put("input", arguments.origins());
        arguments.text("--where").ifPresent(condition -> run.put("where", condition));
        run.put("outputFormat", arguments.outputFormat());
        run.put("parameters", parameters);
        run.putAll(details);
        run.put("warnings", console.warnings());
        run.put("seconds", seconds);
        output.writeText(
                OutputFolder.REPORT,
                report.apply(new RunFacts(
                        arguments.command().word(),
                        arguments.origins(),
                        parameters,
                        versions,
                        seconds,
                        console.warnings())));
        run.put(RunFile.WRITTEN, output.written());
        output.writeText(
                RunFile.NAME,
                new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(run) + "\n");
        output.commit();
    }

    /** Prints the summary, and where the rest is. */
    void print(String summary) {
        console.finish();
        out.print(summary);
        if (tables != null) {
            out.println("\nWrote the tables " + String.join(", ", tables.names()));
        }
        if (output != null) {
            out.println("\nWrote " + String.join(", ", output.committed()) + " to "
                    + arguments.text("--output").orElseThrow());
        }
    }

    @Override
    public void close() throws IOException {
        console.finish();
        spark.sparkContext().removeSparkListener(console);
        cluster.close();
        if (output != null) {
            output.cleanUp();
        }
    }
}
