package ordinate.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.Sparks;
import ordinate.scoring.Scorer;
import ordinate.solver.Status;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.LogListener;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fixed and random effects from a raw table to a scored row. Their numerics are in {@code MixedModelTest}. */
class PoolingTest {
    private static final int SCHOOLS = 24;
    private static final int PUPILS = 6;

    /** A balanced layout, in which schools are numbers. */
    private static Dataset<Row> pupils() {
        SplittableRandom random = new SplittableRandom(3);
        double[] effects =
                DoubleStream.generate(random::nextGaussian).limit(2 * SCHOOLS).toArray();
        return Sparks.frame(
                "school int, area string, age double, income double, country string, label double",
                IntStream.range(0, SCHOOLS * PUPILS)
                        .mapToObj(i -> {
                            int school = i / PUPILS;
                            double age = random.nextGaussian();
                            return Sparks.row(
                                    school,
                                    school % 2 == 0 ? "east" : "west",
                                    age,
                                    random.nextDouble(),
                                    "here",
                                    10
                                            + 2 * effects[school]
                                            + (1 + effects[SCHOOLS + school]) * age
                                            + 0.5 * random.nextGaussian());
                        })
                        .toArray(Object[][]::new));
    }

    private static OrdinateRegressor mixed() {
        return new OrdinateRegressor()
                .setFeatureCols("age", "income")
                .setRandomEffects("school", "school:age")
                .setTol(1e-10);
    }

    private static double[] variances(OrdinateModel model) {
        return Sparks.doubles(model.varianceComponents(), "variance");
    }

    @Test
    void randomInterceptsAloneAreTheShrunkMeansOfTheAnalysisOfVariance() {
        double[] labels = Sparks.doubles(pupils(), "label");
        double[] means = IntStream.range(0, SCHOOLS)
                .mapToDouble(
                        g -> Arrays.stream(labels, g * PUPILS, (g + 1) * PUPILS).sum() / PUPILS)
                .toArray();
        double mean = Arrays.stream(means).sum() / SCHOOLS;
        double within = IntStream.range(0, labels.length)
                        .mapToDouble(i -> Math.pow(labels[i] - means[i / PUPILS], 2))
                        .sum()
                / (labels.length - SCHOOLS);
        double between =
                Arrays.stream(means).map(own -> Math.pow(own - mean, 2)).sum() / (SCHOOLS - 1) - within / PUPILS;

        OrdinateRegressionModel model = new OrdinateRegressor()
                .setRandomEffects("school")
                .setRegParam(0)
                .setTol(1e-10)
                .fit(pupils());
        assertThat(Sparks.values(model.varianceComponents(), "term")).containsExactly("school", "(residual)");
        assertThat(Sparks.values(model.varianceComponents(), "levels")).containsExactly(SCHOOLS, null);
        assertThat(variances(model)).containsExactly(new double[] {between, within}, within(2e-3));
        double share = between / (between + within / PUPILS);
        assertThat(Sparks.doubles(
                        model.transform(Sparks.frame("school long", Sparks.row(3L), Sparks.row(99L))), "prediction"))
                .containsExactly(new double[] {mean + share * (means[3] - mean), mean}, within(1e-3));
    }

    @Test
    void everyStrategyCrossValidatesTheSameModel() {
        OrdinateRegressor regressor = mixed().setNumRegParams(6).setNumFolds(2).setRelaxBlend(0.5);
        OrdinateRegressionModel first = regressor.setStrategy("broadcast").fit(pupils());
        for (String strategy : List.of("rows", "columns")) {
            OrdinateRegressionModel other = regressor.setStrategy(strategy).fit(pupils());
            assertThat(Sparks.values(other.scores(), "status")).containsOnly("OPTIMAL");
            assertThat(variances(other)).containsExactly(variances(first), within(1e-3));
            assertThat(Sparks.doubles(other.scores(), "mean"))
                    .containsExactly(Sparks.doubles(first.scores(), "mean"), within(1e-3));
        }
    }

    @Test
    void givenVariancesAreARidgeOnEachFoldsOwnRows() {
        Dataset<Row> data = pupils().withColumn("held", functions.col("income").lt(0.3));
        OrdinateRegressor regressor =
                mixed().setRandomEffectVariances(Map.of("school", 0.2, "school:age", 0.1, "(residual)", 0.5));
        OrdinateRegressionModel alone = regressor.setRegParam(0.1).fit(data.where("not held"));
        assertThat(variances(alone)).containsExactly(0.2, 0.1, 0.5);
        regressor.clear(regressor.regParam());
        Dataset<Row> scores = regressor
                .setRegParams(1, 0.1)
                .setFoldCol("held")
                .setMetric("rmse")
                .fit(data)
                .scores();
        assertThat(Sparks.doubles(scores, "mean")[1])
                .isCloseTo(alone.evaluate(data.where("held")).rootMeanSquaredError(), within(1e-4));
    }

    @Test
    void theOtherPenaltiesAndConstraintsAreAboutTheSharedFeatures() {
        OrdinateRegressor regressor = mixed().setFixedEffects("area")
                .setRegParam(1e3)
                .setPenaltyFactors(1, 2)
                .setFeatureGroups(7, 7)
                .setTvShape(2)
                .setConstraintMatrix(new double[][] {{1, 1}})
                .setConstraintLower(-1)
                .setLowerBounds(-5, -5)
                .setTol(1e-8);
        OrdinateRegressionModel model = regressor.fit(pupils());
        assertThat(model.certificate().status()).isEqualTo(Status.OPTIMAL);
        OrdinateRegressionModel without = new OrdinateRegressor()
                .setFixedEffects("area")
                .setRandomEffects("school", "school:age")
                .setRegParam(0)
                .setTol(1e-10)
                .fit(pupils());
        assertThat(Sparks.doubles(model.transform(pupils()), "prediction"))
                .containsExactly(Sparks.doubles(without.transform(pupils()), "prediction"), within(1e-2));
    }

    @Test
    void fixedEffectsAreTheLevelsMeansAndAnUnseenOneIsTheMedian() {
        double[] means = Sparks.doubles(pupils().groupBy("school").avg("label").orderBy("school"), "avg(label)");
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setFeatureCols("school", "age")
                .setFixedEffects("school")
                .setRegParam(1e3)
                .setTol(1e-12)
                .fit(pupils());
        assertThat(Sparks.doubles(
                        model.transform(Sparks.frame("school int, age int", Sparks.row(0, 1), Sparks.row(99, 1))),
                        "prediction"))
                .containsExactly(
                        new double[] {means[0], DoubleStream.of(means).sorted().toArray()[SCHOOLS / 2]}, within(1e-4));
        assertThat(model.varianceComponents().count()).isZero();
    }

    @Test
    void savedExportedAndSqlModelsAgree(@TempDir Path folder) throws IOException {
        Dataset<Row> data = pupils().withColumn("age", functions.expr("if(income < 0.1, null, age)"));
        OrdinateRegressionModel model = mixed().setFixedEffects("area")
                .setMissing("impute")
                .setRegParam(0.01)
                .fit(data);
        assertThat(Sparks.values(model.varianceComponents(), "levels")).containsExactly(SCHOOLS, SCHOOLS, null);
        Dataset<Row> scored = data.withColumn("school", functions.col("school").plus(2));
        double[] wanted = Sparks.doubles(model.transform(scored), "prediction");
        model.save(folder.resolve("model").toString());
        OrdinateRegressionModel loaded =
                OrdinateRegressionModel.load(folder.resolve("model").toString());
        assertThat(Sparks.doubles(loaded.transform(scored), "prediction")).containsExactly(wanted);
        assertThat(variances(loaded)).containsExactly(variances(model));
        assertThat(Sparks.doubles(scored.selectExpr(loaded.toSql() + " AS p"), "p"))
                .containsExactly(wanted, within(1e-12));
        loaded.export(folder.resolve("model.json").toString());
        Scorer scorer = Scorer.load(folder.resolve("model.json"));
        assertThat(scored.collectAsList().stream()
                        .mapToDouble(row -> {
                            Map<String, Object> cells = new HashMap<>();
                            Stream.of(scored.columns()).forEach(name -> cells.put(name, row.getAs(name)));
                            return (Double) scorer.predict(cells);
                        })
                        .toArray())
                .containsExactly(wanted, within(1e-12));
    }

    @Test
    void eachKeyHasItsOwnVariances() {
        Dataset<Row> components = new KeyedEstimator(mixed().setRegParam(0))
                .setKeyCols("area")
                .fit(pupils())
                .varianceComponents()
                .where("area = 'west'");
        assertThat(Sparks.values(components, "levels")).containsExactly(SCHOOLS / 2, SCHOOLS / 2, null);
        assertThat(Sparks.doubles(components, "variance"))
                .containsExactly(variances(mixed().setRegParam(0).fit(pupils().where("area = 'west'"))), within(1e-6));
    }

    @Test
    void manySmallKeysArePointedToRandomEffects() {
        Listener listener = new LogListener(Sparks.session());
        Fitting.fit(
                List.of(new KeyedEstimator(
                                new OrdinateRegressor().setFeatureCols("age").setRegParam(0))
                        .setKeyCols("school")),
                pupils(),
                listener);
        assertThat(listener.warnings())
                .anyMatch(warning ->
                        warning.startsWith("24 of 24 keys") && warning.contains("'school' in randomEffects"));
    }

    /** The industries add no rank to the firms, so they must not change the residual variance, which is 1. */
    @Test
    void nestedFixedEffectsOfALargeModelCostNoDegreesOfFreedom() {
        Dataset<Row> panel = Sparks.session()
                .range(0, 1200, 1, 2)
                .selectExpr("id div 2 AS firm", "id div 4 AS industry", "pmod(hash(id), 12) AS year", "randn(1) AS x")
                .selectExpr("*", "x + firm % 7 + sin(year) + randn(20) AS label");
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("x")
                .setRandomEffects("year")
                .setRegParam(0);
        double[] expected = variances(regressor.setFixedEffects("firm").fit(panel));
        assertThat(expected[1]).isCloseTo(1, within(0.15));
        assertThat(variances(regressor.setFixedEffects("firm", "industry").fit(panel)))
                .containsExactly(expected, within(0.05));
    }

    /** In such units, a ridge's automatic grid ends long before the feature has entered. */
    @Test
    void variancesAreEstimatedWhereTheFeaturesAreInTheModel() {
        Dataset<Row> grams = pupils().withColumn("label", functions.expr("100 * (label + 20 * income)"));
        double[] expected = variances(mixed().setRegParam(0).fit(grams));
        OrdinateRegressor ridge =
                mixed().setElasticNetParam(0).setNumRegParams(20).setTol(1e-6);
        double[] given =
                variances(mixed().setRegParams(1e7, 1e6, 1e5, 1e4, 0.01).fit(grams));
        for (double[] found : List.of(variances(ridge.fit(grams)), given)) {
            assertThat(found[2]).isCloseTo(expected[2], within(0.3 * expected[2]));
        }
    }

    @Test
    void aResumedFitKeepsItsVariances(@TempDir Path folder) {
        OrdinateRegressor regressor = mixed().setRegParam(0.01).setCheckpointDir(folder.toString());
        double[] first = variances(regressor.setStrategy("broadcast").fit(pupils()));
        assertThat(variances(regressor.setStrategy("rows").fit(pupils()))).containsExactly(first);
    }

    @Test
    void fitsThatHaveLostTheirVariancesAreNotKept(@TempDir Path folder) throws IOException {
        OrdinateRegressor regressor = mixed().setRegParam(0.01).setCheckpointDir(folder.toString());
        regressor.setStrategy("broadcast").fit(pupils());
        List<Path> stale = pieces(folder, "slices");
        for (Path piece : pieces(folder, "variances")) {
            Files.write(piece, new byte[0]);
        }
        regressor.setStrategy("rows").fit(pupils());
        assertThat(pieces(folder, "slices")).isNotEmpty().doesNotContainAnyElementsOf(stale);
    }

    private static List<Path> pieces(Path checkpoint, String kind) throws IOException {
        try (Stream<Path> files = Files.walk(checkpoint)) {
            return files.filter(file -> file.getParent().endsWith(kind)).toList();
        }
    }

    /** At the start, all the rows of firm 7 lie beyond the bend, so its effect has a slope and no curvature. */
    @Test
    void aFixedEffectFarFromTheOthersIsReachedUnderTheHuberLoss() {
        // Within a firm the errors are symmetric and independent of x, so the fit is the truth.
        Dataset<Row> panel = Sparks.session()
                .range(0, 6000, 1, 2)
                .selectExpr("id div 20 AS firm", "(id div 2) % 10 / 10 AS x", "id % 2 - 0.5 AS error")
                .selectExpr("*", "x / 2 + if(firm = 7, 100, 0) AS truth")
                .selectExpr("*", "truth + error AS label");
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setLoss("huber")
                .setFeatureCols("x")
                .setFixedEffects("firm")
                .setFitIntercept(false)
                .setStrategy("broadcast")
                .setRegParam(0)
                .setTol(1e-12)
                .setMaxIter(100)
                .fit(panel);
        Dataset<Row> scored = model.transform(panel);
        assertThat(Sparks.doubles(scored, "prediction")).containsExactly(Sparks.doubles(scored, "truth"), within(1e-4));
    }

    @Test
    void whatHasNoMeaningIsRefusedByName() {
        Map.<String, UnaryOperator<OrdinateRegressor>>of(
                        "'country' has only one level, 'here'", model -> model.setRandomEffects("country"),
                        "randomEffects: ", model -> model.setRandomEffects("shcool:age"),
                        "'school', which is among", model -> model.setFixedEffects("school"),
                        "levels by itself", model -> model.setRandomEffects("school:school"),
                        "not products such as 'area:age'", model -> model.setFixedEffects("area:age"),
                        "the huber loss is no likelihood", model -> model.setLoss("huber"),
                        "poisson loss has no residual variance",
                                model -> model.setLoss("poisson").setRandomEffectVariances(Map.of("(residual)", 1.0)),
                        "randomEffectVariances: ", model -> model.setRandomEffectVariances(Map.of("area", 1.0)),
                        "no meaning for 'school=3'", model -> model.setPenaltyFactors(Map.of("school=3", 0.0)),
                        "3 entries for 2 features", model -> model.setLowerBounds(0, 0, 0))
                .forEach((message, change) -> assertThatThrownBy(
                                () -> change.apply(mixed().setRegParam(0)).fit(pupils()))
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining(message));
    }
}
