package ordinate.model.distributed;

import static ordinate.model.CoxSample.RIGHT_CENSORED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.model.CoxSample;
import ordinate.model.design.Fit;
import ordinate.model.loss.CoxLoss;
import ordinate.model.loss.Metric;
import ordinate.model.path.Stretch;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** The Cox loss over slices of time, against its definition. */
class RiskSetSumsTest {
    private static RowsInMemory sliced(CoxSample sample, int slices, int folds) {
        return new RowsInMemory(sample.x(), sample.response(), sample.weights(), sample.offsets(), slices, folds);
    }

    private static ModelSpec spec(CoxSample sample, Penalty penalty) {
        return new ModelSpec(new CoxLoss(sample.efron()), penalty, Constraints.NONE, false, false);
    }

    private static Fit fit(RowsInMemory rows, ModelSpec spec, double regParam, Options options) {
        return rows.await(
                rows.fitter(spec, Stretch.ALL_ROWS, options, Metric.LOSS).fit(regParam));
    }

    private static double[] moved(double[] beta, int j, double by) {
        double[] moved = beta.clone();
        moved[j] += by;
        return moved;
    }

    @Test
    void theDerivativesAreTheDifferencesOfTheLoss() {
        double[] beta = {1, -2, 0.5};
        double step = 1e-4;
        for (int seed = 0; seed < 3 * RIGHT_CENSORED; seed += 4) {
            CoxSample sample = CoxSample.draw(seed);
            RowsInMemory rows = sliced(sample, 1 + seed % 11, 0);
            RowModel model = new RowModel(rows.data(Stretch.ALL_ROWS), spec(sample, Penalty.elasticNet(1)));
            LossOracle oracle = new LossOracle(model, CoarseSpace.whole(model, true), new Effort());
            Point point = rows.await(oracle.evaluate(beta, true, null));
            assertThat(point.loss()).as("seed %d", seed).isCloseTo(sample.loss(beta), within(1e-12));
            double[] slopes = new double[2];
            Arrays.setAll(slopes, side -> {
                double[] from = moved(beta, 0, side == 0 ? -step : step);
                return (sample.loss(moved(from, 1, step)) - sample.loss(moved(from, 1, -step))) / (2 * step);
            });
            assertThat(point.gradient()[1]).isCloseTo((slopes[0] + slopes[1]) / 2, within(1e-6));
            assertThat(oracle.hessian().exactEntry(0, 1)).isCloseTo((slopes[1] - slopes[0]) / (2 * step), within(1e-6));
        }
    }

    /** Solves that are cut short show the bounds far from the optimum, where they are loosest. */
    @Test
    void theGapBoundsTheDistanceFromAnIndependentOptimum() {
        for (int seed = 0; seed < 3 * RIGHT_CENSORED; seed += 4) {
            CoxSample sample = CoxSample.draw(seed);
            RowsInMemory rows = sliced(sample, 1 + seed % 7, 0);
            double minimum = sample.minimum(0.02);
            for (double tol : new double[] {0.1, 1e-2, 1e-4, 1e-10}) {
                for (int epochs : new int[] {1, 10_000}) {
                    Fit fit = fit(
                            rows,
                            spec(sample, Penalty.elasticNet(1)),
                            0.02,
                            Options.defaults().tol(tol).maxIter(epochs));
                    double[] beta = fit.coefficients().toArray();
                    Outcome outcome = fit.outcome();
                    assertThat(epochs == 1 || outcome.status() == Status.OPTIMAL)
                            .as("seed %d: %s", seed, outcome)
                            .isTrue();
                    assertThat(outcome.objective())
                            .isCloseTo(
                                    sample.loss(beta)
                                            + 0.02
                                                    * Arrays.stream(beta)
                                                            .map(Math::abs)
                                                            .sum(),
                                    within(1e-11));
                    assertThat(outcome.objective() - minimum)
                            .as("seed %d", seed)
                            .isLessThanOrEqualTo(outcome.gap() + 1e-12);
                }
            }
        }
    }

    /** Fenchel's inequality at any other scores bounds the conjugate from below, and so the gap. */
    @Test
    void theGapOfALinearisedAndShrunkDualPointIsNoLessThanFenchelsInequalityShows() {
        for (int seed = 0; seed < 3 * RIGHT_CENSORED; seed++) {
            CoxSample sample = CoxSample.draw(seed);
            RowsInMemory rows = sliced(sample, 1 + seed % 7, 0);
            RowModel model = new RowModel(rows.data(Stretch.ALL_ROWS), spec(sample, Penalty.elasticNet(1)));
            StoredDesign design = model.rows.design();
            double[] base = {0.3, -0.5, 0.2};
            double[] step = new SplittableRandom(seed).doubles(3, -0.02, 0.02).toArray();
            double[] end = base.clone();
            Dense.axpy(1, step, end);
            double[] stored = Arrays.copyOf(base, 4);
            DualQuery.Points points = new DualQuery.Points(stored, stored, Arrays.copyOf(step, 4), false);
            double t = 1 - 0.01 * (seed % 3 + 1);
            ArraySums sum = rows.await(model.sums.dual(model.rows, model.rows.loss(), points, t, design, design));
            double product = Dense.dot(step, sum.get(DualQuery.PRODUCTS), 3);
            double rise = sample.loss(end) - sample.loss(base);
            double[] scalars = sum.get(DualQuery.SCALARS);
            assertThat(scalars[DualQuery.GAP])
                    .as("seed %d", seed)
                    .isBetween(product - rise - 1e-14, 1.3 * (product - rise) + 1e-14);
            assertThat(scalars[DualQuery.SHRUNK_GAP]).isGreaterThanOrEqualTo(t * product - rise);
        }
    }

    @Test
    void pathsWithUnpenalisedFeaturesMatchThoseInMemory() {
        for (int seed = 0; seed < 3 * RIGHT_CENSORED; seed += 4) {
            CoxSample sample = CoxSample.draw(seed);
            RowsInMemory rows = sliced(sample, 4, 0);
            Penalty penalty = Penalty.elasticNet(0.5).withFactors(0, 1, 1);
            RowFitter path = rows.fitter(spec(sample, penalty), Stretch.ALL_ROWS);
            for (double regParam : new double[] {1, 0.1, 0.01, 0}) {
                Outcome outcome = rows.await(path.fit(regParam)).outcome();
                Fit other = sample.fitter(penalty, 1e-6).fit(regParam);
                Outcome inMemory = other.outcome();
                // Where features order the times of a few rows, no optimum exists, and the curvature may be lost in
                // rounding.
                boolean diverges = Dense.maxAbs(other.coefficients().values()) > 20;
                assertThat(diverges || outcome.status() == Status.OPTIMAL)
                        .as("seed %d at %s: %s", seed, regParam, outcome)
                        .isTrue();
                assertThat(outcome.objective() - inMemory.objective())
                        .as("seed %d at %s", seed, regParam)
                        .isBetween(-inMemory.gap() - 1e-11, outcome.gap() + 1e-11);
            }
        }
    }

    @Test
    void anArmWithoutEventsIsCertifiedNearTheInfimum() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] x = Randoms.rows(random, 200, 3, 1);
        int[] times = random.ints(x.length, 0, 100).toArray();
        boolean[] events = new boolean[x.length];
        Arrays.fill(events, 0, 100, true);
        IntStream.range(0, x.length).forEach(i -> x[i][0] = i < 150 ? 0 : 1);
        CoxSample sample = new CoxSample(
                x,
                CoxSample.starts(times, 60, random),
                times,
                events,
                new int[x.length],
                Dense.filled(x.length, 1),
                new double[x.length],
                true);
        Fit fit = fit(sliced(sample, 5, 0), spec(sample, Penalty.elasticNet(1)), 0, Options.defaults());
        double infimum = sample.loss(moved(fit.coefficients().toArray(), 0, -100));
        assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.outcome().objective() - infimum)
                .isBetween(0.0, fit.outcome().gap());
    }

    @Test
    void foldsScoreAsInMemory() {
        for (int seed = RIGHT_CENSORED - 5; seed < RIGHT_CENSORED + 10; seed++) {
            CoxSample sample = CoxSample.draw(seed);
            RowsInMemory rows = sliced(sample, 5, 2);
            int[] heldOut = IntStream.range(0, sample.x().length)
                    .filter(i -> i % 2 == 1 && sample.weights()[i] > 0)
                    .toArray();
            for (Metric metric : new Metric[] {Metric.LOSS, Metric.CONCORDANCE}) {
                RowFitter fitter = rows.fitter(spec(sample, Penalty.elasticNet(0)), 1, Options.defaults(), metric);
                Fit fit = rows.await(fitter.fit(0.1));
                double[] scores = sample.scores(fit.coefficients().toArray());
                assertThat(rows.await(fitter.score(fit)).metric())
                        .as("seed %d", seed)
                        .isCloseTo(
                                metric.score(
                                        new CoxLoss(sample.efron()),
                                        sample.response(),
                                        sample.weights(),
                                        heldOut,
                                        scores),
                                within(1e-12));
            }
        }
    }

    /** Past 1,024 variables the Hessian is partial, and with an L1 penalty the columns are screened. */
    @Test
    void aWideModelIsCertified() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] x = Randoms.rows(random, 600, 1100, 0.01);
        int[] times = Arrays.stream(x)
                .mapToInt(row ->
                        (int) (1000 * random.nextExponential() * Math.exp(-Dense.dot(row, Dense.filled(100, 1), 100))))
                .toArray();
        boolean[] events = new boolean[x.length];
        Arrays.fill(events, 0, 400, true);
        CoxSample sample = new CoxSample(
                x,
                CoxSample.starts(times, 2000, random),
                times,
                events,
                new int[x.length],
                Dense.filled(x.length, 1),
                new double[x.length],
                true);
        for (double mix : new double[] {1, 0}) {
            Penalty penalty = Penalty.elasticNet(mix);
            Outcome outcome = fit(sliced(sample, 6, 0), spec(sample, penalty), 0.005, Options.defaults())
                    .outcome();
            assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.OPTIMAL);
            assertThat(outcome.objective())
                    .isCloseTo(
                            sample.fitter(penalty, 1e-9).fit(0.005).outcome().objective(),
                            within(outcome.gap() + 1e-8));
        }
    }
}
