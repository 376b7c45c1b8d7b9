package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Losses;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Paths on matrices with fast paths of their own, held to optimality conditions that are computed here from dense rows. */
class StructuredPathsTest {
    private final SplittableRandom random = new SplittableRandom(3);

    @ParameterizedTest
    @CsvSource({
        "squared, 1, true, 30",
        "logistic, 0.5, true, 30",
        "poisson, 1, true, 1200",
        "logistic, 0, true, 3000",
        "squared, 0.2, false, 1200"
    })
    void oneHotFields(String loss, double mix, boolean intercept, int levels) {
        assertPath(Randoms.oneHot(random, 2000, 2, 3, 12, levels, levels / 2), loss, mix, intercept, 8, 0.4);
    }

    /** The levels are nested in a small field and nearly explain two numbers, which stalls a descent on the residuals. */
    @ParameterizedTest
    @CsvSource({"squared, true", "logistic, true", "poisson, false"})
    void aRidgeOnManyNestedLevelsTakesFewEpochs(String loss, boolean intercept) {
        int levels = 2600;
        double[][] x = new double[3 * levels][2 + 4 + levels];
        for (int i = 0; i < x.length; i++) {
            int level = random.nextInt(levels);
            x[i][0] = Math.sin(level) + 0.01 * random.nextGaussian();
            x[i][1] = x[i][0] + 0.01 * random.nextGaussian();
            x[i][2 + level % 4] = 1;
            x[i][6 + level] = 1;
        }
        assertThat(assertPath(x, loss, 0, intercept, 4, 0.1)).isLessThan(300);
    }

    @ParameterizedTest
    @CsvSource({"squared, 1, 0.97", "logistic, 0.5, 0.97", "squared, 0.3, 0"})
    void wideColumnsWithACommonDirection(String loss, double mix, double share) {
        double[][] x = Randoms.rows(random, 80, 1500, 1);
        for (double[] row : x) {
            double common = random.nextGaussian();
            Arrays.setAll(row, j -> share * common + Math.sqrt(1 - share * share) * row[j]);
        }
        assertPath(x, loss, mix, true, 60, 0.92);
    }

    /** Every estimate of the scan's basis lies near the kink here, and the basis must still grow. */
    @Test
    void stronglyCorrelatedColumnsAreSeldomScanned() {
        double[] scans = new double[6];
        for (int draw = 0; draw < scans.length; draw++) {
            double[][] x = Randoms.rows(random, 400, 3000, 1);
            for (double[] row : x) {
                double common = random.nextGaussian();
                Arrays.setAll(row, j -> Math.sqrt(0.95) * common + Math.sqrt(0.05) * row[j]);
            }
            double[] truth = Arrays.copyOf(random.doubles(50, -0.7, 0.7).toArray(), 3000);
            double[] y = Arrays.stream(Randoms.times(x, truth))
                    .map(score -> score + random.nextGaussian())
                    .toArray();
            ModelSpec spec = ModelSpec.elasticNet(Losses.named("squared"), 1, true, true);
            ModelFitter path = RandomModels.path(
                    new Reference(x, y, Dense.filled(400, 1), new double[0], 0, spec), Options.defaults());
            double top = path.largestRegParam();
            path.fit(top);
            double oneScan = path.work();
            IntStream.range(1, 100).forEach(k -> path.fit(top * Math.pow(0.01, k / 99.0)));
            scans[draw] = path.work() / oneScan;
        }
        Arrays.sort(scans);
        assertThat(scans[scans.length / 2]).isLessThan(30);
    }

    @Test
    void aWideElasticNetTakesFewerEpochsThanInCyclicOrder() {
        double[][] x = Randoms.rows(random, 60, 3000, 1);
        for (double[] row : x) {
            double common = random.nextGaussian();
            Arrays.setAll(row, j -> common + row[j]);
        }
        double[] y = Randoms.times(x, Arrays.copyOf(Randoms.vector(random, 20), 3000));
        ModelSpec spec = ModelSpec.elasticNet(Losses.named("squared"), 0.02, true, true);
        Reference model = new Reference(x, y, Dense.filled(60, 1), new double[0], 0, spec);
        long[] epochs = Stream.of(Sampling.AUTO, Sampling.CYCLIC)
                .mapToLong(order -> {
                    ModelFitter path =
                            RandomModels.path(model, Options.defaults().sampling(order));
                    double top = path.largestRegParam();
                    return IntStream.range(0, 50)
                            .mapToLong(k -> path.fit(top * Math.pow(0.01, k / 49.0))
                                    .outcome()
                                    .epochs())
                            .sum();
                })
                .toArray();
        assertThat(epochs[0]).isLessThan(2 * epochs[1] / 3);
    }

    /** Interior points only near a bound, and the bound's multiplier must count there too. The fit interpolates the labels. */
    @ParameterizedTest
    @CsvSource({"0", "-5"})
    void aWideQuantileLassoOnItsBoundsIsCertified(double lower) {
        double[][] x = Randoms.rows(random, 60, 240, 0.2);
        double[] y = random.doubles(60, 900, 1100).toArray();
        ModelSpec spec = ModelSpec.elasticNet(new QuantileLoss(0.8), 1, false, true)
                .with(Constraints.bounds(Dense.filled(240, lower), new double[0]));
        Reference model = new Reference(x, y, Dense.filled(60, 1), new double[0], 0, spec);
        for (double regParam : new double[] {0.005, 0.001}) {
            Fit fit = RandomModels.path(model, Options.defaults()).fit(regParam);
            assertThat(fit.outcome().status()).as("%s", fit.outcome()).isEqualTo(Status.OPTIMAL);
            assertThat(fit.outcome().objective())
                    .isCloseTo(model.objective(regParam, Reference.point(fit)), within(1e-6));
        }
    }

    /** Returns the epochs. */
    private long assertPath(double[][] x, String loss, double mix, boolean intercept, int points, double step) {
        double[] truth = Arrays.copyOf(random.doubles(20, -0.5, 0.5).toArray(), x[0].length);
        double[] y = Arrays.stream(Randoms.times(x, truth))
                .map(score -> score + random.nextGaussian())
                .map(score -> loss.equals("squared")
                        ? score
                        : loss.equals("logistic") ? (score > 0 ? 1 : 0) : Math.floor(Math.exp(score / 2)))
                .toArray();
        // As in a fold, some rows have no weight, and so have some levels.
        double[] weights = random.doubles(y.length).map(u -> u < 0.2 ? 0 : u).toArray();
        double total = Arrays.stream(weights).sum();
        ModelSpec spec = ModelSpec.elasticNet(Losses.named(loss), mix, intercept, false);
        ModelFitter path = RandomModels.path(
                new Reference(x, y, weights, new double[0], loss.equals("logistic") ? 2 : 0, spec),
                Options.defaults().tol(1e-12).maxIter(3000));
        double regParam = mix == 0 ? 0.01 : path.largestRegParam();
        long epochs = 0;
        for (int point = 0; point < points; point++) {
            regParam *= step;
            Fit fit = path.fit(regParam);
            epochs += fit.outcome().epochs();
            assertThat(fit.outcome().status()).as("%s", fit.outcome()).isEqualTo(Status.OPTIMAL);
            double[] beta = fit.coefficients().toArray();
            double[] scores = Randoms.times(x, beta);
            double[] residuals = IntStream.range(0, y.length)
                    .mapToDouble(i -> weights[i] / total * (y[i] - mean(loss, scores[i] + fit.intercepts()[0])))
                    .toArray();
            assertThat(intercept ? Arrays.stream(residuals).sum() : 0).isCloseTo(0, within(2e-6));
            double[] products = new double[beta.length];
            IntStream.range(0, y.length)
                    .forEach(i -> Arrays.setAll(products, j -> products[j] + x[i][j] * residuals[i]));
            for (int j = 0; j < beta.length; j++) {
                double slope = products[j] - regParam * (1 - mix) * beta[j];
                assertThat(
                                beta[j] == 0
                                        ? Math.abs(slope) - regParam * mix
                                        : Math.abs(slope - regParam * mix * Math.signum(beta[j])))
                        .isLessThan(2e-6);
            }
        }
        return epochs;
    }

    private static double mean(String loss, double score) {
        return loss.equals("squared") ? score : loss.equals("poisson") ? Math.exp(score) : 1 / (1 + Math.exp(-score));
    }
}
