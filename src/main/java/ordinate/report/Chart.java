package ordinate.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A line chart in SVG. Named lines are labelled at their right ends; every line has a tooltip. */
final class Chart {
    static final int WIDTH = 620;
    private static final int HEIGHT = 340;
    private static final int LEFT = 66;
    private static final int TOP = 22;
    private static final int BOTTOM = HEIGHT - 42;
    private static final int LABEL_ROOM = 160;
    private static final int LABEL_HEIGHT = 14;
    private static final int COLOURS = 10;
    private static final int MOST_POINTS = 250;

    /** How an axis runs. */
    enum Scale {
        LINEAR,
        LOG,
        /** From large to small, as a path does. */
        FALLING_LOG
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Line(String name, boolean labelled, double[] x, double[] y, double[] errors) {}

    private record Mark(String name, double x, double y) {}

    private final String xTitle;
    private final Scale xScale;
    private final String yTitle;
    private final Scale yScale;
    private final List<Line> lines = new ArrayList<>();
    private final List<Mark> rules = new ArrayList<>();
    private final List<Mark> alarms = new ArrayList<>();
    private final StringBuilder svg = new StringBuilder();

    Chart(String xTitle, Scale xScale, String yTitle, Scale yScale) {
        this.xTitle = xTitle;
        this.xScale = xScale;
        this.yTitle = yTitle;
        this.yScale = yScale;
    }

    /** A logarithmic axis cannot show regParam 0, so a path that starts there gets a linear one. */
    static Chart ofPath(double firstRegParam, String yTitle, Scale yScale) {
        return new Chart("regParam", firstRegParam == 0 ? Scale.LINEAR : Scale.FALLING_LOG, yTitle, yScale);
    }

    /** The first {@value #COLOURS} labelled lines get a colour and a label; the rest are grey. */
    Chart line(String name, boolean labelled, double[] x, double[] y) {
        return add(new Line(
                name, labelled && lines.stream().filter(Line::labelled).count() < COLOURS, x, y, new double[0]));
    }

    Chart lineWithErrors(String name, double[] x, double[] y, double[] errors) {
        return add(new Line(name, false, x, y, errors));
    }

    private Chart add(Line line) {
        lines.add(new Line(line.name, line.labelled, thin(line.x), thin(line.y), thin(line.errors)));
        return this;
    }

    private static double[] thin(double[] values) {
        return values.length <= MOST_POINTS
                ? values
                : IntStream.range(0, MOST_POINTS)
                        .mapToDouble(k -> values[(int) (k * (values.length - 1L) / (MOST_POINTS - 1))])
                        .toArray();
    }

    /** A named vertical line. */
    Chart rule(String name, double x) {
        rules.add(new Mark(name, x, 0));
        return this;
    }

    /** A red dot. */
    Chart alarm(String name, double x, double y) {
        if (alarms.size() < MOST_POINTS) {
            alarms.add(new Mark(name, x, y));
        }
        return this;
    }

    String svg() {
        int right = WIDTH - (lines.stream().anyMatch(Line::labelled) ? LABEL_ROOM : 20);
        boolean falling = xScale == Scale.FALLING_LOG;
        Axis x = Axis.spanning(
                lines.stream().flatMapToDouble(line -> Arrays.stream(line.x)),
                xScale != Scale.LINEAR,
                falling ? right : LEFT,
                falling ? LEFT : right);
        Axis y = Axis.spanning(lines.stream().flatMapToDouble(Chart::extent), yScale != Scale.LINEAR, BOTTOM, TOP);
        draw(
                "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s against %s\">",
                WIDTH, HEIGHT, Page.escape(yTitle), Page.escape(xTitle));
        drawAxes(x, y, right);
        List<Line> labelled = lines.stream().filter(Line::labelled).toList();
        lines.stream()
                .filter(line -> !line.labelled)
                .forEach(line -> drawLine(line, labelled.isEmpty() ? "c0" : "faint", x, y));
        IntStream.range(0, labelled.size()).forEach(k -> drawLine(labelled.get(k), "c" + k, x, y));
        drawLabels(labelled, y, right);
        for (int k = 0; k < rules.size(); k++) {
            double at = x.pixel(rules.get(k).x);
            if (Double.isFinite(at)) {
                draw(
                        "<line class=\"rule\" x1=\"%.1f\" x2=\"%.1f\" y1=\"%d\" y2=\"%d\"/>",
                        at, at, TOP + LABEL_HEIGHT * k - 4, BOTTOM);
                draw(
                        "<text class=\"note\" x=\"%.1f\" y=\"%d\" text-anchor=\"%s\">%s</text>",
                        at + (at > WIDTH / 2.0 ? -4 : 4),
                        TOP + LABEL_HEIGHT * k - 6,
                        at > WIDTH / 2.0 ? "end" : "start",
                        Page.escape(rules.get(k).name));
            }
        }
        alarms.stream()
                .filter(mark -> Double.isFinite(x.pixel(mark.x)))
                .forEach(mark -> draw(
                        "<circle class=\"alarm\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\"><title>%s</title></circle>",
                        x.pixel(mark.x),
                        Double.isFinite(y.pixel(mark.y)) ? y.pixel(mark.y) : TOP,
                        Page.escape(mark.name)));
        return svg.append("</svg>").toString();
    }

    private static DoubleStream extent(Line line) {
        return DoubleStream.concat(
                Arrays.stream(line.y),
                IntStream.range(0, line.errors.length)
                        .boxed()
                        .flatMapToDouble(k -> DoubleStream.of(line.y[k] - line.errors[k], line.y[k] + line.errors[k])));
    }

    private void drawAxes(Axis x, Axis y, int right) {
        for (double tick : x.ticks()) {
            draw(
                    "<line class=\"grid\" x1=\"%1$.1f\" x2=\"%1$.1f\" y1=\"%2$d\" y2=\"%3$d\"/><text x=\"%1$.1f\" y=\"%4$d\" text-anchor=\"middle\">%5$s</text>",
                    x.pixel(tick), TOP, BOTTOM, BOTTOM + 16, Format.number(tick, 4));
        }
        for (double tick : y.ticks()) {
            draw(
                    "<line class=\"grid\" y1=\"%1$.1f\" y2=\"%1$.1f\" x1=\"%2$d\" x2=\"%3$d\"/><text x=\"%4$d\" y=\"%1$.1f\" dy=\"4\" text-anchor=\"end\">%5$s</text>",
                    y.pixel(tick), LEFT, right, LEFT - 6, Format.number(tick, 5));
        }
        draw(
                "<text class=\"title\" x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>",
                (LEFT + right) / 2, HEIGHT - 6, Page.escape(xTitle));
        draw(
                "<text class=\"title\" transform=\"translate(11 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>",
                (TOP + BOTTOM) / 2, Page.escape(yTitle));
    }

    private void drawLine(Line line, String colour, Axis x, Axis y) {
        int[] shown = IntStream.range(0, line.x.length)
                .filter(k -> Double.isFinite(x.pixel(line.x[k]) + y.pixel(line.y[k])))
                .toArray();
        draw("<g class=\"%s\"><title>%s</title><polyline points=\"", colour, Page.escape(Format.clip(line.name, 120)));
        IntStream.of(shown).forEach(k -> draw("%.1f,%.1f ", x.pixel(line.x[k]), y.pixel(line.y[k])));
        svg.append("\"/>");
        for (int k : shown) {
            if (line.errors.length > 0 && Double.isFinite(line.errors[k])) {
                draw(
                        "<line class=\"error\" x1=\"%1$.1f\" x2=\"%1$.1f\" y1=\"%2$.1f\" y2=\"%3$.1f\"/>",
                        x.pixel(line.x[k]), y.pixel(line.y[k] - line.errors[k]), y.pixel(line.y[k] + line.errors[k]));
            }
            if (line.errors.length > 0 || shown.length <= 12) {
                draw("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2\"/>", x.pixel(line.x[k]), y.pixel(line.y[k]));
            }
        }
        svg.append("</g>\n");
    }

    /** Labels sit beside their lines' ends, pushed apart where those are close. */
    private void drawLabels(List<Line> labelled, Axis y, int right) {
        double[] ends = labelled.stream()
                .mapToDouble(line -> Arrays.stream(line.y)
                        .map(y::pixel)
                        .filter(Double::isFinite)
                        .reduce(BOTTOM, (earlier, later) -> later))
                .toArray();
        int[] order = IntStream.range(0, ends.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> ends[k]))
                .mapToInt(Integer::intValue)
                .toArray();
        double previous = Double.NEGATIVE_INFINITY;
        for (int rank = 0; rank < order.length; rank++) {
            previous = Math.min(
                    Math.max(ends[order[rank]], previous + LABEL_HEIGHT),
                    BOTTOM - LABEL_HEIGHT * (order.length - 1 - rank));
            draw(
                    "<g class=\"c%d\"><text class=\"label\" x=\"%d\" y=\"%.1f\" dy=\"4\">%s</text></g>",
                    order[rank], right + 4, previous, Page.escape(Format.clip(labelled.get(order[rank]).name, 24)));
        }
    }

    private void draw(String template, Object... values) {
        svg.append(String.format(Locale.ROOT, template, values));
    }
}
