package ordinate.cli;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PredictTest {
    private final Dataset<Row> data = sample(40, 3);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "json", "csv"})
    void onePointOfARunPredictsAsItsOwnFit(String format) {
        data.write().parquet(folder + "/in");
        Run.of(
                        "sweep --reg-params 1,0.2,0.01 --tol 1e-12 --output-format",
                        format,
                        "--input",
                        folder + "/in",
                        "--output",
                        folder + "/run")
                .succeeds();
        Run.of(
                        "predict --reg-param 0.2 --input",
                        folder + "/in",
                        "--model",
                        folder + "/run",
                        "--output",
                        folder + "/out")
                .succeeds();
        Dataset<Row> expected =
                new OrdinateRegressor().setRegParam(0.2).setTol(1e-12).fit(data).transform(data);
        assertThat(doubles(session().read().parquet(folder + "/out/predictions").sort("id"), "prediction"))
                .containsExactly(doubles(expected.sort("id"), "prediction"), within(1e-5));
    }

    @Test
    void anEstimatedOverdispersionIsNoGridPoint() throws IOException {
        String training = "k,x,label\na,0,0\na,1,9\na,2,0\nb,0,1\nb,1,20\nb,2,3\n";
        String flags = "--key-cols k --loss negativeBinomial --estimate-dispersion true";
        assertThat(predicted(training, flags, "id,k,x\n1,a,0\n2,b,0\n")).containsExactly(3.0, 8.0);
    }

    @Test
    void aModelOfFixedEffectsAloneIsServed() throws IOException {
        Dataset<Row> table = session().range(6).selectExpr("id", "string(id % 2) AS g", "1 + id % 2 AS label");
        OrdinateRegressor means = new OrdinateRegressor().setFixedEffects("g").setRegParam(0);
        means.fit(table).save(folder + "/model");
        table.write().parquet(folder + "/in");
        Run.of("predict --model " + folder + "/model --input " + folder + "/in --output " + folder + "/out")
                .succeeds();
        assertThat(doubles(session().read().parquet(folder + "/out/predictions").sort("id"), "prediction"))
                .containsExactly(doubles(table, "label"), within(1e-6));
        assertThatThrownBy(() -> means.setFeaturesCol("a,b").fit(table))
                .hasMessageContainingAll("featureCols", "'a,b'");
    }

    /** The predictions for a CSV file with an id, from a path of one point on another. */
    private List<Object> predicted(String training, String flags, String rows) throws IOException {
        Files.writeString(folder.resolve("train.csv"), training);
        Files.writeString(folder.resolve("new.csv"), rows);
        Run.of("path --overwrite --tol 1e-12 --reg-params 100 " + flags + " --input " + folder + "/train.csv --output "
                + folder + "/run");
        Run.of("predict --overwrite --model " + folder + "/run --input " + folder + "/new.csv --output " + folder
                        + "/out")
                .succeeds();
        Dataset<Row> written = session().read().parquet(folder + "/out/predictions");
        return values(written.sort("id").selectExpr("round(prediction, 4) AS prediction"), "prediction");
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "json", "csv"})
    void aKeyThatCouldNotBeFittedPredictsNull(String format) throws IOException {
        String training = "version,x,label\n1.1,0,3\n1.1,1,3\n1.10,0,-1\n1.10,1,-1\n";
        String flags = "--key-cols version --loss poisson --output-format " + format;
        assertThat(predicted(training, flags, "id,version,x\n1,1.1,0\n2,1.10,0\n"))
                .containsExactly(3.0, null);
    }

    @Test
    void keysThatWereTextAreReadAsText() throws IOException {
        String training = "shop,x,label\n007,0,3\n007,1,3\n12,0,5\n12,1,5\n";
        assertThat(predicted(training, "--key-cols shop", "id,shop,x\n1,7,0\n2,12,0\n"))
                .containsExactly(null, 5.0);
    }

    @Test
    void theKeyNaIsNoGapWhereItIsAlsoAFeature() throws IOException {
        String training = "region,x,label\nNA,0,3\nNA,1,3\n,0,5\n,1,5\nEU,0,7\nEU,1,7\n";
        String flags = "--key-cols region --feature-cols region,x --missing impute";
        assertThat(predicted(training, flags, "id,region,x\n1,NA,0\n2,,0\n")).containsExactly(3.0, 5.0);
    }

    @Test
    void anExposureIsReadAsItWasInTraining() throws IOException {
        String training = "x;years;label\n0;2,5;5\n1;1.250;2500\n";
        String flags = "--feature-cols x --exposure-col years --loss poisson";
        assertThat(predicted(training, flags, "id\tx\tyears\n1\t0\t1.250\n")).containsExactly(2500.0);
    }

    @Test
    void aTableIsCheckedWholeBeforeItIsScored() throws IOException {
        OrdinateRegressionModel model = new OrdinateRegressor().setRegParam(0.2).fit(data);
        model.save(folder + "/model");
        data.withColumn("features", functions.expr("if(id = 29, null, features)"))
                .coalesce(1)
                .write()
                .parquet(folder + "/bad");
        Run.of("predict --input", folder + "/bad", "--model", folder + "/model")
                .isRefusedWith("row 30", "'features' is null");

        sample(5, 7)
                .withColumn(
                        "features",
                        functions
                                .udf((Vector x) -> x.toSparse(), SQLDataTypes.VectorType())
                                .apply(functions.col("features")))
                .write()
                .parquet(folder + "/wide");
        assertThat(Run.of("predict --input", folder + "/wide", "--model", folder + "/model")
                        .succeeds()
                        .err())
                .contains("the 4 unseen");
    }

    @Test
    void unseenLevelsAreCountedAndNamed() throws IOException {
        Dataset<Row> towns = session().range(8).selectExpr("concat('t', id % 2) AS town", "1D AS years", "id AS label");
        new OrdinateRegressor()
                .setFeatureCols("town")
                .setLoss("poisson")
                .setExposureCol("years")
                .setMissing("skip")
                .setRegParam(0.1)
                .fit(towns)
                .save(folder + "/model");
        Files.writeString(folder.resolve("new.csv"), "id,town,years\n1, t0,1\n2,t7,1\n3,t8,1\n4,t1,0\n");
        String predict = "predict --model " + folder + "/model --input " + folder + "/new.csv";
        assertThat(Run.of(predict, "--unseen-col novel --output-format csv --output", folder + "/out")
                        .succeeds()
                        .err())
                .contains("add 0 to the score: 2 in 'town'", "no score for 1 of 4 rows");
        Dataset<Row> written = session().read().option("header", true).csv(folder + "/out/predictions");
        assertThat(values(written.sort("id"), "novel")).containsExactly(null, "town", "town", null);
        Run.of(predict, "--unseen-levels error").isRefusedWith("row 2", "'town'", "'t7'");
    }

    /** Each level is in two rows, which are in different blocks, and the levels are too many to list. */
    @Test
    void aColumnIsAnIdOnlyIfNoTwoRowsAnywhereShareAValue() {
        session()
                .range(0, 42_000, 1, 2)
                .selectExpr("concat('r', id) AS receipt", "concat('s', id % 21000) AS store", "id % 3 AS label")
                .write()
                .parquet(folder + "/panel");
        assertThat(Run.of("path --reg-params 1 --input", folder + "/panel")
                        .succeeds()
                        .err())
                .contains("'receipt' differs in every row")
                .doesNotContain("'store' differs");
    }
}
