package ordinate.report;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.spark.cluster.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * Held-out rows in groups of equal weight, from the lowest predictions to the highest, with what was predicted for each
 * group and what was observed.
 *
 * @param quantity what the two are of
 * @param predicted NaN where the loss only ranks the rows
 * @param roc null unless there are two classes
 */
@SuppressWarnings("ArrayRecordComponent")
public record CalibrationCurve(
        String quantity,
        long rows,
        double[] predicted,
        double[] observed,
        @Nullable RocCurve roc) {
    void addTo(Page page) {
        double[] tenths =
                IntStream.rangeClosed(1, observed.length).asDoubleStream().toArray();
        boolean predicts = Arrays.stream(predicted).anyMatch(Double::isFinite);
        Chart chart = new Chart(
                "tenths of the rows, from low predictions to high", Chart.Scale.LINEAR, quantity, Chart.Scale.LINEAR);
        page.section(
                predicts ? "Calibration on held-out rows" : "Lift on held-out rows",
                "On " + Sizes.count(rows, "row")
                        + " that a refit with the chosen parameters did not see. They did take part in choosing those parameters.",
                (predicts ? chart.line("predicted", true, tenths, predicted) : chart)
                        .line("observed", true, tenths, observed)
                        .svg());
        if (roc != null) {
            roc.addTo(page);
        }
    }
}
