package ordinate.model.local;

import ordinate.model.design.Fit;
import ordinate.problem.Problem;
import ordinate.solver.Outcome;
import ordinate.solver.method.SolverCore;

/** Solves the {@link PrimalProblem} itself. */
final class Primal implements Formulation {
    final SolverCore solver;

    private final PrimalProblem primal;

    Primal(Training training, PrimalProblem primal, Fit start) {
        this.primal = primal;
        Problem problem = primal.problem.startingAt(primal.toPoint(start), primal.problem.initialY());
        solver = new SolverCore(problem, training.options(), training.monitor(), primal.accuracy);
    }

    @Override
    public Fit fit(double regParam) {
        Outcome outcome = solver.solve(primal.penaltyFactor(regParam));
        return primal.toFit(regParam, solver.x(), outcome);
    }

    /** The fit, or the current iterate once the solver's total work has reached {@code workLimit}. */
    Fit fitUntil(double workLimit, double regParam) {
        Outcome outcome = solver.solveUntil(workLimit, primal.penaltyFactor(regParam));
        return primal.toFit(regParam, solver.x(), outcome);
    }

    /** The fit, with the epochs and time that an attempt at another formulation has left. */
    Fit fitAfter(Outcome earlier, double regParam) {
        Outcome outcome = solver.solveAfter(earlier, primal.penaltyFactor(regParam));
        return primal.toFit(regParam, solver.x(), outcome);
    }

    @Override
    public double work() {
        return solver.work();
    }
}
