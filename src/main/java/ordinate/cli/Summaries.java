package ordinate.cli;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.model.loss.Loss;
import ordinate.model.path.PathSummary;
import ordinate.report.Format;
import ordinate.report.ModelFacts;
import ordinate.solver.Outcome;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.result.CoefficientTraces;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Result;
import ordinate.spark.result.VarianceComponent;
import ordinate.spark.run.Solves;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** What the commands print: a table short enough to read, and one line on the certificates. */
final class Summaries {
    private static final int POINTS = 12;
    private static final int PATHS = 20;
    private static final int PROBLEMS = 100;

    private Summaries() {}

    /** The squared loss is easily taken for the mean squared error. */
    private static String meaningOfLoss(Result result, String metric, double score) {
        if (!metric.equals("loss")) {
            return "";
        }
        Loss loss = PathInfo.of(result.models().schema())
                .lossOf(result.models().head(1).get(0));
        return loss.isQuadratic()
                ? " (half the mean squared error; RMSE " + Format.value(Math.sqrt(2 * score)) + ")"
                : "";
    }

    static String ofFit(Result result, ModelFacts model, String metric) {
        int base = PathInfo.of(result.path().schema()).indexBase();
        StringBuilder text = new StringBuilder(
                Format.shape(result.data()) + (base >= 0 ? "; feature indices start at " + base : "") + "\n\n");
        boolean tuned = !result.scores().head(1).isEmpty();
        if (result.summary().paths() > 1) {
            text.append(paths(result, tuned, metric));
            text.append(
                    result.summary().paths() > PATHS
                            ? "... and " + Sizes.count(result.summary().paths() - PATHS, "more path") + "\n"
                            : "");
        } else if (result.traces() != null) {
            text.append(points(result.traces().pathSummary(), tuned, metric));
        }
        CoefficientTraces traces = result.traces();
        if (tuned && traces != null && result.data().labels().size() == 1 && !result.isKeyed()) {
            PathSummary.Point point = traces.pathSummary().points().get(traces.chosen());
            String tags = Format.tags(result.tags(), traces.pathSummary().tags());
            text.append("\nChosen: ")
                    .append(tags.isEmpty() ? "" : tags + ", ")
                    .append("regParam ")
                    .append(Format.value(point.regParam()))
                    .append(", ")
                    .append(Sizes.count(point.nonzeros(), "nonzero"))
                    .append(", ")
                    .append(metric)
                    .append(' ')
                    .append(Format.value(
                            traces.pathSummary().scores().get(traces.chosen()).mean()))
                    .append(meaningOfLoss(
                            result,
                            metric,
                            traces.pathSummary().scores().get(traces.chosen()).mean()))
                    .append('\n');
        }
        if (!model.largest().isEmpty()) {
            TextTable largest = new TextTable(model.columns());
            model.cells().forEach(largest::add);
            text.append("\nIts largest coefficients:\n\n").append(largest);
        }
        if (!model.curves().isEmpty()) {
            text.append("\nIts curves, whose values are in effects: ")
                    .append(String.join(", ", model.curves()))
                    .append('\n');
        }
        if (tuned && result.data().labels().size() == 1 && !result.isKeyed()) {
            text.append(variances(result.models().head(1).get(0)));
        }
        return text + "\n" + Format.statuses(result.summary()) + "; "
                + Format.seconds(result.summary().seconds()) + " in the solver\n";
    }

    private static String variances(Row model) {
        List<Row> components = VarianceComponent.rowsOf(model);
        TextTable table = new TextTable(List.of("term", "variance", "levels"));
        components.forEach(row -> table.add(List.of(row.get(0), row.get(1), row.isNullAt(2) ? "" : row.get(2))));
        return components.isEmpty() ? "" : "\nIts random effects:\n\n" + table;
    }

    /** Evenly spaced points, and those that were chosen. */
    private static TextTable points(PathSummary pathSummary, boolean tuned, String metric) {
        TextTable table = new TextTable(
                tuned
                        ? List.of("regParam", "nonzeros", metric, "standardError", "status", "")
                        : List.of("regParam", "nonzeros", "objective", "gap", "status"));
        int count = pathSummary.points().size();
        IntStream spaced = IntStream.range(0, Math.min(count, POINTS))
                .map(k -> count <= POINTS ? k : (int) Math.round(k * (count - 1.0) / (POINTS - 1)));
        IntStream.concat(spaced, IntStream.of(pathSummary.chosen(false), pathSummary.chosen(true)))
                .filter(k -> k >= 0)
                .distinct()
                .sorted()
                .forEach(k -> {
                    PathSummary.Point point = pathSummary.points().get(k);
                    Outcome outcome = point.outcome();
                    PathSummary.Score score = tuned ? pathSummary.scores().get(k) : null;
                    table.add(
                            score == null
                                    ? List.of(
                                            point.regParam(),
                                            point.nonzeros(),
                                            outcome.objective(),
                                            Format.rough(outcome.gap()),
                                            outcome.status())
                                    : List.of(
                                            point.regParam(),
                                            point.nonzeros(),
                                            score.mean(),
                                            score.standardError(),
                                            outcome.status().isOptimal() ? score.status() : outcome.status(),
                                            Format.choices(score)));
                });
        return table;
    }

    private static TextTable paths(Result result, boolean tuned, String metric) {
        TextTable table = new TextTable(Stream.concat(
                        result.tags().stream(),
                        Stream.of(
                                tuned ? "best regParam" : "last regParam",
                                "nonzeros",
                                tuned ? metric : "objective",
                                "status"))
                .toList());
        for (PathSummary pathSummary :
                result.summary().pathSummaries().stream().limit(PATHS).toList()) {
            table.add(pathSummary.summary());
        }
        return table;
    }

    static String ofSolves(List<Solves.Summary> summaries) {
        TextTable table =
                new TextTable(List.of("name", "status", "objective", "gap", "algorithm", "epochs", "seconds"));
        summaries.stream().limit(PROBLEMS).forEach(summary -> {
            Outcome outcome = summary.outcome();
            table.add(List.of(
                    summary.name(),
                    outcome.status(),
                    Format.precise(outcome.objective()),
                    Format.rough(outcome.gap()),
                    summary.algorithm(),
                    outcome.epochs(),
                    outcome.solveSeconds()));
        });
        StringBuilder text = new StringBuilder(table.toString())
                .append(summaries.size() > PROBLEMS ? "... and " + (summaries.size() - PROBLEMS) + " more\n" : "");
        summaries.stream()
                .filter(summary -> !summary.outcome().message().isEmpty())
                .limit(PATHS)
                .forEach(summary -> text.append(TextTable.printable(
                                summary.name() + ": " + summary.outcome().message()))
                        .append('\n'));
        return text + "\n" + Format.statuses(Solves.statuses(summaries), "problem") + "\n";
    }

    static String ofRows(StructType schema, List<Row> rows) {
        TextTable table = new TextTable(Arrays.asList(schema.fieldNames()));
        rows.forEach(row ->
                table.add(IntStream.range(0, row.length()).mapToObj(row::get).toList()));
        return "The first " + Sizes.count(rows.size(), "prediction") + ":\n\n" + table;
    }
}
