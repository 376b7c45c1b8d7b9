package ordinate.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;

/**
 * The rows of the effects table that one panel of the report shows: those of one term, for one class, and of a curve for each level, for one level.
 *
 * @param quantity what the observed and predicted means are of
 */
public record EffectPanel(String title, List<Row> rows, boolean isCurve, boolean isOfDates, String quantity) {
    /** The strongest so many terms get a panel, and curves do in any case, up to so many. */
    private static final int STRONGEST = 8;

    private static final int MOST_CURVES = 24;

    /** The levels that have room for their names. */
    private static final int MOST_LEVELS = 30;

    /**
     * The panels of a model, the strongest first.
     *
     * @param curves the terms that are curves
     * @param dates the columns of dates
     */
    public static List<EffectPanel> strongest(
            List<Row> table, List<String> curves, List<String> dates, String quantity) {
        Map<String, List<Row>> byTitle = table.stream()
                .collect(Collectors.groupingBy(EffectPanel::title, LinkedHashMap::new, Collectors.toList()));
        List<EffectPanel> panels = new ArrayList<>();
        byTitle.forEach((title, rows) -> {
            String term = rows.get(0).getAs("term");
            boolean isOfDates = dates.stream().anyMatch(date -> term.equals(date) || term.endsWith(":" + date));
            panels.add(new EffectPanel(title, rows, curves.contains(term), isOfDates, quantity));
        });
        panels.sort(Comparator.comparingDouble(EffectPanel::spread).reversed());
        return Stream.concat(
                        panels.stream().limit(STRONGEST).filter(panel -> panel.isCurve || panel.spread() > 0),
                        panels.stream()
                                .skip(STRONGEST)
                                .filter(EffectPanel::isCurve)
                                .limit(MOST_CURVES))
                .toList();
    }

    private static String title(Row row) {
        boolean isOneOfSeveral = row.getAs("from") != null && row.getAs("level") != null;
        boolean hasClass = Arrays.asList(row.schema().fieldNames()).contains("class") && row.getAs("class") != null;
        return row.getAs("term")
                + (isOneOfSeveral ? " at " + row.getAs("level") : "")
                + (hasClass ? ", class " + row.getAs("class") : "");
    }

    /** A cell, with NaN for a null. */
    static double number(Row row, String column) {
        return Objects.requireNonNullElse(row.<Double>getAs(column), Double.NaN);
    }

    private static double weight(Row row) {
        return Objects.requireNonNullElse(row.<Double>getAs("weight"), 1.0);
    }

    /** The standard deviation of the effect over the training rows. */
    private double spread() {
        double first = number(rows.get(0), "effect");
        double mean = first + mean(row -> number(row, "effect") - first);
        return Math.sqrt(mean(row -> Math.pow(number(row, "effect") - mean, 2)));
    }

    private double mean(ToDoubleFunction<Row> value) {
        double total = rows.stream().mapToDouble(EffectPanel::weight).sum();
        return total == 0
                ? 0
                : rows.stream()
                                .mapToDouble(row -> weight(row) * value.applyAsDouble(row))
                                .sum()
                        / total;
    }

    void addTo(Page page) {
        boolean hasLevels = rows.get(0).getAs("from") == null;
        List<Row> shown = !hasLevels || rows.size() <= MOST_LEVELS
                ? rows
                : rows.stream()
                        .sorted(Comparator.comparingDouble(row -> -weight(row)))
                        .limit(MOST_LEVELS)
                        .sorted(Comparator.comparingDouble(row -> number(row, "effect")))
                        .toList();
        EffectChart chart = new EffectChart(shown, isOfDates);
        List<String> caption = new ArrayList<>();
        if (!hasLevels && !isCurve) {
            caption.add("A straight line.");
        }
        if (shown.size() < rows.size()) {
            caption.add("The " + shown.size() + " heaviest of " + rows.size() + " levels.");
        }
        if (!hasLevels && !chart.isToScale()) {
            caption.add("The axis is not to scale.");
        }
        if (chart.hasMeans()) {
            caption.add("In the middle: the " + quantity + " in the training rows.");
        }
        page.section(title, String.join(" ", caption), chart.svg());
    }
}
