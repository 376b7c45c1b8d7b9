package ordinate.model.design;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.atom.Numbers;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.SparsePoint;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.RandomEffects;
import ordinate.solver.Outcome;

/**
 * The variables of a model's problem. Each feature in play has a position, those of one group being adjacent. Variable
 * position · outputs + k is γ = unit · β for output k, and the intercepts come last. Columns that cannot matter, such as
 * a constant one beside an intercept or a random effect without variance, get no position and the coefficient 0.
 */
public final class Layout implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A row's score is assumed to lie within this multiple of Σ|β|·σ of the mean score. */
    private static final double SCORE_REACH = 4;

    public final ModelSpec spec;
    public final Groups groups;
    public final int outputs;
    public final int width;

    /** By position: the feature, and its stored column or −1 if it has no effect on the scores. */
    public final int[] features;

    public final int[] columns;

    /** By position: the standard deviation where the feature is standardized by it, else 1. */
    public final double[] units;

    /** By position: the mean that is subtracted from the column and absorbed by the intercept, or 0. */
    public final double[] shifts;

    /** By position: whether the feature is standardized but has deviation 0, so that it is not in the penalty at all. */
    public final boolean[] unscaled;

    /** The columns' moments by position, for a loss that ignores the intercept; else empty. */
    private final double[] means;

    private final double[] deviations;

    private final MedianLevels medians;

    /** @param admitted the features that may have a position; one that is {@link ModelSpec#isTied} needs no stored column */
    public Layout(ModelSpec spec, int outputs, int[] ids, int width, ColumnStats stats, IntPredicate admitted) {
        this.spec = spec;
        this.outputs = outputs;
        this.width = width;
        groups = new Groups(spec);
        long[] order = order(ids, stats, admitted);
        features = new int[order.length];
        columns = new int[order.length];
        units = new double[order.length];
        shifts = new double[order.length];
        unscaled = new boolean[order.length];
        for (int at = 0, guess = 0; at < order.length; at++) {
            features[at] = (int) order[at];
            while (!spec.penalty().hasGroups() && guess < ids.length - 1 && ids[guess] < features[at]) {
                guess++;
            }
            int column =
                    guess < ids.length && ids[guess] == features[at] ? guess : Arrays.binarySearch(ids, features[at]);
            double deviation = column < 0 ? 0 : stats.deviations()[column];
            columns[at] = column >= 0 && affectsLoss(stats, column) ? column : -1;
            unscaled[at] = spec.standardization() && deviation == 0;
            units[at] = spec.standardization() && deviation > 0 ? deviation : 1;
            shifts[at] = spec.fitIntercept() && column >= 0 && (stats.centred()[column] || deviation == 0)
                    ? stats.means()[column]
                    : 0;
        }
        medians = new MedianLevels(spec, features, columns, stats);
        means = ofPositions(stats.means());
        deviations = ofPositions(stats.deviations());
    }

    private double[] ofPositions(double[] byColumn) {
        return Arrays.stream(columns, 0, spec.loss().ignoresIntercept() ? columns.length : 0)
                .mapToDouble(column -> column < 0 ? 0 : byColumn[column])
                .toArray();
    }

    private boolean affectsLoss(ColumnStats stats, int column) {
        return stats.deviations()[column] > 0
                || (!spec.fitIntercept() && !spec.loss().ignoresIntercept() && stats.means()[column] != 0);
    }

    /** The features in play as (group, feature) keys, sorted. Those outside the penalty follow all groups. */
    private long[] order(int[] ids, ColumnStats stats, IntPredicate admitted) {
        boolean anyTied = spec.movesEmptyFeatures();
        RandomEffects priors = spec.penalty().randomEffects();
        long[] keys = new long[anyTied ? width : ids.length];
        int count = 0;
        for (int k = 0; k < keys.length; k++) {
            int feature = anyTied ? k : ids[k];
            int column = anyTied ? Arrays.binarySearch(ids, feature) : k;
            // A constant ramp is not to stand in for an intercept that the model lacks.
            boolean affectsLoss = column >= 0
                    && affectsLoss(stats, column)
                    && (stats.deviations()[column] > 0 || !spec.terms().curves().contains(feature));
            if ((affectsLoss || (anyTied && spec.isTied(feature)))
                    && admitted.test(feature)
                    && priors.precision(feature) < Double.POSITIVE_INFINITY) {
                boolean outside = spec.standardization() && (column < 0 || stats.deviations()[column] == 0);
                keys[count++] =
                        (long) (!spec.penalty().hasGroups() ? 0 : outside ? Integer.MAX_VALUE : groups.of(feature))
                                        << 32
                                | feature;
            }
        }
        if (spec.penalty().hasGroups()) {
            Arrays.sort(keys, 0, count);
        }
        return Arrays.copyOf(keys, count);
    }

    public int positions() {
        return features.length;
    }

    /** The position of each feature, or −1. */
    public int[] positionsByFeature() {
        int[] positionOf = new int[width];
        Arrays.fill(positionOf, -1);
        for (int at = 0; at < features.length; at++) {
            positionOf[features[at]] = at;
        }
        return positionOf;
    }

    /** The variables of some positions, among which may be the intercept's. */
    public int[] variablesAt(int[] positions) {
        return IntStream.of(positions)
                .flatMap(at -> IntStream.range(at * outputs, (at + 1) * outputs))
                .toArray();
    }

    public int variables() {
        return Math.multiplyExact(features.length + (spec.fitIntercept() ? 1 : 0), outputs);
    }

    /** The nearest point to x whose coefficients are within their bounds. */
    public double[] withinBounds(double[] x) {
        double[] inside = x.clone();
        for (int j = 0; j < features.length * outputs; j++) {
            int at = j / outputs;
            inside[j] = Numbers.clip(
                    x[j],
                    spec.constraints().lower(features[at]) * units[at],
                    spec.constraints().upper(features[at]) * units[at]);
        }
        return inside;
    }

    /** The largest |β| at x. */
    public double largestCoefficient(double[] x) {
        double largest = 0;
        for (int j = 0; j < features.length * outputs; j++) {
            largest = Math.max(largest, Math.abs(x[j]) / units[j / outputs]);
        }
        return largest;
    }

    /** The fit at x, whose intercepts are relative to {@code interceptShift}. */
    public Fit toFit(double regParam, SparsePoint x, double interceptShift, Outcome outcome) {
        double[] intercepts = new double[outputs];
        long[] entries = new long[x.indices().length];
        int count = 0;
        for (int k = 0; k < entries.length; k++) {
            int at = x.indices()[k] / outputs;
            int output = x.indices()[k] % outputs;
            if (at == features.length) {
                intercepts[output] += x.values()[k];
            } else {
                intercepts[output] -= shifts[at] * coefficient(at, x.values()[k]);
                entries[count++] = ((long) output * width + features[at]) << 32 | k;
            }
        }
        if (outputs > 1 || spec.penalty().hasGroups()) {
            Arrays.sort(entries, 0, count);
        }
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int e = 0; e < count; e++) {
            indices.add((int) (entries[e] >> 32));
            values.add(coefficient(x.indices()[(int) entries[e]] / outputs, x.values()[(int) entries[e]]));
        }
        // The multinomial loss fixes the intercepts only up to a common number.
        double common = outputs > 1 ? -Arrays.stream(intercepts).average().orElse(0) : interceptShift;
        Arrays.setAll(intercepts, k -> spec.fitIntercept() ? intercepts[k] + common : centring(x));
        return medians.centre(new Fit(
                regParam, intercepts, new SparsePoint(width * outputs, indices.toArray(), values.toArray()), outcome));
    }

    /**
     * The intercept of a model that fits none. It is 0, unless the loss ignores it and the mean score is so far from 0 that predictions
     * would overflow or vanish, as with a date among the features. They are then relative to the row of means.
     */
    private double centring(SparsePoint x) {
        if (means.length == 0) {
            return 0;
        }
        double mean = 0;
        double spread = 0;
        for (int k = 0; k < x.indices().length; k++) {
            int at = x.indices()[k];
            mean += means[at] * coefficient(at, x.values()[k]);
            spread += deviations[at] * Math.abs(coefficient(at, x.values()[k]));
        }
        double farthest = Math.exp(mean + Math.copySign(Math.min(Math.abs(mean), SCORE_REACH * spread), mean));
        return farthest == 0 || Double.isInfinite(farthest) ? -mean : 0;
    }

    /** Rounding in the change of units must not carry a coefficient past its bound. */
    private double coefficient(int at, double gamma) {
        return Numbers.clip(
                gamma / units[at],
                spec.constraints().lower(features[at]),
                spec.constraints().upper(features[at]));
    }

    /** The point of a fit: the inverse of {@link #toFit}. Coefficients without a position are dropped. */
    public double[] toPoint(Fit fit, double interceptShift) {
        double[] x = new double[variables()];
        int[] indices = fit.coefficients().indices();
        int interceptsAt = features.length * outputs;
        if (spec.fitIntercept()) {
            for (int k = 0; k < outputs; k++) {
                x[interceptsAt + k] = fit.intercepts()[k] - interceptShift;
            }
        }
        if (indices.length == 0) {
            return x;
        }
        for (int j = 0; j < interceptsAt; j++) {
            int at = j / outputs;
            int entry = Arrays.binarySearch(indices, j % outputs * width + features[at]);
            if (entry >= 0) {
                double beta = fit.coefficients().values()[entry];
                x[j] = beta * units[at];
                if (spec.fitIntercept()) {
                    x[interceptsAt + j % outputs] += shifts[at] * beta;
                }
            }
        }
        return x;
    }
}
