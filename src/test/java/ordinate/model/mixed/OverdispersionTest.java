package ordinate.model.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.model.design.Features;
import ordinate.model.local.MatrixMixedRows;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.loss.Targets;
import ordinate.model.path.RegGrid;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The negative binomial likelihood and its maximum, against the textbook's form in log Γ. */
class OverdispersionTest {
    private static double likelihood(double theta, double y, double mean) {
        double size = 1 / theta;
        return Gamma.logGamma(y + size)
                - Gamma.logGamma(size)
                + y * Math.log(theta * mean)
                - (y + size) * Math.log1p(theta * mean);
    }

    /** Each label is fitted twice, with opposite values of the one feature, so the fitted mean is the labels' own. */
    private static Estimate estimate(double start, double... counts) {
        int rows = 2 * counts.length;
        double[] labels =
                IntStream.range(0, rows).mapToDouble(i -> counts[i / 2]).toArray();
        Features features = Features.of(ColumnBlock.dense(
                rows, 1, IntStream.range(0, rows).mapToDouble(i -> i % 2).toArray()));
        ModelSpec spec = ModelSpec.elasticNet(new NegativeBinomialLoss(start, true), 1, true, true);
        MixedRows own = new MatrixMixedRows(
                features,
                Targets.weighted(labels, Dense.filled(rows, 1), new double[0], 0),
                spec,
                Options.defaults().tol(1e-10),
                Monitor.NONE);
        return VarianceSearch.run(own, spec, RegGrid.of(0), 0).value();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-4, 0.07, 1, 300})
    void theLikelihoodIsTheTextbooks(double theta) {
        for (double y : new double[] {0, 0.5, 1, 7, 5000}) {
            assertThat(new NegativeBinomialLoss(theta)
                            .logLikelihood(new double[] {y}, new double[] {1}, new double[] {1.5}))
                    .isCloseTo(likelihood(theta, y, Math.exp(1.5)), within(1e-9));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-30, 1, 1e9})
    void theMaximumIsReachedFromAnyStart(double start) {
        double[] counts = {0, 0, 1, 3, 40, 2, 9, 0, 250};
        double mean = Arrays.stream(counts).average().orElseThrow();
        Estimate estimate = estimate(start, counts);
        assertThat(estimate.isSettled()).isTrue();
        double[] around = Arrays.stream(new double[] {0.9999, 1, 1.0001})
                .map(factor -> Arrays.stream(counts)
                        .map(y -> likelihood(factor * estimate.overdispersion(), y, mean))
                        .sum())
                .toArray();
        assertThat(around[1]).isGreaterThan(Math.max(around[0], around[2]));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 1})
    void featuresOfNoiseDoNotExplainItAway(double mix) {
        SplittableRandom random = new SplittableRandom(3);
        double[] geometric = DoubleStream.generate(() -> Math.floor(10 * random.nextExponential()))
                .limit(100)
                .toArray();
        double[] noise =
                DoubleStream.generate(random::nextGaussian).limit(100 * 90).toArray();
        ModelSpec spec = ModelSpec.elasticNet(new NegativeBinomialLoss(1, true), mix, true, true);
        MixedRows rows = new MatrixMixedRows(
                Features.of(ColumnBlock.dense(100, 90, noise)),
                Targets.weighted(geometric, Dense.filled(100, 1), new double[0], 0),
                spec,
                Options.defaults(),
                Monitor.NONE);
        // Geometric counts have θ = 1.
        assertThat(VarianceSearch.run(rows, spec, RegGrid.automatic(100, Double.NaN), 0)
                        .value()
                        .overdispersion())
                .isBetween(0.6, 1.5);
    }

    @Test
    void countsThatVaryLessThanPoissonsHaveNone() {
        for (double[] counts : new double[][] {{3, 4, 5, 4}, {0, 1, 0, 0}, {1000, 1001, 1003}}) {
            Estimate estimate = estimate(1, counts);
            assertThat(estimate.isSettled()).isTrue();
            assertThat(estimate.overdispersion()).isLessThan(1e-6);
        }
    }
}
