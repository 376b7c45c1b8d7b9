package ordinate.model.local;

import ordinate.model.design.Fit;
import ordinate.solver.Outcome;
import ordinate.solver.certificate.Outcomes;

/** A model posed as a problem, whose solver carries its point from one regParam to the next. */
interface Formulation {
    Fit fit(double regParam);

    /** The counted work of all fits so far, in about nanoseconds. */
    double work();

    /**
     * The second attempt, unless it is not optimal and the first has neither a higher objective nor a larger violation. Status and work are the
     * second's, which include the first's work.
     */
    static Fit better(Fit first, Fit second) {
        Outcome end = second.outcome();
        Outcome own = first.outcome();
        boolean holds = own.objective() <= end.objective() && own.primalInfeasibility() <= end.primalInfeasibility();
        return end.status().isOptimal() || !holds
                ? second
                : first.with(
                        first.regParam(),
                        Outcomes.endedBy(own, end.status(), end.message()).withWork(end.epochs(), end.solveSeconds()));
    }
}
