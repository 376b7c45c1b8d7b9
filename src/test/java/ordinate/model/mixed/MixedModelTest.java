package ordinate.model.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.distributed.RowsInMemory;
import ordinate.model.distributed.SpreadMixedRows;
import ordinate.model.local.MatrixMixedRows;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.loss.SquaredLoss;
import ordinate.model.loss.Targets;
import ordinate.model.path.RegGrid;
import ordinate.model.path.Stretch;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Penalty;
import ordinate.model.spec.RandomEffects;
import ordinate.model.spec.Terms;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fixed and random effects without Spark, in memory and by passes, beside their definitions. */
class MixedModelTest {
    private static final Options TIGHT = Options.defaults().tol(1e-10);

    /** One number, and then for each entry of {@code sizes} a field of so many levels, or if that is negative the number times the first field. */
    private static final class Table {
        final Matrix matrix;
        final Terms terms;
        final double[] scores;
        final double[] weights;
        final SplittableRandom random = new SplittableRandom(5);
        double[] labels = {};
        Map<ResponseColumn, double[]> columns = Map.of();
        int classes;

        Table(int rows, ModelTerm.Role role, double deviation, int... sizes) {
            List<ModelTerm> all = new ArrayList<>(List.of(new ModelTerm("x", ModelTerm.Kind.NUMBER, 0, 1)));
            for (int size : sizes) {
                int from = all.get(all.size() - 1).to();
                all.add(new ModelTerm(
                        "g" + all.size(),
                        size > 0 ? ModelTerm.Kind.LEVELS : ModelTerm.Kind.SLOPES,
                        role,
                        from,
                        from + Math.abs(size)));
            }
            terms = Terms.of(all, Curves.NONE);
            int width = all.get(sizes.length).to();
            int[] row = new int[rows * all.size()];
            int[] column = new int[row.length];
            double[] value = new double[row.length];
            for (int i = 0, at = 0; i < rows; i++) {
                int first = at;
                for (int k = -1; k < sizes.length; k++, at++) {
                    row[at] = i;
                    // Every level has a row.
                    column[at] = k < 0
                            ? 0
                            : all.get(k + 1).from()
                                    + (sizes[k] < 0
                                            ? column[first + 1] - 1
                                            : i < sizes[k] ? i : random.nextInt(sizes[k]));
                    value[at] = k < 0 ? 1 + random.nextGaussian() : sizes[k] < 0 ? value[first] : 1;
                }
            }
            matrix = Matrix.ofTriplets(rows, width, row, column, value);
            scores = matrix.times(IntStream.range(0, width)
                    .mapToDouble(j -> j == 0 ? 0.4 : deviation * random.nextGaussian())
                    .toArray());
            weights = Dense.filled(rows, 1);
        }

        ModelSpec draw(String name) {
            Loss loss = Losses.named(name);
            classes = loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0;
            labels = Arrays.stream(scores)
                    .map(score -> switch (name) {
                        case "logistic", "hinge" -> random.nextDouble() * (1 + Math.exp(-score)) < 1 ? 1 : 0;
                        case "multinomial" -> Math.max(0, Math.min(2, Math.rint(0.6 + score + random.nextGaussian())));
                        case "poisson" -> Math.floor(Math.exp(score) * random.nextExponential());
                        case "gamma" -> Math.exp(score) * (random.nextExponential() + random.nextExponential()) / 2;
                        case "cox" -> Math.exp(-score) * random.nextExponential();
                        default -> score + random.nextGaussian();
                    })
                    .toArray();
            columns = name.equals("cox")
                    ? Map.of(
                            ResponseColumn.EVENT,
                            random.ints(scores.length, 0, 4)
                                    .mapToDouble(Integer::signum)
                                    .toArray())
                    : Map.of();
            Terms effects = terms.in(ModelTerm.Role.RANDOM);
            Penalty net = Penalty.of(
                    new Penalty.ElasticNet(terms.in(ModelTerm.Role.SHARED), 1, new double[0], new int[0], false));
            Penalty penalty = effects.list().isEmpty()
                    ? net
                    : net.plus(new RandomEffects(
                            effects,
                            Dense.filled(effects.list().size(), Double.NaN),
                            loss.dispersion() == Loss.Dispersion.ESTIMATED ? Double.NaN : 1));
            return new ModelSpec(loss, terms, penalty, Constraints.NONE, !loss.ignoresIntercept(), true);
        }

        MixedRows inMemory(ModelSpec spec, Options options) {
            return new MatrixMixedRows(
                    Features.of(matrix),
                    Targets.weighted(new Response(labels, columns), weights, new double[0], classes),
                    spec,
                    options,
                    Monitor.NONE);
        }

        RowsInMemory spread() {
            return new RowsInMemory(
                    (ColumnBlock) matrix, terms, labels, weights, new double[0], classes, 1000, 0, false);
        }

        Estimate estimate(ModelSpec spec, RegGrid grid) {
            return VarianceSearch.run(inMemory(spec, TIGHT), spec, grid, 0).value();
        }

        Estimate estimateByPasses(ModelSpec spec, RegGrid grid) {
            RowsInMemory rows = spread();
            return rows.await(
                    VarianceSearch.run(new SpreadMixedRows(rows.fitter(spec, Stretch.ALL_ROWS)), spec, grid, 0));
        }

        /** The last column is the intercept's. */
        MarginalLikelihood definition(ModelSpec spec) {
            double[][] x = new double[scores.length][matrix.columns() + 1];
            matrix.forEach((i, j, value) -> x[i][j] = value);
            Stream.of(x).forEach(row -> row[matrix.columns()] = spec.fitIntercept() ? 1 : 0);
            int[] termOf = IntStream.rangeClosed(0, matrix.columns())
                    .map(terms.in(ModelTerm.Role.RANDOM)::placeOf)
                    .toArray();
            return new MarginalLikelihood(
                    spec.loss(), x, termOf, new Response(labels, columns), weights, spec.outputs(classes));
        }
    }

    private static double[] numbers(Estimate estimate) {
        assertThat(Estimate.warnings(List.of(estimate))).isEmpty();
        return DoubleStream.concat(
                        DoubleStream.of(estimate.variances().variances()),
                        DoubleStream.of(estimate.variances().dispersion()))
                .toArray();
    }

    private static void assertClose(double[] found, double[] wanted, double percent) {
        IntStream.range(0, wanted.length)
                .forEach(k -> assertThat(found[k]).as("entry %d", k).isCloseTo(wanted[k], withinPercentage(percent)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"squared", "logistic", "poisson", "gamma", "multinomial", "cox"})
    void variancesMaximiseTheMarginalLikelihood(String loss) {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 0.8, 12, 7, -12);
        Arrays.setAll(table.weights, i -> loss.equals("cox") ? 1 : 1 + i % 3 / 2.0);
        ModelSpec spec = table.draw(loss);
        double[] found = numbers(table.estimate(spec, RegGrid.of(0)));
        MarginalLikelihood definition = table.definition(spec);
        double[] positive =
                DoubleStream.of(found).map(variance -> Math.max(variance, 1e-9)).toArray();
        double here = definition.deviance(positive, found[3]);
        for (int k = 0; k < (loss.equals("squared") ? 4 : 3); k++) {
            double[] sides = new double[2];
            for (int side = 0; side < 2; side++) {
                double[] moved = positive.clone();
                moved[k] = found[k] == 0 ? 1e-3 : found[k] * Math.exp(side == 0 ? -0.05 : 0.05);
                sides[side] = definition.deviance(moved, moved[3]) - here;
            }
            // The vertex of the parabola through the three, in the logarithm of the variance. At 0 both sides are one.
            assertThat(0.025 * (sides[0] - sides[1]) / (sides[0] + sides[1]))
                    .as("unknown %d", k)
                    .isCloseTo(0, within(0.005));
            assertThat(sides[0] + sides[1]).isPositive();
        }
        if (spec.loss() instanceof AdditiveLoss) {
            assertClose(numbers(table.estimateByPasses(spec, RegGrid.of(0))), found, 0.5);
        }
    }

    /** A balanced one-way layout has the estimates of the analysis of variance. Its many levels take the probes. */
    @Test
    void estimatedTracesGiveTheClosedForm() {
        int levels = 2 * Precision.MOST_FORMED;
        int each = 3;
        SplittableRandom random = new SplittableRandom(2);
        double[] effects =
                DoubleStream.generate(random::nextGaussian).limit(levels).toArray();
        double[] labels = IntStream.range(0, levels * each)
                .mapToDouble(i -> 5 + effects[i / each] + 2 * random.nextGaussian())
                .toArray();
        double[] means = IntStream.range(0, levels)
                .mapToDouble(
                        g -> Arrays.stream(labels, g * each, (g + 1) * each).sum() / each)
                .toArray();
        double mean = Arrays.stream(means).sum() / levels;
        double within = IntStream.range(0, labels.length)
                        .mapToDouble(i -> Math.pow(labels[i] - means[i / each], 2))
                        .sum()
                / (labels.length - levels);
        double between =
                Arrays.stream(means).map(own -> Math.pow(own - mean, 2)).sum() / (levels - 1) - within / each;

        Terms terms = Terms.of(
                List.of(new ModelTerm("g", ModelTerm.Kind.LEVELS, ModelTerm.Role.RANDOM, 0, levels)), Curves.NONE);
        Penalty penalty = Penalty.of(
                        new Penalty.ElasticNet(terms.in(ModelTerm.Role.SHARED), 1, new double[0], new int[0], false))
                .plus(new RandomEffects(terms, new double[] {Double.NaN}, Double.NaN));
        ModelSpec spec = new ModelSpec(new SquaredLoss(), terms, penalty, Constraints.NONE, true, true);
        Matrix matrix = ColumnBlock.of(
                labels.length,
                levels,
                sink -> IntStream.range(0, labels.length).forEach(i -> sink.accept(i, i / each, 1)));
        MixedRows rows = new MatrixMixedRows(
                Features.of(matrix),
                Targets.weighted(labels, Dense.filled(labels.length, 1), new double[0], 0),
                spec,
                Options.defaults(),
                Monitor.NONE);
        assertClose(
                numbers(VarianceSearch.run(rows, spec, RegGrid.automatic(100, Double.NaN), 0)
                        .value()),
                new double[] {between, within},
                0.5);
    }

    @Test
    void largeCrossedFactorsHaveTheSameEstimateByPasses() {
        Table table = new Table(12_000, ModelTerm.Role.RANDOM, 0.7, 1100, 300);
        ModelSpec spec = table.draw("logistic");
        RegGrid grid = RegGrid.automatic(100, Double.NaN);
        double[] found = numbers(table.estimate(spec, grid));
        assertClose(found, new double[] {0.49, 0.49}, 20);
        assertClose(numbers(table.estimateByPasses(spec, grid)), found, 0.5);
    }

    @Test
    void levelsThatDifferLessThanByChanceHaveNoVariance() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 0.8, 12, 7);
        ModelSpec spec = table.draw("squared");
        // The labels lose all that a fit of fixed effects puts down to the second factor.
        double[] effects = table.definition(spec)
                .mode(new double[] {1e6, 1e6}, 1)
                .coefficients()
                .toArray();
        Arrays.fill(effects, 0, 13, 0);
        Dense.axpy(-1, table.matrix.times(effects), table.labels);
        Estimate estimate = table.estimate(spec, RegGrid.of(0));
        assertThat(numbers(estimate)[0]).isPositive();
        assertThat(numbers(estimate)[1]).isZero();
        Fit fit = table.inMemory(spec, TIGHT)
                .fit(spec.with(estimate.variances()), 0, estimate.fit())
                .value();
        assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.support()).hasSize(13);
    }

    @Test
    void labelsWithoutNoiseEndTheSearch() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 0.8, 12);
        ModelSpec spec = table.draw("squared");
        for (double[] labels : List.of(table.scores, Dense.filled(240, 3))) {
            table.labels = labels;
            MixedRows rows = table.inMemory(spec, Options.defaults());
            Estimate estimate = VarianceSearch.run(rows, spec, RegGrid.of(0), 0).value();
            assertThat(estimate.isSettled()).isTrue();
            assertThat(estimate.variances().dispersion()).isLessThan(1e-5);
            Fit fit =
                    rows.fit(spec.with(estimate.variances()), 0, estimate.fit()).value();
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(Features.of(table.matrix).scores(fit, new double[0])).containsExactly(labels, within(1e-2));
        }
    }

    @Test
    void aVarianceAtItsCapIsPointedOut() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 1e5, 12);
        Estimate estimate = table.estimate(table.draw("squared"), RegGrid.of(0));
        assertThat(Estimate.warnings(List.of(estimate)))
                .singleElement()
                .asString()
                .contains("almost no noise");
    }

    @Test
    void aHugeGivenVarianceLeavesTheResidualVarianceFree() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 10, 12);
        ModelSpec spec = table.draw("squared");
        RandomEffects given = spec.penalty().randomEffects().with(new double[] {1e9}, Double.NaN);
        assertThat(numbers(table.estimate(spec.with(given), RegGrid.of(0)))[1])
                .isCloseTo(numbers(table.estimate(spec, RegGrid.of(0)))[1], withinPercentage(0.5));
    }

    /** Counts near ten million fix each level's effect, so the estimate is the mean square of those about their mean. */
    @Test
    void hugeCountsGiveTheVarianceOfTheirLevels() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 1, 12);
        ModelSpec spec = table.draw("poisson");
        Arrays.setAll(table.labels, i -> Math.rint(1e7 * Math.exp(table.scores[i])));
        double[] x = table.matrix.times(
                IntStream.range(0, 13).mapToDouble(j -> j == 0 ? 0.4 : 0).toArray());
        double[] effects =
                IntStream.range(0, 12).mapToDouble(i -> table.scores[i] - x[i]).toArray();
        double mean = Arrays.stream(effects).sum() / 12;
        for (Options options : List.of(TIGHT, Options.defaults())) {
            Estimate estimate = VarianceSearch.run(table.inMemory(spec, options), spec, RegGrid.of(0), 0)
                    .value();
            assertThat(numbers(estimate)[0])
                    .isCloseTo(Dense.dot(effects, effects) / 12 - mean * mean, withinPercentage(1));
        }
    }

    @Test
    void givenVariancesStayAndTheOthersAreEstimated() {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 0.8, 12, 7);
        ModelSpec spec = table.draw("squared");
        double[] free = numbers(table.estimate(spec, RegGrid.of(0)));
        RandomEffects first = spec.penalty().randomEffects().with(new double[] {free[0], Double.NaN}, Double.NaN);
        double[] found = numbers(table.estimate(spec.with(first), RegGrid.of(0)));
        assertThat(found[0]).isEqualTo(free[0]);
        assertClose(found, free, 0.5);
    }

    /** Either regParam holds the number at 0. */
    @ParameterizedTest
    @ValueSource(doubles = {1e3, 1e6})
    void regParamLeavesTheRandomEffectsAlone(double regParam) {
        Table table = new Table(240, ModelTerm.Role.RANDOM, 0.8, 12, -12);
        Arrays.fill(table.weights, 2);
        ModelSpec asked = table.draw("poisson");
        ModelSpec spec = asked.with(asked.penalty().randomEffects().with(new double[] {0.3, 0.05}, 1));
        MarginalLikelihood definition = table.definition(spec);
        Stream.of(definition.x()).forEach(row -> row[0] = 0);
        double least = definition.mode(new double[] {0.3, 0.05}, 1).objective() / 480;
        MixedRows rows = table.inMemory(spec, TIGHT);
        RowsInMemory spread = table.spread();
        for (Fit fit : List.of(
                rows.fit(spec, regParam, rows.nullFit()).value(),
                spread.await(spread.fitter(spec, Stretch.ALL_ROWS).fit(regParam)))) {
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(fit.outcome().objective())
                    .isCloseTo(least, within(fit.outcome().gap() + 1e-9));
        }
    }

    /** A hinge goes through smoothing and pooled rows by passes, and through interior-point steps in memory. */
    @Test
    void lossesWithoutALikelihoodTakeGivenVariances() {
        Table table = new Table(3000, ModelTerm.Role.RANDOM, 0.8, 12);
        ModelSpec asked = table.draw("hinge");
        ModelSpec spec = asked.with(asked.penalty().randomEffects().with(new double[] {0.01}, 1));
        MixedRows rows = table.inMemory(spec, Options.defaults());
        RowsInMemory spread = table.spread();
        List<Fit> fits = List.of(
                rows.fit(spec, 0.01, rows.nullFit()).value(),
                spread.await(spread.fitter(spec, Stretch.ALL_ROWS).fit(0.01)));
        double deviation =
                ColumnStats.of(table.matrix, Dense.filled(3000, 1 / 3000.0)).deviations()[0];
        for (Fit fit : fits) {
            double[] beta = fit.coefficients().toArray();
            double[] scores = table.matrix.times(beta);
            double hinge = IntStream.range(0, 3000)
                    .mapToDouble(i -> Math.max(0, 1 - (2 * table.labels[i] - 1) * (scores[i] + fit.intercepts()[0])))
                    .sum();
            double prior =
                    Arrays.stream(beta).skip(1).map(b -> b * b / 2 / 0.01).sum();
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat((hinge + prior) / 3000 + 0.01 * deviation * Math.abs(beta[0]))
                    .isCloseTo(fit.outcome().objective(), within(1e-9))
                    .isCloseTo(fits.get(0).outcome().objective(), within(2e-6));
        }
    }

    /** Some of the levels have one row, or labels that are all alike and so no finite coefficient. */
    @ParameterizedTest
    @ValueSource(strings = {"squared", "logistic", "poisson"})
    void fixedEffectsPastAnyHessianAreCertifiedByPasses(String loss) {
        Table table = new Table(8000, ModelTerm.Role.FIXED, 0.5, 1200, 40);
        ModelSpec spec = table.draw(loss);
        MixedRows rows = table.inMemory(spec, Options.defaults());
        RowsInMemory spread = table.spread();
        Fit local = rows.fit(spec, 1e-3, rows.nullFit()).value();
        Fit byPasses = spread.await(spread.fitter(spec, Stretch.ALL_ROWS).fit(1e-3));
        assertThat(byPasses.outcome().objective())
                .isCloseTo(
                        local.outcome().objective(),
                        within(local.outcome().gap() + byPasses.outcome().gap()));
        for (Fit fit : List.of(local, byPasses)) {
            assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
            assertThat(fit.outcome().dualInfeasibility()).isZero();
            double[] levels = Arrays.stream(fit.coefficients().toArray(), 1, 1201)
                    .sorted()
                    .toArray();
            assertThat(levels[600]).isZero();
        }
    }
}
