package ordinate.report;

import static ordinate.report.EffectPanel.number;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;

/** One term in SVG, as three strips over the same levels, bands or knots: its effect, the observed and predicted means, and the weight. */
final class EffectChart {
    private static final int LEFT = 66;
    private static final int RIGHT = Chart.WIDTH - 20;

    /** The top and the bottom of each strip. */
    private static final int[] EFFECT = {8, 148};

    private static final int[] MEANS = {166, 276};
    private static final int[] WEIGHT = {290, 330};

    /** Below the strips: room for numbers, or for slanted names. */
    private static final int NUMBERS_HEIGHT = 22;

    private static final int NAMES_HEIGHT = 62;
    private static final int LABELS = 9;

    /** A column is too skewed for its own scale if its middle knot lies within this share of its range from an end. */
    private static final double SKEWED = 0.1;

    /** The rows whose means set the scale hold at least this share of an even part of the weight. Lighter ones would drown it in noise. */
    private static final double HEAVY = 0.05;

    private final List<Row> rows;
    private final boolean isOfDates;
    private final boolean hasLevels;
    private final boolean hasBands;
    private final boolean isToScale;

    /** Where each row starts and ends, in pixels; a knot has no width. */
    private final double[] starts;

    private final double[] ends;
    private final Axis axis;
    private final StringBuilder svg = new StringBuilder();

    EffectChart(List<Row> rows, boolean isOfDates) {
        this.rows = rows;
        this.isOfDates = isOfDates;
        double[] from = column("from");
        double[] to = column("to");
        int last = rows.size() - 1;
        hasLevels = Double.isNaN(from[0]);
        hasBands = from[0] < to[0];
        double[] points = DoubleStream.of(from).filter(Double::isFinite).toArray();
        double range = points.length < 2 ? Double.NaN : points[points.length - 1] - points[0];
        isToScale = (range > 0 && Math.abs((points[points.length / 2] - points[0]) / range - 0.5) <= 0.5 - SKEWED)
                || points.length == 2;
        if (!isToScale) {
            Arrays.setAll(from, k -> k);
            Arrays.setAll(to, k -> hasLevels || hasBands ? k + 1 : k);
        } else if (hasBands) {
            from[0] = to[0] - range / points.length;
            to[last] = from[last] + range / points.length;
        }
        axis = Axis.spanning(DoubleStream.of(from[0], to[last]), false, LEFT, RIGHT);
        starts = DoubleStream.of(from).map(axis::pixel).toArray();
        ends = DoubleStream.of(to).map(axis::pixel).toArray();
    }

    boolean isToScale() {
        return isToScale;
    }

    boolean hasMeans() {
        return rows.get(0).getAs("weight") != null;
    }

    private double[] column(String name) {
        return rows.stream().mapToDouble(row -> number(row, name)).toArray();
    }

    private double centre(int k) {
        return (starts[k] + ends[k]) / 2;
    }

    String svg() {
        int bottom = hasMeans() ? WEIGHT[1] : EFFECT[1];
        String measure = rows.get(0).getAs("relativity") != null ? "relativity" : "effect";
        draw(
                "<svg class=\"effect\" viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"the %s of %s\">",
                Chart.WIDTH,
                bottom + (hasLevels ? NAMES_HEIGHT : NUMBERS_HEIGHT),
                measure,
                Page.escape(rows.get(0).getAs("term")));
        drawLabels(bottom);
        double[] effects = column(measure);
        drawLine(effects, strip(measure, DoubleStream.of(effects), EFFECT), "c0");
        if (hasMeans()) {
            drawMeans();
            drawWeights();
        }
        return svg.append("</svg>").toString();
    }

    private Axis strip(String title, DoubleStream values, int[] edges) {
        Axis y = Axis.spanning(values, false, edges[1], edges[0]);
        for (double tick : y.ticks()) {
            draw(
                    "<line class=\"grid\" y1=\"%1$.1f\" y2=\"%1$.1f\" x1=\"%2$d\" x2=\"%3$d\"/><text x=\"%4$d\" y=\"%1$.1f\" dy=\"4\" text-anchor=\"end\">%5$s</text>",
                    y.pixel(tick), LEFT, RIGHT, LEFT - 6, Format.number(tick, 4));
        }
        drawTitle(title, edges);
        return y;
    }

    private void drawTitle(String title, int[] edges) {
        draw(
                "<text class=\"title\" transform=\"translate(11 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>",
                (edges[0] + edges[1]) / 2, title);
    }

    /** Levels get a dash each, bands a staircase, and knots a line through them. */
    private void drawLine(double[] values, Axis y, String colour) {
        draw("<g class=\"%s\"><path d=\"", colour);
        boolean isBroken = true;
        for (int k = 0; k < values.length; k++) {
            double height = y.pixel(values[k]);
            double margin = hasLevels ? 0.15 * (ends[k] - starts[k]) : 0;
            if (y.shows(values[k])) {
                draw("%s%.1f %.1fH%.1f", isBroken ? "M" : "L", starts[k] + margin, height, ends[k] - margin);
            }
            isBroken = hasLevels || !y.shows(values[k]);
        }
        svg.append("\"/></g>\n");
    }

    private void drawMeans() {
        double[] weights = column("weight");
        double[] observed = column("observed");
        double[] predicted = column("predicted");
        double least = HEAVY * DoubleStream.of(weights).sum() / weights.length;
        DoubleStream heavy = IntStream.range(0, weights.length)
                .filter(k -> weights[k] >= least)
                .boxed()
                .flatMapToDouble(k -> DoubleStream.of(observed[k], predicted[k]));
        Axis y = strip("mean", heavy, MEANS);
        drawLine(predicted, y, "c2");
        svg.append("<g class=\"c1\">");
        IntStream.range(0, observed.length)
                .filter(k -> y.shows(observed[k]))
                .forEach(k -> draw("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.2\"/>", centre(k), y.pixel(observed[k])));
        draw("<text class=\"label\" x=\"%d\" y=\"%d\" text-anchor=\"end\">observed</text></g>", RIGHT, MEANS[0] - 3);
        if (DoubleStream.of(predicted).anyMatch(Double::isFinite)) {
            draw(
                    "<g class=\"c2\"><text class=\"label\" x=\"%d\" y=\"%d\" text-anchor=\"end\">predicted</text></g>",
                    RIGHT - 64, MEANS[0] - 3);
        }
    }

    private void drawWeights() {
        double[] weights = column("weight");
        double most = DoubleStream.of(weights).max().orElseThrow();
        double knotWidth = Math.min(12, 0.5 * (RIGHT - LEFT) / weights.length);
        drawTitle("weight", WEIGHT);
        for (int k = 0; k < weights.length; k++) {
            double height = most == 0 ? 0 : weights[k] / most * (WEIGHT[1] - WEIGHT[0]);
            double width = ends[k] > starts[k] ? 0.9 * (ends[k] - starts[k]) : knotWidth;
            draw(
                    "<g class=\"faint\"><title>%s: weight %s, effect %s</title><rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/></g>",
                    Page.escape(label(k)),
                    Format.number(weights[k], 4),
                    Format.number(number(rows.get(k), "effect"), 4),
                    centre(k) - width / 2,
                    WEIGHT[1] - height,
                    width,
                    height);
        }
    }

    private String label(int k) {
        return hasLevels ? rows.get(k).getAs("level") : show(number(rows.get(k), "from"));
    }

    private String show(double value) {
        return isOfDates && Double.isFinite(value)
                ? LocalDate.ofEpochDay((long) Math.floor(value)).toString()
                : Format.number(value, 5);
    }

    private void drawLabels(int bottom) {
        if (isToScale) {
            DoubleStream.of(axis.ticks()).forEach(tick -> drawTick(axis.pixel(tick), bottom, show(tick)));
        } else if (hasLevels) {
            IntStream.range(0, rows.size())
                    .forEach(k -> draw(
                            "<text transform=\"translate(%.1f %d) rotate(-40)\" text-anchor=\"end\">%s</text>",
                            centre(k) + 3, bottom + 12, Page.escape(Format.clip(label(k), 14))));
        } else {
            IntStream.iterate(hasBands ? 1 : 0, k -> k < rows.size(), k -> k + 1 + rows.size() / LABELS)
                    .forEach(k -> drawTick(starts[k], bottom, label(k)));
        }
    }

    private void drawTick(double x, int bottom, String label) {
        draw(
                "<line class=\"grid\" x1=\"%1$.1f\" x2=\"%1$.1f\" y1=\"%2$d\" y2=\"%3$d\"/><text x=\"%1$.1f\" y=\"%4$d\" text-anchor=\"middle\">%5$s</text>",
                x, EFFECT[0], bottom, bottom + 16, label);
    }

    private void draw(String template, Object... values) {
        svg.append(String.format(Locale.ROOT, template, values));
    }
}
