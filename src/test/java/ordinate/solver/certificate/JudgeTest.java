package ordinate.solver.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import ordinate.Randoms;
import ordinate.atom.Atoms;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Targets;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Solver;
import ordinate.solver.Status;
import ordinate.solver.method.PointCheck;
import ordinate.solver.method.SolverCore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Points that are known to be wrong must not pass, under any loss. */
class JudgeTest {
    private static final int ROWS = 40;
    private static final int FEATURES = 5;
    private static final double REG_PARAM = 0.01;
    private static final String LOSSES = "ordinate.model.RandomModels#separableLosses";
    private static final Options OPTIONS = Options.defaults();

    @SuppressWarnings("ArrayRecordComponent")
    private record Pair(double[] x, double[][] dual, double objective) {}

    /** A Lasso under the loss; the first variable matters most. */
    private static Problem.Builder lasso(Loss loss) {
        SplittableRandom random = new SplittableRandom(3);
        double[][] x = Randoms.rows(random, ROWS, FEATURES, 1);
        double[] y = Arrays.stream(x)
                .mapToDouble(row -> row[0] + 0.5 * row[1] + 0.7 * random.nextGaussian())
                .map(score -> loss.classifies() ? (score > 0 ? 1 : 0) : Math.ceil(Math.exp(score)))
                .toArray();
        int outputs = loss.scoresEachClass() ? 2 : 1;
        double[][] design = new double[outputs * ROWS][FEATURES];
        System.arraycopy(x, 0, design, (outputs - 1) * ROWS, ROWS);
        Problem.Builder problem = Problem.builder(FEATURES).g(Term.of(Atoms.ABS));
        loss.addTo(
                problem,
                Matrix.ofRows(design),
                Targets.weighted(y, Dense.filled(ROWS, 1), new double[0], loss.classifies() ? 2 : 0),
                0);
        return problem;
    }

    private static Problem withoutTheFirstVariable(Loss loss) {
        return lasso(loss)
                .h(Term.of(Atoms.EQ_CONST).matrix(Matrix.ofRows(new double[] {1, 0, 0, 0, 0})))
                .build();
    }

    private static Pair solve(Problem problem) {
        SolverCore solver = new SolverCore(problem, OPTIONS.tol(1e-9), Monitor.NONE, Accuracy.relative(1e-9));
        Outcome outcome = solver.solve(REG_PARAM);
        assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
        return new Pair(solver.x().toArray(), solver.dualPoint(), outcome.objective());
    }

    private static Certificate judge(Problem problem, double[] x, double[]... dual) {
        return new PointCheck(problem, OPTIONS, Accuracy.relative(1e-6)).certify(REG_PARAM, x, dual);
    }

    private static void assertRefused(Certificate certificate, Pair best) {
        assertThat(certificate.objective()).isGreaterThan(best.objective() + 1e-5);
        assertThat(certificate.isOptimal()).isFalse();
        if (certificate.isBound()) {
            assertThat(certificate.gap()).isGreaterThanOrEqualTo(certificate.objective() - best.objective() - 1e-8);
        }
    }

    @ParameterizedTest
    @MethodSource(LOSSES)
    void theOptimumPassesAndAMovedCoefficientDoesNot(Loss loss) {
        Problem problem = lasso(loss).build();
        Pair best = solve(problem);
        assertThat(judge(problem, best.x(), best.dual()).isOptimal()).isTrue();
        for (int j = 0; j < FEATURES; j++) {
            double[] moved = best.x().clone();
            moved[j] += 0.05;
            assertRefused(judge(problem, moved, best.dual()), best);
        }
    }

    @ParameterizedTest
    @MethodSource(LOSSES)
    void theOptimumWithoutANeededColumnDoesNotPassWithItsOwnDualPoint(Loss loss) {
        Problem problem = lasso(loss).build();
        Pair restricted = solve(withoutTheFirstVariable(loss));
        assertRefused(judge(problem, restricted.x(), restricted.dual()[0]), solve(problem));
    }

    /** A multiple of the optimal dual point has a larger dual objective wherever the domain of the conjugate is ignored. */
    @ParameterizedTest
    @MethodSource(LOSSES)
    void aDualPointOutsideItsDomainProvesNothing(Loss loss) {
        Pair best = solve(lasso(loss).build());
        for (double factor : new double[] {-3, 1.5, 10, 1e6}) {
            double[] dual =
                    Arrays.stream(best.dual()[0]).map(entry -> factor * entry).toArray();
            assertRefused(judge(lasso(loss).build(), new double[FEATURES], dual), best);
        }
    }

    @ParameterizedTest
    @MethodSource(LOSSES)
    void aBreachedConstraintDoesNotPass(Loss loss) {
        Pair free = solve(lasso(loss).build());
        Certificate certificate = judge(withoutTheFirstVariable(loss), free.x(), free.dual());
        assertThat(certificate.isOptimal()).isFalse();
        assertThat(certificate.primalInfeasibility()).isCloseTo(Math.abs(free.x()[0]), within(1e-12));
    }

    /** The median of −1, 1 and 3 is 1. Pooling −1 with 3, which lie on both sides of it, hides a loss of 4. */
    @Test
    void aPoolWhoseRowsLieOnBothSidesDoesNotPass() {
        Problem pooled = Problem.builder(1).g(Term.of(Atoms.ABS).offset(1)).build();
        Outcome relaxed = new Solver(pooled, OPTIONS).solve().outcome();
        Outcome whole = Judge.extendToPooledRows(relaxed, 4, 1e-6);
        assertThat(Judge.extendToPooledRows(relaxed, 0, 1e-6).status()).isEqualTo(Status.OPTIMAL);
        assertThat(whole.status().isOptimal()).isFalse();
        assertThat(new double[] {whole.objective(), whole.gap()}).containsExactly(new double[] {4, 4}, within(1e-6));
        assertThat(Judge.extendToPooledRows(relaxed.withStatus(Status.TIME_LIMIT, ""), 0, 1e-6)
                        .status())
                .isEqualTo(Status.TIME_LIMIT);
    }

    @Test
    void aBreachedBoundDoesNotPass() {
        Problem problem = Problem.builder(1)
                .f(Term.of(Atoms.SQUARE).offset(2))
                .g(Term.of(Atoms.BOX_ZERO_ONE))
                .build();
        assertThat(judge(problem, new double[] {2}, new double[] {0}).isOptimal())
                .isFalse();
        assertThat(judge(problem, new double[] {1}, new double[] {-2}).isOptimal())
                .isTrue();
    }

    /** x² with a conjugate that is too low by 1. */
    private record Misdeclared() implements SmoothAtom {
        @Override
        public double value(double[] x, int from, int to) {
            return x[from] * x[from];
        }

        @Override
        public double conjugate(double[] y, int from, int to) {
            return y[from] * y[from] / 4 - 1;
        }

        @Override
        public void gradient(double[] x, int from, int to, double[] gradient) {
            gradient[from] = 2 * x[from];
        }

        @Override
        public double lipschitz() {
            return 2;
        }
    }

    @Test
    void aNegativeGapIsAnError() {
        Problem problem = Problem.builder(1)
                .f(Term.of(new Misdeclared()).offset(0.6))
                .g(Term.of(Atoms.ABS))
                .build();
        Outcome outcome = new Solver(problem, OPTIONS).solve().outcome();
        assertThat(outcome.status()).isEqualTo(Status.NUMERICAL_ERROR);
        assertThat(outcome.gap()).isNegative();
        assertThat(outcome.message()).contains("negative");
    }

    @Test
    void theJudgeChangesNothingThatItIsGiven() {
        Problem problem = Problem.builder(2)
                .g(Term.of(Atoms.ABS))
                .h(Term.of(Atoms.EQ_CONST).offset(1, 2))
                .build();
        for (double second : new double[] {2, 3}) {
            double[][] given = {{1, second}, {4, -0.5}, {1, second}, {-4, 0.5}};
            double[][] copies = Arrays.stream(given).map(double[]::clone).toArray(double[][]::new);
            Evidence evidence = new Evidence(
                    1,
                    given[0],
                    IntList.range(2),
                    given[1],
                    List.of(),
                    new double[][] {given[2]},
                    new double[][] {given[3]},
                    new double[2],
                    new double[0]);
            Judge judge = new Judge(problem.structure(), new double[2], Accuracy.relative(1e-6), 1e-6);
            assertThat(judge.certify(evidence).gap())
                    .isPositive()
                    .isEqualTo(judge.certify(evidence).gap());
            assertThat(given).isDeepEqualTo(copies);
        }
    }
}
