package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Design;
import ordinate.model.design.Layout;
import ordinate.model.design.Moments;
import ordinate.model.loss.Targets;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Options;
import ordinate.solver.newton.Derivatives;

/**
 * A model whose rows no one machine holds. It is known here by its columns' statistics; each piece of the rows gives
 * {@link #derivatives} on request.
 *
 * @param weight of all the training rows
 * @param interceptShift what the intercept variable is relative to
 * @param reach the largest entry of each variable's column
 * @param scales the mean square of each variable's column
 */
@SuppressWarnings("ArrayRecordComponent")
public record SpreadModel(
        Layout layout,
        Options options,
        int classes,
        double weight,
        double interceptShift,
        double[] reach,
        double[] scales)
        implements Serializable {
    /**
     * Sets the model up from the sums of the first pass.
     *
     * @param ranges the least and the greatest entry of each stored column
     * @param target the column of the moments that holds label − offset
     */
    public static SpreadModel of(
            ModelSpec spec,
            Options options,
            int classes,
            int[] ids,
            int width,
            Moments moments,
            double[][] ranges,
            int target,
            IntPredicate admitted) {
        Layout layout = new Layout(spec, spec.outputs(classes), ids, width, moments.stats(ids.length), admitted);
        double[] reach = Dense.filled(layout.variables(), 1);
        double[] scales = reach.clone();
        for (int j = 0; j < layout.positions() * layout.outputs; j++) {
            int at = j / layout.outputs;
            int column = layout.columns[at];
            double shift = layout.shifts[at];
            reach[j] =
                    column < 0 ? 0 : Math.max(ranges[1][column] - shift, shift - ranges[0][column]) / layout.units[at];
            scales[j] = column < 0
                    ? 0
                    : (moments.covariance(column, column) + Math.pow(moments.mean(column) - shift, 2))
                            / Math.pow(layout.units[at], 2);
        }
        double shift = spec.loss().isOfResidual() && spec.fitIntercept() ? moments.mean(target) : 0;
        return new SpreadModel(layout, options, classes, moments.weight(), shift, reach, scales);
    }

    public ModelSpec spec() {
        return layout.spec;
    }

    /** The squared loss, exactly, as a Gram form. */
    public Quadratic gram(Moments moments, int target) {
        int size = layout.variables();
        double[] means = new double[size];
        Arrays.setAll(
                means,
                j -> j == layout.positions()
                        ? 1
                        : layout.columns[j] < 0
                                ? 0
                                : (moments.mean(layout.columns[j]) - layout.shifts[j]) / layout.units[j]);
        double labelMean = moments.mean(target) - interceptShift;
        double[] cells = new double[size * size];
        double[] linear = new double[size];
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                cells[j * size + i] = means[i] * means[j]
                        + (isStored(i) && isStored(j)
                                ? moments.covariance(layout.columns[i], layout.columns[j])
                                        / (layout.units[i] * layout.units[j])
                                : 0);
            }
            linear[j] = -means[j] * labelMean
                    - (isStored(j) ? moments.covariance(layout.columns[j], target) / layout.units[j] : 0);
        }
        return new Quadratic(
                ColumnBlock.dense(size, size, cells),
                linear,
                0.5 * (moments.covariance(target, target) + labelMean * labelMean));
    }

    private boolean isStored(int j) {
        return j < layout.positions() && layout.columns[j] >= 0;
    }

    /** The variables whose dual constraint has no slack to shrink into: no L1 term or ridge holds them. */
    int[] freeVariables(PenaltyTerms.Strength strength) {
        ModelSpec spec = spec();
        return IntStream.range(0, layout.variables())
                .filter(j -> {
                    int at = j / layout.outputs;
                    if (at == layout.positions() || strength == PenaltyTerms.Strength.NONE || layout.unscaled[at]) {
                        return true;
                    }
                    int feature = layout.features[at];
                    return spec.penalty().mix() > 0
                            ? layout.groups.weight(feature) == 0
                            : spec.penalty().factor(feature) == 0;
                })
                .toArray();
    }

    /**
     * The loss on some of the rows.
     *
     * @param stored their part of every stored column
     * @param weights as they were given, with 0 for rows that are left out
     */
    public Derivatives derivatives(Matrix stored, double[] labels, double[] weights, double[] offsets) {
        Problem.Builder problem = Problem.builder(layout.variables());
        Targets targets =
                new Targets(labels, Arrays.stream(weights).map(w -> w / weight).toArray(), offsets, classes);
        spec().loss().addTo(problem, new Design(denseWhereCentred(stored), layout), targets, interceptShift);
        return new Derivatives(problem.build());
    }

    /** Only a dense column can be centred, and one that is dense on the whole may be sparse in these rows. */
    private Matrix denseWhereCentred(Matrix stored) {
        List<Matrix> parts = new ArrayList<>(List.of(stored));
        int[] picks = IntStream.range(0, stored.columns()).toArray();
        Column view = new Column();
        for (int at = 0; at < layout.positions(); at++) {
            if (layout.shifts[at] != 0 && layout.columns[at] >= 0) {
                stored.load(layout.columns[at], view);
                if (!view.isDense()) {
                    double[] cells = new double[stored.rows()];
                    view.addTo(cells, 1);
                    picks[layout.columns[at]] = stored.columns() + parts.size() - 1;
                    parts.add(ColumnBlock.dense(cells.length, 1, cells));
                }
            }
        }
        return parts.size() == 1 ? stored : Matrix.picked(Matrix.sideBySide(parts), picks);
    }
}
