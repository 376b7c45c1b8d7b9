package ordinate.solver.method;

import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.SparsePoint;
import ordinate.problem.Problem;
import ordinate.problem.Structure;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.newton.GramReduction;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * Picks the method for a problem, and changes to the Gram form of a sum of squares once that pays. It is what {@code Solver} runs,
 * with the further controls that models need.
 */
public final class SolverCore {
    private final Structure structure;
    private final Options options;
    private final Accuracy accuracy;
    private final Budget budget;
    private Method method;
    private double condensationCost;
    private boolean condensed;
    private boolean used;

    /** @param accuracy the rule for {@code OPTIMAL} */
    public SolverCore(Problem problem, Options options, Monitor monitor, Accuracy accuracy) {
        this.options = options;
        this.accuracy = accuracy;
        structure = problem.structure();
        budget = new Budget(options, monitor);
        method = method(new Iterate(structure, problem.initialX(), problem.initialY()));
        condensationCost =
                method instanceof WorkingSetMethod ? GramReduction.cost(method.iterate) : Double.POSITIVE_INFINITY;
    }

    private Method method(Iterate iterate) {
        return switch (options.algorithm()) {
            case PD_CD -> new PdCd(iterate, options, accuracy, budget);
            case SMART_CD -> new SmartCd(iterate, options, accuracy, budget);
            case AUTO ->
                iterate.envelopes.length == 0
                        ? new WorkingSetMethod(iterate, options, accuracy, budget)
                        : new MultiplierMethod(iterate, options, accuracy, budget);
        };
    }

    /** Solves with g, and the terms of h that are penalties, multiplied by a positive factor. */
    public Outcome solve(double penaltyFactor) {
        if (used) {
            budget.restart();
        }
        used = true;
        return resume(penaltyFactor);
    }

    /** Goes on within the limits of the last solve, as after its accuracy has been tightened. */
    public Outcome resume(double penaltyFactor) {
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
        return outcome;
    }

    private void switchTo(Structure form, boolean isCondensed) {
        method = method(new Iterate(form, method.iterate.x, new double[0]));
        condensed = isCondensed;
        condensationCost = Double.POSITIVE_INFINITY;
    }

    private Outcome confirmFeasible(Outcome unbounded) {
        Problem constraints = Feasibility.of(structure);
        Iterate iterate = new Iterate(constraints.structure(), constraints.initialX(), constraints.initialY());
        Status status = method(iterate).solve(1).status();
        return unbounded
                .withStatus(status.isOptimal() ? Status.UNBOUNDED : status, "")
                .withWork(budget.epochs(), budget.seconds());
    }

    /** The point of the last solve. */
    public SparsePoint x() {
        Iterate iterate = method.iterate;
        IntList seen = method.proposal.scan.seen;
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int k = 0; k < seen.size(); k++) {
            for (int j = iterate.blocks.first(seen.get(k)); j < iterate.blocks.end(seen.get(k)); j++) {
                if (iterate.x[j] != 0) {
                    indices.add(j);
                    values.add(iterate.x[j]);
                }
            }
        }
        return new SparsePoint(iterate.x.length, indices.toArray(), values.toArray());
    }

    /** One value for each row of h, term after term. */
    public double[] y() {
        return method.iterate.y();
    }

    public String methodName() {
        return method.name();
    }

    /** The counted work of all solves so far, in about nanoseconds. */
    public double work() {
        return budget.work();
    }

    /** Goes on from another point, and keeps what is known of the matrices. */
    public void moveTo(double[] x, double[] y) {
        method.iterate.moveTo(x, y);
        method.restart();
    }

    /** Keeps the problem in terms of its rows, so that {@link #dualPoint} has a meaning. */
    public void keepRows() {
        condensationCost = Double.POSITIVE_INFINITY;
    }

    /** The dual point that the last outcome rests on, for each term of f and then of h. */
    public double[][] dualPoint() {
        return method.proposal.dualPoint();
    }
}
