package ordinate.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.report.Chart.Scale;
import ordinate.solver.Status;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.read.Classes;
import ordinate.spark.run.Outline;
import ordinate.spark.run.Result;
import ordinate.spark.run.Showcase;
import ordinate.spark.run.Tally;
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
        Tally tally = result.tally();
        page = new Page(
                facts,
                List.of(
                        Format.statuses(tally.statuses(), "fit"),
                        Format.shape(result.data()),
                        Sizes.count(tally.paths(), "path") + " in " + Format.seconds(tally.seconds())
                                + " of solver time",
                        "strategy " + result.strategy()));
    }

    public static String html(RunFacts facts, Result result, String metric) {
        PathReport report = new PathReport(facts, result, metric);
        Showcase showcase = result.showcase();
        boolean many = result.tally().samples().size() >= MANY && result.isKeyed();
        if (many) {
            report.addDistributions();
        }
        report.addFailures();
        if (showcase != null) {
            report.addCoefficients(showcase);
            report.addValidation(showcase);
            report.addTopFeatures(showcase);
        }
        if (result.tally().paths() > 1) {
            report.addComparison(!many);
        }
        if (showcase != null) {
            report.addCertificates(showcase);
        }
        return report.page.finish();
    }

    private static double[] along(Outline outline, ToDoubleFunction<Outline.Point> value) {
        return outline.points().stream().mapToDouble(value).toArray();
    }

    /** A logarithmic axis cannot show regParam 0, so a path with no other gets a linear one. */
    private static Chart chart(Outline outline, String yTitle, Scale yScale) {
        return new Chart(
                "regParam", outline.points().get(0).regParam() == 0 ? Scale.LINEAR : Scale.FALLING_LOG, yTitle, yScale);
    }

    private String which(Showcase showcase) {
        return result.tags().isEmpty()
                ? ""
                : "For " + Format.tags(result.tags(), showcase.outline().tags()) + ". ";
    }

    private String feature(Showcase showcase, int index) {
        List<String> names = result.data().featureNames();
        int feature = index % showcase.width();
        Classes classes = result.data().classes().get(showcase.label());
        String name = names.isEmpty() ? "feature " + (feature + result.data().indexBase()) : names.get(feature);
        return showcase.outputs() > 1
                ? name + " (" + Classes.show(classes.values().get(index / showcase.width())) + ")"
                : name;
    }

    private void addCoefficients(Showcase showcase) {
        Outline outline = showcase.outline();
        Chart chart = chart(outline, "coefficient", Scale.LINEAR);
        double[] regParams = along(outline, Outline.Point::regParam);
        chart.line("zero", false, regParams, new double[regParams.length]);
        for (int k = 0; k < showcase.indices().length; k++) {
            chart.line(feature(showcase, showcase.indices()[k]), true, regParams, showcase.values()[k]);
        }
        if (!outline.scores().isEmpty()) {
            chart.rule("chosen", regParams[showcase.chosen()]);
        }
        page.section(
                "Coefficients along the path",
                which(showcase) + "The " + Sizes.count(showcase.indices().length, "largest coefficient")
                        + ", on the data's own scale.",
                chart.svg());
    }

    private void addValidation(Showcase showcase) {
        Outline outline = showcase.outline();
        double[] regParams = along(outline, Outline.Point::regParam);
        if (outline.scores().isEmpty()) {
            page.section(
                    "Size of the model",
                    which(showcase) + "Nonzero coefficients along the path.",
                    chart(outline, "nonzeros", Scale.LINEAR)
                            .line("nonzeros", false, regParams, along(outline, Outline.Point::nonzeros))
                            .svg());
            return;
        }
        Chart chart = chart(outline, metric, Scale.LINEAR)
                .lineWithErrors(
                        metric,
                        regParams,
                        outline.scores().stream()
                                .mapToDouble(Outline.Score::mean)
                                .toArray(),
                        outline.scores().stream()
                                .mapToDouble(Outline.Score::standardError)
                                .toArray());
        IntStream.of(outline.chosen(false), outline.chosen(true))
                .distinct()
                .forEach(k -> chart.rule(
                        Format.choices(outline.scores().get(k)) + ": "
                                + Sizes.count(outline.points().get(k).nonzeros(), "nonzero"),
                        regParams[k]));
        page.section(
                "Cross-validation",
                which(showcase) + "The mean over the folds, with one standard error to each side.",
                chart.svg());
    }

    private void addTopFeatures(Showcase showcase) {
        int at = showcase.chosen();
        List<Integer> top = IntStream.range(0, showcase.indices().length)
                .filter(k -> showcase.values()[k][at] != 0)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(showcase.values()[k][at])))
                .limit(TOP_FEATURES)
                .toList();
        Outline.Point point = showcase.outline().points().get(at);
        page.section(
                showcase.outline().scores().isEmpty()
                        ? "Top features at the end of the path"
                        : "Top features of the chosen model",
                which(showcase) + "At regParam " + Format.value(point.regParam()) + ", with "
                        + Sizes.count(point.nonzeros(), "nonzero") + ".",
                Bars.svg(
                        top.stream()
                                .map(k -> feature(showcase, showcase.indices()[k]))
                                .toList(),
                        top.stream().mapToDouble(k -> showcase.values()[k][at]).toArray()));
    }

    private void addComparison(boolean plotted) {
        List<Outline> outlines = result.tally().outlines();
        boolean tuned = outlines.stream().anyMatch(outline -> !outline.scores().isEmpty());
        String which = outlines.size() < result.tally().paths()
                ? outlines.size() + " of the " + Sizes.count(result.tally().paths(), "path") + ". "
                : "";
        Chart chart = chart(outlines.get(0), tuned ? metric : "nonzeros", Scale.LINEAR);
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (Outline outline : outlines) {
            String name =
                    String.join(", ", outline.tags().stream().map(Format::value).toList());
            boolean scored = !outline.scores().isEmpty();
            chart.line(
                    name,
                    true,
                    along(outline, Outline.Point::regParam),
                    scored
                            ? outline.scores().stream()
                                    .mapToDouble(Outline.Score::mean)
                                    .toArray()
                            : along(outline, Outline.Point::nonzeros));
            List<@Nullable Object> row = outline.summary();
            row.add(scored && outline.scores().get(outline.representative()).best() ? "best" : "");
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
        List<Tally.Sample> samples = result.tally().samples();
        String caption = "Counts among " + Sizes.count(samples.size(), "path") + ", each at its chosen or last point.";
        page.section(
                "Nonzeros by key",
                caption,
                Bars.histogram(
                        samples.stream().mapToDouble(Tally.Sample::nonzeros).toArray(), false));
        page.section(
                "regParam by key",
                caption,
                Bars.histogram(
                        samples.stream().mapToDouble(Tally.Sample::regParam).toArray(), true));
        if (samples.stream().anyMatch(sample -> !Double.isNaN(sample.score()))) {
            page.section(
                    "Cross-validated " + metric + " by key",
                    caption,
                    Bars.histogram(
                            samples.stream().mapToDouble(Tally.Sample::score).toArray(), false));
        }
        page.section(
                "Solver seconds by key",
                caption,
                Bars.histogram(
                        samples.stream().mapToDouble(Tally.Sample::seconds).toArray(), true));
    }

    private void addFailures() {
        List<Tally.Failure> failures = result.tally().failures();
        if (!failures.isEmpty()) {
            page.section(
                    "Fits that are not optimal",
                    failures.size() < result.tally().uncertified()
                            ? "The first " + failures.size() + " of "
                                    + result.tally().uncertified() + "."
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

    private void addCertificates(Showcase showcase) {
        Outline outline = showcase.outline();
        double[] regParams = along(outline, Outline.Point::regParam);
        Chart gaps = chart(outline, "duality gap", Scale.LOG)
                .line(
                        "gap",
                        false,
                        regParams,
                        along(outline, point -> point.outcome().gap()));
        outline.points().stream()
                .filter(point -> point.outcome().status() != Status.OPTIMAL)
                .forEach(point -> gaps.alarm(
                        point.outcome().status().name(),
                        point.regParam(),
                        point.outcome().gap()));
        page.section(
                "Certificates",
                which(showcase)
                        + "Where both infeasibilities are 0, the gap bounds how far a fit's objective is above the optimum. A red dot is a fit that is not optimal.",
                gaps.svg());
        page.section(
                "Solver time along the path",
                which(showcase) + "The first point includes the set-up.",
                chart(outline, "seconds", Scale.LOG)
                        .line(
                                "seconds",
                                false,
                                regParams,
                                along(outline, point -> point.outcome().solveSeconds()))
                        .svg());
        page.section(
                "Each fit",
                which(showcase) + (regParams.length > LISTED_FITS ? "The first " + LISTED_FITS + "." : ""),
                Page.table(
                        List.of("regParam", "nonzeros", "objective", "gap", "status", "epochs", "seconds"),
                        outline.points().stream()
                                .limit(LISTED_FITS)
                                .map(point -> List.of(
                                        point.regParam(),
                                        point.nonzeros(),
                                        Format.precise(point.outcome().objective()),
                                        Format.rough(point.outcome().gap()),
                                        point.outcome().status(),
                                        point.outcome().epochs(),
                                        Format.rough(point.outcome().solveSeconds())))
                                .toList()));
    }
}
