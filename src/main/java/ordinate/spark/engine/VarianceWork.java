package ordinate.spark.engine;

import java.util.function.Supplier;
import ordinate.model.distributed.NullFit;
import ordinate.model.distributed.RowData;
import ordinate.model.distributed.RowFitter;
import ordinate.model.distributed.SpreadMixedRows;
import ordinate.model.mixed.Estimate;
import ordinate.model.mixed.VarianceSearch;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Sizing;

/**
 * The search for the variances of one path, in passes over the rows.
 *
 * @param fits the number of searches that share the passes
 */
record VarianceWork(Supplier<RowContext> context, int path, int fits, Sizing.Load load) implements RowWork<Estimate> {
    /** The linear systems of a step take about the memory of one more fit for each variance. */
    static Sizing.Load load(RowContext context, int path) {
        PathSpec spec = context.paths().get(path);
        return new Sizing.Load(
                1 + spec.randomEffects().variances().length, (long) context.ids().length * spec.outputs(), false);
    }

    @Override
    public Pending<Estimate> start(Channel channel) {
        PathSpec spec = context.get().paths().get(path);
        RowData data = context.get().data(path, Stretch.ALL_ROWS, fits, false, channel);
        return NullFit.of(data, spec.spec()).then(nullModel -> {
            RowFitter whole =
                    new RowFitter(data, spec.spec(), nullModel, spec.options(), spec.metric(), Cancellation.MONITOR);
            return VarianceSearch.run(
                    new SpreadMixedRows(whole),
                    spec.spec(),
                    spec.regGrid(),
                    spec.options().seed());
        });
    }
}
