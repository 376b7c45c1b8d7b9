package ordinate.solver;

import java.util.Arrays;
import ordinate.InputException;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.problem.Problem;
import ordinate.problem.Structure;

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
    private final Structure structure;
    private final Options options;
    private final Accuracy accuracy;
    private final Budget budget;
    private Method method;
    private double condensationCost;
    private boolean condensed;
    private boolean used;

    public Solver(Problem problem, Options options) {
        this(problem, options, Monitor.NONE);
    }

    public Solver(Problem problem, Options options, Monitor monitor) {
        this(problem, options, monitor, Accuracy.relative(options.tol));
    }

    /** Internal: a solver with another rule for {@code OPTIMAL}. */
    public Solver(Problem problem, Options options, Monitor monitor, Accuracy accuracy) {
        this.options = options;
        this.accuracy = accuracy;
        structure = problem.structure();
        budget = new Budget(options, monitor);
        method = method(new Iterate(structure, problem.initialX(), problem.initialY()));
        condensationCost =
                method instanceof WorkingSetMethod ? GramReduction.cost(method.objective) : Double.POSITIVE_INFINITY;
    }

    private Method method(Iterate objective) {
        return switch (options.algorithm) {
            case PD_CD -> new PdCd(objective, options, accuracy, budget);
            case SMART_CD -> new SmartCd(objective, options, accuracy, budget);
            case AUTO ->
                objective.envelopes.length == 0
                        ? new WorkingSetMethod(objective, options, accuracy, budget)
                        : new MultiplierMethod(objective, options, accuracy, budget);
        };
    }

    /** Solves the problem as it was given. */
    public Solution solve() {
        return solve(1);
    }

    /**
     * Solves the problem with g, and the terms of h that are marked as penalties, multiplied by a positive factor. Call
     * it with falling factors for a regularization path.
     */
    public Solution solve(double penaltyFactor) {
        if (!(penaltyFactor > 0 && Double.isFinite(penaltyFactor))) {
            throw new InputException("the penalty factor must be positive and finite, not " + penaltyFactor);
        }
        if (used) {
            budget.restart();
        }
        used = true;
        return resume(penaltyFactor);
    }

    /** Internal: goes on within the limits of the last solve, as after its accuracy has been tightened. */
    public Solution resume(double penaltyFactor) {
        if (budget.work() >= condensationCost / 2) {
            switchTo(GramReduction.apply(structure, budget), true);
        }
        Outcome outcome = method.solve(penaltyFactor);
        if (condensed && outcome.status() == Status.NUMERICAL_ERROR) {
            // The Gram form squares the condition number; the rows may still have the digits.
            switchTo(structure, false);
            outcome = method.solve(penaltyFactor);
        }
        if (outcome.status() == Status.UNBOUNDED && !structure.h().isEmpty()) {
            outcome = confirmFeasible(outcome);
        }
        return solution(outcome);
    }

    private void switchTo(Structure form, boolean isCondensed) {
        method = method(new Iterate(form, method.objective.x, new double[0]));
        condensed = isCondensed;
        condensationCost = Double.POSITIVE_INFINITY;
    }

    private Outcome confirmFeasible(Outcome unbounded) {
        Problem constraints = Feasibility.of(structure);
        Iterate objective = new Iterate(constraints.structure(), constraints.initialX(), constraints.initialY());
        Status status = method(objective).solve(1).status();
        return unbounded
                .withStatus(status.isOptimal() ? Status.UNBOUNDED : status, "")
                .withWork(budget.epochs(), budget.seconds());
    }

    private Solution solution(Outcome outcome) {
        Iterate objective = method.objective;
        IntList seen = method.certifier.scan.seen;
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int k = 0; k < seen.size(); k++) {
            for (int j = objective.blocks.first(seen.get(k)); j < objective.blocks.end(seen.get(k)); j++) {
                if (objective.x[j] != 0) {
                    indices.add(j);
                    values.add(objective.x[j]);
                }
            }
        }
        SparsePoint x = new SparsePoint(objective.x.length, indices.toArray(), values.toArray());
        return new Solution(
                x,
                objective.y(),
                outcome,
                method.name(),
                options.screening && structure.h().isEmpty());
    }

    /** Internal: goes on from another point, and keeps what is known of the matrices. */
    public void moveTo(double[] x, double[] y) {
        method.objective.moveTo(x, y);
        method.restart();
    }

    /** Internal: keeps the problem in terms of its rows, so that {@link #smoothDual} has a meaning. */
    public void keepRows() {
        condensationCost = Double.POSITIVE_INFINITY;
    }

    /** Internal: the dual point of the last certificate on the rows of the first term of f, or else of h. */
    public double[] smoothDual() {
        double t = method.certifier.dual.shrinkage();
        return Arrays.stream(method.objective.parts[0].candidate)
                .map(entry -> entry * (Double.isNaN(t) ? 1 : t))
                .toArray();
    }
}
