package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.CoxLoss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.loss.Targets;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.problem.AtomSum;
import ordinate.problem.Problem;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** The Cox loss, against its definition written out as a double sum. */
class CoxTest {
    /** The samples of higher seeds have late entry. */
    private static final int RIGHT_CENSORED = 40;

    @SuppressWarnings("ArrayRecordComponent")
    private record Sample(
            double[][] x,
            int[] starts,
            int[] times,
            boolean[] events,
            int[] strata,
            double[] weights,
            double[] offsets,
            boolean efron) {
        static Sample draw(long seed) {
            SplittableRandom random = new SplittableRandom(seed);
            int rows = 8 + random.nextInt(40);
            boolean[] events = new boolean[rows];
            IntStream.range(0, rows).forEach(i -> events[i] = i < 3 || random.nextInt(3) > 0);
            double[][] x = Randoms.rows(random, rows, 3, random.nextBoolean() ? 1 : 0.3);
            int latest = random.nextBoolean() ? 4 : 100;
            int[] times = random.ints(rows, 0, latest).toArray();
            return new Sample(
                    x,
                    starts(times, seed < RIGHT_CENSORED ? 0 : latest >> seed % 3, new SplittableRandom(~seed)),
                    times,
                    events,
                    random.ints(rows, 0, 1 + random.nextInt(3)).toArray(),
                    IntStream.range(0, rows)
                            .mapToDouble(i -> i < 3 ? 1 : random.nextInt(4))
                            .toArray(),
                    random.doubles(rows, -0.5, 0.5).toArray(),
                    random.nextBoolean());
        }

        /** @param longest the most time at risk; 0 for no late entry */
        static int[] starts(int[] times, int longest, SplittableRandom random) {
            return IntStream.of(times)
                    .map(time -> longest == 0 ? -1 : time - 1 - random.nextInt(longest))
                    .toArray();
        }

        boolean isAtRisk(int j, int of) {
            return strata[j] == strata[of] && starts[j] < times[of] && times[j] >= times[of] && weights[j] > 0;
        }

        Response response() {
            return new Response(
                    IntStream.of(times).asDoubleStream().toArray(),
                    Map.of(
                            ResponseColumn.EVENT,
                            IntStream.range(0, times.length)
                                    .mapToDouble(i -> events[i] ? 1 : 0)
                                    .toArray(),
                            ResponseColumn.START,
                            IntStream.of(starts).asDoubleStream().toArray(),
                            ResponseColumn.STRATUM,
                            IntStream.of(strata).asDoubleStream().toArray()));
        }

        double[] scores(double[] beta) {
            return IntStream.range(0, x.length)
                    .mapToDouble(i -> Dense.dot(x[i], beta) + offsets[i])
                    .toArray();
        }

        double loss(double[] beta) {
            double[] scores = scores(beta);
            double sum = 0;
            for (int i = 0; i < x.length; i++) {
                double atRisk = 0;
                double tiedRisk = 0;
                double tiedWeight = 0;
                double tied = 0;
                double rank = 0;
                for (int j = 0; j < x.length; j++) {
                    if (isAtRisk(j, i)) {
                        atRisk += weights[j] * Math.exp(scores[j]);
                        if (times[j] == times[i] && events[j]) {
                            tiedRisk += weights[j] * Math.exp(scores[j]);
                            tiedWeight += weights[j];
                            tied++;
                            rank += efron && j < i ? 1 : 0;
                        }
                    }
                }
                sum += events[i] && weights[i] > 0
                        ? tiedWeight / tied * Math.log(atRisk - rank / tied * tiedRisk) - weights[i] * scores[i]
                        : 0;
            }
            return sum / Arrays.stream(weights).sum();
        }

        AtomSum term() {
            Problem.Builder builder = Problem.builder(3);
            new CoxLoss(efron).addTo(builder, Matrix.ofRows(x), Targets.weighted(response(), weights, offsets, 0), 0);
            return builder.build().structure().f().get(0);
        }

        ModelFitter fitter(Penalty penalty, double tol) {
            return new ModelFitter(
                    Features.of(Matrix.ofRows(x)),
                    Targets.weighted(response(), weights, offsets, 0),
                    new ModelSpec(new CoxLoss(efron), penalty, Constraints.NONE, false, false),
                    Options.defaults().tol(tol).maxIter(20_000),
                    Monitor.NONE);
        }

        /** The Lasso's minimum, by proximal gradient steps on differences. */
        double minimum(double regParam) {
            double[] beta = new double[3];
            for (int step = 0; step < 1500; step++) {
                int j = step % 3;
                double start = beta[j];
                double here = loss(beta);
                beta[j] = start + 1e-4;
                double above = loss(beta);
                beta[j] = start - 1e-4;
                double below = loss(beta);
                double curvature = 0.2 + (above + below - 2 * here) / 1e-8;
                double moved = start - (above - below) / 2e-4 / curvature;
                beta[j] = Math.signum(moved) * Math.max(0, Math.abs(moved) - regParam / curvature);
            }
            return loss(beta) + regParam * Arrays.stream(beta).map(Math::abs).sum();
        }
    }

    @Test
    void theGapBoundsTheDistanceFromAnIndependentOptimum() {
        for (int seed = 0; seed < 2 * RIGHT_CENSORED; seed++) {
            Sample sample = Sample.draw(seed);
            double minimum = sample.minimum(0.02);
            for (double tol : new double[] {1e-2, 1e-4, 1e-9}) {
                Fit fit = sample.fitter(Penalty.elasticNet(1), tol).fit(0.02);
                double[] beta = fit.coefficients().toArray();
                Outcome outcome = fit.outcome();
                assertThat(outcome.status()).as("seed %d: %s", seed, outcome).isEqualTo(Status.OPTIMAL);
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

    @Test
    void pathsWithUnpenalisedFeaturesAreCertified() {
        for (int seed = 0; seed < 4 * RIGHT_CENSORED; seed++) {
            ModelFitter path = Sample.draw(seed).fitter(Penalty.elasticNet(0.5).withFactors(0, 1, 1), 1e-6);
            for (double regParam : new double[] {1, 0.1, 0.01, 0}) {
                Outcome outcome = path.fit(regParam).outcome();
                assertThat(outcome.status())
                        .as("seed %d at %s: %s", seed, regParam, outcome)
                        .isEqualTo(Status.OPTIMAL);
            }
        }
    }

    /** The coefficient of such a feature grows without limit as the penalty falls, and each risk set shrinks to its first rows. */
    @Test
    void aFeatureThatOrdersTheTimesDoesNotStallAPath() {
        for (int seed = 0; seed < 18; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            int rows = 60 + 40 * (seed % 12);
            int[] times = random.ints(rows, 0, seed % 3 == 0 ? 40 : 100_000).toArray();
            double[][] x = Randoms.rows(random, rows, 3, 1);
            boolean[] events = new boolean[rows];
            for (int i = 0; i < rows; i++) {
                x[i][1] = -Math.log1p(times[i]);
                events[i] = random.nextInt(4) > 0;
            }
            int[] strata = random.ints(rows, 0, 1 + seed % 2).toArray();
            Sample sample = new Sample(
                    x,
                    Sample.starts(times, seed < 12 ? 0 : seed % 3 == 0 ? 20 : 50_000, random),
                    times,
                    events,
                    strata,
                    Dense.filled(rows, 1),
                    new double[rows],
                    seed % 4 < 2);
            ModelFitter path = sample.fitter(Penalty.elasticNet(1), 1e-6);
            double first = path.largestRegParam();
            for (int k = 0; k <= 40; k++) {
                Outcome outcome = path.fit(first * Math.pow(10, -k / 8.0)).outcome();
                assertThat(outcome.status())
                        .as("seed %d, point %d: %s", seed, k, outcome)
                        .isEqualTo(Status.OPTIMAL);
                assertThat(outcome.epochs()).as("seed %d, point %d", seed, k).isLessThan(500);
            }
        }
    }

    @Test
    void theInformationIsTheSecondDifferenceOfTheLoss() {
        for (int seed = RIGHT_CENSORED - 20; seed < RIGHT_CENSORED + 20; seed++) {
            Sample sample = Sample.draw(seed);
            double[][] columns = {Randoms.column(sample.x, 0), Randoms.column(sample.x, 1)};
            double[][] information = new CoxLoss(sample.efron)
                    .information(sample.response(), sample.weights, sample.scores(new double[] {1, -2, 0.5}), columns);
            double step = 1e-4;
            double difference = sample.loss(new double[] {1 + step, -2 + step, 0.5})
                    - sample.loss(new double[] {1 + step, -2 - step, 0.5})
                    - sample.loss(new double[] {1 - step, -2 + step, 0.5})
                    + sample.loss(new double[] {1 - step, -2 - step, 0.5});

            assertThat(information[1][0] / Arrays.stream(sample.weights).sum())
                    .isCloseTo(difference / (4 * step * step), within(1e-6));
        }
    }

    /** One array of times serves both responses, as it does when only the events or the strata differ. */
    @Test
    void strataMayHaveAnyNumbersAndTimesThatAgreeToTenDigitsAreTied() {
        double[] times = {0.3, 0.1 + 0.2, 0.3, 0.4};
        double[] events = {1, 1, 1, 0};
        double[] ones = Dense.filled(4, 1);
        Response together = new Response(times, Map.of(ResponseColumn.EVENT, events));
        Response apart = new Response(
                times, Map.of(ResponseColumn.EVENT, events, ResponseColumn.STRATUM, new double[] {2e9, 0, 0, 2e9}));

        assertThat(new CoxLoss(false).total(together, ones, new double[4])).isCloseTo(3 * Math.log(4), within(1e-12));
        assertThat(new CoxLoss(false).total(apart, ones, new double[4])).isCloseTo(3 * Math.log(2), within(1e-12));
    }

    /** Fenchel's inequality is an equality at a gradient. */
    @Test
    void theConjugateIsExact() {
        for (int seed = 0; seed < 3 * RIGHT_CENSORED; seed++) {
            AtomSum term = Sample.draw(seed).term();
            SmoothAtom atom = (SmoothAtom) term.atom(0);
            int size = term.blocks().size(0);
            double[] scores = new SplittableRandom(seed)
                    .doubles(size, -3, 3)
                    .map(score -> score * (size % 3 == 0 ? 500 : 1))
                    .toArray();
            double[] gradient = new double[size];
            atom.gradient(scores, 0, size, gradient);
            assertThat(atom.value(scores, 0, size) + atom.conjugate(gradient, 0, size))
                    .isCloseTo(Dense.dot(scores, gradient), within(1e-10));
            gradient[0] += 1e-6;
            assertThat(atom.conjugate(gradient, 0, size)).isInfinite();
        }
    }

    /** The true conjugate at the gradient of other scores is known, and is what a bound from the last scores must not fall below. */
    @Test
    void withLateEntryTheConjugateIsBoundedFromAbove() {
        for (int seed = RIGHT_CENSORED; seed < 10 * RIGHT_CENSORED; seed++) {
            AtomSum term = Sample.draw(seed).term();
            SmoothAtom atom = (SmoothAtom) term.atom(0);
            int size = term.blocks().size(0);
            SplittableRandom random = new SplittableRandom(seed);
            double[] last = random.doubles(size, -1, 1).toArray();
            for (double distance : new double[] {1, 0.1, 1e-2, 1e-3, 1e-5}) {
                double[] other = Arrays.stream(last)
                        .map(score -> score + distance * random.nextGaussian())
                        .toArray();
                double[] y = new double[size];
                atom.gradient(other, 0, size, y);
                double exact = Dense.dot(other, y) - atom.value(other, 0, size);
                atom.value(last, 0, size);
                assertThat(atom.conjugate(y, 0, size) - exact)
                        .as("seed %d at %s", seed, distance)
                        .isBetween(-1e-13, distance > 1e-3 ? Double.POSITIVE_INFINITY : 100 * distance * distance);
            }
        }
    }

    /** A shift of all the scores in one risk set changes nothing, so each period may be far above the one before. */
    @Test
    void risksThatHaveNotEnteredCostNoDigits() {
        Response response = new Response(
                new double[] {1, 1.5, 2, 2.5, 3},
                Map.of(
                        ResponseColumn.EVENT, new double[] {1, 0, 1, 0, 0},
                        ResponseColumn.START, new double[] {0, 0, 1, 1, 0}));
        for (double later : new double[] {100, 1e4}) {
            assertThat(new CoxLoss(true).total(response, Dense.filled(5, 1), new double[] {0, 0, later, later, 0}))
                    .isCloseTo(Math.log(3) + Math.log(2), within(1e-13));
        }
    }

    @Test
    void concordanceComparesAnEventWithTheRowsAtRiskThatOutliveIt() {
        for (int seed = RIGHT_CENSORED - 10; seed < 2 * RIGHT_CENSORED; seed++) {
            Sample sample = Sample.draw(seed);
            double[] scores = Arrays.stream(sample.scores(new double[] {1, -2, 0.5}))
                    .map(Math::rint)
                    .toArray();
            int[] rows = IntStream.range(0, scores.length)
                    .filter(i -> sample.weights[i] > 0)
                    .toArray();
            double agreeing = 0;
            double pairs = 0;
            for (int i : rows) {
                for (int j : rows) {
                    if (sample.events[i]
                            && sample.isAtRisk(j, i)
                            && (sample.times[j] > sample.times[i] || !sample.events[j])) {
                        pairs += sample.weights[i] * sample.weights[j];
                        agreeing +=
                                sample.weights[i] * sample.weights[j] * (1 + Math.signum(scores[i] - scores[j])) / 2;
                    }
                }
            }
            assertThat(Metric.CONCORDANCE.score(new CoxLoss(true), sample.response(), sample.weights, rows, scores))
                    .isCloseTo(agreeing / pairs, within(1e-12));
        }
    }

    @Test
    void aFoldScoresTheLossOfAllRowsLessThatOfItsTrainingRows() {
        Sample all = Sample.draw(RIGHT_CENSORED + 2);
        int[] heldOut = IntStream.range(3, all.x.length)
                .filter(i -> i % 3 == 0 && all.weights[i] > 0)
                .toArray();
        double[] weights = all.weights.clone();
        IntStream.of(heldOut).forEach(i -> weights[i] = 0);
        Sample training =
                new Sample(all.x, all.starts, all.times, all.events, all.strata, weights, all.offsets, all.efron);
        double[] beta = {0.5, -1, 0.2};
        double whole = Arrays.stream(all.weights).sum();
        double part = Arrays.stream(weights).sum();
        assertThat(Metric.LOSS.score(new CoxLoss(all.efron), all.response(), all.weights, heldOut, all.scores(beta)))
                .isCloseTo((whole * all.loss(beta) - part * training.loss(beta)) / (whole - part), within(1e-12));
    }
}
