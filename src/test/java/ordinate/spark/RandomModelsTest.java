package ordinate.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import ordinate.Sparks;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.model.RandomModels;
import ordinate.model.Reference;
import ordinate.model.design.Fit;
import ordinate.model.loss.HuberLoss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Status;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The central promise once more, through the Estimators' Params and under each strategy. */
class RandomModelsTest {
    private static Dataset<Row> frame(Reference model) {
        return Sparks.frame(
                "features array<double>, label double, weight double, offset double",
                IntStream.range(0, model.y().length)
                        .mapToObj(i -> Sparks.row(
                                model.x()[i],
                                model.y()[i],
                                model.weights()[i],
                                model.offsets().length == 0 ? 0 : model.offsets()[i]))
                        .toArray(Object[][]::new));
    }

    private static OrdinateEstimator<?> estimator(Reference model) {
        ModelSpec spec = model.spec();
        OrdinateEstimator<?> estimator = spec.loss().classifies() ? new OrdinateClassifier() : new OrdinateRegressor();
        estimator
                .setLoss(spec.loss().name())
                .setWeightCol("weight")
                .setElasticNetParam(spec.penalty().mix())
                .setFitIntercept(spec.fitIntercept())
                .setStandardization(spec.standardization());
        if (model.offsets().length > 0) {
            estimator.setOffsetCol("offset");
        }
        if (spec.loss() instanceof HuberLoss huber) {
            estimator.setHuberDelta(huber.delta());
        }
        if (spec.loss() instanceof QuantileLoss pinball) {
            estimator.setQuantile(pinball.quantile());
        }
        if (spec.penalty().net().factors().length > 0) {
            estimator.setPenaltyFactors(spec.penalty().net().factors());
        }
        if (spec.constraints().hasBounds()) {
            estimator
                    .setLowerBounds(spec.constraints().lowerBounds())
                    .setUpperBounds(spec.constraints().upperBounds());
        }
        if (spec.penalty().featureGroups().length > 0) {
            estimator.setFeatureGroups(spec.penalty().featureGroups());
        }
        if (spec.penalty().groupOutputs()) {
            estimator.setGroupOutputs(true);
        }
        if (spec.penalty().hasTv()) {
            estimator
                    .setTvShape(spec.penalty()
                            .part(Penalty.Variation.class)
                            .orElseThrow()
                            .shape())
                    .setTvWeight(spec.penalty()
                            .part(Penalty.Variation.class)
                            .orElseThrow()
                            .weight());
        }
        if (spec.constraints().hasRows()) {
            estimator
                    .setConstraintMatrix(spec.constraints().matrix())
                    .setConstraintLower(spec.constraints().rowLowers())
                    .setConstraintUpper(spec.constraints().rowUppers());
        }
        return estimator;
    }

    @ParameterizedTest
    @CsvSource({"broadcast,0", "rows,100", "columns,200"})
    void anIndependentOptimumConfirmsEveryFit(String strategy, int firstSeed) {
        for (int seed = firstSeed; seed < firstSeed + 16; seed++) {
            Reference model = RandomModels.draw(seed);

            double regParam = List.of(0.3, 0.05, 0.01).get(seed % 3);
            Fit fit = Tables.fit(estimator(model)
                    .setStrategy(strategy)
                    .setRegParam(regParam)
                    .path(frame(model))
                    .head());
            String which = "seed " + seed + ": " + fit.outcome();
            assertThat(fit.outcome().status()).as(which).isEqualTo(Status.OPTIMAL);
            double objective = model.objective(regParam, Reference.point(fit));
            assertThat(fit.outcome().objective()).as(which).isCloseTo(objective, within(1e-9 * (1 + objective)));
            assertThat(fit.outcome().gap())
                    .as(which)
                    .isLessThanOrEqualTo(1e-6 * RandomModels.nullObjective(model) + 1e-13);
            assertThat(objective - model.minimum(regParam))
                    .as(which)
                    .isLessThanOrEqualTo(fit.outcome().gap() + 1e-11);
        }
    }
}
