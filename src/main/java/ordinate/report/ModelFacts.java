package ordinate.report;

import static org.apache.spark.sql.functions.col;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import ordinate.model.spec.Terms;
import ordinate.scoring.encoding.FeatureNames;
import ordinate.spark.result.PathInfo;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * What the console and the report show of the one model that a sweep chose.
 *
 * @param curves the names of the terms that are curves
 * @param largest the rows of its coefficient table with the largest standardized coefficients, but for the many of each curve
 */
public record ModelFacts(
        List<EffectPanel> effects, List<String> curves, List<Row> largest, Optional<CalibrationCurve> calibration) {
    public static final ModelFacts NONE = new ModelFacts(List.of(), List.of(), List.of(), Optional.empty());

    private static final int SHOWN = 20;
    private static final String STANDARDIZED = "standardizedCoefficient";

    /** A table that was made without the training data has no standardized coefficients, and is ordered by the plain ones. */
    public static ModelFacts of(
            PathInfo info,
            List<EffectPanel> effects,
            Dataset<Row> coefficients,
            Optional<CalibrationCurve> calibration) {
        Column size = functions.abs(functions.coalesce(col(STANDARDIZED), col("coefficient")));
        Terms terms = info.encoding().terms();
        Object[] knots =
                terms.curves().columns().mapToObj(info.featureNames()::get).toArray();
        Column isShown = size.gt(0)
                .and(col("feature").notEqual(FeatureNames.INTERCEPT))
                .and(functions.not(col("feature").isin(knots)));
        return new ModelFacts(
                effects,
                terms.curves().list().stream()
                        .map(curve ->
                                terms.list().get(terms.placeOf(curve.first())).name())
                        .distinct()
                        .toList(),
                coefficients.drop("note").where(isShown).orderBy(size.desc()).takeAsList(SHOWN),
                calibration);
    }

    void addTo(Page page) {
        effects.forEach(panel -> panel.addTo(page));
        calibration.ifPresent(curve -> curve.addTo(page));
        if (!largest.isEmpty()) {
            addCoefficients(page);
        }
    }

    /** The columns of {@link #largest} that hold anything. */
    public List<String> columns() {
        return Stream.of(largest.get(0).schema().fieldNames())
                .filter(name -> largest.stream().anyMatch(row -> row.getAs(name) != null))
                .toList();
    }

    /** Its rows in those columns, with NaN for a null. */
    public List<List<Object>> cells() {
        List<String> columns = columns();
        return largest.stream()
                .map(row -> columns.stream()
                        .map(name -> Objects.<Object>requireNonNullElse(row.getAs(name), Double.NaN))
                        .toList())
                .toList();
    }

    private void addCoefficients(Page page) {
        List<String> columns = columns();
        boolean standardized = columns.contains(STANDARDIZED);
        page.section(
                "Largest coefficients of the chosen model",
                standardized
                        ? "Standardized: the change in the score for one standard deviation of the feature."
                        : "On the data's own scale.",
                Bars.svg(
                        largest.stream()
                                .map(row -> row.getAs("feature")
                                        + (columns.contains("class") ? " (class " + row.getAs("class") + ")" : ""))
                                .toList(),
                        largest.stream()
                                .mapToDouble(row -> row.<Double>getAs(standardized ? STANDARDIZED : "coefficient"))
                                .toArray()));
        page.section("Their values", "The coefficients table has them all.", Page.table(columns, cells()));
    }
}
