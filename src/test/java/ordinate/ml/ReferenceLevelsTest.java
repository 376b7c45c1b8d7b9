package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** Putting a reference level at 0 changes no training row's score, and leaves no other row's to chance. */
class ReferenceLevelsTest {
    private final OrdinateRegressor regressor =
            new OrdinateRegressor().setRegParam(0).setTol(1e-14);

    @Test
    void aSquareByLevelWithImputedValuesKeepsItsScores() {
        Dataset<Row> data = session()
                .range(60)
                .selectExpr("if(id % 2 = 0, 'u', 'v') AS a", "if(id % 5 = 0, NULL, id / 20) AS x")
                .selectExpr("*", "nvl(if(a = 'u', 1 + x * x, 2 * x - x * x), if(a = 'u', 7, -4)) AS label");
        OrdinateRegressionModel model = regressor
                .setFeatureCols("a", "x")
                .setInteractions("a:x", "x:x", "a:x:x")
                .setMissing("impute")
                .fit(data);
        Dataset<Row> scored = model.transform(data);
        assertThat(doubles(scored, "prediction")).containsExactly(doubles(scored, "label"), within(1e-4));
    }

    @Test
    void aLevelThatAKeyLacksIsScoredAsItsFirst() {
        Dataset<Row> data = session().sql("""
                SELECT * FROM VALUES ('A', 'a', 2), ('A', 'a', 2), ('A', 'b', 10), ('B', 'b', 5), ('B', 'c', 9), ('B', 'c', 9)
                AS t(site, kind, label)""");
        KeyedModel model = new KeyedEstimator(regressor.setFeatureCols("kind"))
                .setKeyCols("site")
                .fit(data);
        Dataset<Row> fresh = session().sql("""
                SELECT * FROM VALUES ('A', 'a'), ('A', 'b'), ('A', 'c'), ('A', 'new'), ('B', 'a'), ('B', 'b'), ('B', 'c'), ('B', 'new')
                AS t(site, kind)""");
        assertThat(doubles(model.transform(fresh).orderBy("site", "kind"), "prediction"))
                .containsExactly(new double[] {2, 10, 2, 2, 5, 5, 9, 5}, within(1e-5));
    }
}
