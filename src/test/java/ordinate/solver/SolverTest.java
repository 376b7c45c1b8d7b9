package ordinate.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.atom.Atoms;
import ordinate.examples.PaperProblems;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SolverTest {
    private static double[] row(double... values) {
        return values;
    }

    private static Solution solve(Problem problem, Algorithm algorithm) {
        return new Solver(problem, Options.defaults().algorithm(algorithm).tol(1e-9)).solve();
    }

    private static Problem hardLasso() {
        SplittableRandom random = new SplittableRandom(1);
        return PaperProblems.lasso(Matrix.ofRows(Randoms.rows(random, 60, 200, 0.4)), Randoms.vector(random, 60), 0.01);
    }

    @ParameterizedTest
    @EnumSource
    void anOrthogonalLassoIsSoftThresholding(Algorithm algorithm) {
        Solution solution = solve(PaperProblems.lasso(Matrix.identity(3), row(3, -0.5, -2), 1), algorithm);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.x()).containsExactly(row(2, 0, -1), within(1e-4));
        assertThat(solution.objective() - 4.125).isBetween(-1e-12, solution.gap() + 1e-12);
    }

    /** The third fault of the paper: an empty row of a block still has a dual variable. */
    @ParameterizedTest
    @EnumSource
    void anEmptyRowInsideABlockCounts(Algorithm algorithm) {
        Problem problem = Problem.builder(1)
                .f(Term.of(Atoms.SQUARE).offset(2).weight(0.5))
                .h(Term.of(Atoms.NORM2)
                        .matrix(Matrix.ofRows(row(1), row(0)))
                        .offset(0, -1)
                        .blocks(0, 2))
                .build();
        double x = solve(problem, algorithm).x()[0];
        assertThat(x - 2 + x / Math.hypot(x, 1)).isCloseTo(0, within(1e-4));
    }

    @ParameterizedTest
    @EnumSource
    void aBlockThatNoVariableTouchesCounts(Algorithm algorithm) {
        Matrix ah = Matrix.ofRows(row(1), row(0));
        Solution solution = solve(
                Problem.builder(1)
                        .f(Term.of(Atoms.SQUARE))
                        .h(Term.of(Atoms.ABS).matrix(ah).offset(0, 7))
                        .build(),
                algorithm);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.objective()).isCloseTo(7, within(1e-8));
        assertThat(solution.y()[1]).isCloseTo(-1, within(1e-8));
        assertThat(solve(
                                Problem.builder(1)
                                        .h(Term.of(Atoms.EQ_CONST).matrix(ah).offset(0, 7))
                                        .build(),
                                algorithm)
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @EnumSource
    void aLinearProgramGivesItsVertexAndMultipliers(Algorithm algorithm) {
        Solution solution = solve(
                PaperProblems.linearProgram(
                        row(-3, -5), Matrix.ofRows(row(1, 0), row(0, 2), row(3, 2)), row(4, 12, 18)),
                algorithm);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.x()).containsExactly(row(2, 6), within(1e-6));
        assertThat(solution.y()).containsExactly(row(0, 1.5, 1), within(1e-6));
    }

    @ParameterizedTest
    @EnumSource
    void theScaleOfRowsDoesNotMatter(Algorithm algorithm) {
        for (int seed = 0; seed < 15; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[][] a = IntStream.range(0, 6)
                    .mapToObj(i -> random.doubles(5, 0.1, 1).toArray())
                    .toArray(double[][]::new);
            double[] cost = random.doubles(5, -2, -1).toArray();
            double[] scales = random.ints(6, -1, 2)
                    .mapToDouble(power -> Math.pow(1e8, power))
                    .toArray();
            double[][] scaled = IntStream.range(0, 6)
                    .mapToObj(i ->
                            Arrays.stream(a[i]).map(entry -> entry * scales[i]).toArray())
                    .toArray(double[][]::new);
            Solution solution = new Solver(
                            PaperProblems.linearProgram(cost, Matrix.ofRows(scaled), scales),
                            Options.defaults().algorithm(algorithm).maxIter(200_000))
                    .solve();
            assertThat(solution.status()).as("seed %d: %s", seed, solution).isEqualTo(Status.OPTIMAL);
            assertThat(solution.x())
                    .containsExactly(
                            solve(PaperProblems.linearProgram(cost, Matrix.ofRows(a), row(1)), Algorithm.AUTO)
                                    .x(),
                            within(1e-3));
        }
    }

    @ParameterizedTest
    @EnumSource
    void infeasibleAndUnboundedProblemsAreProvedSo(Algorithm algorithm) {
        assertThat(solve(
                                PaperProblems.linearProgram(
                                        row(1, 1), Matrix.ofRows(row(1, 1), row(-1, -1)), row(1, -2)),
                                algorithm)
                        .status())
                .isEqualTo(Status.INFEASIBLE);
        assertThat(solve(PaperProblems.linearProgram(row(-1, 0), Matrix.ofRows(row(1, -1)), row(1)), algorithm)
                        .status())
                .isEqualTo(Status.UNBOUNDED);
        Problem.Builder withoutH = Problem.builder(2)
                .quadratic(Matrix.ofRows(row(1, 1), row(1, 1)))
                .f(Term.of(Atoms.LINEAR).matrix(Matrix.ofRows(row(1, -1))));
        assertThat(solve(withoutH.build(), algorithm).status()).isEqualTo(Status.UNBOUNDED);
        assertThat(solve(Problem.builder(1).g(Term.of(Atoms.LINEAR)).build(), algorithm)
                        .status())
                .isEqualTo(Status.UNBOUNDED);
        // The objective falls along a ray here too, but no point is feasible.
        assertThat(solve(
                                PaperProblems.linearProgram(
                                        row(-1, -1), Matrix.ofRows(row(1, -1), row(-1, 1)), row(-1, -1)),
                                algorithm)
                        .status())
                .isEqualTo(Status.INFEASIBLE);
        Problem cone = Problem.builder(2)
                .g(Term.of(Atoms.SECOND_ORDER_CONE).blocks(0, 2))
                .h(Term.of(Atoms.EQ_CONST).offset(1, 2))
                .build();
        assertThat(solve(cone, algorithm).status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void everyAlgorithmAndSamplingAgreesOnThePapersProblems() {
        PaperProblems.all().forEach((name, problem) -> {
            Solution best = solve(problem, Algorithm.AUTO);
            assertThat(best.status()).as(name).isEqualTo(Status.OPTIMAL);
            for (Algorithm algorithm : Algorithm.values()) {
                for (Sampling sampling : Sampling.values()) {
                    Solution solution = new Solver(
                                    problem,
                                    Options.defaults()
                                            .algorithm(algorithm)
                                            .sampling(sampling)
                                            .maxIter(100_000))
                            .solve();
                    assertThat(solution.status())
                            .as("%s, %s, %s", name, algorithm, sampling)
                            .isEqualTo(Status.OPTIMAL);
                    assertThat(solution.objective())
                            .as(name)
                            .isCloseTo(best.objective(), within(1e-5 * (1 + Math.abs(best.objective()))));
                }
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void everyRestartScheduleConverges(Restart restart) {
        Problem problem = PaperProblems.all().get("TV and L1 regression");
        Solution solution = new Solver(
                        problem,
                        Options.defaults().algorithm(Algorithm.SMART_CD).restart(restart, 20))
                .solve();
        assertThat(solution.objective() - solve(problem, Algorithm.AUTO).objective())
                .isBetween(-1e-7, solution.gap());
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
    }

    @ParameterizedTest
    @EnumSource
    void aSolveFromASolutionEndsAtOnce(Algorithm algorithm) {
        Problem problem = PaperProblems.all().get("constrained quadratic program");
        Solution first = solve(problem, Algorithm.AUTO);
        Solution again = new Solver(
                        problem.startingAt(first.x(), first.y()),
                        Options.defaults().algorithm(algorithm))
                .solve();
        assertThat(again.status()).isEqualTo(Status.OPTIMAL);
        assertThat(again.outcome().epochs()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aLimitEndsTheSolveWithAGapThatStillBounds(Algorithm algorithm) {
        Solution cut =
                new Solver(hardLasso(), Options.defaults().algorithm(algorithm).maxIter(3)).solve();
        assertThat(cut.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(cut.outcome().epochs()).isEqualTo(3);
        assertThat(cut.objective() - solve(hardLasso(), Algorithm.AUTO).objective())
                .isBetween(1e-6, cut.gap());
        assertThat(new Solver(
                                hardLasso(),
                                Options.defaults().algorithm(algorithm).maxSeconds(1e-9))
                        .solve()
                        .status())
                .isEqualTo(Status.TIME_LIMIT);
    }

    @ParameterizedTest
    @EnumSource
    void aMonitorHearsProgressAndCanCancel(Algorithm algorithm) {
        List<Double> gaps = new ArrayList<>();
        Monitor monitor = new Monitor() {
            @Override
            public void progress(long epochs, double objective, double gap) {
                gaps.add(gap);
            }

            @Override
            public boolean cancelled() {
                return gaps.size() == 2;
            }
        };
        assertThatThrownBy(() -> new Solver(hardLasso(), Options.defaults().algorithm(algorithm), monitor).solve())
                .isInstanceOf(CancellationException.class);
        assertThat(gaps).hasSize(2).allMatch(gap -> gap > 0);
    }

    @Test
    void thePapersAlgorithmsRefuseAnAtomWithoutALipschitzConstant() {
        Problem problem = Problem.builder(1).f(Term.of(Atoms.EXP).tilt(2)).build();
        assertThatThrownBy(() -> solve(problem, Algorithm.SMART_CD))
                .hasMessageContaining("'exp' has no Lipschitz constant");
        assertThat(solve(problem, Algorithm.AUTO).x()[0]).isCloseTo(Math.log(2), within(1e-4));
    }
}
