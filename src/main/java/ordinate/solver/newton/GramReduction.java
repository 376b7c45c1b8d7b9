package ordinate.solver.newton;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.IntList;
import ordinate.problem.Quadratic;
import ordinate.problem.Structure;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;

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

        GramModel gram = new GramModel(origin, hessian, budget);
        IntList all = IntList.range(variables);
        gram.begin(all, new double[0]);
        double[] linear = new double[variables];
        Arrays.setAll(linear, gram::slope);
        double[] cells = new double[variables * variables];
        double[] row = new double[variables];
        for (int j = 0; j < variables; j++) {
            gram.copyRow(j, all, row);
            System.arraycopy(row, 0, cells, j * variables, variables);
        }
        Quadratic quadratic =
                new Quadratic(ColumnBlock.dense(variables, variables, cells), linear, origin.smoothValue());
        return new Structure(quadratic, List.of(), structure.g(), List.of(), structure.constant());
    }
}
