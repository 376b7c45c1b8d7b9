package ordinate.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import ordinate.Sparks;
import ordinate.cli.Main;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.StructField;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever a release offered is still there. Each test describes this build in lines, and looks for the released ones. */
class ReleaseTest {
    private static final Path RELEASED = Path.of("src/test/resources/released");

    /** The words to try on each parameter that takes one of a few. */
    private static final Map<String, String> CHOICES = Map.of(
            "loss",
            "auto squared huber quantile poisson gamma tweedie negativeBinomial cox logistic multinomial hinge squaredHinge",
            "metric",
            "loss rmse mae r2 accuracy auc concordance",
            "missing",
            "error impute skip",
            "ties",
            "efron breslow",
            "selection",
            "best oneStandardError",
            "algorithm",
            "auto pd-cd smart-cd",
            "sampling",
            "auto uniform kink-half cyclic shuffled",
            "strategy",
            "auto broadcast rows columns");

    @Test
    void theJavaApiIsKept() throws IOException {
        JavaApi api = JavaApi.read(Path.of("src/main/java"));
        Set<String> released = released("java.txt", api.declared);
        // An abstract method may gain a default, but a new one would break the implementations that users have.
        assertKept(
                released.stream()
                        .filter(line -> !line.contains(JavaApi.REQUIRES))
                        .toList(),
                api.offered);
        assertThat(api.offered.stream()
                        .filter(line -> line.contains(JavaApi.REQUIRES) && !released.contains(line))
                        .filter(line -> released.contains(line.substring(0, line.indexOf(' ')) + " can be extended")))
                .as("new abstract methods of released interfaces")
                .isEmpty();
    }

    @Test
    void theFlagsAndTheirDefaultsAreKept() throws IOException {
        Set<String> offered = new TreeSet<>();
        if (run("--version").startsWith("ordinate ")) {
            offered.add("--version");
        }
        Matcher commands = Pattern.compile("(?m)^  (\\w+) ").matcher(run("--help"));
        while (commands.find()) {
            String command = commands.group(1);
            // An option's entry starts near the margin, and its wrapped lines further in.
            for (String entry : run(command + " --help").split("\\R {2,6}(?=-)", -1)) {
                Matcher flags = Pattern.compile("\\G(-[\\w-]+)(, )?").matcher(entry);
                Matcher fallback = Pattern.compile("\\(default:(\\S+?)\\)").matcher(entry.replaceAll("(?<=:)\\s+", ""));
                while (flags.find()) {
                    offered.add(command + " " + flags.group(1));
                    if (fallback.find()) {
                        offered.add(command + " " + flags.group(1) + " defaults to " + fallback.group(1));
                    }
                }
            }
        }
        assertKept(released("flags.txt", offered), offered);
    }

    @Test
    void theParametersAndTheirDefaultsAreKept() throws IOException {
        Set<String> offered = new TreeSet<>();
        for (Params stage : List.<Params>of(
                new OrdinateRegressor(), new OrdinateClassifier(), new KeyedEstimator(new OrdinateRegressor()))) {
            for (Param<?> param : stage.params()) {
                String name = stage.getClass().getSimpleName() + " " + param.name();
                offered.add(name
                        + (stage.hasDefault(param)
                                ? " defaults to " + stage.getDefault(param).get()
                                : " has no default"));
                if (CHOICES.containsKey(param.name())) {
                    Arrays.stream(CHOICES.get(param.name()).split(" "))
                            .filter(word -> (Boolean)
                                    stage.getParam(param.name()).isValid().apply(word))
                            .forEach(word -> offered.add(name + " takes " + word));
                }
            }
        }
        assertKept(released("parameters.txt", offered), offered);
    }

    @Test
    void theColumnsAndTheirTypesAreKept(@TempDir Path folder) throws IOException {
        Sparks.sample(60, 3)
                .selectExpr("id % 2 AS store", "binary", "1 - binary AS other", "features")
                .write()
                .parquet(folder + "/in");
        String input = " --input " + folder + "/in";
        String fit = input + " --loss logistic --reg-params 0.1,0.05";
        Set<String> offered = new TreeSet<>();
        offered.addAll(columns(
                folder,
                "sweep",
                "parquet",
                "sweep --num-folds 2 --key-cols store --label-cols binary,other --grid elasticNetParam=0.5,1" + fit));
        for (String format : List.of("parquet", "csv")) {
            offered.addAll(columns(folder, "path", format, "path --label-col binary" + fit));
            offered.addAll(columns(
                    folder, "predict", format, "predict --reg-param 0.1 --model " + folder + "/path.parquet" + input));
            offered.addAll(columns(folder, "solve", format, "solve --input examples/problems/diet.mps"));
        }
        assertKept(released("columns.txt", offered), offered);
    }

    @Test
    void theSavedFoldersAreNeverRewritten() throws IOException, NoSuchAlgorithmException {
        Path saved = RELEASED.resolveSibling("saved");
        Set<String> offered = new TreeSet<>();
        try (Stream<Path> files = Files.walk(saved)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
                offered.add(saved.relativize(file) + " " + HexFormat.of().formatHex(digest, 0, 8));
            }
        }
        assertKept(released("saved.txt", offered), offered);
    }

    /** Runs a command, and describes each column of each table that it writes. */
    private static List<String> columns(Path folder, String name, String format, String command) throws IOException {
        Path output = folder.resolve(name + "." + format);
        run(command + " --output-format " + format + " --output " + output);
        List<String> lines = new ArrayList<>();
        try (var tables =
                Files.newDirectoryStream(output, path -> Files.isDirectory(path) && !path.endsWith("model"))) {
            for (Path table : tables) {
                StructField[] fields = Sparks.session()
                        .read()
                        .format(format)
                        .option("header", true)
                        .load(table.toString())
                        .schema()
                        .fields();
                for (StructField field : fields) {
                    String type =
                            format.equals("csv") ? "" : ": " + field.dataType().simpleString();
                    lines.add(name + " " + format + " " + table.getFileName() + " " + field.name() + type);
                }
            }
        }
        return lines;
    }

    private static String run(String command) {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(printed, true, UTF_8);
        int code = Main.run(command.split(" "), stream, stream, Sparks::session);
        assertThat(code).as(printed.toString(UTF_8)).isZero();
        return printed.toString(UTF_8);
    }

    /** The lines of a listing. When a release is being recorded, this build's are first added to it. */
    private static Set<String> released(String listing, Set<String> current) throws IOException {
        Path file = RELEASED.resolve(listing);
        Set<String> lines = new TreeSet<>(Files.readAllLines(file));
        if (System.getenv("ORDINATE_RECORD_RELEASE") != null) {
            lines.addAll(current);
            Files.write(file, lines);
        }
        assertThat(lines).isNotEmpty();
        return lines;
    }

    private static void assertKept(Collection<String> released, Set<String> offered) {
        assertThat(released.stream().filter(line -> !offered.contains(line)))
                .as("released, but no longer offered")
                .isEmpty();
    }
}
