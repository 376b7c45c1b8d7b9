package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import ordinate.spark.cluster.Listener;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** The strings of a DataFrame are read as the cells of a CSV file are. */
class TextColumnsTest {
    private final List<String> warnings = new ArrayList<>();

    private static Dataset<Row> table(String columns, String rows) {
        return session().sql("SELECT * FROM VALUES " + rows + " AS t(" + columns + ")");
    }

    private static OrdinateRegressor regressor(String... features) {
        return new OrdinateRegressor().setFeatureCols(features).setRegParam(0).setTol(1e-14);
    }

    private OrdinateRegressionModel fit(OrdinateRegressor regressor, Dataset<Row> data) {
        Listener listener = new Listener() {
            @Override
            public void warn(String message) {
                warnings.add(message);
            }
        };
        return (OrdinateRegressionModel)
                Fitting.fit(List.of(regressor), data, listener).get(0);
    }

    @Test
    void valuesAreReadAndTheModelKeepsTheirFormats() {
        // The label is 100 rate + days since 2020-02-01 + size / 1000.
        Dataset<Row> data = table("rate, day, size, label", """
                ('0%', '1/2/2020', '0', 0), ('12.5%', '1/2/2020', '0', 12.5), ('0%', '21/2/2020', '0', 20),
                ('0%', '1/2/2020', '1,500.0', 1.5), ('NULL', '1/2/2020', '?', 99)""");
        OrdinateRegressionModel model = fit(regressor("rate", "day", "size").setMissing("skip"), data);
        assertThat(model.coefficients().toArray()).containsExactly(new double[] {100, 1, 0.001}, within(1e-6));
        assertThat(warnings).hasSize(2).anyMatch(warning -> warning.contains("'size' holds numbers as text"));
        Dataset<Row> fresh = table("rate, day, size", "('1%', '3/2/2020', '2,000')");
        assertThat(doubles(model.transform(fresh), "prediction")).containsExactly(new double[] {5}, within(1e-5));
        assertThat(doubles(fresh.selectExpr(model.toSql() + " AS p"), "p"))
                .containsExactly(new double[] {5}, within(1e-5));
        assertThat(model.summary().numInstances()).isEqualTo(4);
    }

    @Test
    void aNumberThatMarksAMissingValueDoesSoBesideVectors() {
        Dataset<Row> data = table("features, shift, label", """
                (array(0d), 1, 1), (array(1d), 0, 2), (array(2d), 1, 5), (array(3d), 0, -999), (array(4d), -999, 0)""");
        OrdinateRegressor regressor = regressor().setOffsetCol("shift").setMissingValues("-999");
        assertThatThrownBy(() -> regressor.fit(data)).hasMessageContainingAll("row 4", "'label'", "-999");
        OrdinateRegressionModel model = regressor.setMissing("skip").fit(data);
        assertThat(model.coefficients().toArray()).containsExactly(new double[] {2}, within(1e-6));
        Dataset<Row> marked = data.where("shift = -999");
        assertThat(model.transform(marked).select("prediction").head().isNullAt(0))
                .isTrue();
        assertThat(marked.selectExpr(model.toSql()).head().isNullAt(0)).isTrue();
    }

    @Test
    void aNumberThatMarksAMissingValueDoesSoInEveryRole() {
        // The label is 2 x + shift wherever nothing is missing.
        Dataset<Row> data = table("x, shift, weight, label", """
                (0, 1, 1, 1), (1, 0, 1, 2), (2, 1, 1, 5), (3, 0, 1, -999), (4, -999, 1, 0), (5, 0, -999, 0), (-999, 0, 1, 0)""");
        OrdinateRegressor regressor =
                regressor("x").setOffsetCol("shift").setWeightCol("weight").setMissingValues("-999");
        assertThatThrownBy(() -> regressor.fit(data)).hasMessageContainingAll("row 4", "'label'", "-999", "skip");
        OrdinateRegressionModel model = regressor.setMissing("skip").fit(data);
        assertThat(model.coefficients().toArray()).containsExactly(new double[] {2}, within(1e-6));
        assertThat(model.summary().numInstances()).isEqualTo(3);
        Dataset<Row> marked = table("x, shift", "(1, -999)");
        assertThat(model.transform(marked).where("prediction IS NOT NULL").count())
                .isZero();
        assertThat(marked.selectExpr(model.toSql()).head().isNullAt(0)).isTrue();

        Dataset<Row> claims = table("x, years, label", "(0, 1, 1), (1, 2, 6), (1, -999, 50)");
        OrdinateRegressor rates =
                regressor("x").setLoss("poisson").setExposureCol("years").setMissingValues("-999");
        assertThat(rates.setMissing("skip").fit(claims).coefficients().toArray())
                .containsExactly(new double[] {Math.log(3)}, within(1e-6));
    }

    @Test
    void whatCannotBeReadIsRefusedWithItsRowAndTheParameter() {
        Dataset<Row> data =
                table("x, day, label", "('1', '1/2/2020', 0), ('2', '2/2/2020', 31), ('n.d.', '2/2/2020', 31)");
        assertThatThrownBy(() -> regressor("x").fit(data))
                .hasMessageContainingAll("row 3", "'x'", "'n.d.'", "missingValues", "categoricalCols");
        assertThatThrownBy(() -> regressor("day").fit(data)).hasMessageContainingAll("'1/2/2020'", "dateFormat");
        assertThatThrownBy(() -> regressor("day").setDateFormat("y.M.d")).hasMessageContaining("yyyy or yy");
        assertThat(regressor("day")
                        .setDateFormat("M/d/yyyy")
                        .fit(data)
                        .coefficients()
                        .toArray())
                .containsExactly(new double[] {1}, within(1e-6));
    }

    @Test
    void levelsThatMayBeMisreadArePointedOut() {
        Dataset<Row> data = table("region, code, flag, label", """
                ('Asia', '250', 'true', 0), ('NA', '250.00', 'false', 1), (NULL, 'V1', 'true', 2), ('Asia', 'V1', 'true', 3)""");
        OrdinateRegressor regressor =
                regressor("region", "code", "flag").setCategoricalCols("code").setRegParam(0.1);
        assertThat(fit(regressor, data).featureNames()).contains("flag=true");
        assertThat(warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("'region' has 'NA'", "missingValues"),
                        warning -> assertThat(warning).contains("'code' has '250' and '250.00'"));
        warnings.clear();
        assertThat(fit(regressor.setMissingValues(), data).featureNames()).contains("region=NA", "region=(missing)");
        assertThat(warnings).hasSize(1);
    }
}
