package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.model.distributed.RowFitter.UNJUDGED;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.loss.NullModel;
import ordinate.model.path.Pending;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import org.jspecify.annotations.Nullable;

/**
 * The top of an automatic grid.
 *
 * @param regParam λ_max: the least at which every penalised coefficient is 0, or as near as the constraints allow; 0 if none ever leaves 0
 * @param fit the solution there, whose zeros are exact
 * @param candidates the columns nearest to entering; null unless the fits use a {@link ColumnScreen}
 */
public record GridStart(double regParam, Fit fit, @Nullable Candidates candidates) implements Serializable {
    /** The factor on tol for the fit without the penalised features, under a smooth loss. That fit's gradient sets the whole grid. */
    private static final double STRICTNESS = 1e-6;

    public static Pending<GridStart> of(
            RowData data, ModelSpec spec, NullModel nullModel, Options options, Monitor monitor) {
        Fit start = NullFit.fit(data, nullModel);
        if (data.overflows() || nullModel.explainsAll()) {
            return Pending.done(new GridStart(0, start, null));
        }
        double tol = options.tol() * (spec.loss().isSmooth() ? STRICTNESS : 1);
        if (GramFitter.suits(data, spec)) {
            return Pending.done(
                    GramFitter.gridStart(new RowModel(data, spec), nullModel, start, options.tol(tol), monitor));
        }
        RowModel model = new RowModel(data, spec, neverAtZero(data, spec), false);
        Effort effort = new Effort();
        LossOracle oracle = new LossOracle(model, RowFitter.usualSpace(model), effort);
        return RowProblem.at(
                        INFINITY,
                        oracle,
                        new ModelAccuracy(model.layout, nullModel.gapTarget(tol)),
                        options,
                        monitor,
                        null)
                .from(model.toPoint(start))
                .then(RowNewton::estimate)
                .then(steps -> {
                    Fit base = model.toFit(0, steps.point().x(), UNJUDGED);
                    return ColumnScreen.gradient(data, spec, base, steps.point().smoothed(), effort)
                            .map(gradient -> {
                                double[] entries = ColumnScreen.entryRegParams(data, spec, gradient);
                                double first = Arrays.stream(entries)
                                        .filter(entry -> entry != INFINITY)
                                        .reduce(0, Math::max);
                                return new GridStart(
                                        first,
                                        base,
                                        ColumnScreen.suits(data, spec, first) ? Candidates.of(entries, first) : null);
                            });
                });
    }

    /**
     * The places of the columns that no regParam holds at 0. A standardized penalty gives a constant column no weight, so it is among them
     * unless it belongs to a curve.
     */
    private static int[] neverAtZero(RowData data, ModelSpec spec) {
        Groups groups = new Groups(spec);
        return IntStream.range(0, data.ids.length)
                .filter(place -> !PenaltyTerms.isPenalised(spec, groups, data.ids[place])
                        || spec.constraints().lower(data.ids[place]) > 0
                        || spec.constraints().upper(data.ids[place]) < 0
                        || (spec.standardization()
                                && data.moments.covariance(place, place) == 0
                                && !data.statistics.curves.contains(place)))
                .toArray();
    }
}
