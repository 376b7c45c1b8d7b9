package ordinate.model.distributed;

import java.util.Arrays;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Outcome;

/** A model on rows that stay spread out: its variables, and their relation to the {@link StoredDesign} that tasks work on. */
final class RowModel {
    /** About the nanoseconds that a pass spends on one entry of the matrix, and on one score. */
    static final double ENTRY_COST = 1.5;

    private static final double SCORE_COST = 20;

    final RowData data;
    final Layout layout;
    final RowLoss rows;
    final int outputs;

    /** The counted work of one pass. */
    final double passCost;

    private final double[] reaches;

    RowModel(RowData data, ModelSpec spec, boolean withFeatures) {
        this.data = data;
        outputs = spec.outputs(data.classWeights().length);
        int columns = withFeatures ? data.ids().length : 0;
        layout = new Layout(
                spec,
                outputs,
                Arrays.copyOf(data.ids(), columns),
                data.width(),
                data.moments().stats(columns),
                feature -> withFeatures);
        double[] shifts = new double[columns];
        for (int at = 0; at < layout.positions(); at++) {
            if (column(at) >= 0) {
                shifts[column(at)] = layout.shifts[at];
            }
        }
        double labelShift = spec.loss().isOfResidual() && spec.fitIntercept()
                ? data.moments().mean(data.targetColumn())
                : 0;
        rows = new RowLoss(
                AdditiveLoss.of(spec.loss()),
                new StoredDesign(columns, outputs, SparsePoint.of(shifts)),
                data.sample(),
                labelShift);
        passCost = outputs
                * (ENTRY_COST
                                * Arrays.stream(data.statistics().counts(), 0, columns)
                                        .sum()
                        + SCORE_COST * data.rows());
        reaches = new double[positions()];
        for (int at = 0; !spec.loss().isOfResidual() && at < reaches.length; at++) {
            reaches[at] = count(at) == 0 ? 0 : Math.sqrt(meanSquare(at) * data.rows() / count(at));
        }
    }

    /**
     * How far a unit of variable j moves the scores of the rows that it is in. It is 0 under a loss of the residual, whose
     * curvature has no scale of its own.
     */
    double reach(int j) {
        return reaches[j / outputs];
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

    double unit(int at) {
        return isIntercept(at) ? 1 : layout.units[at];
    }

    /** The number of entries in a position's column. */
    double count(int at) {
        return isIntercept(at)
                ? data.rows()
                : column(at) < 0 ? 0 : data.statistics().counts()[column(at)];
    }

    /** The weighted mean of a position's column, in the units of its variables. */
    double mean(int at) {
        return isIntercept(at)
                ? 1
                : column(at) < 0 ? 0 : (data.moments().mean(column(at)) - layout.shifts[at]) / unit(at);
    }

    double meanSquare(int at) {
        return covariance(at, at) + mean(at) * mean(at);
    }

    private double covariance(int at, int other) {
        return isIntercept(at) || isIntercept(other) || column(at) < 0 || column(other) < 0
                ? 0
                : data.moments().covariance(column(at), column(other)) / (unit(at) * unit(other));
    }

    /** The coefficients on the stored design that give the scores of x. */
    double[] toStored(double[] x) {
        double[] stored = new double[rows.design().size()];
        for (int at = 0; at < positions(); at++) {
            for (int k = 0; column(at) >= 0 && k < outputs; k++) {
                stored[column(at) * outputs + k] = x[at * outputs + k] / unit(at);
            }
        }
        return stored;
    }

    /** A first (or second) derivative by the stored coefficients, as one by the variables. */
    double[] fromStored(double[] stored, boolean second) {
        double[] derivative = new double[layout.variables()];
        for (int at = 0; at < positions(); at++) {
            double divisor = second ? unit(at) * unit(at) : unit(at);
            for (int k = 0; column(at) >= 0 && k < outputs; k++) {
                derivative[at * outputs + k] = stored[column(at) * outputs + k] / divisor;
            }
        }
        return derivative;
    }

    /** The penalty and the constraints, as a problem that has no loss yet. */
    Problem.Builder penalty(PenaltyTerms.Strength strength) {
        Problem.Builder problem = Problem.builder(layout.variables());
        PenaltyTerms.addTo(problem, layout, strength);
        return problem;
    }

    /** Half the squared error, exactly, from moments that have products. */
    Quadratic gram() {
        int size = layout.variables();
        int target = data.targetColumn();
        double labelMean = data.moments().mean(target) - rows.labelShift();
        double[] cells = new double[size * size];
        double[] linear = new double[size];
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                cells[j * size + i] = mean(i) * mean(j) + covariance(i, j);
            }
            linear[j] = -mean(j) * labelMean
                    - (isIntercept(j) || column(j) < 0 ? 0 : data.moments().covariance(column(j), target) / unit(j));
        }
        return new Quadratic(
                ColumnBlock.dense(size, size, cells),
                linear,
                0.5 * (data.moments().covariance(target, target) + labelMean * labelMean));
    }

    Fit toFit(double regParam, SparsePoint x, Outcome outcome) {
        return layout.toFit(regParam, x, rows.labelShift(), outcome);
    }

    double[] toPoint(Fit fit) {
        return layout.withinBounds(layout.toPoint(fit, rows.labelShift()));
    }
}
