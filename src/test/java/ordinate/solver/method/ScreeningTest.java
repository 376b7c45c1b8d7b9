package ordinate.solver.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.Randoms;
import ordinate.atom.Atoms;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Algorithm;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Restart;
import ordinate.solver.Solver;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import org.junit.jupiter.api.Test;

class ScreeningTest {
    private static final int N = 12;

    /** Screens as often as it can, and returns the number of blocks removed once each is seen to be where it belongs. */
    private static int screenedSafely(Problem problem, boolean accelerated) {
        double[] truth = new Solver(problem, Options.defaults().tol(1e-13).screening(false))
                .solve()
                .x();
        Options options =
                Options.defaults().tol(1e-11).restart(Restart.FIXED, 1).maxIter(3000);
        Iterate iterate = new Iterate(problem.structure(), problem.initialX(), problem.initialY());
        Budget budget = new Budget(options, Monitor.NONE);
        CoordinateMethod method = accelerated
                ? new SmartCd(iterate, options, Accuracy.relative(1e-11), budget)
                : new PdCd(iterate, options, Accuracy.relative(1e-11), budget);
        method.solve(1);
        List<Integer> live = Arrays.stream(method.live.toArray()).boxed().toList();
        int[] owners = iterate.blocks.owners();
        IntStream.range(0, N)
                .filter(j -> !live.contains(owners[j]))
                .forEach(j -> assertThat(iterate.x[j]).isCloseTo(truth[j], within(1e-7)));
        return iterate.blocks.count() - live.size();
    }

    private static Problem lasso(SplittableRandom random, double weight, Term g) {
        return Problem.builder(N)
                .f(Term.of(Atoms.SQUARE)
                        .matrix(Matrix.ofRows(Randoms.rows(random, 8, N, 1)))
                        .offset(Randoms.vector(random, 8))
                        .weight(weight))
                .g(g)
                .build();
    }

    /** The paper's radius √(2·Gap/L) discards needed variables when the loss is steep. */
    @Test
    void theRadiusGrowsWithTheWeightOfTheLoss() {
        int removed = IntStream.range(0, 100)
                .map(seed -> screenedSafely(
                        lasso(new SplittableRandom(seed), 10, Term.of(Atoms.ABS).weight(30)), seed % 2 == 0))
                .sum();
        assertThat(removed).isGreaterThan(300);
    }

    /** The paper bounds L by Q's diagonal blocks, which is too little when Q is correlated. */
    @Test
    void theRadiusHoldsForACorrelatedQ() {
        int removed = IntStream.range(0, 100)
                .map(seed -> {
                    SplittableRandom random = new SplittableRandom(seed);
                    double[][] q = IntStream.range(0, N)
                            .mapToObj(i -> IntStream.range(0, N)
                                    .mapToDouble(j -> i == j ? 2 : 1.8)
                                    .toArray())
                            .toArray(double[][]::new);
                    double[] signs =
                            random.doubles(N).map(u -> u < 0.5 ? -2 : 0.5).toArray();
                    return screenedSafely(
                            Problem.builder(N)
                                    .quadratic(Matrix.ofRows(q))
                                    .f(Term.of(Atoms.LINEAR).matrix(Matrix.ofRows(Randoms.vector(random, N))))
                                    .g(Term.of(Atoms.BOX_ZERO_ONE)
                                            .scale(signs)
                                            .offset(random.doubles(N, -1, 0).toArray()))
                                    .build(),
                            seed % 2 == 0);
                })
                .sum();
        assertThat(removed).isGreaterThan(300);
    }

    @Property(tries = 60, seed = "1")
    void noNeededBlockIsRemoved(@ForAll long seed, @ForAll boolean accelerated) {
        SplittableRandom random = new SplittableRandom(seed);
        for (Term g : List.of(
                Term.of(Atoms.NORM2).blocks(0, 3, 6, 8, 12).weight(4),
                Term.of(Atoms.MAX0X).scale(-1).weight(2),
                Term.of(Atoms.BOX_ZERO_ONE),
                Term.of(Atoms.ABS).offset(0.5).weight(3))) {
            screenedSafely(lasso(random, 1, g), accelerated);
        }
    }

    @Test
    void screeningIsOffWithHAndTheSolutionSaysSo() {
        Problem.Builder problem =
                Problem.builder(2).f(Term.of(Atoms.SQUARE).offset(1, 2)).g(Term.of(Atoms.ABS));
        Options options = Options.defaults().algorithm(Algorithm.PD_CD);
        assertThat(new Solver(problem.build(), options).solve().screened()).isTrue();
        assertThat(new Solver(problem.h(Term.of(Atoms.NORM2).blocks(0, 2)).build(), options)
                        .solve()
                        .screened())
                .isFalse();
    }
}
