package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Loss;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.loss.PoissonLoss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.SquaredLoss;
import ordinate.model.loss.TweedieLoss;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** A verdict is about the coefficients that the user gets, and rests on a true bound. */
class ReturnedModelTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final double[] NONE = {};

    private final SplittableRandom random = new SplittableRandom(11);

    private static Reference model(double[][] x, double[] y, ModelSpec spec) {
        return new Reference(x, y, Dense.filled(y.length, 1), NONE, 0, spec);
    }

    private static Fit fit(Reference model, double regParam) {
        return RandomModels.path(model, Options.defaults().maxIter(50_000)).fit(regParam);
    }

    private static ModelSpec lasso(Loss loss) {
        return ModelSpec.elasticNet(loss, 1, true, true);
    }

    private double[] counts(double[][] x) {
        return Arrays.stream(x)
                .mapToDouble(row -> Math.floor(Math.exp(row[0] + random.nextGaussian())))
                .toArray();
    }

    /** The labels are a combination of the columns, with coefficients that cancel. */
    @Test
    void aConstraintOnNearlyDependentColumnsCostsNoCertainty() {
        for (double distance : new double[] {1e-4, 1e-6, 1e-7}) {
            double[][] x = Randoms.rows(random, 25, 3, 1);
            double[] y = Arrays.stream(x)
                    .mapToDouble(row -> row[0] + row[1] - row[2])
                    .toArray();
            Arrays.stream(x).forEach(row -> row[1] = row[0] + distance * row[1]);
            for (Constraints constraints : List.of(
                    new Constraints(NONE, NONE, new double[][] {{1, 1, 2}}, new double[] {-INF}, new double[] {50}),
                    new Constraints(NONE, NONE, new double[][] {{0, 0, 1}}, new double[] {-1}, new double[] {-1}),
                    Constraints.bounds(new double[] {-INF, -INF, -5}, NONE))) {
                Reference model =
                        model(x, y, new ModelSpec(new SquaredLoss(), Penalty.elasticNet(1), constraints, true, true));
                Fit fit = fit(model, 0);

                assertThat(fit.outcome().status())
                        .as("%s: %s", distance, fit.outcome())
                        .isEqualTo(Status.OPTIMAL);
                assertThat(model.objective(0, Reference.point(fit)))
                        .isLessThan(1e-6 * RandomModels.nullObjective(model));
            }
        }
    }

    @Test
    void aFeatureFarFromZeroIsOptimalOnlyIfItsCoefficientsPredictAsWell() {
        double[] y = IntStream.range(0, 30).mapToDouble(i -> 0.7 * i).toArray();
        for (Loss loss : List.of(new SquaredLoss(), new QuantileLoss(0.4))) {
            for (double origin = 1e3; origin < 9e15; origin *= 10) {
                double first = 3 * origin;
                Reference model = model(
                        IntStream.range(0, 30)
                                .mapToObj(i -> new double[] {first + i})
                                .toArray(double[][]::new),
                        y,
                        lasso(loss));
                Fit fit = fit(model, 0);

                if (origin < 1e9 || fit.outcome().status().isOptimal()) {
                    assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
                    assertThat(model.objective(0, Reference.point(fit)))
                            .as("%s at %s", loss, origin)
                            .isLessThan(1e-6 * RandomModels.nullObjective(model));
                } else {
                    assertThat(fit.outcome().status()).isEqualTo(Status.NUMERICAL_ERROR);
                    assertThat(fit.outcome().message())
                            .as("%s at %s", loss, origin)
                            .contains("subtract a typical value");
                }
            }
        }
    }

    @Test
    void aVanishingOverdispersionGivesThePoissonFit() {
        double[][] x = Randoms.rows(random, 60, 2, 1);
        double[] y = counts(x);
        double limit = model(x, y, lasso(new PoissonLoss())).minimum(0.02);
        for (double overdispersion : new double[] {1e-9, 1e-13, 1e-18, Double.MIN_VALUE}) {
            Outcome outcome = fit(model(x, y, lasso(new NegativeBinomialLoss(overdispersion))), 0.02)
                    .outcome();

            assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
            assertThat(outcome.objective()).isCloseTo(limit, within(1e-5));
        }
        Reference slight = model(x, y, lasso(new NegativeBinomialLoss(5e-4)));
        assertThat(fit(slight, 0.02).outcome().objective()).isCloseTo(slight.minimum(0.02), within(1e-5));
    }

    @Test
    void aToleranceBelowThePrecisionOfDoublesEndsAtThatPrecision() {
        double[][] x = Randoms.rows(random, 60, 2, 1);
        Outcome outcome = RandomModels.path(
                        model(x, counts(x), lasso(new PoissonLoss())),
                        Options.defaults().tol(1e-15))
                .fit(0)
                .outcome();

        assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
        assertThat(outcome.gap()).isBetween(1e-15, 1e-12);
    }

    @Test
    void aLossWhoseRoundingExceedsTheTargetIsANumericalError() {
        double[][] x = Randoms.rows(random, 60, 2, 1);
        double[] y = counts(x);
        double[] distant = Arrays.stream(y).map(count -> 1e15 + count).toArray();
        for (Reference model : List.of(
                model(x, y, lasso(new TweedieLoss(1 + 1e-11))),
                model(x, y, lasso(new TweedieLoss(1 + 1e-15))),
                model(x, distant, lasso(new SquaredLoss())))) {
            Outcome outcome = fit(model, 0.02).outcome();

            assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.NUMERICAL_ERROR);
            assertThat(outcome.message()).contains("rounding", "raise tol");
        }
    }

    /** The truth is a solve to a far smaller gap, in which a coefficient is either clearly there or gone. */
    private void assertExactZeros(Reference model, double... regParams) {
        ModelFitter path = RandomModels.path(model, Options.defaults());
        for (double regParam : regParams) {
            Fit fit = path.fit(regParam);
            double[] truth = RandomModels.path(model, Options.defaults().tol(1e-11))
                    .fit(regParam)
                    .coefficients()
                    .toArray();
            double[] beta = fit.coefficients().toArray();

            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(beta).containsExactly(truth, within(5e-3));
            assertThat(IntStream.range(0, beta.length)
                            .filter(j -> Math.abs(truth[j]) < 1e-9)
                            .mapToDouble(j -> beta[j]))
                    .as("at %s", regParam)
                    .isNotEmpty()
                    .allMatch(coefficient -> coefficient == 0);
        }
    }

    @Test
    void zerosUnderTotalVariationAndConstraintsAreExact() {
        int width = 36;
        double[][] rising = new double[width][width];
        for (int j = 0; j < width; j++) {
            rising[j][j] = 1;
            rising[j][Math.max(0, j - 1)] -= j > 0 ? 1 : 0;
        }
        Constraints ordered = new Constraints(NONE, NONE, rising, new double[width], Dense.filled(width, INF));
        Constraints balanced =
                new Constraints(NONE, NONE, new double[][] {Dense.filled(width, 1)}, new double[1], new double[1]);
        for (int round = 0; round < 4; round++) {
            double[][] x = Randoms.rows(random, 90, width, 1);
            double[] y = Arrays.stream(x)
                    .mapToDouble(row -> Arrays.stream(row, 30, width).sum() + random.nextGaussian())
                    .toArray();
            for (int[] shape : new int[][] {{width}, {6, 6}}) {
                Penalty fused = Penalty.elasticNet(1).plus(new Penalty.Variation(shape, 0.5));
                assertExactZeros(
                        model(x, y, new ModelSpec(new SquaredLoss(), fused, Constraints.NONE, true, true)),
                        0.6,
                        0.3,
                        0.15);
            }
            Penalty grouped = Penalty.elasticNet(
                    1, IntStream.range(0, width).map(j -> j / 3).toArray());
            assertExactZeros(model(x, y, new ModelSpec(new SquaredLoss(), grouped, balanced, true, true)), 0.6, 0.4);
            for (Constraints constraints : List.of(ordered, balanced)) {
                assertExactZeros(
                        model(x, y, new ModelSpec(new SquaredLoss(), Penalty.elasticNet(1), constraints, true, false)),
                        0.6,
                        0.3,
                        0.15);
            }
        }
    }

    @Test
    void constraintsThatContradictEachOtherByLessThanTheToleranceAreNamed() {
        double[][] x = Randoms.rows(random, 20, 2, 1);
        double[] sides = {0.33333333, 0.66666666, 1};
        Constraints thirds = new Constraints(NONE, NONE, new double[][] {{1, 0}, {0, 1}, {1, 1}}, sides, sides);
        Outcome outcome = fit(
                        model(
                                x,
                                counts(x),
                                new ModelSpec(new SquaredLoss(), Penalty.elasticNet(1), thirds, true, true)),
                        0.1)
                .outcome();

        assertThat(outcome.status()).isEqualTo(Status.NUMERICAL_ERROR);
        assertThat(outcome.message()).contains("contradict each other");
    }

    @Test
    void anOptimalFitMeetsItsConstraintsUpToRounding() {
        for (int seed = 0, constrained = 0; constrained < 40; seed++) {
            Reference model = RandomModels.draw(seed);
            if (model.spec().constraints().hasRows()) {
                Fit fit = fit(model, 0.05);
                constrained++;

                assertThat(fit.outcome().status()).as("seed %d", seed).isIn(Status.OPTIMAL, Status.INFEASIBLE);
                if (fit.outcome().status().isOptimal()) {
                    assertThat(model.breach(Reference.point(fit))).isLessThan(1e-11);
                    assertThat(fit.outcome().dualInfeasibility()).isZero();
                }
            }
        }
    }
}
