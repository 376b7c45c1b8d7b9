package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.GammaLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.loss.PoissonLoss;
import ordinate.model.loss.RowLosses;
import ordinate.model.loss.Targets;
import ordinate.model.loss.TweedieLoss;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The Gamma, Tweedie and negative binomial losses, against their textbook formulas. */
class FamiliesTest {
    static Stream<Loss> families() {
        return Stream.of(
                new GammaLoss(),
                new TweedieLoss(1.5),
                new TweedieLoss(1.05),
                new TweedieLoss(1.8),
                new NegativeBinomialLoss(0.01),
                new NegativeBinomialLoss(3));
    }

    /** A random Poisson model, with another loss. */
    private static Stream<Reference> models(Loss loss, int count) {
        return LongStream.iterate(0, seed -> seed + 1)
                .mapToObj(RandomModels::draw)
                .filter(model -> model.spec().loss() instanceof PoissonLoss
                        && Arrays.stream(model.y()).limit(4).sum() > 0)
                .limit(count)
                .map(model -> new Reference(
                        model.x(),
                        Arrays.stream(model.y())
                                .map(y -> loss instanceof GammaLoss ? y + 0.3 : y)
                                .toArray(),
                        model.weights(),
                        model.offsets(),
                        0,
                        model.spec().withLoss(loss)));
    }

    @ParameterizedTest
    @MethodSource("families")
    void theGapBoundsTheDistanceFromAnIndependentOptimum(Loss loss) {
        models(loss, 25).forEach(model -> {
            double minimum = model.minimum(0.05);
            for (double tol : model.spec().constraints().hasRows() ? new double[] {1e-6} : new double[] {1e-2, 1e-6}) {
                Fit fit = RandomModels.path(model, Options.defaults().tol(tol)).fit(0.05);
                Outcome outcome = fit.outcome();
                assertThat(outcome.status()).as("%s", outcome).isEqualTo(Status.OPTIMAL);
                assertThat(outcome.objective()).isCloseTo(model.objective(0.05, Reference.point(fit)), within(1e-9));
                assertThat(outcome.objective() - minimum).isLessThanOrEqualTo(outcome.gap() + 1e-11);
            }
        });
    }

    @ParameterizedTest
    @MethodSource("families")
    void theNullInterceptIsAMinimum(AdditiveLoss loss) {
        SplittableRandom random = new SplittableRandom(1);
        double[] labels = random.doubles(50, -2, 6)
                .map(y -> loss instanceof GammaLoss ? y + 3 : Math.max(0, y))
                .toArray();
        Targets targets = Targets.weighted(
                labels, random.doubles(50).toArray(), random.doubles(50, -6, 6).toArray(), 0);
        double intercept = loss.nullIntercepts(targets)[0];
        double[] slopes = loss.slopes(
                labels,
                Arrays.stream(targets.offsets())
                        .map(offset -> offset + intercept)
                        .toArray());
        assertThat(Dense.dot(slopes, targets.weights())).isCloseTo(0, within(1e-11));
    }

    /** The conjugate is exact if the gap at the slope of another score is the Bregman divergence between the two. */
    @ParameterizedTest
    @MethodSource("families")
    void theConjugateIsExact(AdditiveLoss loss) {
        SplittableRandom random = new SplittableRandom(2);
        double[] labels = random.doubles(200, -3, 9)
                .map(y -> loss instanceof GammaLoss ? y + 3.1 : Math.max(0, y))
                .toArray();
        double[] scores = random.doubles(200, -5, 5).toArray();
        double[] others = random.doubles(200, -5, 5).toArray();
        double[] slopes = loss.slopes(labels, others);
        RowLosses rows = loss.on(labels, new double[0]);
        double[] values = new double[labels.length];
        double[] gaps = new double[labels.length];
        rows.evaluate(scores, values, new double[labels.length]);
        rows.fenchelYoungGaps(scores, values, slopes, gaps);
        for (int i = 0; i < labels.length; i++) {
            double divergence = loss.value(labels[i], scores, i, 200)
                    - loss.value(labels[i], others, i, 200)
                    - slopes[i] * (scores[i] - others[i]);
            assertThat(gaps[i]).isCloseTo(divergence, within(1e-10 * (1 + divergence)));
        }
    }
}
