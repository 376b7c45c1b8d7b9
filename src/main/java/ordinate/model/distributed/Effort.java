package ordinate.model.distributed;

import ordinate.model.path.Pending;
import ordinate.solver.Options;

/** What one fit has spent, over all its solves. */
final class Effort {
    /** The epochs spent on the Newton subproblems, plus one for each pass. */
    long epochs;

    /** Its share of the time of the passes and of the steps between them. */
    double seconds;

    /** Estimated from operation counts, in nanoseconds. */
    double work;

    /** Wraps a pending computation so that each of its passes is charged to this fit. */
    <T> Pending<T> charge(RowModel model, Pending<T> sums) {
        if (!(sums instanceof Pending.Waiting<T> waiting)) {
            return sums;
        }
        work += waiting.queries().size() * model.passCost + model.jobWork();
        return new Pending.Waiting<>(waiting.queries(), totals -> {
            seconds += totals.size() * model.data.passes.secondsPerQuery().getAsDouble();
            return charge(model, waiting.resume().apply(totals));
        });
    }

    boolean isExhausted(Options options) {
        return epochs >= options.maxIter() || seconds >= options.maxSeconds();
    }
}
