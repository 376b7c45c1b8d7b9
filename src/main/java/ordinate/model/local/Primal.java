package ordinate.model.local;

import ordinate.model.design.Design;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.solver.Accuracy;
import ordinate.solver.Solution;
import ordinate.solver.Solver;

/** A model as it is written: the loss on the design matrix, plus the penalty. */
public final class Primal implements Formulation {
    final Solver solver;
    private final Layout layout;
    private final boolean scaled;
    private final double interceptShift;

    Primal(Training training, Layout layout, PenaltyTerms.Strength strength, double gapTarget, Fit start) {
        this.layout = layout;
        scaled = strength == PenaltyTerms.Strength.FULL;
        ModelSpec spec = training.spec();
        // Labels far from 0 would take the residuals' digits.
        interceptShift = spec.loss().isOfResidual() ? training.nullModel().intercepts()[0] : 0;
        Problem.Builder builder = Problem.builder(layout.variables());
        spec.loss()
                .addTo(builder, new Design(training.features().matrix(), layout), training.targets(), interceptShift);
        PenaltyTerms.addTo(builder, layout, strength);
        Problem problem = builder.build();
        problem = problem.startingAt(layout.toPoint(start, interceptShift), problem.initialY());
        solver = new Solver(problem, training.options(), training.monitor(), accuracy(layout, gapTarget));
    }

    /** A model's rule for {@code OPTIMAL}. */
    public static Accuracy accuracy(Layout layout, double gapTarget) {
        return new Accuracy() {
            @Override
            public double gap(double objective) {
                return gapTarget;
            }

            @Override
            public double violationScale(double[] x) {
                return layout.spec.constraints().hasRows() ? Math.max(1, layout.largestCoefficient(x)) : 1;
            }
        };
    }

    @Override
    public Fit fit(double regParam) {
        Solution solution = solver.solve(scaled ? regParam : 1);
        return layout.toFit(regParam, solution.sparseX(), interceptShift, solution.outcome());
    }
}
