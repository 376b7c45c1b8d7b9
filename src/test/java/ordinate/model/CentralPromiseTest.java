package ordinate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.Randoms;
import ordinate.linalg.ColumnBlock;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.PoissonLoss;
import ordinate.model.loss.Targets;
import ordinate.model.path.RegGrid;
import ordinate.solver.Algorithm;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

/** Whenever the status is OPTIMAL, code that shares nothing with the solver confirms the objective and the gap. */
class CentralPromiseTest {
    private static final double[] REG_PARAMS = {0.3, 0.05, 0.01};

    private static void confirm(Reference model, Fit fit, double tol) {
        Outcome outcome = fit.outcome();
        double[] point = Reference.point(fit);
        double scale = RandomModels.nullObjective(model);
        assertThat(outcome.objective())
                .isCloseTo(model.objective(fit.regParam(), point), within(1e-9 * (1 + outcome.objective())));
        assertThat(outcome.gap()).isBetween(0.0, tol * scale + 1e-13);
        assertThat(model.breach(point))
                .isLessThanOrEqualTo(
                        model.spec().constraints().hasRows()
                                ? tol
                                        * Math.max(
                                                1,
                                                Arrays.stream(fit.coefficients().values())
                                                        .map(Math::abs)
                                                        .max()
                                                        .orElse(0))
                                : 0);
    }

    @Test
    void theGapBoundsTheDistanceFromAnIndependentOptimum() {
        int tight = 0;
        int models = 250;
        for (int seed = 0; seed < models; seed++) {
            Reference model = RandomModels.draw(seed);
            double regParam = REG_PARAMS[seed % 3];
            double minimum = model.minimum(regParam);
            assertThat(minimum).as("the reference of seed %d", seed).isFinite();
            // A loose tolerance leaves an error that a gap which is too small would fail to cover.
            for (double tol : new double[] {1e-2, 1e-6}) {
                for (Algorithm algorithm : model.spec().loss() instanceof PoissonLoss
                        ? new Algorithm[] {Algorithm.AUTO}
                        : Algorithm.values()) {
                    Fit fit = RandomModels.path(
                                    model,
                                    Options.defaults()
                                            .tol(tol)
                                            .algorithm(algorithm)
                                            .maxIter(algorithm == Algorithm.AUTO ? 100_000 : 2000))
                            .fit(regParam);
                    assertThat(fit.outcome().status())
                            .as("seed %d: %s", seed, fit.outcome())
                            .isIn(
                                    Status.OPTIMAL,
                                    algorithm == Algorithm.AUTO ? Status.OPTIMAL : Status.ITERATION_LIMIT);
                    if (fit.outcome().status().isOptimal()) {
                        confirm(model, fit, tol);
                    }
                    // A fit that was cut short still has a true objective, and a true gap if it claims to be feasible.
                    assertThat(fit.outcome().objective())
                            .isCloseTo(
                                    model.objective(regParam, Reference.point(fit)),
                                    within(1e-9 * (1 + fit.outcome().objective())));
                    if (fit.outcome().status().isOptimal()
                            || Math.max(
                                            fit.outcome().primalInfeasibility(),
                                            fit.outcome().dualInfeasibility())
                                    == 0) {
                        assertThat(fit.outcome().objective() - minimum)
                                .as("seed %d: %s", seed, fit.outcome())
                                .isLessThanOrEqualTo(fit.outcome().gap() + 1e-12);
                    }
                    tight += algorithm == Algorithm.AUTO
                                    && tol == 1e-6
                                    && minimum - fit.outcome().objective() < 1e-6
                            ? 1
                            : 0;
                }
            }
        }
        assertThat(tight)
                .as("models on which the reference is sharp enough to tell")
                .isGreaterThan(models * 4 / 5);
    }

    @Property(tries = 400, seed = "1")
    void everyPointOfAnAutomaticPathIsCertified(@ForAll long seed) {
        Reference model = RandomModels.draw(seed);
        ModelFitter path = RandomModels.path(model, Options.defaults());
        for (double regParam : RegGrid.automatic(12, 1e-3).from(path.largestRegParam(), 0, 0)) {
            Fit fit = path.fit(regParam);
            assertThat(fit.outcome().status()).as("%s", fit.outcome()).isEqualTo(Status.OPTIMAL);
            confirm(model, fit, 1e-6);
        }
    }

    private static void assertSameOptimum(Reference model, ModelFitter other) {
        Fit fit = RandomModels.path(model, Options.defaults()).fit(0.05);
        assertThat(model.objective(0.05, Reference.point(other.fit(0.05))))
                .isCloseTo(fit.outcome().objective(), within(3e-6 * RandomModels.nullObjective(model)));
    }

    private static Reference rows(Reference model, int[] rows, double[] weights) {
        return new Reference(
                Arrays.stream(rows).mapToObj(i -> model.x()[i]).toArray(double[][]::new),
                Arrays.stream(rows).mapToDouble(i -> model.y()[i]).toArray(),
                weights,
                model.offsets().length == 0
                        ? model.offsets()
                        : Arrays.stream(rows)
                                .mapToDouble(i -> model.offsets()[i])
                                .toArray(),
                model.classes(),
                model.spec());
    }

    @Property(tries = 100, seed = "2")
    void aWeightIsARepeatAndTheOrderOfRowsDoesNotMatter(@ForAll long seed) {
        Reference drawn = RandomModels.draw(seed);
        int count = drawn.y().length;
        double[] weights = IntStream.range(0, count)
                .mapToDouble(i -> i < 4 ? 1 + i % 2 : i % 3)
                .toArray();
        int[] repeats = IntStream.range(0, count)
                .map(i -> count - 1 - i)
                .flatMap(i -> IntStream.range(0, (int) weights[i]).map(copy -> i))
                .toArray();
        assertSameOptimum(
                rows(drawn, IntStream.range(0, count).toArray(), weights),
                RandomModels.path(
                        rows(
                                drawn,
                                repeats,
                                Arrays.stream(repeats).mapToDouble(i -> 1).toArray()),
                        Options.defaults()));
    }

    @Property(tries = 100, seed = "3")
    void denseStorageGivesTheSameFitAsSparse(@ForAll long seed) {
        Reference model = RandomModels.draw(seed);
        int width = model.x()[0].length;
        double[] cells = IntStream.range(0, width)
                .boxed()
                .flatMapToDouble(j -> Arrays.stream(Randoms.column(model.x(), j)))
                .toArray();
        Targets targets = Targets.weighted(model.y(), model.weights(), model.offsets(), model.classes());
        assertSameOptimum(
                model,
                new ModelFitter(
                        Features.of(ColumnBlock.dense(model.y().length, width, cells)),
                        targets,
                        model.spec(),
                        Options.defaults(),
                        Monitor.NONE));
    }
}
