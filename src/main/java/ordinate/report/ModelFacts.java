package ordinate.report;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.ml.summary.Calibration;
import ordinate.ml.summary.CoefficientTable;
import ordinate.spark.cluster.Sizes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * What a report shows of the one model that a sweep chose.
 *
 * @param largest the rows of its coefficient table with the largest standardized coefficients
 */
public record ModelFacts(List<Row> largest, Optional<Calibration> calibration) {
    public static final ModelFacts NONE = new ModelFacts(List.of(), Optional.empty());

    private static final int SHOWN = 20;

    public static ModelFacts of(Dataset<Row> coefficients, Optional<Calibration> calibration) {
        Column size = functions.abs(col(CoefficientTable.STANDARDIZED));
        return new ModelFacts(
                coefficients.where(size.gt(0)).orderBy(size.desc()).takeAsList(SHOWN), calibration);
    }

    void addTo(Page page) {
        if (!largest.isEmpty()) {
            addCoefficients(page);
        }
        calibration.ifPresent(held -> addCalibration(page, held));
    }

    private void addCoefficients(Page page) {
        List<String> columns = Stream.of(largest.get(0).schema().fieldNames())
                .filter(name -> largest.stream().anyMatch(row -> row.getAs(name) != null))
                .toList();
        page.section(
                "Largest coefficients of the chosen model",
                "Standardized: the change in the score for one standard deviation of the feature.",
                Bars.svg(
                        largest.stream()
                                .map(row -> row.getAs(CoefficientTable.FEATURE)
                                        + (columns.contains(CoefficientTable.CLASS)
                                                ? " (" + row.getAs(CoefficientTable.CLASS) + ")"
                                                : ""))
                                .toList(),
                        largest.stream()
                                .mapToDouble(row -> row.<Double>getAs(CoefficientTable.STANDARDIZED))
                                .toArray()));
        page.section(
                "Their values",
                "The coefficients table has them all.",
                Page.table(
                        columns,
                        largest.stream()
                                .map(row -> columns.stream()
                                        .map(name -> Objects.<Object>requireNonNullElse(row.getAs(name), Double.NaN))
                                        .toList())
                                .toList()));
    }

    private static void addCalibration(Page page, Calibration held) {
        double[] tenths = IntStream.rangeClosed(1, held.observed().length)
                .asDoubleStream()
                .toArray();
        boolean predicts = Arrays.stream(held.predicted()).anyMatch(Double::isFinite);
        Chart chart = new Chart(
                        "tenths of the rows, from low predictions to high",
                        Chart.Scale.LINEAR,
                        held.quantity(),
                        Chart.Scale.LINEAR)
                .line("observed", true, tenths, held.observed());
        page.section(
                predicts ? "Calibration on held-out rows" : "Lift on held-out rows",
                "On " + Sizes.count(held.rows(), "row")
                        + " that a refit with the chosen parameters did not see. They did take part in choosing those parameters.",
                (predicts ? chart.line("predicted", true, tenths, held.predicted()) : chart).svg());
    }
}
