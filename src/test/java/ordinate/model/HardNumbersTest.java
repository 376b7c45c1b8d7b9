package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.GammaLoss;
import ordinate.model.loss.HingeLoss;
import ordinate.model.loss.LogisticLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.MultinomialLoss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.SquaredHingeLoss;
import ordinate.model.loss.SquaredLoss;
import ordinate.model.path.RegGrid;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Numbers on which solvers of this kind have failed their users. */
class HardNumbersTest {
    private static final int ROWS = 80;

    private final SplittableRandom random = new SplittableRandom(7);
    private final double[][] x = Randoms.rows(random, ROWS, 6, 1);
    private final double[] scores = Arrays.stream(x)
            .mapToDouble(row -> 2 * row[0] - row[3] + random.nextGaussian())
            .toArray();

    static Stream<Loss> regressionLosses() {
        return RandomModels.separableLosses().filter(loss -> !loss.classifies());
    }

    private double[] labels(Loss loss) {
        return map(
                scores,
                score -> loss.scoresEachClass()
                        ? (score < -1 ? 0 : score < 1 ? 1 : 2)
                        : loss.classifies()
                                ? (score > 0 ? 1 : 0)
                                : loss.hasLogLink()
                                        ? Math.floor(Math.exp(score / 3)) + (loss instanceof GammaLoss ? 1 : 0)
                                        : score);
    }

    private static double[] map(double[] values, DoubleUnaryOperator function) {
        return Arrays.stream(values).map(function).toArray();
    }

    private static double[][] withColumn(double[][] rows, int j, ToDoubleFunction<double[]> value) {
        return Arrays.stream(rows)
                .map(row -> IntStream.range(0, row.length)
                        .mapToDouble(k -> k == j ? value.applyAsDouble(row) : row[k])
                        .toArray())
                .toArray(double[][]::new);
    }

    private static ModelFitter path(double[][] x, double[] y, ModelSpec spec, double tol) {
        int classes = spec.loss().scoresEachClass() ? 3 : spec.loss().classifies() ? 2 : 0;
        return RandomModels.path(
                new Reference(x, y, Dense.filled(y.length, 1), new double[0], classes, spec),
                Options.defaults().tol(tol));
    }

    private static Fit fit(double[][] x, double[] y, ModelSpec spec, double regParam) {
        Fit fit = path(x, y, spec, 1e-9).fit(regParam);
        assertThat(fit.outcome().status()).as("%s", fit.outcome()).isEqualTo(Status.OPTIMAL);
        return fit;
    }

    private static ModelSpec lasso(Loss loss) {
        return ModelSpec.elasticNet(loss, 1, true, true);
    }

    /** The first epochs fit the rows exactly with far too many groups, and later ones hardly move along such fits. */
    @Test
    void aGroupLassoThatNearlyInterpolatesDropsItsSpareGroups() {
        int width = 4 * ROWS;
        int[] groups = IntStream.range(0, width).map(j -> j / 4).toArray();
        Penalty penalty = Penalty.elasticNet(1, groups);
        ModelSpec spec = new ModelSpec(new SquaredLoss(), penalty, Constraints.NONE, true, true);
        Fit fit = path(Randoms.rows(random, ROWS, width, 1), scores, spec, 1e-6).fit(1e-6);
        assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.outcome().epochs()).isLessThan(1000);
    }

    @ParameterizedTest
    @MethodSource("regressionLosses")
    void aConstantLabelGivesTheInterceptAlone(Loss loss) {
        ModelFitter path = path(x, Dense.filled(ROWS, 0.1), lasso(loss), 1e-6);
        for (double regParam : RegGrid.automatic(5, 1e-4).from(path.largestRegParam(), 0, 0)) {
            Fit fit = path.fit(regParam);
            assertThat(regParam).isFinite().isPositive();
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(fit.nonzeros()).isZero();
            assertThat(fit.intercepts()[0]).isCloseTo(loss.hasLogLink() ? Math.log(0.1) : 0.1, within(1e-12));
        }
    }

    @ParameterizedTest
    @MethodSource("ordinate.model.RandomModels#separableLosses")
    void constantEmptyAndRepeatedColumnsAreHarmless(Loss loss) {
        double[][] flawed = withColumn(withColumn(withColumn(x, 1, row -> 0.3), 2, row -> 0), 4, row -> row[0]);
        for (double regParam : new double[] {0.01, 0}) {
            double[] beta = fit(flawed, labels(loss), lasso(loss), regParam)
                    .coefficients()
                    .toArray();
            assertThat(new double[] {beta[1], beta[2]}).containsOnly(0);
            assertThat(Dense.maxAbs(beta)).isLessThan(100);
        }
    }

    @ParameterizedTest
    @MethodSource("ordinate.model.RandomModels#separableLosses")
    void aFeatureShiftedBy1e8KeepsTheSlopes(Loss loss) {
        double[][] rounded = withColumn(x, 0, row -> Math.rint(row[0] * 1024) / 1024);
        for (double mix : new double[] {1, 0}) {
            ModelSpec spec = ModelSpec.elasticNet(loss, mix, true, mix == 1);
            // Scores of this size are rounded by 1e-8, which a loss with a kink feels in the first order.
            Fit shifted = path(
                            withColumn(rounded, 0, row -> row[0] + 1e8),
                            labels(loss),
                            spec,
                            loss.isSmooth() ? 1e-9 : 3e-8)
                    .fit(0.02);
            assertThat(shifted.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(shifted.coefficients().toArray())
                    .containsExactly(
                            fit(rounded, labels(loss), spec, 0.02)
                                    .coefficients()
                                    .toArray(),
                            within(1e-3));
        }
    }

    @Test
    void scaledLabelsScaleTheSolution() {
        for (double factor : new double[] {1e8, 1e-8}) {
            for (Loss loss : List.of(new SquaredLoss(), new QuantileLoss(0.5))) {
                Fit scaled = fit(
                        x, map(scores, score -> factor * score), lasso(loss), 0.05 * (loss.isQuadratic() ? factor : 1));
                assertThat(map(scaled.coefficients().toArray(), beta -> beta / factor))
                        .containsExactly(
                                fit(x, scores, lasso(loss), 0.05).coefficients().toArray(), within(1e-4));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("ordinate.model.RandomModels#separableLosses")
    void hugeValuesGiveTheRightAnswerOrANumericalError(Loss loss) {
        for (double size : new double[] {1e160, 1e150, 1e-160}) {
            for (boolean standardized : new boolean[] {true, false}) {
                Reference model = new Reference(
                        withColumn(x, 0, row -> size * row[0]),
                        labels(loss),
                        Dense.filled(ROWS, 1),
                        new double[0],
                        loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0,
                        ModelSpec.elasticNet(loss, 1, true, standardized));
                Fit fit = RandomModels.path(model, Options.defaults().maxIter(20_000))
                        .fit(0.02);
                if (fit.outcome().status() == Status.OPTIMAL) {
                    double[] factors = {standardized ? 1 : size > 1 ? 0 : 1e9, 1, 1, 1, 1, 1};
                    ModelSpec plain = new ModelSpec(
                            loss, Penalty.elasticNet(1).withFactors(factors), Constraints.NONE, true, standardized);
                    assertThat(fit.outcome().objective())
                            .isCloseTo(
                                    fit(x, labels(loss), plain, 0.02).outcome().objective(), within(1e-5));
                } else {
                    assertThat(fit.outcome().status())
                            .as("%s %s", size, standardized)
                            .isEqualTo(Status.NUMERICAL_ERROR);
                    assertThat(fit.outcome().message()).contains("rescale");
                }
            }
        }
        assertThat(path(x, map(scores, score -> 1e160 * score), lasso(new SquaredLoss()), 1e-6)
                        .fit(1)
                        .outcome()
                        .status())
                .isEqualTo(Status.NUMERICAL_ERROR);
    }

    @Test
    void separableClassesAreFiniteWithAPenaltyAndFlaggedWithout() {
        double[] separable =
                Arrays.stream(x).mapToDouble(row -> row[0] > 0 ? 1 : 0).toArray();
        Fit penalised = fit(x, separable, lasso(new LogisticLoss()), 1e-4);
        assertThat(Dense.maxAbs(penalised.coefficients().values())).isBetween(5.0, 1e3);
        assertThat(penalised.outcome().message()).isEmpty();
        assertThat(path(x, separable, lasso(new LogisticLoss()), 1e-6)
                        .fit(0)
                        .outcome()
                        .message())
                .contains("separable", "no optimum exists");
    }

    @Test
    void regParamZeroIsLeastSquaresAndRidgeHasItsClosedForm() {
        for (double regParam : new double[] {0, 0.7}) {
            double[] beta = fit(x, scores, ModelSpec.elasticNet(new SquaredLoss(), 0, false, false), regParam)
                    .coefficients()
                    .toArray();
            double[] residuals = IntStream.range(0, ROWS)
                    .mapToDouble(i -> scores[i] - Randoms.dot(x[i], beta))
                    .toArray();
            IntStream.range(0, 6)
                    .forEach(j -> assertThat(Randoms.dot(Randoms.column(x, j), residuals) / ROWS)
                            .isCloseTo(regParam * beta[j], within(1e-4)));
        }
    }

    @Test
    void aClassWithoutWeightKeepsItsColumn() {
        double[] y = labels(new MultinomialLoss());
        Reference model = new Reference(
                x, y, map(y, label -> label == 1 ? 0 : 1), new double[0], 3, lasso(new MultinomialLoss()));
        Fit fit = RandomModels.path(model, Options.defaults()).fit(0.02);
        assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.intercepts()[1]).isLessThan(Math.min(fit.intercepts()[0], fit.intercepts()[2]) - 15);
        assertThat(Arrays.copyOfRange(fit.coefficients().toArray(), 6, 12)).containsOnly(0);
    }

    /** Penalised coefficients are zero at the first regParam and not at the second. */
    @Property(tries = 600, seed = "1")
    void theAutomaticGridStartsAtTheLargestUsefulRegParam(@ForAll long seed) {
        Reference model = RandomModels.draw(seed);
        ModelSpec spec = model.spec();
        int width = model.x()[0].length;
        boolean zeroAllowed = model.breach(new double[3 * width]) <= 0
                && !(spec.constraints().hasRows() && spec.penalty().net().factors().length > 0);
        boolean plainColumns = IntStream.range(0, width)
                .allMatch(j -> IntStream.range(0, model.y().length)
                                .filter(i -> model.weights()[i] > 0)
                                .mapToDouble(i -> model.x()[i][j])
                                .distinct()
                                .count()
                        > 1);
        if (spec.penalty().mix() == 0 || !zeroAllowed || !plainColumns || model.y().length < 10) {
            return;
        }
        ModelFitter path = RandomModels.path(model, Options.defaults());
        double[] grid = RegGrid.automatic(2, 0.8).from(path.largestRegParam(), 0, 0);
        Groups groups = new Groups(spec);
        long[] entered = Arrays.stream(grid)
                .mapToLong(regParam -> Arrays.stream(
                                path.fit(regParam).coefficients().indices())
                        .filter(index -> PenaltyTerms.isPenalised(spec, groups, index % width))
                        .count())
                .toArray();
        assertThat(entered[0]).isZero();
        // Bounds, a perfect fit or a lack of penalised features can keep everything out at any regParam.
        Fit last = path.fit(1e-6 * grid[0]);
        if (last.outcome().objective()
                < RandomModels.path(model, Options.defaults())
                                .fit(10 * grid[0])
                                .outcome()
                                .objective()
                        - 1e-3) {
            assertThat(entered[1]).isPositive();
        }
    }

    @Test
    void anUnpenalisedFeatureLeavesItsBoundFromAColdStart() {
        for (int seed = 0; seed < 20; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[][] x = Randoms.rows(random, 30, 2, 1);
            double[] y = Arrays.stream(x)
                    .mapToDouble(row -> row[0] + row[1] + random.nextGaussian())
                    .toArray();
            double[] none = {};
            ModelSpec spec = new ModelSpec(
                    new SquaredLoss(),
                    Penalty.elasticNet(1).withFactors(0, 1),
                    Constraints.bounds(new double[2], none),
                    true,
                    true);
            Reference model = new Reference(x, y, Dense.filled(30, 1), none, 0, spec);
            Fit fit = RandomModels.path(model, Options.defaults()).fit(10);
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(fit.outcome().objective()).isCloseTo(model.minimum(10), within(1e-5));
        }
    }

    /** A model on columns of these scales is the one on the plain columns with penalty factors, which the reference can solve. */
    private void assertSolvedUnstandardized(Loss loss, double mix, double regParam, double... scales) {
        double[][] plain =
                Arrays.stream(x).map(row -> Arrays.copyOf(row, scales.length)).toArray(double[][]::new);
        double[][] scaled = Arrays.stream(plain)
                .map(row -> IntStream.range(0, scales.length)
                        .mapToDouble(j -> scales[j] * (row[j] + 3))
                        .toArray())
                .toArray(double[][]::new);
        // A coefficient whose penalty is beyond any gain is 0, whatever the factor.
        double[] factors = map(scales, scale -> Math.min(10 / regParam, Math.pow(scale, mix - 2)));
        ModelSpec same =
                new ModelSpec(loss, Penalty.elasticNet(mix).withFactors(factors), Constraints.NONE, true, false);
        double minimum = new Reference(
                        plain, labels(loss), Dense.filled(ROWS, 1), new double[0], loss.classifies() ? 2 : 0, same)
                .minimum(regParam);
        Outcome outcome = path(scaled, labels(loss), ModelSpec.elasticNet(loss, mix, true, false), 1e-6)
                .fit(regParam)
                .outcome();
        assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.OPTIMAL);
        assertThat(outcome.objective()).isCloseTo(minimum, within(2e-6));
    }

    @Test
    void anL2SvmTakesUnscaledColumns() {
        for (Loss loss : List.of(new HingeLoss(), new SquaredHingeLoss())) {
            assertSolvedUnstandardized(loss, 0, 0.01, 3e4, 10, 1, 1);
            assertSolvedUnstandardized(loss, 0, 0.01, 3e4, 10, 1, 2e7);
        }
    }

    @Test
    void aKinkedLossWithL1TakesColumnsOfAnyScales() {
        for (Loss loss : List.of(new HingeLoss(), new QuantileLoss(0.7))) {
            for (double regParam : new double[] {1e6, 300, 0.05}) {
                assertSolvedUnstandardized(loss, 1, regParam, 4e7, 1e-8, 1, 5e3);
            }
        }
    }

    @Test
    void aFitThatIsCutShortIsNoWorseThanTheNullModel() {
        double[][] unscaled = withColumn(x, 0, row -> 1e7 * row[0]);
        for (Algorithm algorithm : Algorithm.values()) {
            for (int epochs : new int[] {1, 7, 60}) {
                for (double mix : new double[] {0, 1}) {
                    Reference model = new Reference(
                            unscaled,
                            labels(new HingeLoss()),
                            Dense.filled(ROWS, 1),
                            new double[0],
                            2,
                            ModelSpec.elasticNet(new HingeLoss(), mix, true, false));
                    Fit fit = RandomModels.path(
                                    model,
                                    Options.defaults().algorithm(algorithm).maxIter(epochs))
                            .fit(0.01);
                    assertThat(fit.outcome().epochs()).isLessThanOrEqualTo(epochs);
                    assertThat(model.objective(0.01, Reference.point(fit)))
                            .isLessThanOrEqualTo(RandomModels.nullObjective(model) + 1e-12);
                }
            }
        }
    }

    @Test
    void oneSeparableClassIsNamedAndLeavesTheLossOfTheOthers() {
        double[][] narrow = Arrays.stream(x)
                .map(row -> new double[] {row[0], row[1] + (row[1] > 0.5 ? 1 : 0)})
                .toArray(double[][]::new);
        double[] binary = labels(new LogisticLoss());
        double[] y = IntStream.range(0, ROWS)
                .mapToDouble(i -> x[i][1] > 0.5 ? 2 : binary[i])
                .toArray();
        double[] overlapping = map(y, label -> label == 2 ? 0 : 1);
        double infimum =
                new Reference(narrow, binary, overlapping, new double[0], 2, lasso(new LogisticLoss())).minimum(0)
                        * Arrays.stream(overlapping).sum()
                        / ROWS;
        Outcome outcome =
                path(narrow, y, lasso(new MultinomialLoss()), 1e-6).fit(0).outcome();
        assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
        assertThat(outcome.message()).contains("separable");
        assertThat(outcome.objective()).isCloseTo(infimum, within(2e-6));
        assertThat(outcome.epochs()).isLessThan(1000);
    }

    @Test
    void rawPowersOfAYearFitAsCentredOnesDo() {
        double[][] raw = new double[ROWS][4];
        double[][] centred = new double[ROWS][4];
        for (int i = 0; i < ROWS; i++) {
            for (int j = 0; j < 4; j++) {
                raw[i][j] = Math.pow(2000 + i / 3, j + 1);
                centred[i][j] = Math.pow((i / 3 - 13) / 13.0, j + 1);
            }
        }
        double[] y = IntStream.range(0, ROWS)
                .mapToDouble(i -> 3 * centred[i][3] - centred[i][2] + 0.1 * scores[i])
                .toArray();
        for (Loss loss : List.of(new SquaredLoss(), new QuantileLoss(0.5))) {
            Outcome outcome = path(raw, y, lasso(loss), 1e-6).fit(0).outcome();
            assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.OPTIMAL);
            assertThat(outcome.objective())
                    .isCloseTo(
                            new Reference(centred, y, Dense.filled(ROWS, 1), new double[0], 0, lasso(loss)).minimum(0),
                            within(1e-6));
        }
    }
}
