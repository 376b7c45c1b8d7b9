package ordinate.cli;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
