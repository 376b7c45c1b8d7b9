package ordinate.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.model.path.PathSummary;
import ordinate.report.Chart.Scale;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.result.CoefficientTraces;
import ordinate.spark.result.Result;
import ordinate.spark.result.RunSummary;
import org.jspecify.annotations.Nullable;

/** The report of {@code path} and {@code sweep}. */
public final class PathReport {
    private static final int TOP_FEATURES = 16;
    private static final int LISTED_FITS = 300;

    /** From this many keys on, distributions say more than a line for each. */
    private static final int MANY = 12;

    private final Result result;
    private final String metric;
    private final Page page;

    private PathReport(RunFacts facts, Result result, String metric) {
        this.result = result;
        this.metric = metric;
        RunSummary summary = result.summary();
        page = new Page(
                facts,
                List.of(
                        Format.statuses(summary),
                        Format.shape(result.data()),
                        Sizes.count(summary.paths(), "path") + " in " + Format.seconds(summary.seconds())
                                + " of solver time",
                        "strategy " + result.strategy()));
        if (!summary.stops().isEmpty()) {
            page.note(summary.describeStops() + ".");
        }
    }

    public static String html(RunFacts facts, Result result, ModelFacts model, String metric) {
        PathReport report = new PathReport(facts, result, metric);
        CoefficientTraces traces = result.traces();
        boolean many = result.summary().samples().size() >= MANY && result.isKeyed();
        if (many) {
            report.addDistributions();
        }
        report.addFailures();
        model.addTo(report.page);
        if (traces != null && traces.pathSummary().points().size() > 1) {
            report.addCoefficients(traces);
            report.addValidation(traces.pathSummary());
        }
        if (traces != null && model.largest().isEmpty()) {
            report.addTopFeatures(traces);
        }
        if (result.summary().paths() > 1) {
            report.addComparison(!many);
            report.addStops();
        }
        if (traces != null || !result.isKeyed()) {
            report.addCertificates(
                    traces != null
                            ? traces.pathSummary()
                            : result.summary().pathSummaries().get(0));
        }
        return report.page.finish();
    }

    private static double[] along(PathSummary pathSummary, ToDoubleFunction<PathSummary.Point> value) {
        return pathSummary.points().stream().mapToDouble(value).toArray();
    }

    private static Chart chart(PathSummary pathSummary, String yTitle, Scale yScale) {
        return Chart.ofPath(pathSummary.points().get(0).regParam(), yTitle, yScale);
    }

    private String which(PathSummary pathSummary) {
        return result.tags().isEmpty() ? "" : "For " + Format.tags(result.tags(), pathSummary.tags()) + ". ";
    }

    private void addCoefficients(CoefficientTraces traces) {
        PathSummary pathSummary = traces.pathSummary();
        Chart chart = chart(pathSummary, "coefficient", Scale.LINEAR);
        double[] regParams = along(pathSummary, PathSummary.Point::regParam);
        chart.line("zero", false, regParams, new double[regParams.length]);
        for (int k = 0; k < traces.indices().length; k++) {
            chart.line(result.nameOf(traces, traces.indices()[k]), true, regParams, traces.values()[k]);
        }
        if (!pathSummary.scores().isEmpty()) {
            chart.rule("chosen", regParams[traces.chosen()]);
        }
        page.section(
                "Coefficients along the path",
                which(traces.pathSummary()) + "The " + Sizes.count(traces.indices().length, "largest coefficient")
                        + ", on the data's own scale.",
                chart.svg());
    }

    private void addValidation(PathSummary pathSummary) {
        if (pathSummary.scores().isEmpty()) {
            page.section(
                    "Size of the model",
                    which(pathSummary) + "Nonzero coefficients along the path.",
                    chart(pathSummary, "nonzeros", Scale.LINEAR)
                            .line(
                                    "nonzeros",
                                    false,
                                    along(pathSummary, PathSummary.Point::regParam),
                                    along(pathSummary, PathSummary.Point::nonzeros))
                            .svg());
        } else {
            ValidationCurve.of(metric, pathSummary).addTo(page, which(pathSummary));
        }
    }

    private void addStops() {
        List<RunSummary.Stop> stops = result.summary().stops();
        if (!stops.isEmpty()) {
            page.section(
                    "Paths that stopped early",
                    "Set earlyStopping to false, or give the regParams, to fit the whole grid. maxNonzeros always ends a path.",
                    Page.table(
                            List.of("path", "points", "last regParam", "reason"),
                            stops.stream()
                                    .map(stop -> List.of(
                                            Format.tags(result.tags(), stop.tags()),
                                            stop.points(),
                                            stop.regParam(),
                                            stop.reason()))
                                    .toList()));
        }
    }

    private void addTopFeatures(CoefficientTraces traces) {
        int at = traces.chosen();
        List<Integer> top = IntStream.range(0, traces.indices().length)
                .filter(k -> traces.values()[k][at] != 0)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(traces.values()[k][at])))
                .limit(TOP_FEATURES)
                .toList();
        PathSummary.Point point = traces.pathSummary().points().get(at);
        page.section(
                traces.pathSummary().scores().isEmpty()
                        ? "Top features at the end of the path"
                        : "Top features of the chosen model",
                which(traces.pathSummary()) + "At regParam " + Format.value(point.regParam()) + ", with "
                        + Sizes.count(point.nonzeros(), "nonzero") + ".",
                Bars.svg(
                        top.stream()
                                .map(k -> result.nameOf(traces, traces.indices()[k]))
                                .toList(),
                        top.stream().mapToDouble(k -> traces.values()[k][at]).toArray()));
    }

    private void addComparison(boolean plotted) {
        List<PathSummary> pathSummaries = result.summary().pathSummaries();
        boolean tuned = pathSummaries.stream()
                .anyMatch(pathSummary -> !pathSummary.scores().isEmpty());
        String which = pathSummaries.size() < result.summary().paths()
                ? pathSummaries.size() + " of the "
                        + Sizes.count(result.summary().paths(), "path") + ". "
                : "";
        Chart chart = chart(pathSummaries.get(0), tuned ? metric : "nonzeros", Scale.LINEAR);
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (PathSummary pathSummary : pathSummaries) {
            String name = String.join(
                    ", ", pathSummary.tags().stream().map(Format::value).toList());
            boolean scored = !pathSummary.scores().isEmpty();
            chart.line(
                    name,
                    true,
                    along(pathSummary, PathSummary.Point::regParam),
                    scored
                            ? pathSummary.scores().stream()
                                    .mapToDouble(PathSummary.Score::mean)
                                    .toArray()
                            : along(pathSummary, PathSummary.Point::nonzeros));
            List<@Nullable Object> row = pathSummary.summary();
            row.add(
                    scored
                                    && pathSummary
                                            .scores()
                                            .get(pathSummary.representative())
                                            .best()
                            ? "best"
                            : "");
            rows.add(row);
        }
        if (plotted) {
            page.section(
                    "The paths compared",
                    which + "Each line is named by its " + String.join(", ", result.tags()) + ".",
                    chart.svg());
        }
        page.section(
                tuned ? "The best point of each path" : "The last point of each path",
                which,
                Page.table(
                        Stream.concat(
                                        result.tags().stream(),
                                        Stream.of(
                                                "regParam",
                                                "nonzeros",
                                                tuned ? metric : "objective",
                                                "worst status",
                                                ""))
                                .toList(),
                        rows));
    }

    private void addDistributions() {
        List<RunSummary.Sample> samples = result.summary().samples();
        String caption = "Counts among " + Sizes.count(samples.size(), "path") + ", each at its chosen or last point.";
        page.section(
                "Nonzeros by key",
                caption,
                Bars.histogram(
                        samples.stream()
                                .mapToDouble(RunSummary.Sample::nonzeros)
                                .toArray(),
                        false));
        page.section(
                "regParam by key",
                caption,
                Bars.histogram(
                        samples.stream()
                                .mapToDouble(RunSummary.Sample::regParam)
                                .toArray(),
                        true));
        if (samples.stream().anyMatch(sample -> !Double.isNaN(sample.score()))) {
            page.section(
                    "Cross-validated " + metric + " by key",
                    caption,
                    Bars.histogram(
                            samples.stream()
                                    .mapToDouble(RunSummary.Sample::score)
                                    .toArray(),
                            false));
        }
        page.section(
                "Solver seconds by key",
                caption,
                Bars.histogram(
                        samples.stream().mapToDouble(RunSummary.Sample::seconds).toArray(), true));
    }

    private void addFailures() {
        List<RunSummary.Failure> failures = result.summary().failures();
        if (!failures.isEmpty()) {
            page.section(
                    "Fits that are not optimal",
                    failures.size() < result.summary().uncertified()
                            ? "The first " + failures.size() + " of "
                                    + result.summary().uncertified() + "."
                            : "",
                    Page.table(
                            List.of("path", "regParam", "status", "gap", "message"),
                            failures.stream()
                                    .map(failure -> List.of(
                                            Format.tags(result.tags(), failure.tags()),
                                            failure.regParam(),
                                            failure.outcome().status(),
                                            Format.rough(failure.outcome().gap()),
                                            failure.outcome().message()))
                                    .toList()));
        }
    }

    private void addCertificates(PathSummary pathSummary) {
        double[] regParams = along(pathSummary, PathSummary.Point::regParam);
        if (regParams.length > 1) {
            Chart gaps = chart(pathSummary, "duality gap", Scale.LOG)
                    .line(
                            "gap",
                            false,
                            regParams,
                            along(pathSummary, point -> point.outcome().gap()));
            pathSummary.points().stream()
                    .filter(point -> !point.outcome().status().isOptimal())
                    .forEach(point -> gaps.alarm(
                            point.outcome().status().name(),
                            point.regParam(),
                            point.outcome().gap()));
            page.section(
                    "Certificates",
                    which(pathSummary)
                            + "Where both infeasibilities are 0, the gap bounds how far a fit's objective is above the optimum. A red dot is a fit that is not optimal.",
                    gaps.svg());
            page.section(
                    "Solver time along the path",
                    which(pathSummary) + "The first point includes the set-up.",
                    chart(pathSummary, "seconds", Scale.LOG)
                            .line(
                                    "seconds",
                                    false,
                                    regParams,
                                    along(pathSummary, point -> point.outcome().solveSeconds()))
                            .svg());
        }
        page.section(
                "Each fit",
                which(pathSummary) + (regParams.length > LISTED_FITS ? "The first " + LISTED_FITS + "." : ""),
                fits(pathSummary.points()));
    }

    static String fits(List<PathSummary.Point> points) {
        return Page.table(
                List.of("regParam", "nonzeros", "objective", "gap", "status", "epochs", "seconds"),
                points.stream()
                        .limit(LISTED_FITS)
                        .map(point -> List.of(
                                point.regParam(),
                                point.nonzeros(),
                                Format.precise(point.outcome().objective()),
                                Format.rough(point.outcome().gap()),
                                point.outcome().status(),
                                point.outcome().epochs(),
                                Format.rough(point.outcome().solveSeconds())))
                        .toList());
    }
}
