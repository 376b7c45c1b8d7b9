package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.distributed.Candidates;
import ordinate.model.distributed.GridStart;
import ordinate.model.distributed.NullFit;
import ordinate.model.distributed.RowData;
import ordinate.model.distributed.RowFitter;
import ordinate.model.loss.NullModel;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Sizing;
import org.jspecify.annotations.Nullable;

/** The work before a path's first point: the null model of each fold, and then the top of the grid or a check of the initial model. */
record PathOpening(Supplier<RowContext> context, int path, int fits, Sizing.Load load)
        implements RowWork<PathOpening.Start> {
    /**
     * @param nullModels by fold, {@link Stretch#ALL_ROWS} included
     * @param regParam the top of an automatic grid
     * @param fit where the path starts; null for the null model
     */
    record Start(
            Map<Integer, NullModel> nullModels,
            double regParam,
            @Nullable Fit fit,
            @Nullable Candidates candidates) implements Serializable {}

    @Override
    public Pending<Start> start(Channel channel) {
        PathSpec spec = context.get().paths().get(path);
        List<Integer> folds = IntStream.concat(
                        IntStream.of(Stretch.ALL_ROWS),
                        IntStream.range(0, context.get().folds()))
                .boxed()
                .toList();
        List<RowData> data = folds.stream()
                .map(fold -> context.get().data(path, fold, fits, false, channel))
                .toList();
        return Pending.all(
                        data.stream().map(rows -> NullFit.of(rows, spec.spec())).toList())
                .then(found -> {
                    Map<Integer, NullModel> nullModels =
                            IntStream.range(0, folds.size()).boxed().collect(Collectors.toMap(folds::get, found::get));
                    if (spec.regGrid().isAutomatic()) {
                        return GridStart.of(
                                        data.get(0), spec.spec(), found.get(0), spec.options(), Cancellation.MONITOR)
                                .map(top -> new Start(nullModels, top.regParam(), top.fit(), top.candidates()));
                    }
                    Fit initial = spec.initial();
                    return initial == null
                            ? Pending.done(new Start(nullModels, Double.NaN, null, null))
                            : new RowFitter(
                                            data.get(0),
                                            spec.spec(),
                                            found.get(0),
                                            spec.options(),
                                            spec.metric(),
                                            Cancellation.MONITOR)
                                    .betterStart(initial)
                                    .map(fit -> new Start(nullModels, Double.NaN, fit, null));
                });
    }
}
