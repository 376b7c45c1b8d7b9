package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.Numbers;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Dense;

/**
 * The negative log partial likelihood of one stratum, as an atom of its rows' scores. The rows are in the order of time
 * and start with an event. They fall into one group for each time k at which there are events: first its d events, then
 * the rows censored before the next such time.
 *
 * <p>With r = w·exp(η), S the sum of r from group k on, E that over its events, and m their mean weight, group k adds
 * m · Σ log((S − f·E) / unit) − Σ w·η over its events, where f runs through 0, 1/d, …, (d−1)/d under Efron's rule and is 0
 * under Breslow's. The gradient is p − w·event, where p is a row's expected number of events.
 */
final class PartialLikelihood implements SmoothAtom {
    private static final long serialVersionUID = 1L;

    /** Newton's method converges from one side here, in about three steps. */
    private static final int NEWTON_STEPS = 100;

    /** The error after a Newton step is about the square of the step. */
    private static final double LAST_STEP = 1e-9;

    private final double[] weights;
    private final int[] starts;
    private final int[] events;

    /** By group: m, and the step 1/d of f, or 0. */
    private final double[] means;

    private final double[] steps;
    private final int eventCount;
    private final double eventWeight;
    private final double logUnit;

    /** @param unit the weight that counts as one row */
    PartialLikelihood(double[] labels, double[] weights, boolean efron, double unit) {
        this.weights = weights;
        starts = IntStream.rangeClosed(0, labels.length)
                .filter(i -> i == 0
                        || i == labels.length
                        || (SurvivalLabel.isEvent(labels[i]) && labels[i] != labels[i - 1]))
                .toArray();
        events = new int[starts.length - 1];
        means = new double[events.length];
        steps = new double[events.length];
        double total = 0;
        for (int k = 0; k < events.length; k++) {
            for (int i = starts[k]; i < starts[k + 1] && SurvivalLabel.isEvent(labels[i]); i++) {
                events[k]++;
                means[k] += weights[i];
            }
            total += means[k];
            means[k] /= events[k];
            steps[k] = efron && events[k] > 1 ? 1.0 / events[k] : 0;
        }
        eventCount = IntStream.of(events).sum();
        eventWeight = total;
        logUnit = Math.log(unit);
    }

    @Override
    public String name() {
        return "cox";
    }

    /** A finite bound exists, but it is far too loose to take steps by. */
    @Override
    public double lipschitz() {
        return INFINITY;
    }

    /** r, S and E at some scores. Those of a group are over the exponential of the largest score at risk, so none underflows. */
    private final class Risks {
        final double[] risks = new double[weights.length];
        final double[] peaks = new double[events.length];
        final double[] atRisk = new double[events.length];
        final double[] ending = new double[events.length];

        Risks(double[] scores, int from) {
            double peak = -INFINITY;
            for (int k = events.length - 1; k >= 0; k--) {
                for (int i = starts[k]; i < starts[k + 1]; i++) {
                    peak = scores[from + i] > peak ? scores[from + i] : peak;
                }
                for (int i = starts[k]; i < starts[k + 1]; i++) {
                    risks[i] = scores[from + i] - peak;
                }
                peaks[k] = peak;
            }
            Dense.exp(risks, 0, risks.length);
            double sum = 0;
            for (int k = events.length - 1; k >= 0; k--) {
                sum *= rescale(k + 1);
                int censored = starts[k] + events[k];
                for (int i = starts[k]; i < starts[k + 1]; i++) {
                    risks[i] *= weights[i];
                    sum += risks[i];
                    ending[k] += i < censored ? risks[i] : 0;
                }
                atRisk[k] = sum;
            }
        }

        /** The ratio of the scale of group k to that of the group before it. */
        double rescale(int k) {
            return k == 0 || k == peaks.length || peaks[k] == peaks[k - 1] ? 1 : Math.exp(peaks[k] - peaks[k - 1]);
        }

        /** Writes the Hessian's diagonal: p, less the squares of a row's shares of the risk sets. */
        void curvatures(double[] out, int from) {
            expectedEvents(out, from);
            double squares = 0;
            for (int k = 0; k < events.length; k++) {
                squares *= rescale(k) * rescale(k);
                double own = squares;
                for (int l = 0; l < events[k]; l++) {
                    double total = atRisk[k] - l * steps[k] * ending[k];
                    double increment = means[k] / (total * total);
                    squares += increment;
                    own += (1 - l * steps[k]) * (1 - l * steps[k]) * increment;
                }
                int censored = starts[k] + events[k];
                for (int i = starts[k]; i < starts[k + 1]; i++) {
                    out[from + i] = Math.max(
                            out[from + i] - risks[i] * risks[i] * (i < censored ? own : squares),
                            Numbers.EDGE * out[from + i]);
                }
            }
        }

        /** Writes p. */
        void expectedEvents(double[] out, int from) {
            double hazard = 0;
            for (int k = 0; k < events.length; k++) {
                hazard *= rescale(k);
                double own = hazard;
                for (int l = 0; l < events[k]; l++) {
                    double increment = means[k] / (atRisk[k] - l * steps[k] * ending[k]);
                    hazard += increment;
                    own += (1 - l * steps[k]) * increment;
                }
                int censored = starts[k] + events[k];
                for (int i = starts[k]; i < starts[k + 1]; i++) {
                    out[from + i] = risks[i] * (i < censored ? own : hazard);
                }
            }
        }
    }

    @Override
    public double value(double[] scores, int from, int to) {
        Risks at = new Risks(scores, from);
        double[] logs = new double[eventCount];
        for (int k = 0, e = 0; k < events.length; k++) {
            for (int l = 0; l < events[k]; l++) {
                logs[e++] = at.atRisk[k] - l * steps[k] * at.ending[k];
            }
        }
        Dense.log(logs, 0, logs.length);
        double sum = 0;
        for (int k = 0, e = 0; k < events.length; k++) {
            for (int i = starts[k]; i < starts[k] + events[k]; i++) {
                sum += means[k] * (logs[e++] - logUnit) + weights[i] * (at.peaks[k] - scores[from + i]);
            }
        }
        return sum;
    }

    @Override
    public void gradient(double[] scores, int from, int to, double[] gradient) {
        new Risks(scores, from).expectedEvents(gradient, from);
        for (int k = 0; k < events.length; k++) {
            for (int i = starts[k]; i < starts[k] + events[k]; i++) {
                gradient[from + i] -= weights[i];
            }
        }
    }

    /**
     * A multiple of diag(h) − h·hᵀ/Σh, where h is the Hessian's diagonal. It has the Hessian's trace and null space, and is
     * exact for two rows. With large risk sets it lacks only the variance between them.
     */
    @Override
    public double hessian(double[] scores, int from, int to, double[] diagonal, double[] direction) {
        new Risks(scores, from).curvatures(diagonal, from);
        double trace = 0;
        double squares = 0;
        for (int i = from; i < to; i++) {
            trace += diagonal[i];
            squares += diagonal[i] * diagonal[i];
        }
        // No row of a matrix with this null space holds more than half of its trace.
        double multiple = trace > 0 ? Math.min(2, trace / Math.max(trace - squares / trace, 0)) : 0;
        for (int i = from; i < to; i++) {
            diagonal[i] *= multiple;
            direction[i] = diagonal[i];
        }
        return trace > 0 ? -1 / (multiple * trace) : 0;
    }

    /**
     * Because the risk sets are nested, the scores that have a given gradient y can be found group by group. With A the
     * sum of y from group k on, ρ = E/S solves Σp over the events = ρ·(A + c′), where c′ = m·Σ (1 − f)/(1 − fρ) and
     * c = m·Σ 1/(1 − fρ). The conjugate is Σ p·log(p/w), and for each group, with A′ the next one's A,
     * A′·log A′ − (A′ + Σp censored)·log(A + c) − (Σp events)·log(A + c′) − m·Σ log(1 − fρ).
     * It is finite where p ≥ 0, every A ≥ 0, and the first A is 0.
     */
    @Override
    public double conjugate(double[] y, int from, int to) {
        double slack = Numbers.SIMPLEX_EDGE * eventWeight;
        double[] expected = new double[weights.length];
        double[] ratios = new double[weights.length];
        double sum = eventWeight * logUnit;
        double tail = 0;
        for (int k = events.length - 1; k >= 0; k--) {
            double next = Math.max(tail, 0);
            double ofEvents = 0;
            double ofCensored = 0;
            for (int i = starts[k]; i < starts[k + 1]; i++) {
                boolean event = i < starts[k] + events[k];
                double p = y[from + i] + (event ? weights[i] : 0);
                if (!(p >= -Numbers.SIMPLEX_EDGE * weights[i])) {
                    return INFINITY;
                }
                tail += y[from + i];
                expected[i] = Math.max(p, 0);
                ratios[i] = Math.max(p / weights[i], Double.MIN_NORMAL);
                ofEvents += event ? expected[i] : 0;
                ofCensored += event ? 0 : expected[i];
            }
            if (tail < -slack || (k == 0 && tail > slack)) {
                return INFINITY;
            }
            sum += (next > 0 ? next * Math.log(next) : 0)
                    - groupTerms(k, Math.max(tail, 0), ofEvents, next + ofCensored);
        }
        Dense.log(ratios, 0, ratios.length);
        return sum + Dense.dot(expected, ratios);
    }

    /** The three terms that the conjugate subtracts for a group. */
    private double groupTerms(int k, double tail, double ofEvents, double ofSurvivors) {
        double mean = means[k];
        if (steps[k] == 0) {
            return (ofSurvivors + ofEvents) * Math.log(tail + mean * events[k]);
        }
        double share = Math.min(1, ofEvents / (tail + 0.5 * mean * (events[k] + 1)));
        double step = 1;
        for (int round = 0; round < NEWTON_STEPS && Math.abs(step) > LAST_STEP * share; round++) {
            double value = tail;
            double slope = tail;
            for (int l = 0; l < events[k]; l++) {
                double inverse = 1 / (1 - l * steps[k] * share);
                value += mean * (1 - l * steps[k]) * inverse;
                slope += mean * (1 - l * steps[k]) * inverse * inverse;
            }
            step = share - Math.min(1, share - (share * value - ofEvents) / slope);
            share -= step;
        }
        double all = tail;
        double own = tail;
        double logs = 0;
        for (int l = 0; l < events[k]; l++) {
            double rest = 1 - l * steps[k] * share;
            all += mean / rest;
            own += mean * (1 - l * steps[k]) / rest;
            logs += Math.log(rest);
        }
        return ofSurvivors * Math.log(all) + ofEvents * Math.log(own) + mean * logs;
    }

    /** Adds the exact Hessian by the coefficients of these columns to the lower triangle of a matrix. */
    void addInformation(double[] scores, double[][] columns, double[][] information) {
        Risks at = new Risks(scores, 0);
        double[] expected = new double[scores.length];
        at.expectedEvents(expected, 0);
        double[] row = new double[columns.length];
        double[] atRisk = new double[columns.length];
        for (int k = events.length - 1; k >= 0; k--) {
            double rescale = at.rescale(k + 1);
            Arrays.setAll(atRisk, j -> atRisk[j] * rescale);
            double[] ending = new double[columns.length];
            for (int i = starts[k]; i < starts[k + 1]; i++) {
                for (int j = 0; j < row.length; j++) {
                    row[j] = columns[j][i];
                }
                addOuter(expected[i], row, information);
                Dense.axpy(at.risks[i], row, atRisk);
                Dense.axpy(i < starts[k] + events[k] ? at.risks[i] : 0, row, ending);
            }
            for (int l = 0; l < events[k]; l++) {
                double share = l * steps[k];
                double total = at.atRisk[k] - share * at.ending[k];
                Arrays.setAll(row, j -> (atRisk[j] - share * ending[j]) / total);
                addOuter(-means[k], row, information);
            }
        }
    }

    private static void addOuter(double factor, double[] row, double[][] matrix) {
        for (int j = 0; j < row.length; j++) {
            Dense.axpy(factor * row[j], row, matrix[j], j + 1);
        }
    }
}
