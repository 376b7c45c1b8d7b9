package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * The convex conjugate of a {@link PartialLikelihood} without late entry, in that class's notation.
 *
 * <p>Because the risk sets are nested, the scores that have a given gradient y can be found group by group. With A the
 * sum of y from group k on, ρ = E/S solves Σp over the events = ρ·(A + c′), where c′ = m·Σ (1 − f)/(1 − fρ) and
 * c = m·Σ 1/(1 − fρ). The conjugate is Σ p·log(p/w), and for each group, with A′ the next one's A,
 * A′·log A′ − (A′ + Σp censored)·log(A + c) − (Σp events)·log(A + c′) − m·Σ log(1 − fρ).
 * It is finite where p ≥ 0, every A ≥ 0, and the first A is 0.
 */
final class NestedConjugate {
    /** Newton's method converges from one side here, in about three steps. */
    private static final int NEWTON_STEPS = 100;

    /** The error after a Newton step is about the square of the step. */
    private static final double LAST_STEP = 1e-9;

    private final EventTimes times;
    private final double[] observed;
    private final double eventWeight;
    private final double logUnit;

    // The conjugate is Σ factor · log(argument), with an entry for each row, two for each group, and one more if it is
    // tied.
    private final double[] factors;
    private final double[] arguments;

    /** The conjugate's A of each group, and a last 0. */
    private final double[] tails;

    NestedConjugate(EventTimes times, double logUnit) {
        this.times = times;
        observed = times.observed;
        this.logUnit = logUnit;
        eventWeight = times.eventWeight();
        factors = new double[times.rows() + 2 * times.groups() + times.tied.length];
        arguments = new double[factors.length];
        tails = new double[times.groups() + 1];
    }

    /** The conjugate at the part of y that starts at {@code from}. */
    double at(double[] y, int from) {
        double slack = Numbers.SIMPLEX_EDGE * eventWeight;
        int rows = times.rows();
        double tail = 0;
        for (int i = rows - 1; i >= 0; i--) {
            double p = y[from + i] + observed[i];
            if (!(p >= -Numbers.SIMPLEX_EDGE * times.weights[i])) {
                return INFINITY;
            }
            tail += y[from + i];
            tails[times.groupOf[i]] = tail;
            setTerm(i, p, p / times.weights[i]);
        }
        if (tail > slack) {
            return INFINITY;
        }
        for (int k = 0; k < times.groups(); k++) {
            if (tails[k] < -slack) {
                return INFINITY;
            }
            // Without ties c = c′ = m·d, and A′ + Σp = A + c.
            double total = (tails[k] > 0 ? tails[k] : 0) + times.means[times.firstEvents[k]] * times.counts[k];
            setTerm(rows + 2 * k, tails[k + 1], tails[k + 1]);
            factors[rows + 2 * k + 1] = -total;
            arguments[rows + 2 * k + 1] = total;
        }
        double sum = eventWeight * logUnit;
        for (int t = 0; t < times.tied.length; t++) {
            sum -= setTiedTerms(times.tied[t], rows + 2 * times.groups() + t);
        }
        Dense.log(arguments, 0, arguments.length);
        return sum + Dense.dot(factors, arguments);
    }

    /** A factor that is not positive is rounding, and adds nothing. */
    private void setTerm(int at, double factor, double argument) {
        factors[at] = factor > 0 ? factor : 0;
        arguments[at] = argument > Double.MIN_NORMAL ? argument : Double.MIN_NORMAL;
    }

    /** Sets the terms of a tied group in c and in c′, the latter at {@code spare}, and returns m·Σ log(1 − fρ). */
    private double setTiedTerms(int k, int spare) {
        double mean = times.means[times.firstEvents[k]];
        double tail = Math.max(tails[k], 0);
        double eventSum = 0;
        double survivorSum = Math.max(tails[k + 1], 0);
        for (int i = times.starts[k]; i < times.starts[k + 1]; i++) {
            eventSum += observed[i] > 0 ? factors[i] : 0;
            survivorSum += observed[i] > 0 ? 0 : factors[i];
        }
        double share = eventShare(k, tail, eventSum);
        double all = tail;
        double own = tail;
        double logs = 0;
        for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
            double rest = 1 - times.departed[e] * share;
            all += mean / rest;
            own += mean * (1 - times.departed[e]) / rest;
            logs += Math.log(rest);
        }
        factors[times.rows() + 2 * k + 1] = -survivorSum;
        arguments[times.rows() + 2 * k + 1] = all;
        factors[spare] = -eventSum;
        arguments[spare] = own;
        return mean * logs;
    }

    /** ρ of a tied group, given its A and the Σp of its events. */
    private double eventShare(int k, double tail, double eventSum) {
        double mean = times.means[times.firstEvents[k]];
        double share = Math.min(1, eventSum / (tail + 0.5 * mean * (times.counts[k] + 1)));
        double step = 1;
        for (int round = 0; round < NEWTON_STEPS && Math.abs(step) > LAST_STEP * share; round++) {
            double value = tail;
            double slope = tail;
            for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
                double inverse = 1 / (1 - times.departed[e] * share);
                value += mean * (1 - times.departed[e]) * inverse;
                slope += mean * (1 - times.departed[e]) * inverse * inverse;
            }
            step = share - Math.min(1, share - (share * value - eventSum) / slope);
            share -= step;
        }
        return share;
    }
}
