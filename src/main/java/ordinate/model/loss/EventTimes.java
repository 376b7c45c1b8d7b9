package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.IntList;

/**
 * Rows whose risk sets overlap, in the order of their times. They fall into one group for each time at which there are events: first its d
 * events, then the rows censored before the next such time. A row is at risk in its own group and in those before it, back to its entry.
 */
final class EventTimes implements Serializable {
    private static final long serialVersionUID = 1L;

    // By row.
    final double[] weights;
    final int[] groupOf;

    /** By row: w for an event, and else 0. */
    final double[] observed;

    // By group: its first row, with one more entry for the end; its number of events d; and the index of its first
    // event.
    final int[] starts;
    final int[] counts;
    final int[] firstEvents;

    // By event: its row, its group, and the mean weight m of that group's events.
    final int[] events;
    final int[] eventGroups;
    final double[] means;

    /** By event: the share f of its tied events that is removed from its risk set: 0, 1/d, … under Efron's rule, and 0 under Breslow's. */
    final double[] departed;

    /** The groups in which f is not always 0. */
    final int[] tied;

    final Chains chains;

    /** @param entries the first group in which each row is at risk */
    EventTimes(double[] weights, double[] observed, int[] entries, int[] groupOf, boolean efron) {
        this.weights = weights;
        this.observed = observed;
        this.groupOf = groupOf;
        int groups = groupOf[groupOf.length - 1] + 1;
        starts = new int[groups + 1];
        counts = new int[groups];
        double[] totals = new double[groups];
        IntList eventRows = new IntList();
        for (int i = 0; i < weights.length; i++) {
            starts[groupOf[i] + 1] = i + 1;
            if (observed[i] > 0) {
                eventRows.add(i);
                counts[groupOf[i]]++;
                totals[groupOf[i]] += observed[i];
            }
        }
        events = eventRows.toArray();

        firstEvents = new int[groups];
        eventGroups = new int[events.length];
        means = new double[events.length];
        departed = new double[events.length];
        IntList withTies = new IntList();
        for (int k = 0, e = 0; k < groups; k++) {
            firstEvents[k] = e;
            for (int rank = 0; rank < counts[k]; rank++, e++) {
                eventGroups[e] = k;
                means[e] = totals[k] / counts[k];
                departed[e] = efron ? (double) rank / counts[k] : 0;
            }
            if (efron && counts[k] > 1) {
                withTies.add(k);
            }
        }
        tied = withTies.toArray();
        chains = new Chains(entries, groupOf, groups);
    }

    int rows() {
        return weights.length;
    }

    int groups() {
        return counts.length;
    }

    /** Whether no row enters late, so that each risk set lies within the one before. */
    boolean isNested() {
        return chains.count() == 1;
    }

    double eventWeight() {
        return Arrays.stream(means).sum();
    }
}
