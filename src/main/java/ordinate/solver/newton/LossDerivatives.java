package ordinate.solver.newton;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.IntList;
import ordinate.problem.Problem;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/** Internal: the first and second derivatives of a problem that has one term of f and nothing else, at one point after another. */
public final class LossDerivatives {
    private final Iterate iterate;
    private final SmoothTerm term;
    private final Curvature curvature;
    private final IntList variables;
    private final HessianRows products;

    public LossDerivatives(Problem problem) {
        iterate = new Iterate(problem.structure(), problem.initialX(), problem.initialY());
        term = iterate.terms[0];
        curvature = term.newCurvature();
        variables = IntList.range(problem.variables());
        products = new HessianRows(term);
    }

    /** The other methods are about this point from now on. */
    public void moveTo(double[] x) {
        iterate.moveTo(x, new double[0]);
        iterate.refresh(iterate.allBlocks);
        term.measureExactly(curvature);
    }

    public double value() {
        return term.value() + iterate.structure.constant();
    }

    public double[] gradient() {
        return byVariable(term.dual);
    }

    /** The diagonal of the Hessian, or that of its approximation if the atom is coupled. */
    public double[] diagonal() {
        return IntStream.range(0, variables.size())
                .mapToDouble(j -> term.hessianDiagonal(j, curvature))
                .toArray();
    }

    /** The Hessian times a vector. */
    public double[] times(double[] vector) {
        double[] byRow = new double[term.image.length];
        curvature.addTimes(term.imageOf(variables, vector), byRow);
        return byVariable(byRow);
    }

    private double[] byVariable(double[] byRow) {
        double[] sums = new double[variables.size()];
        term.addProducts(variables, 1, byRow, sums);
        return sums;
    }

    /**
     * The Hessian by some of the variables, column after column.
     *
     * @param between runs now and then, to notice a cancellation
     */
    public double[] hessian(int[] chosen, Runnable between) {
        int size = chosen.length;
        IntList list = new IntList();
        IntStream.of(chosen).forEach(list::add);
        products.forgetVariables();
        double[][] rows = new double[size][size];
        products.addLowerTriangle(curvature, list, 0, rows, between);
        HessianRows.mirror(rows, 0, size);
        return Stream.of(rows).flatMapToDouble(DoubleStream::of).toArray();
    }
}
