package ordinate.model.loss;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;

/**
 * Consecutive rows in the order of stratum and time, as cut by {@link TimeCuts}. Its risk sets also hold the rows of later slices that are at risk
 * throughout it. One more row, the <i>carry</i>, stands for all of those: it is censored at the end of time, and its risk is their total.
 */
public final class TimeSlice implements Serializable {
    private static final long serialVersionUID = 1L;

    final int number;

    /** With the carry as its last row. */
    final Response response;

    /** By row: the first slice from which it is at risk throughout, up to this one. */
    final int[] reaches;

    final int farthestReach;

    /** @param lastStratum the stratum that continues in the next slice, to which the carry belongs */
    TimeSlice(int number, Response rows, int[] reaches, int lastStratum) {
        this.number = number;
        this.reaches = reaches;
        farthestReach = IntStream.of(reaches).min().orElse(number);
        Map<ResponseColumn, double[]> carry = new EnumMap<>(ResponseColumn.class);
        rows.columns()
                .keySet()
                .forEach(name -> carry.put(name, new double[] {
                    name == ResponseColumn.STRATUM ? lastStratum : name == ResponseColumn.START ? -1 : 0
                }));
        response = Response.join(List.of(rows, new Response(new double[] {Double.POSITIVE_INFINITY}, carry)));
    }

    /** The response of some of its rows. */
    public Response response(int[] rows) {
        return response.select(rows);
    }

    /**
     * Adds the risks of its rows to the earlier slices throughout which they are at risk.
     *
     * @param weights 0 for the rows that are left out
     * @param columns whose means under those risks are wanted
     */
    public void passRisks(double[] weights, double[] scores, List<double[]> columns, SliceTotals risks) {
        int[] passed = IntStream.range(0, reaches.length)
                .filter(i -> reaches[i] < number && weights[i] > 0)
                .toArray();
        if (passed.length == 0) {
            return;
        }
        // Sum the risks by the first slice of each row's reach, each sum relative to its largest score.
        double[] peaks = Dense.filled(number, Double.NEGATIVE_INFINITY);
        for (int i : passed) {
            peaks[reaches[i]] = scores[i] <= peaks[reaches[i]] ? peaks[reaches[i]] : scores[i];
        }
        double[] own = IntStream.of(passed)
                .mapToDouble(i -> scores[i] - peaks[reaches[i]])
                .toArray();
        Dense.exp(own, 0, own.length);
        double[] totals = new double[number];
        for (int k = 0; k < own.length; k++) {
            own[k] *= weights[passed[k]];
            totals[reaches[passed[k]]] += own[k];
        }
        double[][] means = new double[number][columns.size()];
        for (int j = 0; j < columns.size(); j++) {
            double[] column = columns.get(j);
            for (int k = 0; k < own.length; k++) {
                means[reaches[passed[k]]][j] += own[k] / totals[reaches[passed[k]]] * column[passed[k]];
            }
        }
        SliceTotals.Total atRisk = SliceTotals.Total.NONE;
        for (int slice = farthestReach; slice < number; slice++) {
            atRisk = atRisk.plus(new SliceTotals.Total(Math.log(totals[slice]) + peaks[slice], means[slice]));
            risks.add(slice, atRisk);
        }
    }
}
