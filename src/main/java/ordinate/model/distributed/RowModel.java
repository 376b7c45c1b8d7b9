package ordinate.model.distributed;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.Lanes;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.design.ReturnedModel;
import ordinate.model.loss.NullModel;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Outcome;
import ordinate.solver.certificate.Accuracy;

/** A model on some columns of distributed rows: its variables, and their relation to the {@link StoredDesign} that tasks work on. */
final class RowModel {
    /** About the nanoseconds that a pass for one fit alone spends on one entry of the matrix, and on one score. */
    static final double ENTRY_COST = 1.5;

    private static final double SCORE_COST = 20;

    /** The fraction of those costs that a fit pays when it shares the SIMD lanes with others. */
    private static final double LANE_SHARE = 0.35;

    /** About the work that the cores could do while Spark starts and ends one job. */
    private static final double JOB_WORK = 1e8;

    final RowData data;
    final Layout layout;
    final RowLoss rows;
    final LossSums sums;
    final int outputs;

    /** The curves among the columns of the stored design. */
    final Curves curves;

    /** The estimated nanoseconds of one pass. */
    final double passCost;

    /** By position, the intercept's included, in the units of the variables. */
    private final double[] means;

    private final double[] meanSquares;
    private final double[] scoreScales;
    private final double[] supports;

    /** A model on all the features. */
    RowModel(RowData data, ModelSpec spec) {
        this(data, spec, data.allPlaces(), true);
    }

    /**
     * @param places of the columns in play, ascending
     * @param withTied whether the features that a constraint or the penalty may move from 0 are variables, even if they have no column
     */
    RowModel(RowData data, ModelSpec spec, int[] places, boolean withTied) {
        this(data, spec, places, withTied, feature -> true);
    }

    /** @param admitted the features that may be variables, which for a curve need not be all of its columns */
    RowModel(RowData data, ModelSpec spec, int[] places, boolean withTied, IntPredicate admitted) {
        this.data = data;
        outputs = data.outputs(spec);
        rows = data.loss(spec, places);
        sums = LossSums.of(data, spec.loss());
        curves = data.curves(rows.design());
        supports = data.statistics.supports();
        int[] ids = IntStream.range(0, rows.design().columns())
                .map(column -> data.ids[rows.design().place(column)])
                .toArray();
        layout = new Layout(
                spec,
                outputs,
                ids,
                data.width,
                data.stats(rows.design()),
                feature -> admitted.test(feature) && (withTied || Arrays.binarySearch(ids, feature) >= 0));
        means = new double[positions()];
        meanSquares = new double[positions()];
        scoreScales = new double[positions()];
        double entries = 0;
        for (int at = 0; at < positions(); at++) {
            means[at] =
                    isIntercept(at) ? 1 : column(at) < 0 ? 0 : (data.moments.mean(place(at)) - shift(at)) / unit(at);
            meanSquares[at] = covariance(at, at) + means[at] * means[at];
            if (!spec.loss().isOfResidual() && count(at) > 0) {
                scoreScales[at] = Math.sqrt(meanSquares[at] * data.rows() / count(at));
            }
            entries += isIntercept(at) || column(at) < 0 ? 0 : data.statistics.counts[place(at)];
        }
        passCost = (sharesLanes() ? LANE_SHARE : 1) * outputs * (ENTRY_COST * entries + SCORE_COST * data.rows());
    }

    /** The constant subtracted from a position's column. A loss that ignores the intercept is shift-invariant, so its layout has no shifts. */
    private double shift(int at) {
        int shifted = Arrays.binarySearch(rows.design().shifts().indices(), place(at));
        return rows.loss().ignoresIntercept() && shifted >= 0
                ? rows.design().shifts().values()[shifted]
                : layout.shifts[at];
    }

    /** Whether the loss is a sum over the rows. */
    boolean isAdditive() {
        return sums instanceof AdditiveSums;
    }

    /** Whether enough fits share its passes to fill at least half of the SIMD lanes. */
    boolean sharesLanes() {
        return 2 * data.passes.fits() >= Lanes.WIDTH;
    }

    /** Whether the fits in its lanes are also likely to have the same columns, and so can share the products of a Hessian. */
    boolean sharesColumns() {
        return sharesLanes() && (rows.design().places().length == 0 || data.passes.anchored());
    }

    /** This fit's share of a Spark job's overhead, in the units of {@link #passCost}. */
    double jobWork() {
        return JOB_WORK / data.passes.fits();
    }

    /**
     * The root mean square change of the scores, over the rows where its column is nonzero, per unit of variable j. It is 0 under a loss of
     * the residual, where a change of the scores has no natural scale.
     */
    double scoreScale(int j) {
        return scoreScales[j / outputs];
    }

    /** The number of positions, with the intercept as the last if there is one. */
    int positions() {
        return layout.variables() / outputs;
    }

    boolean isIntercept(int at) {
        return at == layout.positions();
    }

    /** A position's column of the stored design, or −1 if it has no effect on the scores. */
    int column(int at) {
        return isIntercept(at) ? rows.design().columns() : layout.columns[at];
    }

    /** The place of a feature's column among those in use. */
    int place(int at) {
        return rows.design().place(layout.columns[at]);
    }

    double unit(int at) {
        return isIntercept(at) ? 1 : layout.units[at];
    }

    /** The number of rows that a position's variables move. */
    double count(int at) {
        return isIntercept(at) ? data.rows() : column(at) < 0 ? 0 : supports[place(at)];
    }

    /** The weighted mean of a position's column, in the units of its variables. */
    double mean(int at) {
        return means[at];
    }

    double meanSquare(int at) {
        return meanSquares[at];
    }

    private double covariance(int at, int other) {
        return isIntercept(at) || isIntercept(other) || column(at) < 0 || column(other) < 0
                ? 0
                : data.moments.covariance(place(at), place(other)) / (unit(at) * unit(other));
    }

    /** The coefficients on the stored design that give the scores of x. */
    double[] toStored(double[] x) {
        double[] stored = new double[rows.design().size()];
        for (int at = 0; at < positions(); at++) {
            if (column(at) >= 0) {
                for (int k = 0; k < outputs; k++) {
                    stored[column(at) * outputs + k] = x[at * outputs + k] / unit(at);
                }
            }
        }
        return curves.apply(Curve::toValues, stored, outputs);
    }

    /**
     * Converts a gradient, or with {@code second} a Hessian diagonal, from the stored coefficients to the variables. A curve's diagonal is set
     * to 0, as curves are always in the coarse space.
     */
    double[] fromStored(double[] stored, boolean second) {
        return rescaled(changed(second ? RowModel::clear : Curve::toDerivatives, stored), second);
    }

    /** Converts the term sizes of a gradient, Σᵢ |xᵢⱼ·yᵢ|, from the stored coefficients to the variables. */
    double[] sizesFromStored(double[] sizes) {
        return rescaled(changed(Curve::toSizes, sizes), false);
    }

    private double[] changed(Curves.Change change, double[] stored) {
        return curves.isEmpty() ? stored : curves.apply(change, stored.clone(), outputs);
    }

    private static void clear(Curve curve, double[] vector, int outputs, int output) {
        IntStream.range(curve.first(), curve.end()).forEach(j -> vector[j * outputs + output] = 0);
    }

    boolean isOfCurve(int at) {
        return curves.contains(column(at));
    }

    private double[] rescaled(double[] stored, boolean second) {
        double[] derivative = new double[layout.variables()];
        for (int at = 0; at < positions(); at++) {
            if (column(at) >= 0) {
                double divisor = second ? unit(at) * unit(at) : unit(at);
                for (int k = 0; k < outputs; k++) {
                    derivative[at * outputs + k] = stored[column(at) * outputs + k] / divisor;
                }
            }
        }
        return derivative;
    }

    /** The penalty and the constraints, as a problem that has no loss yet. */
    Problem.Builder penalty(PenaltyTerms.Strength strength) {
        Problem.Builder problem = Problem.builder(layout.variables());
        PenaltyTerms.addTo(problem, layout, strength, data.weight());
        return problem;
    }

    /** Half the squared error, exactly, from moments that have products. */
    Quadratic gram() {
        int size = layout.variables();
        int target = data.targetColumn();
        double labelMean = data.moments.mean(target) - rows.labelShift();
        double[] cells = new double[size * size];
        double[] linear = new double[size];
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                cells[j * size + i] = mean(i) * mean(j) + covariance(i, j);
            }
            linear[j] = -mean(j) * labelMean
                    - (isIntercept(j) || column(j) < 0 ? 0 : data.moments.covariance(place(j), target) / unit(j));
        }
        return new Quadratic(
                ColumnBlock.dense(size, size, cells),
                linear,
                0.5 * (data.moments.covariance(target, target) + labelMean * labelMean));
    }

    /** The rule for {@code OPTIMAL}. */
    Accuracy accuracy(NullModel nullModel, double tol) {
        return new ReturnedModel(layout, nullModel, tol);
    }

    Fit toFit(double regParam, double[] x, Outcome outcome) {
        return layout.toFit(regParam, SparsePoint.of(x), rows.labelShift(), outcome);
    }

    double[] toPoint(Fit fit) {
        return layout.withinBounds(layout.toPoint(fit, rows.labelShift()));
    }
}
