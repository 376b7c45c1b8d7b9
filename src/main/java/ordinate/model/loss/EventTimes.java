package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows of one stratum, which are in the order of time and start with an event. They fall into one group for each time at
 * which there are events: first its d events, then the rows censored before the next such time.
 */
final class EventTimes implements Serializable {
    private static final long serialVersionUID = 1L;

    // By row.
    final double[] weights;
    final int[] groupOf;

    // By group: its first row, with one more entry for the end; the number d of its events, and the place of the first
    // among all.
    final int[] starts;
    final int[] counts;
    final int[] firstEvents;

    /** The mean weight m of a group's events. */
    final double[] means;

    /** The rows that are events. */
    final int[] events;

    /** By event: the share f of its group's events that has left its risk set. It runs through 0, 1/d, … under Efron's rule, and is else 0. */
    final double[] departed;

    /** The groups in which f is not always 0. */
    final int[] tied;

    /** @param rows the stratum's places among the times and among all the weights */
    EventTimes(SurvivalTimes times, int[] rows, double[] allWeights, boolean efron) {
        weights = IntStream.of(rows).mapToDouble(i -> allWeights[i]).toArray();
        starts = IntStream.rangeClosed(0, rows.length)
                .filter(i -> i == 0
                        || i == rows.length
                        || (times.isEvent(rows[i]) && !times.areTiedEvents(rows[i], rows[i - 1])))
                .toArray();
        events = IntStream.range(0, rows.length)
                .filter(i -> times.isEvent(rows[i]))
                .toArray();
        groupOf = new int[rows.length];
        counts = new int[starts.length - 1];
        means = new double[counts.length];
        for (int k = 0; k < counts.length; k++) {
            Arrays.fill(groupOf, starts[k], starts[k + 1], k);
        }
        for (int i : events) {
            counts[groupOf[i]]++;
            means[groupOf[i]] += weights[i];
        }
        firstEvents = new int[counts.length];
        Arrays.setAll(firstEvents, k -> k == 0 ? 0 : firstEvents[k - 1] + counts[k - 1]);
        Arrays.setAll(means, k -> means[k] / counts[k]);
        departed = IntStream.of(events)
                .mapToDouble(i -> efron ? (double) (i - starts[groupOf[i]]) / counts[groupOf[i]] : 0)
                .toArray();
        tied = IntStream.range(0, counts.length)
                .filter(k -> efron && counts[k] > 1)
                .toArray();
    }

    int rows() {
        return weights.length;
    }

    int groups() {
        return counts.length;
    }
}
