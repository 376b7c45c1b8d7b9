package ordinate.model.distributed;

import ordinate.model.path.Pending;
import ordinate.solver.Options;

/** What one fit has spent, over all its solves. */
final class Effort {
    /** A pass counts as one, beside the epochs of the Newton models. */
    long epochs;

    /** Its share of the time of the passes and of the steps between them. */
    double seconds;

    /** Counted, in about nanoseconds. */
    double work;

    /** A sum over the rows, which is charged to this. */
    <T> Pending<T> sum(RowModel model, RowQuery<T> query) {
        work += model.passCost + model.jobWork();
        return Pending.sum(query).map(sum -> {
            seconds += model.data.passes.secondsPerQuery().getAsDouble();
            return sum;
        });
    }

    boolean isExhausted(Options options) {
        return epochs >= options.maxIter() || seconds >= options.maxSeconds();
    }
}
