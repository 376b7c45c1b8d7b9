package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import ordinate.model.design.Fit;
import ordinate.model.distributed.Anchor;
import ordinate.model.distributed.Candidates;
import ordinate.model.distributed.GramFitter;
import ordinate.model.distributed.NullFit;
import ordinate.model.distributed.RowData;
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
 * @param lastPoint the place on the path at which the batch ends. Only there do a fold's fit and its candidates travel back
 * @param nextRegParam the least that the next batch is likely to have
 * @param fits about those that share a pass
 */
record Segment(
        Supplier<RowContext> context,
        List<Stretch> parts,
        double anchorAt,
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
        Stretch first = parts.get(0);
        RowData whole = context.get().data(first.path(), Stretch.ALL_ROWS, Math.max(1, fits / parts.size()), channel);
        NullModel nullModel = Objects.requireNonNull(nullModels.get(Stretch.ALL_ROWS));
        Fit start = Objects.requireNonNullElse(first.start(), NullFit.fit(whole, nullModel));
        return Anchor.near(anchorAt, whole, spec().spec(), nullModel, start, spec().options(), Cancellation.MONITOR)
                .then(anchor -> Pending.all(
                        parts.stream().map(part -> fit(part, anchor, channel)).toList()));
    }

    private Pending<Fitted> fit(Stretch part, @Nullable Anchor anchor, Channel channel) {
        PathSpec spec = spec();
        StretchRun run = new StretchRun(part);
        RowData data = context.get().data(part.path(), part.fold(), fits, channel);
        NullModel nullModel = Objects.requireNonNull(nullModels.get(part.fold()));
        RowFitter fitter =
                new RowFitter(data, spec.spec(), nullModel, spec.options(), spec.metric(), monitor(run, channel));
        // The top of a grid starts from its own solution, whose zeros are exact.
        if (anchor != null && !part.opensGrid()) {
            fitter.startFrom(anchor);
        } else if (part.start() != null) {
            fitter.startFrom(part.start());
        }
        fitter.expect(candidates);
        return run.fit(
                        GramFitter.suits(data, spec.spec()) ? new GramFitter(fitter) : fitter,
                        spec.spec(),
                        spec.blend(),
                        outcome -> {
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
