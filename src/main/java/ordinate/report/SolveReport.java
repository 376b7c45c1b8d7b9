package ordinate.report;

import java.util.Comparator;
import java.util.List;
import ordinate.solver.Outcome;
import ordinate.spark.run.Solves;

/** The report of {@code solve}. */
public final class SolveReport {
    private static final int LISTED = 500;
    private static final int SLOWEST = 16;

    /** A gap of 0 has no place on a logarithmic axis. */
    private static final double LEAST_GAP = 1e-16;

    private SolveReport() {}

    public static String html(RunFacts facts, List<Solves.Summary> summaries) {
        double seconds = summaries.stream()
                .mapToDouble(summary -> summary.outcome().solveSeconds())
                .sum();
        Page page = new Page(
                facts,
                List.of(
                        Format.statuses(Solves.statuses(summaries), "problem"),
                        Format.seconds(seconds) + " of solver time"));
        List<Solves.Summary> slowest = summaries.stream()
                .sorted(Comparator.comparingDouble(summary -> -summary.outcome().solveSeconds()))
                .toList();
        Chart chart = new Chart("epochs + 1", Chart.Scale.LOG, "gap / (1 + |objective|)", Chart.Scale.LOG);
        slowest.stream()
                .filter(summary -> !summary.trace().isEmpty())
                .forEach(summary -> chart.line(
                        summary.name(),
                        true,
                        summary.trace().stream()
                                .mapToDouble(step -> step.epochs() + 1.0)
                                .toArray(),
                        summary.trace().stream()
                                .mapToDouble(step -> Math.max(LEAST_GAP, step.relativeGap()))
                                .toArray()));
        page.section(
                "Convergence",
                "The gap at each certificate"
                        + (summaries.size() > Solves.TRACED ? ", for the first " + Solves.TRACED + " problems" : "")
                        + ". The slowest are named.",
                chart.svg());
        page.section(
                "The slowest solves",
                "Seconds.",
                Bars.svg(
                        slowest.stream()
                                .limit(SLOWEST)
                                .map(Solves.Summary::name)
                                .toList(),
                        slowest.stream()
                                .limit(SLOWEST)
                                .mapToDouble(summary -> summary.outcome().solveSeconds())
                                .toArray()));
        page.section(
                "Each problem",
                "Those that are not optimal come first."
                        + (summaries.size() > LISTED ? " The first " + LISTED + " are shown." : ""),
                Page.table(
                        List.of(
                                "name",
                                "status",
                                "objective",
                                "gap",
                                "primal infeasibility",
                                "dual infeasibility",
                                "variables",
                                "algorithm",
                                "epochs",
                                "seconds",
                                "message"),
                        summaries.stream()
                                .sorted(Comparator.comparing(
                                        summary -> summary.outcome().status().isOptimal()))
                                .limit(LISTED)
                                .map(SolveReport::row)
                                .toList()));
        return page.finish();
    }

    private static List<Object> row(Solves.Summary summary) {
        Outcome outcome = summary.outcome();
        return List.of(
                summary.name(),
                outcome.status(),
                Format.precise(outcome.objective()),
                Format.rough(outcome.gap()),
                Format.rough(outcome.primalInfeasibility()),
                Format.rough(outcome.dualInfeasibility()),
                summary.variables(),
                summary.algorithm(),
                outcome.epochs(),
                Format.rough(outcome.solveSeconds()),
                outcome.message());
    }
}
