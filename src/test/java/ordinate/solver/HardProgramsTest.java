package ordinate.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.atom.Atoms;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import org.junit.jupiter.api.Test;

/** Ill-conditioned programs whose answers are known by construction. */
class HardProgramsTest {
    private static Solution solve(Problem.Builder problem) {
        return new Solver(problem.build(), Options.defaults().maxIter(100_000)).solve();
    }

    private static void assertOptimum(Solution solution, double optimum) {
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.OPTIMAL);
        assertThat(solution.objective()).isCloseTo(optimum, within(2e-6 * (1 + Math.abs(optimum))));
    }

    private static Term cost(double... cost) {
        return Term.of(Atoms.LINEAR).matrix(Matrix.ofRows(cost));
    }

    private static Matrix secondDifferences(int size) {
        return ColumnBlock.of(
                size - 2,
                size,
                sink -> IntStream.range(0, 3 * (size - 2))
                        .forEach(k -> sink.accept(k / 3, k / 3 + k % 3, k % 3 == 1 ? -2 : 1)));
    }

    @Test
    void trendFilteringFindsAPlantedTrendByFactorizations() {
        int size = 2000;
        double weight = 500;
        Matrix differences = secondDifferences(size);
        double[] trend = IntStream.range(0, size)
                .mapToDouble(i -> Math.abs(i - size / 2) / 100.0)
                .toArray();
        // A subgradient of the penalty at the trend: at its limit on the one bend, and inside elsewhere.
        double[] dual = IntStream.range(1, size - 1)
                .mapToDouble(i -> weight * Math.pow(Math.sin(Math.PI * i / size), 2))
                .toArray();
        double[] residual = differences.transposeTimes(dual);
        double[] signal = trend.clone();
        Dense.axpy(1, residual, signal);
        Solution solution = solve(Problem.builder(size)
                .f(Term.of(Atoms.SQUARE).offset(signal).weight(0.5))
                .h(Term.of(Atoms.ABS).matrix(differences).weight(weight)));
        assertOptimum(solution, 0.5 * Dense.dot(residual, residual) + weight * 0.02);
        assertThat(solution.algorithm()).isEqualTo("interior-point");
        assertThat(solution.x()).containsExactly(trend, within(1e-2));
    }

    /** Only g has the last variable, so no term's image tells how small it is. */
    @Test
    void aVariableWithoutEntriesCostsTheOthersNoZero() {
        Matrix rows = Matrix.ofRows(new double[] {1, 0.3, 0}, new double[] {0.2, 1, 0});
        Solution solution = solve(Problem.builder(3)
                .f(Term.of(Atoms.SQUARE).matrix(rows).offset(3, 0.7))
                .g(Term.of(Atoms.ZERO, Atoms.ZERO, Atoms.ABS).offset(0, 0, 5))
                .h(Term.of(Atoms.ABS)
                        .matrix(Matrix.ofRows(new double[] {0, 1, 0}))
                        .weight(2)));
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.x()).containsExactly(new double[] {3.14 / 1.04, 0, 5}, within(1e-2));
        assertThat(solution.x()[1]).isZero();
    }

    @Test
    void theConvexSequenceNearestToAParabolaThatOpensDownwardIsItsMean() {
        int size = 5000;
        double[] signal = IntStream.range(0, size)
                .mapToDouble(i -> -Math.pow((2.0 * i + 1) / size - 1, 2))
                .toArray();
        double mean = Arrays.stream(signal).average().orElseThrow();
        assertOptimum(
                solve(Problem.builder(size)
                        .f(Term.of(Atoms.SQUARE).offset(signal))
                        .h(Term.of(Atoms.INEQ_CONST).matrix(secondDifferences(size)))),
                Arrays.stream(signal).map(value -> Math.pow(value - mean, 2)).sum());
    }

    /** The signal itself breaches each constraint by less than tol, at the objective 0. */
    @Test
    void breachesWithinTheToleranceDoNotAddUpAlongAChain() {
        int size = 1500;
        double[] signal = IntStream.range(0, size)
                .mapToDouble(i -> 0.02 * Math.sin(Math.PI * (i + 0.5) / size))
                .toArray();
        double mean = Arrays.stream(signal).average().orElseThrow();
        double optimum =
                Arrays.stream(signal).map(value -> Math.pow(value - mean, 2)).sum();
        Problem.Builder problem = Problem.builder(size)
                .f(Term.of(Atoms.SQUARE).offset(signal))
                .h(Term.of(Atoms.INEQ_CONST).matrix(secondDifferences(size)));

        assertOptimum(solve(problem), optimum);
        for (Algorithm algorithm : new Algorithm[] {Algorithm.PD_CD, Algorithm.SMART_CD}) {
            Solution solution = new Solver(
                            problem.build(),
                            Options.defaults().algorithm(algorithm).maxIter(50))
                    .solve();
            if (solution.status().isOptimal()) {
                assertOptimum(solution, optimum);
            }
        }
    }

    /** LISWET1 of Maros and Mészáros, without its rounding. The multipliers must grow by several orders of magnitude. */
    @Test
    void theConvexSequenceNearestToANoisySquareRootIsItsLeastSquaresLine() {
        int size = 10_002;
        double[] signal = IntStream.range(0, size)
                .mapToDouble(i -> Math.sqrt(i / (size - 1.0)) + 0.1 * Math.sin(i + 1))
                .toArray();
        double mean = Arrays.stream(signal).average().orElseThrow();
        double[] centred = Arrays.stream(signal).map(value -> value - mean).toArray();
        double[] ramp =
                IntStream.range(0, size).mapToDouble(i -> i - (size - 1) / 2.0).toArray();
        assertOptimum(
                solve(Problem.builder(size)
                        .g(Term.of(Atoms.SQUARE).offset(signal).weight(0.5))
                        .h(Term.of(Atoms.INEQ_CONST).matrix(secondDifferences(size)))),
                0.5 * (Dense.dot(centred, centred) - Math.pow(Dense.dot(centred, ramp), 2) / Dense.dot(ramp, ramp)));
    }

    @Test
    void degenerateAndBadlyScaledLinearProgramsReachTheirPlantedOptimaOrAreProvedInfeasible() {
        for (int seed = 0; seed < 20; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            double[][] a = Randoms.rows(random, 60, 120, 0.08);
            double[] units =
                    random.doubles(120, -3, 3).map(power -> Math.pow(10, power)).toArray();
            Arrays.stream(a).forEach(row -> Arrays.setAll(row, j -> row[j] / units[j]));
            a[59] = a[0];
            double[] x = IntStream.range(0, 120)
                    .mapToDouble(j -> j % 3 == 0 ? units[j] * random.nextDouble() : 0)
                    .toArray();
            double[] cost =
                    Matrix.ofRows(a).transposeTimes(random.doubles(60, -1, 1).toArray());
            Arrays.setAll(cost, j -> cost[j] + (j % 3 == 0 ? 0 : random.nextDouble() / units[j]));
            Problem.Builder problem = Problem.builder(120)
                    .f(cost(cost))
                    .g(Term.of(Atoms.INEQ_CONST))
                    .h(Term.of(Atoms.EQ_CONST)
                            .matrix(Matrix.ofRows(a))
                            .offset(Matrix.ofRows(a).times(x)));
            assertOptimum(solve(problem), Dense.dot(cost, x));
            problem.h(Term.of(Atoms.interval(Double.NEGATIVE_INFINITY, Dense.dot(cost, x) - 0.1))
                    .matrix(Matrix.ofRows(cost)));
            assertThat(solve(problem).status()).as("seed %d", seed).isEqualTo(Status.INFEASIBLE);
        }
    }

    @Test
    void aChainOfGrowingBoundsIsFollowedToItsEnd() {
        Matrix growth = ColumnBlock.of(
                8,
                9,
                sink -> IntStream.range(0, 16).forEach(k -> sink.accept(k / 2, k / 2 + k % 2, k % 2 == 0 ? -8 : 1)));
        assertOptimum(
                solve(Problem.builder(9)
                        .f(cost(0, 0, 0, 0, 0, 0, 0, 0, 1))
                        .g(Term.of(Atoms.interval(1, Double.POSITIVE_INFINITY)))
                        .h(Term.of(Atoms.INEQ_CONST).matrix(growth))),
                Math.pow(8, 8));
    }

    @Test
    void nearlyParallelRowsMeetFarAway() {
        Matrix rows = Matrix.ofRows(new double[] {1, -1}, new double[] {-1, 1 + 0x1p-16});
        assertOptimum(
                solve(Problem.builder(2)
                        .f(cost(0, 1))
                        .h(Term.of(Atoms.EQ_CONST, Atoms.INEQ_CONST)
                                .matrix(rows)
                                .offset(0, 3))),
                3 * 0x1p16);
    }

    @Test
    void largeTermsThatCancelDoNotHideAContradiction() {
        Matrix rows = Matrix.ofRows(new double[] {2, -2}, new double[] {1, -1});
        assertThat(solve(Problem.builder(2)
                                .f(cost(1, 1))
                                .g(Term.of(Atoms.interval(3e7, Double.POSITIVE_INFINITY)))
                                .h(Term.of(Atoms.EQ_CONST).matrix(rows).offset(1, -1)))
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void aCovarianceThatRoundingMadeIndefiniteIsSolvedWithANote() {
        double[] loadings = new SplittableRandom(1).doubles(30, 1, 2).toArray();
        double[][] q = Arrays.stream(loadings)
                .mapToObj(a -> Arrays.stream(loadings)
                        .map(b -> Math.rint(a * b * 1e5) / 1e5)
                        .toArray())
                .toArray(double[][]::new);
        Solution solution = solve(Problem.builder(30)
                .quadratic(Matrix.ofRows(q))
                .g(Term.of(Atoms.INEQ_CONST))
                .h(Term.of(Atoms.EQ_CONST)
                        .matrix(Matrix.ofRows(Dense.filled(30, 1)))
                        .offset(1)));
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.objective())
                .isCloseTo(0.5 * Math.pow(Arrays.stream(loadings).min().orElseThrow(), 2), within(5e-5));
        assertThat(solution.outcome().message()).contains("indefinite by the rounding");
    }
}
