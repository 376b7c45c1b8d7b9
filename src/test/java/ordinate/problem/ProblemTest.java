package ordinate.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.atom.Atoms;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import org.junit.jupiter.api.Test;

class ProblemTest {
    private static final Matrix A = Matrix.ofRows(new double[] {1, 2}, new double[] {3, 4}, new double[] {5, 6});

    private static void refuses(Consumer<Problem.Builder> step, String message) {
        assertThatThrownBy(() -> step.accept(Problem.builder(2)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void errorsNameTheTermTheBlockAndTheSizes() {
        refuses(
                problem -> problem.f(Term.of(Atoms.SQUARE).matrix(A.transpose())),
                "Af is 2 x 3, but the problem has 2 variables");
        refuses(problem -> problem.f(Term.of(Atoms.SQUARE).matrix(A).offset(1, 2)), "bf has 2 entries for 3 rows");
        refuses(
                problem -> problem.h(Term.of(Atoms.NORM2).matrix(A).blocks(0, 2)),
                "blocks_h must run from 0 to 3, not from 0 to 2");
        refuses(problem -> problem.g(Term.of(Atoms.ABS).weight(1, -1)), "cg[1] is -1.0");
        refuses(problem -> problem.g(Term.of(Atoms.ABS).scale(0)), "Dg[0] is 0.0");
        refuses(problem -> problem.g(Term.of(Atoms.ABS).matrix(A)), "g applies to x itself");
        refuses(
                problem ->
                        problem.f(Term.of(Atoms.SQUARE)).f(Term.of(Atoms.SQUARE).offset(Double.NaN)),
                "term 2 of f: bf[0] is NaN");
        refuses(
                problem -> problem.build().startingAt(new double[3], new double[0]),
                "x_init has 3 entries for 2 variables");
    }

    @Test
    void errorsNameTheAtomThatCannotServe() {
        refuses(problem -> problem.f(Term.of(Atoms.SQUARE, Atoms.ABS)), "f, block 1: the atom 'abs' has no gradient");
        refuses(problem -> problem.h(Term.of(Atoms.LOG1PEXP)), "h, block 0: the atom 'log1pexp' has no prox");
    }

    @Test
    void qMustBeSymmetricAndConvex() {
        refuses(
                problem -> problem.quadratic(Matrix.ofRows(new double[] {2, 1}, new double[] {0, 2})),
                "Q is not symmetric");
        refuses(
                problem -> problem.quadratic(Matrix.ofRows(new double[] {1, 2}, new double[] {2, 1})),
                "not positive semi-definite");
        Matrix pairwiseFine =
                Matrix.ofRows(new double[] {1, -0.9, -0.9}, new double[] {-0.9, 1, -0.9}, new double[] {-0.9, -0.9, 1});
        assertThatThrownBy(() -> Problem.builder(3).quadratic(pairwiseFine))
                .hasMessageContaining("negative eigenvalue");
        assertThat(Problem.builder(2)
                        .quadratic(Matrix.ofRows(new double[] {1, 1}, new double[] {1, 1}))
                        .build()
                        .variables())
                .isEqualTo(2);
    }

    @Test
    void aQTooLargeToFactorIsProbed() {
        int size = 4000;
        Matrix chain = ColumnBlock.of(
                size,
                size,
                sink -> IntStream.range(0, size)
                        .forEach(i -> IntStream.rangeClosed(Math.max(0, i - 1), Math.min(size - 1, i + 1))
                                .forEach(j -> sink.accept(i, j, i == j ? 1 : 0.51))));
        assertThatThrownBy(() -> Problem.builder(size).quadratic(chain)).hasMessageContaining("negative eigenvalue");
    }
}
