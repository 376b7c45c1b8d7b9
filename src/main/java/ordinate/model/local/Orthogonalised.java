package ordinate.model.local;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Design;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.Constraints;
import ordinate.problem.Problem;
import ordinate.solver.Algorithm;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.method.SolverCore;
import ordinate.solver.state.Budget;

/**
 * A model without penalty, on an orthonormal basis U of its columns X = U·R. Nearly dependent columns, such as the
 * powers of a year, then no longer slow the solver or cost it digits. The judge rules on x = R⁻¹·z in the model's own problem.
 * Linear constraints carry over to z. Bounds do not, so the basis helps only where none of them binds.
 */
final class Orthogonalised {
    /** The size limit of the dense basis: 130 MB. */
    private static final int MOST_CELLS = 1 << 24;

    /** A column is linearly dependent, up to rounding, if orthogonalisation leaves less than this fraction of its norm. */
    private static final double DEPENDENT = 1e-13;

    /** A column that keeps less than this fraction of its norm costs a Newton step six digits. */
    private static final double NEARLY_DEPENDENT = 1e-3;

    /** The share of the gap that the solver may use. The rest is for the rounding of large coefficients that cancel. */
    private static final double GAP_SHARE = 0.01;

    /** The work limit on the original columns, as a multiple of the cost of building the basis. */
    private static final double PATIENCE = 10;

    private static final double LEAST_WORK = 1e7;

    private final Training training;
    private final Layout layout;

    private final List<double[]> basis = new ArrayList<>();

    /** The coefficients of each vector of the basis on the columns: the columns of R⁻¹. */
    private final List<double[]> coefficients = new ArrayList<>();

    private boolean nearlyDependent;

    private Orthogonalised(Training training, Layout layout) {
        this.training = training;
        this.layout = layout;

        Matrix design = Design.of(training.features(), layout);
        double[] weights = training.targets().weights();
        double[] rowWeights = IntStream.range(0, design.rows())
                .mapToDouble(i -> weights[i % weights.length])
                .toArray();
        for (int j = layout.variables() - 1; j >= 0; j--) {
            Budget.checkCancelled(training.monitor());
            double[] unit = new double[layout.variables()];
            unit[j] = 1;
            append(design.times(unit), unit, rowWeights);
        }
    }

    /** Fits an unpenalised model on its own columns, and turns to the basis if that stalls or has cost several times as much. */
    static Fit fit(Training training, Layout layout, PrimalProblem problem, Fit start) {
        Primal primal = new Primal(training, problem, start);
        Constraints constraints = layout.spec.constraints();
        double height = (double) training.targets().rows() * layout.outputs;
        double cells = Math.max(height, constraints.hasRows() ? layout.variables() : 0) * layout.variables();
        if (cells == 0
                || !layout.spec.penalty().randomEffects().isEmpty()
                || cells > MOST_CELLS
                || training.options().algorithm() != Algorithm.AUTO) {
            return primal.fit(0);
        }
        Fit fit = primal.fitUntil(Math.max(LEAST_WORK, PATIENCE * cells * layout.variables()), 0);
        if (fit.outcome().status().isOptimal()
                || fit.outcome().status() == Status.TIME_LIMIT
                || fit.outcome().status() == Status.INFEASIBLE) {
            return fit;
        }
        Orthogonalised basis = new Orthogonalised(training, layout);
        // The basis makes constraints dense and ignores bounds, so with either it is used only for nearly dependent
        // columns.
        if (basis.nearlyDependent || !(constraints.hasRows() || constraints.hasBounds())) {
            fit = Formulation.better(fit, basis.fitAfter(fit.outcome(), problem));
        }
        return fit.outcome().status().isOptimal() ? fit : Formulation.better(fit, primal.fitAfter(fit.outcome(), 0));
    }

    /** Gram-Schmidt under the rows' weights. The second pass removes what the rounding of the first has left. */
    private void append(double[] column, double[] combination, double[] weights) {
        Column view = new Column();
        view.setDense(column, 0, column.length);
        double before = view.weightedSquares(weights);
        double[] weighted = new double[column.length];
        for (int pass = 0; pass < 2; pass++) {
            Arrays.setAll(weighted, i -> weights[i] * column[i]);
            for (int k = 0; k < basis.size(); k++) {
                double overlap = Dense.dot(basis.get(k), weighted);
                Dense.axpy(-overlap, basis.get(k), column);
                Dense.axpy(-overlap, coefficients.get(k), combination);
            }
        }
        double norm = Math.sqrt(view.weightedSquares(weights));
        if (norm > DEPENDENT * Math.sqrt(before)) {
            nearlyDependent |= norm < NEARLY_DEPENDENT * Math.sqrt(before);
            basis.add(Arrays.stream(column).map(entry -> entry / norm).toArray());
            coefficients.add(
                    Arrays.stream(combination).map(entry -> entry / norm).toArray());
        } else if (layout.spec.constraints().hasRows()) {
            // A direction that changes no score may still be needed to meet the constraints.
            basis.add(new double[column.length]);
            coefficients.add(combination);
        }
    }

    /** Solves on the basis, with the epochs and time that an earlier attempt has left. */
    private Fit fitAfter(Outcome earlier, PrimalProblem primal) {
        Problem.Builder problem = Problem.builder(basis.size());
        primal.addLoss(problem, columns(basis));
        Matrix toVariables = columns(coefficients);
        if (layout.spec.constraints().hasRows()) {
            Matrix rows = PenaltyTerms.constraintMatrix(layout);
            problem.h(PenaltyTerms.constraints(
                    layout, columns(coefficients.stream().map(rows::times).toList())));
        }
        SolverCore solver = new SolverCore(
                problem.build(), training.options(), training.monitor(), objective -> GAP_SHARE * training.gapTarget());
        solver.keepRows();
        Outcome work = solver.solveAfter(earlier, 1);
        return primal.judged(0, layout.withinBounds(toVariables.times(solver.x().toArray())), work, solver.dualPoint());
    }

    private static Matrix columns(List<double[]> vectors) {
        return Matrix.sideBySide(vectors.stream()
                .map(vector -> ColumnBlock.dense(vector.length, 1, vector))
                .toList());
    }
}
