package ordinate.model;

import static ordinate.model.CoxSample.RIGHT_CENSORED;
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
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.CoxLoss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.spec.Penalty;
import ordinate.problem.AtomSum;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** The Cox loss, against its definition written out as a double sum. */
class CoxTest {
    @Test
    void theGapBoundsTheDistanceFromAnIndependentOptimum() {
        for (int seed = 0; seed < 2 * RIGHT_CENSORED; seed++) {
            CoxSample sample = CoxSample.draw(seed);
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
            ModelFitter path =
                    CoxSample.draw(seed).fitter(Penalty.elasticNet(0.5).withFactors(0, 1, 1), 1e-6);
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
            CoxSample sample = new CoxSample(
                    x,
                    CoxSample.starts(times, seed < 12 ? 0 : seed % 3 == 0 ? 20 : 50_000, random),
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
            CoxSample sample = CoxSample.draw(seed);
            Matrix columns = Matrix.ofRows(sample.x());
            double[][] information = new CoxLoss(sample.efron())
                    .information(
                            sample.response(), sample.weights(), sample.scores(new double[] {1, -2, 0.5}), columns);
            double step = 1e-4;
            double difference = sample.loss(new double[] {1 + step, -2 + step, 0.5})
                    - sample.loss(new double[] {1 + step, -2 - step, 0.5})
                    - sample.loss(new double[] {1 - step, -2 + step, 0.5})
                    + sample.loss(new double[] {1 - step, -2 - step, 0.5});

            assertThat(information[1][0] / Arrays.stream(sample.weights()).sum())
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
            AtomSum term = CoxSample.draw(seed).term();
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
            AtomSum term = CoxSample.draw(seed).term();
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
            CoxSample sample = CoxSample.draw(seed);
            double[] scores = Arrays.stream(sample.scores(new double[] {1, -2, 0.5}))
                    .map(Math::rint)
                    .toArray();
            int[] rows = IntStream.range(0, scores.length)
                    .filter(i -> sample.weights()[i] > 0)
                    .toArray();
            double agreeing = 0;
            double pairs = 0;
            for (int i : rows) {
                for (int j : rows) {
                    if (sample.events()[i]
                            && sample.isAtRisk(j, i)
                            && (sample.times()[j] > sample.times()[i] || !sample.events()[j])) {
                        pairs += sample.weights()[i] * sample.weights()[j];
                        agreeing += sample.weights()[i]
                                * sample.weights()[j]
                                * (1 + Math.signum(scores[i] - scores[j]))
                                / 2;
                    }
                }
            }
            assertThat(Metric.CONCORDANCE.score(new CoxLoss(true), sample.response(), sample.weights(), rows, scores))
                    .isCloseTo(agreeing / pairs, within(1e-12));
        }
    }

    @Test
    void aFoldScoresTheLossOfAllRowsLessThatOfItsTrainingRows() {
        CoxSample all = CoxSample.draw(RIGHT_CENSORED + 2);
        int[] heldOut = IntStream.range(3, all.x().length)
                .filter(i -> i % 3 == 0 && all.weights()[i] > 0)
                .toArray();
        double[] weights = all.weights().clone();
        IntStream.of(heldOut).forEach(i -> weights[i] = 0);
        CoxSample training = new CoxSample(
                all.x(), all.starts(), all.times(), all.events(), all.strata(), weights, all.offsets(), all.efron());
        double[] beta = {0.5, -1, 0.2};
        double whole = Arrays.stream(all.weights()).sum();
        double part = Arrays.stream(weights).sum();
        assertThat(Metric.LOSS.score(
                        new CoxLoss(all.efron()), all.response(), all.weights(), heldOut, all.scores(beta)))
                .isCloseTo((whole * all.loss(beta) - part * training.loss(beta)) / (whole - part), within(1e-12));
    }
}
