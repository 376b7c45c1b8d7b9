package ordinate.solver;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.problem.Problem;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Outcomes;
import ordinate.solver.method.SolverCore;

/**
 * Solves one problem on the calling thread, once or along a path. It needs no Spark session.
 *
 * <pre>{@code
 * Solution solution = new Solver(problem, Options.defaults().tol(1e-8)).solve();
 * }</pre>
 *
 * <p>A solver keeps its point and what it has learnt about the matrices, so each solve starts where the last one ended.
 * It is not safe for use by several threads.
 */
public final class Solver {
    private final SolverCore core;
    private final boolean screened;
    private final String note;

    public Solver(Problem problem, Options options) {
        this(problem, options, Monitor.NONE);
    }

    public Solver(Problem problem, Options options, Monitor monitor) {
        core = new SolverCore(problem, options, monitor, Accuracy.relative(options.tol()));
        note = problem.note();
        screened = options.screening() && problem.structure().h().isEmpty();
    }

    /** Solves the problem as it was given. */
    public Solution solve() {
        return solve(1);
    }

    /**
     * Solves the problem with g, and the terms of h that are marked as penalties, multiplied by a positive factor. Call it with
     * falling factors for a regularization path.
     */
    public Solution solve(double penaltyFactor) {
        if (!(penaltyFactor > 0 && Double.isFinite(penaltyFactor))) {
            throw new InputException("the penalty factor must be positive and finite, not " + penaltyFactor);
        }
        Outcome outcome = core.solve(penaltyFactor);
        String message = Stream.of(outcome.message(), note)
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining("; "));
        return new Solution(core.x(), core.y(), Outcomes.noted(outcome, message), core.methodName(), screened);
    }
}
