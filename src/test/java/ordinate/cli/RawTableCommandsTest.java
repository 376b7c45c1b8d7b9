package ordinate.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import ordinate.Sparks;
import ordinate.ml.OrdinateRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** CSV files with text, dates and gaps. */
class RawTableCommandsTest {
    private static final String TABLE = """
            id,town,size,day,load,label
            k1,Zürich,1.5,2024-01-01,1,3
            k2,Genève,2,2024-01-02T12:00,NA,1
            k3,Zürich,2.0,2024-01-05,2.5,4
            k4,,1.5,2024-01-03,4,1.5
            k5,Genève,2,2024-01-09,,2
            k6,Zürich,2,2024-01-04,3,#N/A
            """;

    @TempDir
    Path folder;

    private Path file(String text, Charset encoding) throws IOException {
        return Files.write(folder.resolve("table.csv"), text.getBytes(encoding));
    }

    private Run fit(Path input) {
        return Run.of(
                        "path --reg-param 0.1 --elastic-net-param 0 --missing impute --categorical-cols size --overwrite --input",
                        input,
                        "--output",
                        folder + "/out")
                .succeeds();
    }

    private List<String> featureNames() throws IOException {
        return List.of(new ObjectMapper()
                .convertValue(
                        new ObjectMapper()
                                .readTree(folder.resolve("out/run.json").toFile())
                                .get("featureNames"),
                        String[].class));
    }

    @Test
    void everyWayOfSavingGivesTheSameLevels() throws IOException {
        List<String> names = List.of(
                "town=(missing)", "town=Genève", "town=Zürich", "size=1.5", "size=2", "day", "load", "load=(missing)");
        assertThat(fit(file(TABLE, UTF_8)).err())
                .contains("'id' differs in every row", "dropped 1 of 6 rows", "2 in 'load'");
        assertThat(featureNames()).isEqualTo(names);
        fit(file(TABLE.replace(',', ';').replace('.', ','), Charset.forName("windows-1252")));
        assertThat(featureNames()).isEqualTo(names);
        fit(file(Normalizer.normalize(TABLE, Normalizer.Form.NFD).replace(",", " \t "), UTF_16));
        assertThat(featureNames()).isEqualTo(names);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2024/1/$1", "$1.01.2024", "$1 Jan 2024", "$1-JAN-2024", "\"January $1, 2024\""})
    void aDateIsReadInAnyFormThatHasOneMeaning(String form) throws IOException {
        String table = "day,label\n2024-01-02,2\n2024-01-09,9\n2024-01-13,13\n".replaceAll("2024-01-(..)", form);
        Run.of("sweep --reg-param 0 --tol 1e-12 --input", file(table, UTF_8), "--output", folder + "/out")
                .succeeds();
        // 2023-12-31 is day 19,722.
        assertThat(doubles(session().read().parquet(folder + "/out/coefficients"), "coefficient"))
                .containsExactly(new double[] {-19_722, 1}, within(1e-4));
    }

    @ParameterizedTest
    @CsvSource({"%d kg,true", "%d.5cm,true", "%d m²,true", "B%d,false"})
    void numbersWithAUnitBecomeLevelsWithAWarning(String form, boolean warns) throws IOException {
        StringBuilder table = new StringBuilder("load,label\n");
        for (int i = 0; i < 24; i++) {
            table.append(form.formatted(i % 12)).append(',').append(i).append('\n');
        }
        Run run = Run.of("path --reg-param 0.1 --input", file(table.toString(), UTF_8));
        assertThat(run.succeeds().err().contains("'load' holds numbers with a unit"))
                .isEqualTo(warns);
    }

    @Test
    void aLabelThatDoesNotSuitTheLossIsPointedOut() throws IOException {
        Run.of("path --input", file("x,label\n1,low\n2,high\n", UTF_8)).isRefusedWith("line 2", "'low'", "to classify");
        StringBuilder table = new StringBuilder("x,label\n");
        for (int i = 0; i < 30; i++) {
            table.append(i % 4).append(',').append(3 * i).append('\n');
        }
        Run run = Run.of("path --loss multinomial --reg-param 0.1 --input", file(table.toString(), UTF_8));
        assertThat(run.succeeds().err()).contains("'label' has 30 values in 30 rows");
    }

    @Test
    void anIdThatIsNamedAsAFeatureStaysWithAWarning() throws IOException {
        Run run = Run.of(
                "path --reg-param 0.1 --feature-cols id,x --input", file("id,x,label\na,1,1\nb,1,4\nc,2,3\n", UTF_8));
        assertThat(run.succeeds().err()).contains("'id' differs in every row", "take it out of featureCols");
        assertThat(run.out()).contains("4 features");
    }

    @Test
    void predictSaysWhenNothingNamesItsRows() throws IOException {
        Run.of(
                        "sweep --reg-param 0.1 --input",
                        file("x,z,label\n1,0,1\n2,1,4\n3,0,3\n", UTF_8),
                        "--output",
                        folder + "/fit")
                .succeeds();
        String predict = "predict --overwrite --model " + folder + "/fit --output " + folder + "/out --input";
        assertThat(Run.of(predict, file(",x,z\n1,5,0\n", UTF_8)).succeeds().err())
                .contains("add an id column");
        assertThat(Run.of(predict, file("id,x,z\n1,5,0\n", UTF_8)).succeeds().err())
                .doesNotContain("add an id column");
        Path labelled = file("x,z,label\n5,0,1\n", UTF_8);
        assertThat(Run.of(predict, labelled).succeeds().err()).contains("--keep-cols");
        Run keeping = Run.of(predict, labelled, "--keep-cols z").succeeds();
        assertThat(keeping.err()).doesNotContain("add an id column");
        assertThat(keeping.out()).containsPattern("\n *z +label +prediction");
    }

    @Test
    void predictCountsTheGapsThatTrainingDidNotHave() throws IOException {
        Path training = file("x,z,label\n1,0,1\n2,,4\n3,1,3\n4,0,5\n5,1,5\n", UTF_8);
        assertThat(Run.of(
                                "sweep --missing impute --reg-params 0.2,0.1 --num-folds 2 --input",
                                training,
                                "--output",
                                folder + "/fit")
                        .succeeds()
                        .out())
                .contains("half the mean squared error; RMSE");
        assertThat(Run.of("predict --model " + folder + "/fit --input", file("id,x,z\n1,,0\n2,,\n", UTF_8))
                        .succeeds()
                        .err())
                .contains("with no correction: 2 in 'x'\n");
    }

    @Test
    void aSweepPrintsItsFeaturesByName() throws IOException {
        Run run = Run.of("sweep --reg-param 0 --tol 1e-12 --input", file("kind,label\na,1\nb,4\na,1\nb,4\n", UTF_8));
        assertThat(run.succeeds().out()).containsPattern("kind=b +3 +1.5");
    }

    @Test
    void predictTakesTheRawTableAndAgreesWithTransform() throws IOException {
        Path input = file(TABLE, UTF_8);
        Run.of(
                        "sweep --reg-params 0.1 --loss gamma --missing impute --categorical-cols size --penalty-factors day=0 --output-format csv --input",
                        input,
                        "--output",
                        folder + "/out")
                .succeeds();
        Dataset<Row> table = session()
                .read()
                .option("header", true)
                .option("nullValue", "NA")
                .schema("id string, town string, size double, day timestamp_ntz, load double")
                .csv(input.toString());
        double[] expected =
                doubles(OrdinateRegressionModel.load(folder + "/out/model").transform(table), "prediction");
        for (String model : List.of(folder + "/out/model", folder + "/out --reg-param 0.1")) {
            Run.of("predict --overwrite --input", input, "--model", model, "--output", folder + "/scored")
                    .succeeds();
            assertThat(doubles(
                            session()
                                    .read()
                                    .parquet(folder + "/scored/predictions")
                                    .sort("id"),
                            "prediction"))
                    .containsExactly(expected, within(1e-9));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--loss tweedie --label-col premium --exposure-col exposure,Calibration",
        "--loss cox --label-col time --censor-col event --group-col flag,Lift",
        "--loss auto --label-col sex,Calibration"
    })
    void aSweepWritesItsCoefficientsAndChecksThemOnHeldOutRows(String model, String plot) throws IOException {
        String hostile = "=<b>n;\\'";
        Path input = file(
                Files.readString(Path.of("src/test/resources/r/policies.csv")).replace("north", hostile), UTF_8);
        Run.of(
                        "sweep --feature-cols age,region --reg-params 0.02,0.001 --elastic-net-param 0 --output-format json",
                        model,
                        "--input",
                        input,
                        "--output",
                        folder + "/out")
                .succeeds();
        assertThat(Sparks.values(session().read().json(folder + "/out/coefficients"), "feature"))
                .containsExactly("(intercept)", "age", "region=" + hostile, "region=east", "region=south");
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .contains("region==&lt;b&gt;", plot + " on held-out rows", "standardizedCoefficient")
                .doesNotContain("<b>", "NaN");
    }

    /** The numbers are R's, from {@code spells.R}. */
    @Test
    void aCoxSweepWritesItsBaselineAndPredictsSurvival() {
        String input = "src/test/resources/r/spells.csv";
        Run.of(
                        "sweep --loss cox --start-col start --label-col stop --censor-col status --event-value Dead --strata-col site"
                                + " --weight-col weight --feature-cols age,dose --reg-param 0 --num-folds 2 --tol 1e-12 --input",
                        input,
                        "--output",
                        folder + "/out")
                .succeeds();
        assertThat(doubles(
                        session().read().parquet(folder + "/out/baseline").where("site = 'west' AND time = 2"),
                        "cumulativeHazard"))
                .containsExactly(new double[] {0.015319136}, within(1e-6));
        Run.of("predict --survival-times 7 --input", input, "--model", folder + "/out", "--output", folder + "/scored")
                .succeeds();
        assertThat(doubles(
                        session()
                                .read()
                                .parquet(folder + "/scored/predictions")
                                .where("id = 2")
                                .selectExpr("survival[0] AS s"),
                        "s"))
                .containsExactly(new double[] {0.213735952}, within(1e-6));
    }

    @Test
    void whatCannotBeKnownIsRefusedWithItsLine() throws IOException {
        Run.of("path --input", file(TABLE, UTF_8)).isRefusedWith("line 3", "'load'", "impute", "skip");
        Run.of("path --missing skip --input", file(TABLE.replace("2.5", "2.S"), UTF_8))
                .isRefusedWith("line 4", "'2.S'", "categoricalCols");
        Run.of("path --missing skip --input", file(TABLE.replaceAll("2024-01-(..)", "$1/01/2024"), UTF_8))
                .isRefusedWith("line 2", "'01/01/2024'", "2024-12-31");
        Run.of("path --loss cox --input", file(TABLE, UTF_8)).isRefusedWith("--censor-col");
        assertThat(fit(file(TABLE.replace("k3,Z", "k3,z"), UTF_8)).err()).contains("'Zürich' and 'zürich'");
    }

    @Test
    void aSweepPrintsItsVariancesAndItsCsvPathPredicts() throws IOException {
        Path input = file(
                "shop,x,label\n01,1,1\n01,2,2.5\n01,3,3\n02,1,11\n02,2,11.5\n02,3,13\n03,1,5.5\n03,2,6\n03,3,7\n",
                UTF_8);
        Run sweep = Run.of(
                        "sweep --random-effects shop --random-effect-variances shop=1,(residual)=3 --reg-params 9,8 --num-folds 2 --tol 1e-12 --output-format csv --input",
                        input,
                        "--output",
                        folder + "/out")
                .succeeds();
        assertThat(sweep.out()).containsPattern("shop +1 +3\n\\(residual\\) +3");
        Run.of("predict --reg-param 8 --model", folder + "/out", "--input", input, "--output", folder + "/scored")
                .succeeds();
        // With three rows each, the shops are shrunk half way to the mean of all.
        assertThat(Sparks.doubles(
                        Sparks.session()
                                .read()
                                .parquet(folder + "/scored/predictions")
                                .where("label = 11"),
                        "prediction"))
                .containsExactly(new double[] {(35.5 / 3 + 60.5 / 9) / 2}, within(1e-5));
    }
}
