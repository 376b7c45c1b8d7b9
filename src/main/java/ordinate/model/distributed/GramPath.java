package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.List;
import ordinate.linalg.Dense;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.design.Moments;
import ordinate.model.penalty.LambdaMax;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Monitor;
import ordinate.solver.method.SolverCore;

/** The path of a {@link SpreadModel} with the squared loss. Its Gram form is exact, so no row is needed. */
public final class GramPath {
    private final SpreadModel model;
    private final Quadratic gram;
    private final double gapTarget;
    private final Monitor monitor;

    /** @param target the column of the moments that holds label − offset */
    public GramPath(SpreadModel model, Moments moments, int target, Monitor monitor) {
        this.model = model;
        this.monitor = monitor;
        gram = model.gram(moments, target);
        double rounding = model.spec().loss().rounding(Math.abs(moments.mean(target)));
        gapTarget = Math.max(model.options().tol() * gram.constant(), rounding);
    }

    /** The Hessian, column after column. */
    public double[] hessianCells() {
        int size = gram.linear().length;
        double[] cells = new double[size * size];
        gram.matrix().forEach((i, j, entry) -> cells[j * size + i] = entry);
        return cells;
    }

    /** The fit with every penalised coefficient as near 0 as it may be. */
    private double[] base() {
        return Old.of(solver(PenaltyTerms.Strength.INFINITE, new double[gram.linear().length]), 1)
                .x();
    }

    /** Where the automatic grid starts. */
    public double largestRegParam() {
        double[] gradient = gram.matrix().times(base());
        Dense.axpy(1, gram.linear(), gradient);
        return LambdaMax.of(model.layout(), gradient);
    }

    /**
     * A fit for each regParam.
     *
     * @param confirmed whether each fit is to be confirmed by a pass over the rows, even if it is certified already
     */
    public List<SpreadFit> solve(double[] regParams, boolean confirmed) {
        List<SpreadFit> fits = new ArrayList<>();
        double[] start = base();
        SolverCore solver = solver(PenaltyTerms.Strength.FULL, start);
        for (double regParam : regParams) {
            Old solution =
                    regParam > 0 ? Old.of(solver, regParam) : Old.of(solver(PenaltyTerms.Strength.NONE, start), 1);
            fits.add(new SpreadFit(model, PenaltyTerms.Strength.FULL, regParam, gapTarget, start)
                    .startingAt(solution, confirmed));
        }
        return fits;
    }

    private SolverCore solver(PenaltyTerms.Strength strength, double[] start) {
        Problem.Builder builder = Problem.builder(start.length).squares(gram);
        PenaltyTerms.addTo(builder, model.layout(), strength);
        Problem problem = builder.build();
        return new SolverCore(
                problem.startingAt(start, problem.initialY()),
                model.options(),
                monitor,
                new ModelAccuracy(model.layout(), SpreadFit.MODEL_STRICTNESS * gapTarget));
    }
}
