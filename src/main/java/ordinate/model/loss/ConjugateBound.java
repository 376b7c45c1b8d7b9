package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * An upper bound on the conjugate of a {@link PartialLikelihood} with late entry, which has no closed form. It is exact at the gradient of the last
 * scores η, and its error is quadratic in the distance from there. A certificate needs only a bound. The notation is that of {@link Risks}.
 *
 * <p>The conjugate at y is the minimum of Σ q·log(q·unit/(a·w·m)) over the tables q ≥ 0 of events by rows at risk, with the margins p = y + w·event
 * for the rows and m for the events. So any such table gives a bound. Ours starts from q = a·r·h, whose row margins are p⁰, and scales row i by
 * pᵢ/p⁰ᵢ. The margins of the events up to e then exceed their m by a total surplus F. The rows at risk of both e and e + 1 move F from e to e + 1,
 * each in proportion to its entry. The bound is yᵀη − loss(η) + Σ p·log(p/p⁰), plus the Kullback-Leibler divergence that these moves add.
 */
final class ConjugateBound {
    /** A row whose p⁰ is below this cannot be scaled to a positive p. */
    private static final double LEAST_EXPECTED = 1e-250;

    private final EventTimes times;
    private final Risks risks;
    private final double logUnit;
    private final double slack;

    // By row: p/p⁰, and scratch.
    private final double[] ratios;
    private final double[] logs;

    /** By event: Σ a·r·p/p⁰ over its risk set. */
    private final double[] totals;

    /** By group: Σ r·p/p⁰ over the rows that leave the risk set after it. */
    private final double[] leavers;

    ConjugateBound(EventTimes times, Risks risks, double logUnit) {
        this.times = times;
        this.risks = risks;
        this.logUnit = logUnit;
        slack = Numbers.SIMPLEX_EDGE * times.eventWeight();
        ratios = new double[times.rows()];
        logs = new double[ratios.length];
        leavers = new double[times.groups()];
        totals = new double[times.events.length];
    }

    /** The bound at the part of y that starts at {@code from}. */
    double at(double[] y, int from) {
        double[] scores = risks.scores();
        double loss = risks.at(scores, 0).loss(logUnit);
        System.arraycopy(y, from, logs, 0, logs.length);
        double product = Dense.dot(logs, scores);
        double divergence = scaleRows(y, from);
        divergence += divergence < INFINITY ? surplusDivergence() : 0;
        if (divergence < INFINITY) {
            return product - loss + divergence;
        }
        // The conjugate is convex, and at most 0 at 0 as the loss is never negative.
        double share = shareOfGradient(y, from);
        return Double.isNaN(share) ? INFINITY : product - share * loss;
    }

    /** Sets the ratios, and returns Σ p·log(p/p⁰). */
    private double scaleRows(double[] y, int from) {
        double[] expected = risks.expectedEvents();
        for (int i = 0; i < ratios.length; i++) {
            double p = y[from + i] + times.observed[i];
            if (p > 0 && expected[i] > LEAST_EXPECTED) {
                ratios[i] = p / expected[i];
                logs[i] = ratios[i];
            } else if (Math.abs(p) <= Numbers.SIMPLEX_EDGE * times.weights[i]) {
                ratios[i] = 0;
                logs[i] = 1;
            } else {
                return INFINITY;
            }
        }
        Dense.log(logs, 0, logs.length);
        for (int i = 0; i < logs.length; i++) {
            logs[i] *= ratios[i];
        }
        return Dense.dot(logs, expected);
    }

    /**
     * A bound on the divergence that moving the surpluses adds; infinite if an entry might turn negative. Of an event's entries, let O be the total
     * on the rows still at risk of the next event, and I that on the rows already at risk of the previous one. The former change by the share −x =
     * −F/O, and the latter by y = F′/I, where F′ is the previous surplus. If D = |x| + |y| ≤ 1, the divergence is at most (1 + D)/2 times Pearson's
     * χ².
     */
    private double surplusDivergence() {
        risks.sumOverSets(ratios, 0, totals);
        risks.sumOverLeavers(ratios, leavers);
        double divergence = 0;
        double surplus = 0;
        double arriving = 0;
        double in = 0;
        for (int e = 0; e < totals.length; e++) {
            int k = times.eventGroups[e];
            boolean isLast = e + 1 == totals.length;
            boolean endsGroup = isLast || times.eventGroups[e + 1] != k;
            double mass = risks.hazard(e) * totals[e];
            double staying = isLast ? 0 : endsGroup ? totals[times.firstEvents[k]] - leavers[k] : totals[e + 1];
            double out = risks.hazard(e) * staying;
            surplus += mass - times.means[e];

            // A surplus within the slack is rounding.
            double leaving = surplus - Numbers.clip(surplus, -slack, slack);
            double x = leaving == 0 ? 0 : leaving / out;
            double y = arriving == 0 ? 0 : arriving / in;
            double largest = Math.abs(x) + Math.abs(y);
            if (!(largest <= 1) || (leaving != 0 && out < 0)) {
                return INFINITY;
            }
            double onBoth = x * y > 0 ? Math.max(0, out + in - mass) : out < in ? out : in;
            divergence += 0.5 * (1 + largest) * (x * leaving + y * arriving - 2 * x * y * onBoth);

            arriving = leaving;
            in = leaving == 0 ? 0 : risks.hazard(e + 1) * staying * (endsGroup ? rescaling(k) : 1);
        }
        return divergence;
    }

    /** The factor that takes a risk from the scale of group k to that of group k + 1. */
    private double rescaling(int k) {
        double fall = risks.peak(k) - risks.peak(k + 1);
        return fall == 0 ? 1 : Math.exp(fall);
    }

    /** The t from 0 to 1 for which y is t times the gradient; NaN if there is none. */
    private double shareOfGradient(double[] y, int from) {
        double[] expected = risks.expectedEvents();
        double along = 0;
        double squares = Double.MIN_NORMAL;
        for (int i = 0; i < expected.length; i++) {
            double slope = expected[i] - times.observed[i];
            along += slope * y[from + i];
            squares += slope * slope;
        }
        double share = Numbers.clip(along / squares, 0, 1);
        for (int i = 0; i < expected.length; i++) {
            double miss = y[from + i] - share * (expected[i] - times.observed[i]);
            if (!(Math.abs(miss) <= Numbers.SIMPLEX_EDGE * (expected[i] + times.weights[i]))) {
                return Double.NaN;
            }
        }
        return share;
    }
}
