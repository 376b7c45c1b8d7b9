package ordinate.solver.newton;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Quadratic;
import ordinate.problem.Structure;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;
import ordinate.solver.state.SmoothTerm;

/**
 * Rewrites a tall sum of squares as the paper's Q term. After that neither a step nor a certificate touches the rows,
 * so the rest of a path costs what its columns do.
 */
public final class GramReduction {

    /** The nanoseconds of copying a cell into the new problem and its state. */
    private static final double COPY_COST = 4;

    private GramReduction() {}

    /** The cost of {@link #apply}, or infinity if the problem is not of this kind or would not be smaller for it. */
    public static double cost(Iterate iterate) {
        int variables = iterate.x.length;
        boolean fits = variables > 0 && variables <= GramModel.MOST_VARIABLES && iterate.envelopes.length == 0;
        if (!fits
                || !Arrays.stream(iterate.terms)
                        .allMatch(term -> term instanceof LossTerm loss && loss.isSumOfSquares())) {
            return Double.POSITIVE_INFINITY;
        }

        ColumnCosts costs = new ColumnCosts(iterate.terms).measure(IntList.range(variables));
        double gramPass = variables * ColumnCosts.gramMove(variables);
        // The change must at least halve the cost of a pass.
        return 2 * gramPass > costs.pass()
                ? Double.POSITIVE_INFINITY
                : costs.gram(variables, variables) + COPY_COST * variables * variables;
    }

    public static Structure apply(Structure structure, Budget budget) {
        int variables = structure.g().blocks().rows();
        Iterate origin = new Iterate(structure, new double[variables], new double[0]);
        IntStream.range(0, variables).forEach(j -> origin.set(j, 0));
        origin.evaluate();
        Hessian hessian = new Hessian(origin);
        hessian.refresh(false);

        IntList all = IntList.range(variables);
        double[] linear = new double[variables];
        double[][] rows = new double[variables][variables];
        for (int p = 0; p < origin.terms.length; p++) {
            SmoothTerm term = origin.terms[p];
            term.addProducts(all, 1, term.dual, linear);
            new HessianRows(term).addLowerTriangle(hessian.of(p), all, 0, rows, budget::checkCancelled);
        }
        HessianRows.mirror(rows, 0, variables);
        double[] cells = Dense.join(Arrays.asList(rows));
        Quadratic quadratic =
                new Quadratic(ColumnBlock.dense(variables, variables, cells), linear, origin.smoothValue());
        return new Structure(quadratic, List.of(), structure.g(), List.of(), structure.constant());
    }
}
