package ordinate.spark.run;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import ordinate.InputException;
import ordinate.format.Program;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Solution;
import ordinate.solver.Solver;
import ordinate.solver.Status;
import ordinate.solver.certificate.Outcomes;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.cluster.Table;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Solves general problems, one task each, and makes the {@code solutions} table. */
public record Solves(Table table, List<Solves.Summary> summaries) {
    private static final StructType SCHEMA = Tables.withOutcome(new StructType()
            .add("name", DataTypes.StringType)
            .add("algorithm", DataTypes.StringType)
            .add("x", DataTypes.createArrayType(DataTypes.DoubleType, false))
            .add("y", DataTypes.createArrayType(DataTypes.DoubleType, false)));

    /** The convergence of this many problems is kept for the report. */
    public static final int TRACED = 48;

    /** One certificate on the way: its gap relative to 1 + |objective|. */
    public record Step(long epochs, double relativeGap) implements Serializable {}

    /** A solution without its vectors. */
    public record Summary(String name, String algorithm, int variables, int duals, Outcome outcome, List<Step> trace)
            implements Serializable {}

    private record Solved(Summary summary, Row row) implements Serializable {}

    /**
     * Solves the named problems.
     *
     * @param programs builds problem k inside its task
     */
    public static Solves run(
            Cluster cluster, List<String> names, FallibleRdd.Task<Integer, Program> programs, Options options) {
        if (names.isEmpty()) {
            return new Solves(Table.of(cluster.spark(), SCHEMA, List.of()), List.of());
        }
        List<String> own = new ArrayList<>(names);
        FallibleRdd<Solved> solved = cluster.cache(cluster.tasks(
                own.size(), own.size(), k -> solve(own.get(k), () -> programs.apply(k), options, k < TRACED)));
        List<Summary> summaries = cluster.stage(
                "solve",
                "solving " + Sizes.count(own.size(), "problem"),
                () -> solved.map(Solved::summary).collect());
        long[] bytes = summaries.stream()
                .mapToLong(summary -> 500 + 8L * summary.variables() + 8L * summary.duals())
                .toArray();
        Table table = cluster.stage(
                "collect",
                "collecting the results",
                () -> Table.keep(cluster, SCHEMA, solved.map(one -> new Table.Rows(0, List.of(one.row()))), bytes));
        return new Solves(table, summaries);
    }

    private static Solved solve(String name, Supplier<Program> builder, Options options, boolean traced) {
        Trace trace = new Trace();
        try {
            Program program = builder.get();
            Solution solution = new Solver(program.problem(), options, trace).solve();
            Outcome raw = solution.outcome();
            Meters.count(raw);
            Outcome outcome = program.objectiveSign() < 0 ? Outcomes.negated(raw) : raw;
            double[] x = solution.x();
            double[] y = program.y(solution.y());
            trace.steps.add(new Step(raw.epochs(), raw.gap() / (1 + Math.abs(raw.objective()))));
            return new Solved(
                    new Summary(
                            name, solution.algorithm(), x.length, y.length, outcome, traced ? trace.steps : List.of()),
                    Tables.row(SCHEMA, Arrays.asList(name, solution.algorithm(), x, y), outcome));
        } catch (InputException e) {
            Outcome outcome = Outcome.failure(Status.INVALID_INPUT, String.valueOf(e.getMessage()));
            return new Solved(
                    new Summary(name, "", 0, 0, outcome, List.of()),
                    Tables.row(SCHEMA, Arrays.asList(name, null, null, null), outcome));
        }
    }

    /** The number of problems with each status. */
    public static Map<Status, Long> statuses(List<Summary> summaries) {
        return summaries.stream()
                .collect(Collectors.groupingBy(
                        summary -> summary.outcome().status(), TreeMap::new, Collectors.counting()));
    }

    /** The number of problems that ended in another way than {@code OPTIMAL}. */
    public long uncertified() {
        return summaries.stream()
                .filter(summary -> !summary.outcome().status().isOptimal())
                .count();
    }

    /** Keeps certificates at epochs that grow geometrically, so a long solve leaves a few hundred. */
    private static final class Trace implements Monitor {
        private static final double SPACING = 1.08;

        final List<Step> steps = new ArrayList<>();

        @Override
        public void progress(long epochs, double objective, double gap) {
            if (steps.isEmpty()
                    || epochs > SPACING * steps.get(steps.size() - 1).epochs()) {
                steps.add(new Step(epochs, gap / (1 + Math.abs(objective))));
            }
        }

        @Override
        public boolean cancelled() {
            Cancellation.check();
            return false;
        }
    }
}
