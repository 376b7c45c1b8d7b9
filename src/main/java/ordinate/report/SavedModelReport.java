package ordinate.report;

import java.util.List;
import java.util.Map;
import ordinate.model.design.Fit;
import ordinate.model.path.PathSummary;
import ordinate.spark.cluster.Sizes;
import org.apache.spark.sql.Row;

/** The report of a model that has lost its run, as a saved one has: what its own tables hold. */
public final class SavedModelReport {
    private SavedModelReport() {}

    /**
     * The whole page.
     *
     * @param scores of the model's own path; empty if it was not cross-validated
     */
    public static String html(RunFacts facts, Fit fit, List<Row> scores, ModelFacts model, String metric) {
        Page page = new Page(
                facts,
                List.of(
                        Format.statuses(Map.of(fit.outcome().status(), 1L), "fit"),
                        Sizes.count(fit.width(), "feature") + ", " + Sizes.count(fit.nonzeros(), "nonzero")));
        model.addTo(page);
        if (!scores.isEmpty()) {
            ValidationCurve.of(metric, scores).addTo(page, "");
        }
        page.section("The fit", "", PathReport.fits(List.of(PathSummary.Point.of(fit))));
        return page.finish();
    }
}
