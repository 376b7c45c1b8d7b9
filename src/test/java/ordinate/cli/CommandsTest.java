package ordinate.cli;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    private static final String CANCER =
            "--input examples/data/breast-cancer.svm --loss logistic --num-reg-params 5 --reg-param-min-ratio 0.01";

    @TempDir
    Path folder;

    @Test
    void aSweepsModelPredicts() throws IOException {
        Run.of("sweep --params conf/params.json", CANCER, "--grid elasticNetParam=0.5,1 --output", folder + "/sweep")
                .succeeds();
        assertThat(session().read().parquet(folder + "/sweep/scores").count()).isEqualTo(10);
        assertThat(Files.readString(folder.resolve("sweep/run.json"))).contains("\"broadcast\"");
        Run.of(
                        "predict --input examples/data/breast-cancer.svm --output-format json --model",
                        folder + "/sweep/model",
                        "--output",
                        folder + "/scored")
                .succeeds();
        assertThat(session()
                        .read()
                        .json(folder + "/scored/predictions")
                        .where("prediction = label")
                        .count())
                .isGreaterThan(540);
    }

    @Test
    void solveTakesAFolder() throws IOException, InterruptedException {
        Run.of("solve --input examples/problems --output", folder + "/out").succeeds();
        assertThat(values(session().read().parquet(folder + "/out/solutions").where("status = 'OPTIMAL'"), "name"))
                .containsExactlyInAnyOrder("diet.mps", "portfolio.json");
        assertThat(render(folder.resolve("out/report.html")))
                .contains("<svg", "diet.mps")
                .doesNotContain("NaN");
    }

    @Test
    void problemsMayBeCompressedOrNameTablesOfTriplets() throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("diet.mps.gz")))) {
            Files.copy(Path.of("examples/problems/diet.mps"), out);
        }
        frame("row int, col int, value double", row(0, 0, 1.0), row(1, 0, 1.0))
                .repartition(2)
                .write()
                .parquet(folder + "/ones");
        // The mean of 1 and 3 leaves squares of 2.
        Path mean = Files.writeString(folder.resolve("mean.json"), """
     {"N": 1, "f": "square", "Af": {"shape": [2, 1], "path": "ones"}, "bf": [1, 3]}""");
        Run.of("solve --input examples/problems/diet.mps", folder + "/diet.mps.gz", mean, "--output", folder + "/out")
                .succeeds();
        double[] objectives =
                doubles(session().read().parquet(folder + "/out/solutions").sort("name"), "objective");
        assertThat(objectives).containsExactly(new double[] {objectives[1], objectives[0], 2}, within(1e-5));
    }

    @Test
    void theReportOfManyKeysStaysSmallAndShowsTheFailures() throws IOException, InterruptedException {
        sample(15_001, 3)
                .selectExpr("int(id / 3) AS store", "label", "features")
                .write()
                .parquet(folder + "/in");
        assertThat(Run.of(
                                "path --key-cols store --num-reg-params 2 --input",
                                folder + "/in",
                                "--output",
                                folder + "/out")
                        .code())
                .isEqualTo(3);
        assertThat(Files.size(folder.resolve("out/report.html"))).isLessThan(2_000_000);
        assertThat(render(folder.resolve("out/report.html"))).contains("<svg", "INVALID_INPUT", "at least two rows");
    }

    @Test
    void aBrokenProblemIsNamedBeforeAnySolve() throws IOException {
        Run.of(
                        "solve --input examples/problems",
                        Files.writeString(folder.resolve("broken.json"), "{\"N\": 2, \"g\": \"abss\"}"),
                        "--output",
                        folder + "/out")
                .isRefusedWith("broken.json", "abss");
        assertThat(folder.resolve("out/solutions")).doesNotExist();
    }

    @Test
    void anUncertifiedResultIsWrittenAndExitsWith3() {
        assertThat(Run.of("path --max-iter 1", CANCER, "--output", folder + "/out")
                        .code())
                .isEqualTo(3);
        assertThat(values(session().read().parquet(folder + "/out/path"), "status"))
                .hasSize(5)
                .contains("ITERATION_LIMIT");
    }

    @Test
    void theLastLineSaysSoIfOnlyTheFoldsAreUncertified() throws IOException {
        // The two folds pull in opposite ways, so the null model is optimal on all the rows and on neither fold.
        Path input = Files.writeString(folder.resolve("in.csv"), "label,x,fold\n1,1,0\n2,2,0\n2,1,1\n1,2,1\n");
        Run run = Run.of("sweep --fold-col fold --max-iter 0 --reg-param 0.01 --input", input);
        assertThat(run.code()).isEqualTo(3);
        assertThat(run.out().lines().toList())
                .last()
                .asString()
                .startsWith("NOT OPTIMAL")
                .doesNotContain("is OPTIMAL");
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void separableClassesWithoutAPenaltyAreWarnedOf(String strategy) throws IOException {
        Run run = Run.of(
                "path --loss logistic --reg-param 0 --strategy",
                strategy,
                "--input",
                Files.writeString(folder.resolve("apart.svm"), "1 1:1\n1 1:2\n0 1:-1\n0 1:-2\n"));
        assertThat(run.err()).contains("warning", "no optimum exists");
    }

    @Test
    void earlierOutputAndOtherFilesSurvive() throws IOException {
        Path out = folder.resolve("out");
        Run.of("path", CANCER, "--output", out).succeeds();
        String first = Files.readString(out.resolve("run.json"));
        Files.writeString(out.resolve("notes.txt"), "mine");
        Run.of("path", CANCER, "--output", out).isRefusedWith("--overwrite");
        Run.of("path --overwrite --penalty-factors 1,1", CANCER, "--output", out)
                .isRefusedWith("penaltyFactors");
        Run.of("path --overwrite --label-col gap --feature-cols regParam --input", out + "/path", "--output", out)
                .isRefusedWith("which this run reads");
        assertThat(out.resolve("run.json")).hasContent(first);
        Run.of("solve --overwrite --input examples/problems --output", out).succeeds();
        assertThat(out.resolve("notes.txt")).hasContent("mine");
        assertThat(out.resolve("path")).doesNotExist();
    }

    @Test
    void keysAndNamesStayTextInCsvAndInTheReport() throws IOException, InterruptedException {
        String name = "=<script>document.title='taken'</script>";
        sample(60, 3)
                .selectExpr("if(id % 2 = 0, '=1+1', '@<b>x') AS store", "label", "kind")
                .withColumnRenamed("kind", name)
                .write()
                .parquet(folder + "/in");
        Run.of(
                        "sweep --output-format csv --key-cols store --num-reg-params 3 --input",
                        folder + "/in",
                        "--output",
                        folder + "/keyed")
                .succeeds();
        Dataset<Row> vectors = session().read().option("header", true).csv(folder + "/keyed/path-vectors");
        assertThat(vectors.collectAsList().toString())
                .contains("'=1+1", "'@<b>x", "'=<script>")
                .doesNotContain(",=", "[=");
        Run.of(
                        "sweep --num-reg-params 9 --feature-cols",
                        name,
                        "--input",
                        folder + "/in",
                        "--output",
                        folder + "/plain")
                .succeeds();
        assertThat(render(folder.resolve("plain/report.html")))
                .contains("<svg", "&lt;script&gt;")
                .doesNotContain("<title>taken", "NaN", "src=\"http");
    }

    /** The page as Chromium has it after loading. */
    private String render(Path page) throws IOException, InterruptedException {
        Optional<Path> browser = Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                .map(place -> Path.of(place, "chromium"))
                .filter(Files::isExecutable)
                .findFirst();
        Assumptions.assumeTrue(browser.isPresent(), "Chromium is not installed");
        Path dom = folder.resolve("dom.html");
        new ProcessBuilder(
                        browser.get().toString(),
                        "--headless",
                        "--no-sandbox",
                        "--disable-background-networking",
                        "--user-data-dir=" + folder.resolve("profile"),
                        "--dump-dom",
                        page.toUri().toString())
                .redirectOutput(dom.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
        return Files.readString(dom);
    }
}
