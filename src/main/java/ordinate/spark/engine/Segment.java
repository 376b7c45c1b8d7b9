package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import ordinate.model.distributed.Anchor;
import ordinate.model.distributed.Candidates;
import ordinate.model.distributed.GramFitter;
import ordinate.model.distributed.RowFitter;
import ordinate.model.loss.NullModel;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.model.path.StretchRun;
import ordinate.solver.Monitor;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Meters;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * Parts of the stretches of one path, which are fitted together: neighbouring points on all folds from one {@link Anchor}, or else a
 * single part.
 *
 * @param anchorAt the regParam of the anchor; NaN for none
 * @param anchorColumns see {@link Anchor#columns}
 * @param lastPoint the place on the path at which the batch ends. Only there are a fold's fit and candidates sent to the driver
 * @param nextRegParam the smallest regParam that the next batch is likely to have
 * @param fits the approximate number of fits that share a pass
 */
@SuppressWarnings("ArrayRecordComponent")
record Segment(
        Supplier<RowContext> context,
        List<Stretch> parts,
        double anchorAt,
        int[] anchorColumns,
        Map<Integer, NullModel> nullModels,
        @Nullable Candidates candidates,
        int lastPoint,
        double nextRegParam,
        int fits,
        Sizing.Load load)
        implements RowWork<List<Segment.Fitted>> {
    record Fitted(StretchRun.Part part, @Nullable Candidates candidates) implements Serializable {}

    private PathSpec spec() {
        return context.get().paths().get(parts.get(0).path());
    }

    @Override
    public Pending<List<Fitted>> start(Channel channel) {
        if (Double.isNaN(anchorAt)) {
            return Pending.all(
                    parts.stream().map(part -> fit(part, null, channel)).toList());
        }
        RowFitter whole =
                fitter(parts.get(0), Stretch.ALL_ROWS, Math.max(1, fits / parts.size()), Cancellation.MONITOR, channel);
        return Anchor.near(anchorAt, anchorColumns, whole)
                .then(anchor -> Pending.all(
                        parts.stream().map(part -> fit(part, anchor, channel)).toList()));
    }

    private RowFitter fitter(Stretch part, int fold, int sharing, Monitor monitor, Channel channel) {
        RowFitter fitter = new RowFitter(
                context.get().data(part.path(), fold, sharing, !Double.isNaN(anchorAt), channel),
                spec().spec(),
                Objects.requireNonNull(nullModels.get(fold)),
                spec().options(),
                spec().metric(),
                monitor);
        if (part.start() != null) {
            fitter.startFrom(part.start());
        }
        return fitter;
    }

    private Pending<Fitted> fit(Stretch part, @Nullable Anchor anchor, Channel channel) {
        PathSpec spec = spec();
        StretchRun run = new StretchRun(part);
        RowFitter fitter = fitter(part, part.fold(), fits, monitor(run, channel), channel);
        // The top of a grid starts from its own solution, whose zeros are exact.
        if (anchor != null && !part.opensGrid()) {
            fitter.startFrom(anchor);
        }
        fitter.expect(candidates);
        return run.fit(GramFitter.orElse(fitter), spec.spec(), spec.blend(), outcome -> {
                    Meters.count(outcome);
                    channel.positions.add(run.position(outcome.gap()));
                })
                .map(fitted -> part.from() + part.regParams().length > lastPoint
                        ? new Fitted(fitted, fitter.candidates(nextRegParam))
                        : new Fitted(new StretchRun.Part(fitted.points(), null, fitted.heldOut()), null));
    }

    private static Monitor monitor(StretchRun run, Channel channel) {
        return new Monitor() {
            @Override
            public void progress(long epochs, double objective, double gap) {
                if (channel.positions.isEmpty()) {
                    channel.positions.add(run.position(gap));
                }
            }

            @Override
            public boolean cancelled() {
                return Cancellation.MONITOR.cancelled();
            }
        };
    }
}
