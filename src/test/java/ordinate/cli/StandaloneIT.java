package ordinate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import ordinate.Sparks;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built jar on a standalone Master with two Workers, through the scripts that users run. */
@Timeout(300)
class StandaloneIT {
    private static final int POINTS = 12;
    private static final String STRICT = String.join(
            " --conf spark.",
            "",
            "serializer=org.apache.spark.serializer.KryoSerializer",
            "kryo.registrationRequired=true",
            "kryoserializer.buffer.max=8m",
            "driver.maxResultSize=8m");

    @TempDir
    static Path folder;

    private static Process cluster;
    private static int port;
    private static String master;
    private static double[] expected;

    @BeforeAll
    static void start() throws Exception {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        cluster = new ProcessBuilder("scripts/cluster", String.valueOf(port))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        SplittableRandom random = new SplittableRandom(1);
        try (Writer out = Files.newBufferedWriter(folder.resolve("data.svm"))) {
            for (int i = 0; i < 20_000; i++) {
                StringBuilder line = new StringBuilder();
                double score = random.nextGaussian();
                for (int j = random.nextInt(1, 8); j < 200; j += random.nextInt(1, 8)) {
                    float value = (float) random.nextGaussian();
                    score += j < 60 ? value : 0;
                    line.append(' ').append(j).append(':').append(value);
                }
                out.write((score > 0 ? "1" : "0") + line + "\n");
            }
        }
        sweep(folder + "/data.svm", folder + "/local", (line, driver) -> {}, "--master local[2]");
        expected = objectives(folder.resolve("local"));
        master = "--master " + cluster.inputReader(UTF_8).readLine() + " --conf spark.driver.host=127.0.0.1";
    }

    @AfterAll
    static void stop() throws InterruptedException {
        List<ProcessHandle> started = cluster.descendants().toList();
        cluster.destroy();
        cluster.waitFor();
        started.forEach(ProcessHandle::destroyForcibly);
    }

    /** Runs a sweep, shows the watcher each line that it prints, and returns them all with the exit code last. */
    private static String sweep(String input, String output, BiConsumer<String, Process> watcher, String flags)
            throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of("scripts/ordinate", "sweep", "--input", input, "--output", output));
        command.addAll(List.of(
                ("--loss logistic --num-folds 3 --reg-param-min-ratio 0.01 --output-format json --num-reg-params "
                                + POINTS + " " + flags)
                        .split(" ")));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        Process driver = builder.start();
        StringBuilder printed = new StringBuilder();
        driver.inputReader(UTF_8).lines().forEach(line -> {
            printed.append(line).append('\n');
            watcher.accept(line, driver);
        });
        return printed + "exit " + driver.waitFor();
    }

    private static double[] objectives(Path output) throws IOException {
        List<JsonNode> rows = new ArrayList<>();
        try (Stream<Path> files = Files.list(output.resolve("path"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".json")).toList()) {
                rows.addAll(new ObjectMapper()
                        .readerFor(JsonNode.class)
                        .<JsonNode>readValues(file.toFile())
                        .readAll());
            }
        }
        assertThat(rows)
                .hasSize(POINTS)
                .allMatch(row -> row.get("status").asText().equals("OPTIMAL"));
        return rows.stream()
                .mapToDouble(row -> row.get("objective").asDouble())
                .sorted()
                .toArray();
    }

    private static void assertSameResult(String printed, Path output) throws IOException {
        assertThat(printed).endsWith("exit 0");
        assertThat(objectives(output)).containsExactly(expected, within(1e-6));
    }

    @Test
    void strictSettingsChangeNothingAndThePluginPublishes() throws Exception {
        Path metrics = Files.createDirectory(folder.resolve("metrics"));
        String flags = String.join(
                        " --conf spark.",
                        master + STRICT,
                        "plugins=ordinate.spark.OrdinatePlugin",
                        "metrics.conf.executor.sink.csv.class=org.apache.spark.metrics.sink.CsvSink",
                        "metrics.conf.executor.sink.csv.period=1",
                        "metrics.conf.executor.sink.csv.directory=" + metrics,
                        "speculation=true",
                        "speculation.multiplier=0",
                        "speculation.quantile=0",
                        "speculation.interval=10ms",
                        "speculation.minTaskRuntime=0",
                        "speculation.efficiency.enabled=false",
                        "locality.wait=0")
                + logEventsIn(folder.resolve("strict-events"));
        assertSameResult(
                sweep(folder + "/data.svm", folder + "/strict", (line, driver) -> {}, flags), folder.resolve("strict"));
        assertThat(taskStarts(events(folder.resolve("strict-events"))))
                .anyMatch(line -> line.contains("\"Speculative\":true"));
        for (String name : List.of("solves", "epochs", "matrixBytes")) {
            try (Stream<Path> files = Files.list(metrics)) {
                assertThat(files.filter(file -> file.toString().endsWith("OrdinatePlugin." + name + ".csv"))
                                .map(file -> org.assertj.core.util.Files.contentOf(file.toFile(), UTF_8)))
                        .as(name)
                        .anyMatch(lines -> lines.matches("(?s).*,[1-9]\\d*\\s*"));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"broadcast,] assembling,] solving", "rows,] preparing,] solving", "columns,] assembling,] gathering"})
    void executorsDieDuringAssemblyAndDuringSolving(String strategy, String first, String second) throws Exception {
        Set<String> stages = new HashSet<>(Set.of(first, second));
        List<Boolean> killed = new ArrayList<>();
        String printed = sweep(
                folder + "/data.svm",
                folder + "/" + strategy,
                (line, driver) -> {
                    if (stages.removeIf(line::contains)) {
                        anExecutor().ifPresent(executor -> killed.add(executor.destroyForcibly()));
                    }
                },
                master + STRICT + " --strategy " + strategy);
        assertThat(killed).as(printed).containsExactly(true, true);
        assertSameResult(printed, folder.resolve(strategy));
    }

    @Test
    void passesRunOnTheExecutorThatHasTheirRows() throws Exception {
        Sparks.session()
                .read()
                .format("libsvm")
                .load(folder + "/data.svm")
                .repartition(8)
                .write()
                .parquet(folder + "/parts.parquet");
        String flags =
                master + " --strategy rows --conf spark.sql.files.maxPartitionBytes=2m --conf spark.locality.wait=1min"
                        + " --conf spark.cores.max=2 --conf spark.scheduler.minRegisteredResourcesRatio=1"
                        // A task that reads only a shuffle would else prefer a host, and count as NODE_LOCAL.
                        + " --conf spark.shuffle.reduceLocality.enabled=false"
                        + " --conf spark.eventLog.logBlockUpdates.enabled=true"
                        + logEventsIn(folder.resolve("events"));
        assertSameResult(
                sweep(folder + "/parts.parquet", folder + "/near", (line, driver) -> {}, flags),
                folder.resolve("near"));
        List<String> events = events(folder.resolve("events"));
        assertThat(events).anyMatch(line -> line.contains("CoalescedRDD"));
        assertThat(taskStarts(events)).isNotEmpty().allMatch(line -> line.contains("PROCESS_LOCAL"));
        // A pass merges partitions, which must not draw the cached row blocks onto one executor.
        Pattern stored =
                Pattern.compile("BlockUpdated.*\"Executor ID\":\"(\\d+)\".*\"Block ID\":\"rdd_(\\d+)_(\\d+)\"");
        Map<String, Map<String, String>> holders = new HashMap<>();
        events.stream()
                .map(stored::matcher)
                .filter(Matcher::find)
                .forEach(block -> holders.computeIfAbsent(block.group(2), cache -> new HashMap<>())
                        .putIfAbsent(block.group(3), block.group(1)));
        assertThat(holders.values().stream().filter(cache -> cache.size() >= 8))
                .hasSizeGreaterThan(1)
                .allMatch(cache -> Set.copyOf(cache.values()).size() == 2);
    }

    /** The flags that write Spark's event log to a new folder. */
    private static String logEventsIn(Path events) throws IOException {
        return String.join(
                " --conf spark.eventLog.",
                "",
                "enabled=true",
                "compress=false",
                "rolling.enabled=false",
                "dir=" + Files.createDirectory(events));
    }

    private static List<String> events(Path events) throws IOException {
        try (Stream<Path> files = Files.list(events)) {
            return Files.readAllLines(files.filter(file -> !file.toString().endsWith(".crc"))
                    .findFirst()
                    .orElseThrow());
        }
    }

    private static Stream<String> taskStarts(List<String> events) {
        return events.stream().filter(line -> line.contains("SparkListenerTaskStart"));
    }

    @Test
    void anExecutorIsDecommissionedAndItsBlocksMigrate() throws Exception {
        List<Boolean> signalled = new ArrayList<>();
        String printed = sweep(
                folder + "/data.svm",
                folder + "/migrated",
                (line, driver) -> {
                    if (signalled.isEmpty() && line.contains("] solving")) {
                        signalled.add(decommission(anExecutor().orElseThrow()));
                    }
                },
                String.join(
                        " --conf spark.",
                        master + " --strategy rows",
                        "decommission.enabled=true",
                        "storage.decommission.enabled=true",
                        "storage.decommission.rddBlocks.enabled=true"));
        assertThat(signalled).as(printed).containsExactly(true);
        assertSameResult(printed, folder.resolve("migrated"));
        try (Stream<Path> logs = Files.walk(Path.of("target/cluster-" + port))) {
            assertThat(logs.filter(file -> file.endsWith("stderr"))
                            .map(file -> org.assertj.core.util.Files.contentOf(file.toFile(), UTF_8)))
                    .noneMatch(log -> log.contains("ClassNotFoundException"));
        }
    }

    private static boolean decommission(ProcessHandle executor) {
        try {
            return new ProcessBuilder("sh", "-c", "kill -s PWR " + executor.pid())
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Optional<ProcessHandle> anExecutor() {
        return cluster.descendants()
                .filter(process -> process.info().commandLine().orElse("").contains("CoarseGrainedExecutorBackend"))
                .min(Comparator.comparing(ProcessHandle::pid));
    }

    @Test
    void dateKeysHoldAcrossTimeZones() throws Exception {
        Sparks.session()
                .range(60)
                .selectExpr("date_add(date'2024-03-01', int(id % 3)) AS day", "id AS x", "id * (1 + id % 3) AS label")
                .write()
                .parquet(folder + "/days");
        String command = String.join(
                " ",
                "scripts/ordinate sweep --key-cols day --reg-params 1,0 --num-folds 2 --tol 1e-12 --input",
                folder + "/days",
                "--output",
                folder + "/by-day",
                master,
                "--conf spark.executor.extraJavaOptions=-Duser.timezone=UTC");
        ProcessBuilder builder =
                new ProcessBuilder(command.split(" ")).inheritIO().redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.environment().putAll(Map.of("TZ", "America/New_York", "SPARK_LOCAL_IP", "127.0.0.1"));
        assertThat(builder.start().waitFor()).isZero();
        assertThat(Sparks.session()
                        .read()
                        .parquet(folder + "/by-day/coefficients")
                        .where("feature = 'x' and standardizedCoefficient > 0 and abs(coefficient - day(day)) < 1e-4")
                        .count())
                .isEqualTo(3);
    }

    @Test
    void theDriverDiesWhileItWrites() throws Exception {
        String run = Files.readString(folder.resolve("local/run.json"));
        String printed = sweep(
                folder + "/data.svm",
                folder + "/local",
                (line, driver) -> {
                    if (line.contains("] saving")) {
                        driver.toHandle().destroyForcibly();
                    }
                },
                master + " --overwrite --elastic-net-param 0.5");
        assertThat(printed).contains("] writing").endsWith("exit 137");
        assertThat(folder.resolve("local/run.json")).hasContent(run);
        assertThat(objectives(folder.resolve("local"))).containsExactly(expected);
    }

    @Test
    void clusterDeployModeReadsAndWritesHdfs() throws Exception {
        try (MiniDFSCluster hdfs = new MiniDFSCluster.Builder(
                        new Configuration(), folder.resolve("hdfs").toFile())
                .build()) {
            var files = hdfs.getFileSystem();
            files.copyFromLocalFile(onHadoop(folder + "/data.svm"), onHadoop("/data.svm"));
            String printed = sweep(
                    hdfs.getURI() + "/data.svm",
                    hdfs.getURI() + "/out",
                    (line, driver) -> {},
                    master + " --deploy-mode cluster --conf spark.standalone.submit.waitAppCompletion=true");
            files.copyToLocalFile(onHadoop("/out"), onHadoop(folder + "/copied"));
            assertSameResult(printed, folder.resolve("copied"));
        }
    }

    private static org.apache.hadoop.fs.Path onHadoop(String name) {
        return new org.apache.hadoop.fs.Path(name);
    }
}
