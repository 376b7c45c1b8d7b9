package ordinate.solver.method;

import java.util.function.BooleanSupplier;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.SparsePoint;
import ordinate.problem.Problem;
import ordinate.problem.Structure;
import ordinate.solver.Algorithm;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Outcomes;
import ordinate.solver.interior.KktSystem;
import ordinate.solver.newton.GramReduction;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import org.jspecify.annotations.Nullable;

/** Picks the method for a problem and changes it where that pays: to the Gram form of a sum of squares, and to interior-point steps.
 * It is what {@code Solver} runs, with the further controls that models need.
 */
public final class SolverCore {

    /** The solver switches to the Gram form once its work is this fraction of that form's cost, expecting the path to take as long again. */
    private static final double REDUCTION_SHARE = 0.5;

    private final Structure structure;
    private final Options options;
    private final Monitor monitor;
    private final Accuracy accuracy;
    private final Budget budget;
    private final InteriorPointSwitch interiorSwitch;
    private Method method;

    /** The method whose point the last outcome is about. */
    private Method finisher;

    private double reductionCost;
    private boolean reduced;
    private boolean used;

    /** The proof, if the last outcome is {@code INFEASIBLE}. */
    private double @Nullable [] farkasRay;

    /** @param accuracy the rule for {@code OPTIMAL} */
    public SolverCore(Problem problem, Options options, Monitor monitor, Accuracy accuracy) {
        this.options = options;
        this.monitor = monitor;
        this.accuracy = accuracy;
        structure = problem.structure();
        budget = new Budget(options, monitor);
        method = method(new Iterate(structure, problem.initialX(), problem.initialY()));
        finisher = method;
        interiorSwitch = new InteriorPointSwitch(structure);
        reductionCost =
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
        startClock();
        return run(penaltyFactor);
    }

    /** As {@link #solve}, with the epochs and time that an attempt at another formulation has left. */
    public Outcome solveAfter(Outcome earlier, double penaltyFactor) {
        budget.restart(earlier.epochs(), earlier.solveSeconds());
        return run(penaltyFactor);
    }

    /** As {@link #solve}, for a caller with another formulation: it gives up once {@link #work} has reached the limit. */
    public Outcome solveUntil(double workLimit, double penaltyFactor) {
        startClock();
        return resumeUntil(workLimit, penaltyFactor);
    }

    /** Goes on within the limits of the last solve, as after its accuracy has been tightened. */
    public Outcome resumeUntil(double workLimit, double penaltyFactor) {
        method.best.clear();
        return iterate(penaltyFactor, () -> budget.work() >= workLimit);
    }

    /** The first solve counts the setup too. */
    private void startClock() {
        if (used) {
            budget.restart(0, 0);
        }
    }

    /** As {@link #solve}, as a step of another solve, whose time limit it shares. It gives up once its work exceeds {@code workLimit}. */
    Outcome solveFor(Budget outer, double workLimit) {
        budget.restart(0, outer.seconds());
        budget.limitWork(workLimit);
        return run(1);
    }

    /** Runs the epochs, and then interior-point steps if the epochs stall or cost too much. If those steps fail, the epochs go on. */
    private Outcome run(double penaltyFactor) {
        method.best.clear();
        boolean auto = options.algorithm() == Algorithm.AUTO;
        boolean warm = used;
        double before = budget.work();
        Outcome outcome = iterate(penaltyFactor, () -> auto && interiorSwitch.isDue(budget.work() - before, warm));
        KktSystem system = auto && !isVerdict(outcome) && !budget.isAtLimit() ? interiorSwitch.system() : null;
        if (system != null) {
            finisher = new InteriorPointMethod(
                    new Iterate(structure, method.iterate.x, finisher.iterate.y()), system, options, accuracy, budget);
            outcome = finisher.solve(penaltyFactor);
            if (finisher.best.beats(method.best)) {
                finisher.best.moveInto(method);
            }
            outcome = isVerdict(outcome) ? outcome : iterate(penaltyFactor, () -> false);
        }
        farkasRay = outcome.status() == Status.INFEASIBLE ? finisher.farkasRay : null;
        return outcome.status() == Status.UNBOUNDED && !structure.h().isEmpty() ? confirmFeasible(outcome) : outcome;
    }

    private static boolean isVerdict(Outcome outcome) {
        return outcome.status().isOptimal()
                || outcome.status() == Status.INFEASIBLE
                || outcome.status() == Status.UNBOUNDED;
    }

    /** Runs the method that keeps its state from one solve to the next. */
    private Outcome iterate(double penaltyFactor, BooleanSupplier pause) {
        used = true;
        if (budget.work() >= REDUCTION_SHARE * reductionCost) {
            switchTo(GramReduction.apply(structure, budget), true);
        }
        budget.pauseWhen(pause);
        Outcome outcome = method.solve(penaltyFactor);
        if (reduced && outcome.status() == Status.NUMERICAL_ERROR) {
            // The Gram form squares the condition number; the original form may still reach tol.
            switchTo(structure, false);
            outcome = method.solve(penaltyFactor);
        }
        budget.pauseWhen(() -> false);
        finisher = method;
        return outcome;
    }

    private void switchTo(Structure form, boolean isReduced) {
        method = method(new Iterate(form, method.iterate.x, new double[0]));
        reduced = isReduced;
        reductionCost = Double.POSITIVE_INFINITY;
    }

    private Outcome confirmFeasible(Outcome unbounded) {
        SolverCore search = new SolverCore(Feasibility.of(structure), options, monitor, accuracy);
        Outcome feasible = search.solveAfter(unbounded, 1);
        farkasRay = search.farkasRay;
        return Outcomes.endedBy(
                        unbounded,
                        feasible.status().isOptimal() ? Status.UNBOUNDED : feasible.status(),
                        feasible.message())
                .withWork(feasible.epochs(), feasible.solveSeconds());
    }

    /** The point of the last solve. */
    public SparsePoint x() {
        Iterate iterate = finisher.iterate;
        IntList scanned = finisher.proposal.scan.scanned;
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int k = 0; k < scanned.size(); k++) {
            for (int j = iterate.blocks.first(scanned.get(k)); j < iterate.blocks.end(scanned.get(k)); j++) {
                if (iterate.x[j] != 0) {
                    indices.add(j);
                    values.add(iterate.x[j]);
                }
            }
        }
        return new SparsePoint(iterate.x.length, indices.toArray(), values.toArray());
    }

    /** One value for each row of h, term after term: the multipliers, or the ray that proves the problem infeasible. */
    public double[] y() {
        return farkasRay != null ? farkasRay.clone() : finisher.iterate.y();
    }

    public String methodName() {
        return finisher.name();
    }

    /** The counted work of all solves so far, in about nanoseconds. */
    public double work() {
        return budget.work();
    }

    /** Keeps the problem in terms of its rows, so that {@link #dualPoint} has a meaning. */
    public void keepRows() {
        reductionCost = Double.POSITIVE_INFINITY;
    }

    /** The dual point that the last outcome rests on, for each term of f and then of h. */
    public double[][] dualPoint() {
        return finisher.proposal.dualPoint();
    }
}
