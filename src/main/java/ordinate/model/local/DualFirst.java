package ordinate.model.local;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.linalg.Column;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.solver.Algorithm;
import org.jspecify.annotations.Nullable;

/**
 * Solves an SVM's dual, and switches to the primal if that stalls or exceeds its work limit. Dual coordinate descent is far faster on text and
 * on standardized columns, but one badly scaled column stalls it. The primal's Newton steps are insensitive to column scales.
 */
final class DualFirst implements Formulation {
    /** The Newton steps that the primal is expected to need. */
    private static final double PRIMAL_STEPS = 30;

    /** The nanoseconds of one such step for each entry of the matrix, apart from the Hessian and its factor. */
    private static final double ENTRY_COST = 60;

    private final Training training;
    private final PrimalProblem problem;
    private final SvmDual dual;

    /** The work limit of one dual fit: the expected cost of a primal fit. */
    private final double allowance;

    private @Nullable Primal primal;

    DualFirst(Training training, Layout layout, PrimalProblem problem) {
        this.training = training;
        this.problem = problem;
        dual = new SvmDual(training, layout, problem);
        double rows = training.targets().rows();
        double entries = rows;
        Column column = new Column();
        for (int j = 0; j < training.features().matrix().columns(); j++) {
            training.features().matrix().load(j, column);
            entries += column.count();
        }
        double rank = Math.min(rows, layout.variables());
        double step = ENTRY_COST * entries
                + entries * entries / Math.max(rows, layout.variables()) / 2
                + rank * rank * rank / 6;
        allowance = training.options().algorithm() == Algorithm.AUTO ? PRIMAL_STEPS * step : INFINITY;
    }

    @Override
    public Fit fit(double regParam) {
        if (primal != null) {
            return primal.fit(regParam);
        }
        Fit first = dual.fit(regParam, allowance);
        if (first.outcome().status().isOptimal()) {
            return first;
        }
        // The primal starts from the dual's fit if that beats the null model, and never ends above its start.
        boolean useful = first.outcome().objective() < training.nullModel().objective();
        Primal second = new Primal(training, problem, useful ? first : training.start());
        Fit fit = second.fitAfter(first.outcome(), regParam);
        primal = fit.outcome().status().isOptimal() ? second : null;
        return Formulation.better(first, fit);
    }

    @Override
    public double work() {
        return dual.work() + (primal == null ? 0 : primal.work());
    }
}
