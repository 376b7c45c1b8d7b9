package ordinate.report;

/** The ROC curve of the held-out rows of a {@link CalibrationCurve}, with the area under it. */
@SuppressWarnings("ArrayRecordComponent")
public record RocCurve(double[] falsePositiveRates, double[] truePositiveRates, double area) {
    void addTo(Page page) {
        double[] diagonal = {0, 1};
        page.section(
                "ROC on held-out rows",
                "The area under the curve is " + Format.number(area, 4) + ".",
                new Chart("false positive rate", Chart.Scale.LINEAR, "true positive rate", Chart.Scale.LINEAR)
                        .line("chance", false, diagonal, diagonal)
                        .line("model", true, falsePositiveRates, truePositiveRates)
                        .svg());
    }
}
