package ordinate.model.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.loss.Metric;
import ordinate.model.loss.SquaredLoss;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** The driver on an engine whose fits are made up, so that the right end of each path is known. */
class PathDriverTest {
    private static final double WORK_PER_FIT = 1;

    /** Point k has k nonzeros. */
    private record Scripted(IntFunction<HeldOutScore> score, IntToDoubleFunction loss, List<Integer> fitted)
            implements PathEngine {
        @Override
        public List<Double> largestRegParams(List<Integer> paths) {
            return paths.stream().map(path -> 2.0).toList();
        }

        @Override
        public List<FittedStretch> fit(List<Stretch> stretches) {
            return stretches.stream()
                    .map(stretch -> {
                        if (stretch.from() < 100) {
                            assertThat(
                                            stretch.start() == null
                                                    ? 0
                                                    : stretch.start().nonzeros() + 1)
                                    .as("the warm start")
                                    .isEqualTo(stretch.from());
                        }
                        StretchRun run = new StretchRun(stretch);
                        run.fit(
                                new Script(stretch.from()),
                                ModelSpec.elasticNet(new SquaredLoss(), 1, true, true),
                                1,
                                outcome -> {});
                        return run.fittedStretch();
                    })
                    .toList();
        }

        private final class Script implements Fitter {
            private int next;

            Script(int from) {
                next = from;
            }

            @Override
            public Pending<Fit> fit(double regParam) {
                fitted.add(next);
                Outcome outcome = new Outcome(Status.OPTIMAL, 1, 0, 0, 0, "", 1, 0);
                return Pending.done(new Fit(regParam, new double[1], SparsePoint.of(Dense.filled(next++, 1)), outcome));
            }

            @Override
            public Pending<Fit> refit(ModelSpec spec, int[] support, Fit start, double regParam) {
                throw new AssertionError("a blend of 1 needs no refit");
            }

            @Override
            public Pending<HeldOutScore> score(Fit fit) {
                return Pending.done(score.apply(fit.nonzeros()));
            }

            @Override
            public double relativeLoss() {
                return loss.applyAsDouble(next - 1);
            }

            @Override
            public double work() {
                return WORK_PER_FIT * next;
            }

            @Override
            public FittedStretch.HeldOut heldOut() {
                return new FittedStretch.HeldOut(1, List.of());
            }
        }
    }

    private final List<Integer> fitted = new ArrayList<>();
    private String progressLine = "";

    private FittedPath run(
            RegGrid grid, int folds, double cheapWork, IntToDoubleFunction score, IntToDoubleFunction loss) {
        return runScored(
                grid, folds, cheapWork, k -> new HeldOutScore(score.applyAsDouble(k), score.applyAsDouble(k)), loss);
    }

    private FittedPath runScored(
            RegGrid grid, int folds, double cheapWork, IntFunction<HeldOutScore> score, IntToDoubleFunction loss) {
        Progress progress = new Progress(List.of(grid), folds);
        FittedPath path = new PathDriver(new Scripted(score, loss, fitted), folds, Metric.LOSS, cheapWork, progress)
                .run(List.of(grid), 10, 10)
                .get(0);
        progressLine = progress.describe();
        path.folds().forEach(fold -> assertThat(fold.scores()).hasSameSizeAs(path.points()));
        return path;
    }

    private static RegGrid automatic(boolean early, int maxNonzeros) {
        return RegGrid.automatic(100, 0.01).stopping(early, maxNonzeros);
    }

    @Test
    void aCostlySweepEndsSoonAfterItsBestScore() {
        FittedPath path = run(automatic(true, Integer.MAX_VALUE), 3, 20, k -> Math.abs(k - 40), k -> 1);
        assertThat(path.points().size()).isBetween(43, 50);
        assertThat(path.ending()).contains("held-out score");
        assertThat(Collections.max(fitted)).isLessThan(51);
        assertThat(fitted).hasSize(4 * path.points().size());
        assertThat(progressLine)
                .startsWith(fitted.size() + "/" + fitted.size() + " points, 3/3 folds; regParam")
                .contains("nonzeros", "gap");
    }

    @Test
    void aLossThatIsStillRisingEndsItSoonerThanOneThatHasLevelledOff() {
        RegGrid grid = automatic(true, Integer.MAX_VALUE);
        // Ever more work is allowed between two checks, so the best point comes early.
        assertThat(run(grid, 3, 0, k -> Math.pow(k - 6, 2), k -> 1).points()).hasSize(9);
        assertThat(run(grid, 3, 0, k -> k <= 6 ? 6 - k : 1, k -> 1).points()).hasSizeBetween(12, 15);
    }

    @Test
    void aTieOrAMetricThatTurnsBeforeTheLossDoesNotEndIt() {
        RegGrid grid = automatic(true, Integer.MAX_VALUE);
        assertThat(run(grid, 3, 0, k -> k < 60 ? 1 : 0.5, k -> 1).points()).hasSize(100);
        assertThat(runScored(grid, 3, 0, k -> new HeldOutScore(k < 60 ? 1 + k : 0, 1.0 / (1 + k)), k -> 1)
                        .points())
                .hasSize(100);
    }

    @Test
    void aScoreThatStillFallsLengthensAnOpenGridAndFlagsAFixedOne() {
        IntToDoubleFunction score = k -> 1 + Math.abs(k - 130) / 100.0;
        FittedPath open = run(RegGrid.automatic(100, Double.NaN), 3, 1e9, score, k -> 1);
        assertThat(open.points()).hasSize(150);
        assertThat(open.stillImproving()).isFalse();
        assertThat(open.points().get(149).regParam()).isCloseTo(2 * Math.pow(1e-4, 149 / 99.0), within(1e-15));
        FittedPath fixed = run(automatic(true, Integer.MAX_VALUE), 3, 1e9, score, k -> 1);
        assertThat(fixed.points()).hasSize(100);
        assertThat(fixed.stillImproving()).isTrue();
        assertThat(run(RegGrid.automatic(100, Double.NaN), 3, 1e9, k -> 1 + Math.pow(0.8, k), k -> 1)
                        .points())
                .as("a score that has levelled off")
                .hasSize(100);
        assertThat(run(RegGrid.automatic(100, Double.NaN), 3, 1e9, k -> 1000 - k, k -> 1)
                        .stillImproving())
                .as("a score that never does")
                .isTrue();
    }

    @Test
    void aGridWhoseLastPointPassesMaxNonzerosIsNotLengthened() {
        RegGrid grid = RegGrid.automatic(100, Double.NaN).stopping(true, 98);
        assertThat(run(grid, 3, 1e9, k -> 1000 - k, k -> 1).points()).hasSize(100);
    }

    @Test
    void aShortRiseOfTheScoreDoesNotEndIt() {
        assertThat(run(automatic(true, Integer.MAX_VALUE), 3, 20, k -> k % 5 == 0 ? -k : 0, k -> 1)
                        .points())
                .hasSize(100);
    }

    @Test
    void cheapJobsGivenRegParamsAndTheSwitchKeepEveryPoint() {
        RegGrid given = RegGrid.of(
                        IntStream.rangeClosed(1, 100).asDoubleStream().toArray())
                .stopping(true, Integer.MAX_VALUE);
        for (int folds : new int[] {0, 3}) {
            assertThat(run(automatic(true, Integer.MAX_VALUE), folds, 400, k -> k, k -> 0.5)
                            .points())
                    .hasSize(100);
            assertThat(run(automatic(false, Integer.MAX_VALUE), folds, 0, k -> k, k -> 0.5)
                            .points())
                    .hasSize(100);
            assertThat(run(given, folds, 0, k -> k, k -> 0.5).ending()).isEmpty();
        }
    }

    @Test
    void aPathWithoutFoldsEndsOnceItsLossNoLongerFalls() {
        FittedPath level = run(automatic(true, Integer.MAX_VALUE), 0, 5, k -> 0, k -> 1 - 0.01 * Math.min(k, 30));
        assertThat(level.points()).hasSize(32);
        assertThat(level.ending()).contains("no longer falls");
        assertThat(run(automatic(true, Integer.MAX_VALUE), 0, 5, k -> 0, k -> Math.pow(0.5, k))
                        .points())
                .hasSize(11);
    }

    @Test
    void maxNonzerosEndsAnyPathAtTheFirstPointThatHasMore() {
        for (int folds : new int[] {0, 3}) {
            for (double cheapWork : new double[] {0, 1000}) {
                FittedPath path = run(automatic(false, 17), folds, cheapWork, k -> -k, k -> 1);
                assertThat(path.points()).hasSize(19);
                assertThat(path.ending()).contains("maxNonzeros");
            }
        }
    }
}
