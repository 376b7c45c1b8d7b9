package ordinate.report;

import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.path.PathSummary;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Row;

/** The cross-validated score along one path, with the points that the two selections take. */
record ValidationCurve(String metric, List<Point> points) {
    record Point(double regParam, int nonzeros, PathSummary.Score score) {}

    static ValidationCurve of(String metric, PathSummary path) {
        return new ValidationCurve(
                metric,
                IntStream.range(0, path.scores().size())
                        .mapToObj(k -> new Point(
                                path.points().get(k).regParam(),
                                path.points().get(k).nonzeros(),
                                path.scores().get(k)))
                        .toList());
    }

    /** From one path's rows of a scores table. */
    static ValidationCurve of(String metric, List<Row> scores) {
        return new ValidationCurve(
                metric,
                scores.stream()
                        .map(row -> new Point(
                                row.<Double>getAs("regParam"),
                                row.<Integer>getAs("nonzeros"),
                                new PathSummary.Score(
                                        row.<Double>getAs("mean"),
                                        row.<Double>getAs("standardError"),
                                        row.<Boolean>getAs("best"),
                                        row.<Boolean>getAs("oneStandardError"),
                                        Tables.status(row))))
                        .toList());
    }

    /** @param which a sentence that names the path, if there are several */
    void addTo(Page page, String which) {
        Chart chart = Chart.ofPath(points.get(0).regParam(), metric, Chart.Scale.LINEAR)
                .lineWithErrors(
                        metric,
                        points.stream().mapToDouble(Point::regParam).toArray(),
                        points.stream()
                                .mapToDouble(point -> point.score().mean())
                                .toArray(),
                        points.stream()
                                .mapToDouble(point -> point.score().standardError())
                                .toArray());
        points.stream()
                .filter(point -> point.score().best() || point.score().oneStandardError())
                .forEach(point -> chart.rule(
                        Format.choices(point.score()) + ": " + Sizes.count(point.nonzeros(), "nonzero"),
                        point.regParam()));
        page.section(
                "Cross-validation",
                which + "The mean over the folds, with one standard error to each side.",
                chart.svg());
    }
}
