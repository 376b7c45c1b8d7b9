package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.design.Moments;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;

/** The training rows of one label column and fold, as a fit knows them: by their statistics. */
public final class RowData {
    /**
     * What a fit knows of the passes that it shares.
     *
     * @param tasks the number of tasks that send a sum in each pass
     * @param fits the approximate number of fits that share a pass
     * @param gatherBytes the memory of the rows that one fit may gather
     * @param anchored whether those fits all start from anchors with the same columns
     * @param secondsPerQuery one query's share of the time of the last pass
     */
    public record Passes(int tasks, int fits, long gatherBytes, boolean anchored, DoubleSupplier secondsPerQuery) {}

    /** The features in use, and the number of features, used or not. */
    final int[] ids;

    final int width;
    final RowStatistics statistics;
    final Moments moments;
    final Sample sample;
    final Passes passes;

    /** The classes whose rows always train. */
    final List<Integer> loneClasses;

    /** @param fold the fold whose rows are left out, or {@link Stretch#ALL_ROWS} */
    public RowData(
            int[] ids,
            int width,
            RowStatistics statistics,
            int label,
            int fold,
            List<Integer> loneClasses,
            Passes passes) {
        this.loneClasses = loneClasses;
        this.ids = ids;
        this.width = width;
        this.statistics = statistics;
        this.passes = passes;
        moments = statistics.training(fold);
        sample = new Sample(label, fold, false, moments.weight());
    }

    /** The weight of the training rows. */
    public double weight() {
        return moments.weight();
    }

    /** The number of rows in all folds. */
    public long rows() {
        return statistics.rows();
    }

    /** The column of the moments that holds label − offset. */
    int targetColumn() {
        return ids.length + sample.label();
    }

    int labelColumn() {
        return (moments.columns() + ids.length) / 2 + sample.label();
    }

    double[] classWeights() {
        return statistics.trainingClassWeights(sample.fold(), sample.label());
    }

    int outputs(ModelSpec spec) {
        return spec.outputs(statistics.classes(sample.label()));
    }

    /** Whether the model has too many variables for a whole Hessian. */
    public boolean isWide(ModelSpec spec) {
        return ((spec.movesEmptyFeatures() ? width : ids.length) + 1L) * outputs(spec)
                > CoarseSpace.mostWholeVariables(this, outputs(spec));
    }

    /** Whether the squares of some column are beyond the range of a double. */
    boolean overflows() {
        return !statistics.isFinite();
    }

    int[] allPlaces() {
        return IntStream.range(0, ids.length).toArray();
    }

    /** The places of those of these features that are in use. */
    int[] places(int[] features) {
        return IntStream.of(features)
                .map(id -> Arrays.binarySearch(ids, id))
                .filter(place -> place >= 0)
                .toArray();
    }

    /**
     * A model's loss on the columns at these places, completed to whole curves. The column shifts come from all the rows, so that the folds
     * can share their work.
     */
    RowLoss loss(ModelSpec spec, int[] wanted) {
        int[] places = statistics.curves.complete(wanted);
        SparsePoint shifts = spec.fitIntercept() || spec.loss().ignoresIntercept()
                ? statistics.shifts()
                : new SparsePoint(ids.length, new int[0], new double[0]);
        boolean shiftsLabels = spec.loss().isOfResidual() && spec.fitIntercept();
        return new RowLoss(
                spec.loss(),
                new StoredDesign(
                        places.length, places.length == ids.length ? new int[0] : places, outputs(spec), shifts),
                sample,
                shiftsLabels ? statistics.training(Stretch.ALL_ROWS).mean(targetColumn()) : 0);
    }

    /** The curves among a design's columns. */
    Curves curves(StoredDesign design) {
        return design.columns() == ids.length ? statistics.curves : statistics.curves.among(design.places());
    }

    /** The statistics of a design's columns. One that varies and is shifted has its shift in the place of its mean. */
    ColumnStats stats(StoredDesign design) {
        ColumnStats stats = new ColumnStats(
                new double[design.columns()], new double[design.columns()], new boolean[design.columns()]);
        for (int column = 0; column < design.columns(); column++) {
            int place = design.place(column);
            stats.means()[column] = moments.mean(place);
            stats.deviations()[column] = Math.sqrt(moments.covariance(place, place));
        }
        for (int k = 0; k < design.shifts().indices().length; k++) {
            int column = design.column(design.shifts().indices()[k]);
            if (column >= 0 && stats.deviations()[column] > 0) {
                stats.means()[column] = design.shifts().values()[k];
                stats.centred()[column] = true;
            }
        }
        return stats;
    }

    /** The layout of a model with all the columns. The fits of a fold in one JVM share it while memory allows. */
    Layout wholeLayout(ModelSpec spec) {
        return statistics.layout(
                spec,
                outputs(spec),
                sample.fold(),
                () -> new Layout(
                        spec,
                        outputs(spec),
                        ids,
                        width,
                        stats(loss(spec, new int[0]).design().whole()),
                        feature -> true));
    }

    /** The vector that gives the scores of a fit, on a design that has the columns of its nonzeros. */
    double[] toStored(Fit fit, RowLoss rows) {
        StoredDesign design = rows.design();
        int outputs = design.outputs();
        double[] stored = new double[design.size()];
        int interceptsAt = design.columns() * outputs;
        for (int k = 0; k < outputs; k++) {
            stored[interceptsAt + k] = fit.intercepts()[k] - rows.labelShift();
        }
        for (int e = 0; e < fit.nonzeros(); e++) {
            int place = Arrays.binarySearch(ids, fit.coefficients().indices()[e] % width);
            if (place >= 0) {
                int k = fit.coefficients().indices()[e] / width;
                int shifted = Arrays.binarySearch(design.shifts().indices(), place);
                double beta = fit.coefficients().values()[e];
                stored[design.column(place) * outputs + k] = beta;
                stored[interceptsAt + k] += shifted < 0 ? 0 : design.shifts().values()[shifted] * beta;
            }
        }
        return curves(design).apply(Curve::toValues, stored, outputs);
    }
}
