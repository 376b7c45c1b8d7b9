package ordinate.spark.plan;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import ordinate.InputException;
import ordinate.linalg.Curves;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.MarginLoss;
import ordinate.model.spec.ModelSpec;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Heap;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Survey;

/** Picks a strategy from the time that each should take, the size of the data and the heaps that the JVMs really have. The manual gives the formulas. */
public final class Sizing {
    /** What a solver keeps for each row of each output, and for each variable. */
    private static final long PER_ROW = 250;

    /** What a loss that compares rows adds to that: its response's columns, and a risk set for each row at the most. */
    private static final long PER_ROW_AT_RISK = 200;

    private static final long PER_POSITION = 12;
    private static final long PER_VARIABLE = 150;

    /** About the most that a solver holds in its Gram matrix, with its factor and its absorbed levels. */
    private static final long GRAM_BYTES = 160 << 20;

    private static final long MOST_ROWS = 100_000_000;

    /** The vectors of the variables' length that a fit under {@code rows} takes where it runs and in a task, copies included. */
    private static final long FIT_VECTORS = 60;

    private static final long TASK_VECTORS = 6;

    /** The dense matrices that its steps take. */
    private static final long FIT_MATRICES = 6;

    /** Those of a task: a triangle each for a sum, its two serialized copies and one row's Hessian. */
    private static final long TASK_MATRICES = 2;

    /** What each JVM keeps under {@code rows} of a column's moments, in a fold's held-out rows and in its training rows. */
    private static final long PER_FOLD_AND_COLUMN = 32;

    /** Under {@code rows} the Hessian is always formed on all the variables of curves, as a diagonal says nothing of ramps. */
    private static final int MOST_CURVE_VARIABLES = 2048;

    /** The most fits that share a pass under {@code rows}. */
    public static final int MOST_FITS = 1024;

    /** The vectors of the variables in play that the driver handles for each such fit in a pass, copies included. */
    private static final long QUERY_VECTORS = 8;

    /** The side of a partial Hessian, at about the most. */
    private static final long PARTIAL_SIDE = 512;

    /**
     * Fits under {@code rows} that run in one place.
     *
     * @param variables those in play of each
     * @param whole whether each may have the whole Hessian
     */
    public record Load(int fits, long variables, boolean whole) implements Serializable {
        private double bytes() {
            double side = whole ? variables : Math.min(variables, PARTIAL_SIDE);
            return Double.BYTES
                    * (fits * (FIT_VECTORS * (double) variables + side * side) + FIT_MATRICES * side * side);
        }
    }

    /** The strategy, and why. */
    public record Choice(Strategy strategy, String reason) {}

    private final Survey survey;
    private final Data.Description data;
    private final List<PathSpec> paths;
    private final boolean local;
    private final long driverRoom;
    private final long executorRoom;
    private final int tasks;
    private final int folds;
    private final int slots;

    public Sizing(Cluster cluster, Data source, List<PathSpec> paths, int folds) {
        survey = source.survey();
        data = source.description();
        this.paths = paths;
        this.folds = folds;
        slots = cluster.slots();
        local = cluster.context().isLocal();
        driverRoom = Heap.room();
        executorRoom = Heap.room(survey.executorHeap);
        int cores = local
                ? cluster.slots()
                : cluster.context()
                        .getConf()
                        .getInt("spark.executor.cores", Math.min(survey.processors, cluster.slots()));
        tasks = Math.max(1, cores);
    }

    public Choice choose(Strategy wanted) {
        if (wanted != Strategy.AUTO) {
            obstacle(wanted).ifPresent(reason -> {
                throw new InputException("the strategy " + name(wanted) + " cannot serve this job: " + reason);
            });
            return new Choice(wanted, "as asked");
        }
        Optional<String> tooLarge = obstacle(Strategy.BROADCAST);
        Optional<String> noRows = obstacle(Strategy.ROWS);
        Optional<String> noColumns = paths.stream().allMatch(PathSpec::isSparse)
                ? obstacle(Strategy.COLUMNS)
                : Optional.of("it needs an L1 penalty without total variation, so that few features are in play");
        ExpectedTime time = new ExpectedTime(
                paths, folds, data.rows(), survey.entries, columnsInUse(), matrixBytes(), slots, holdsGram());
        if (tooLarge.isEmpty()) {
            String fits = "the matrix takes " + Sizes.of(matrixBytes()) + " and fits every JVM";
            if (noRows.isPresent()) {
                return new Choice(Strategy.BROADCAST, fits);
            }
            return time.prefersRows()
                    ? new Choice(
                            Strategy.ROWS,
                            "passes on " + Sizes.count(slots, "core") + " should be the faster way (" + time + ")")
                    : new Choice(
                            Strategy.BROADCAST,
                            fits + ", and passes over the rows would gain little or nothing (" + time + ")");
        }
        if (noRows.isEmpty() || noColumns.isEmpty()) {
            boolean byRows = noRows.isEmpty() && (noColumns.isPresent() || !time.isWide());
            return new Choice(
                    byRows ? Strategy.ROWS : Strategy.COLUMNS,
                    "the matrix is too large to broadcast: " + tooLarge.get());
        }
        throw new InputException("no strategy can serve this job. broadcast: " + tooLarge.get() + ". rows: "
                + noRows.get() + ". columns: " + noColumns.get());
    }

    public static String name(Strategy strategy) {
        return strategy.name().toLowerCase(Locale.ROOT);
    }

    private Optional<String> obstacle(Strategy strategy) {
        if (strategy == Strategy.ROWS) {
            return rowsObstacle();
        }
        if (data.rows() * outputs() > MOST_ROWS) {
            return Optional.of(
                    "it takes up to " + MOST_ROWS + " rows times classes, and there are " + data.rows() * outputs());
        }
        long running = Math.min(tasks, (long) paths.size() * (folds + 1));
        return shortage(
                sharedBytes(strategy), sharedBytes(strategy) + transposeBytes() + running * solveBytes(strategy));
    }

    /** Spark keeps the serialized pieces of a broadcast beside the value, and gathered columns are copied once more. */
    private long sharedBytes(Strategy strategy) {
        int copies = strategy == Strategy.BROADCAST ? 2 : paths.stream().allMatch(PathSpec::isSparse) ? 0 : 3;
        return copies * matrixBytes() + 2 * observationBytes();
    }

    private long transposeBytes() {
        boolean transposes = paths.stream()
                .anyMatch(
                        path -> path.spec().penalty().mix() == 0 && path.spec().loss() instanceof MarginLoss);
        return transposes ? survey.bytes : 0;
    }

    private long solveBytes(Strategy strategy) {
        long variables = strategy == Strategy.BROADCAST ? columnsInUse() * outputs() : 0;
        // A row has a position on each term that is a curve.
        long positions = curves().list().stream()
                .mapToInt(curve -> paths.get(0).spec().terms().placeOf(curve.first()))
                .distinct()
                .count();
        long perRow = PER_ROW + PER_POSITION * positions + (hasRiskSets() ? PER_ROW_AT_RISK : 0);
        return perRow * data.rows() * outputs() + PER_VARIABLE * variables;
    }

    /** The solves under {@code broadcast} that the cluster has cores and memory for at a time. */
    public int concurrentSolves() {
        long each =
                (executorRoom - sharedBytes(Strategy.BROADCAST) - transposeBytes()) / solveBytes(Strategy.BROADCAST);
        return (int) Math.min(slots, Math.max(1, slots / tasks) * Math.max(1, each));
    }

    /**
     * Whether every path and fold can keep its solver between rounds under {@code broadcast}. That takes a single JVM: on a cluster the next
     * round may run elsewhere, and the last digits of a fit would depend on where.
     */
    public boolean keepsSolvers() {
        double each = solveBytes(Strategy.BROADCAST) + transposeBytes() + GRAM_BYTES;
        return local && sharedBytes(Strategy.BROADCAST) + each * paths.size() * (folds + 1) <= executorRoom;
    }

    private boolean hasRiskSets() {
        return paths.stream().anyMatch(path -> path.spec().loss() instanceof CoupledLoss);
    }

    private Optional<String> rowsObstacle() {
        if (hasRiskSets() && data.labels().size() > 1) {
            return Optional.of("it sorts the rows by their times, so it takes one label column at a time");
        }
        if ((long) curves().size() * outputs() > MOST_CURVE_VARIABLES) {
            return Optional.of(
                    "it takes curves of up to " + MOST_CURVE_VARIABLES + " coefficients in all, and these have "
                            + (long) curves().size() * outputs() + "; lower maxKnots");
        }
        long vector = Double.BYTES * leastVariables();
        // The Hessian of the intercepts is always formed.
        long matrix = (long) Double.BYTES * outputs() * outputs();
        long statistics = PER_FOLD_AND_COLUMN * folds * columnsInUse();
        return shortage(
                statistics + FIT_VECTORS * vector + FIT_MATRICES * matrix,
                statistics + (TASK_VECTORS * vector + TASK_MATRICES * matrix) * tasks);
    }

    /** The variables of a fit under {@code rows}. Empty features count only where something ties them to others. */
    private long leastVariables() {
        boolean allInPlay = paths.stream().map(PathSpec::spec).anyMatch(ModelSpec::movesEmptyFeatures);
        return (allInPlay ? data.features() : columnsInUse()) * outputs();
    }

    /** Whether the Gram matrices of all folds fit, with which the squared loss needs one pass under {@code rows}. */
    public boolean holdsGram() {
        long gram = Double.BYTES * columnsInUse() * columnsInUse();
        return columnsInUse() <= Survey.LISTED_FEATURES
                && shortage((2L * folds + 4) * gram, gram * tasks * (folds / 2 + 6))
                        .isEmpty();
    }

    /** The share of the room for fits that these take, if they run on the driver. */
    public double shareOfDriver(Load load) {
        return Math.max(load.bytes() / (driverRoom / 2.0), (double) load.fits / MOST_FITS);
    }

    /** The same if they run on the executors, and the driver only hands on their queries. */
    public double shareOfCluster(Load load) {
        double executors = Math.max(1, slots / tasks);
        double queries = (double) Double.BYTES * QUERY_VECTORS * load.fits * load.variables;
        return Math.max(
                Math.max(
                        load.bytes() / (executors * executorRoom / 3),
                        queries / (Math.min(driverRoom, executorRoom) / 4.0)),
                (double) load.fits / MOST_FITS);
    }

    private Optional<String> shortage(long driver, long executor) {
        if (executor > executorRoom) {
            return Optional.of(advice(
                    local ? "the JVM" : "each executor",
                    executor,
                    executorRoom,
                    local ? "spark.driver.memory" : "spark.executor.memory"));
        }
        return driver > driverRoom
                ? Optional.of(advice("the driver", driver, driverRoom, "spark.driver.memory"))
                : Optional.empty();
    }

    private static String advice(String who, long needed, long room, String setting) {
        long heap = Heap.withRoomFor(needed);
        return who + " would need " + Sizes.of(needed) + " but has room for " + Sizes.of(room) + " (" + setting + "="
                + ((heap >> 20) + 1) + "m would do)";
    }

    /** The curves of the data's features. */
    public Curves curves() {
        return paths.get(0).spec().terms().curves();
    }

    private int outputs() {
        return paths.stream().mapToInt(PathSpec::outputs).max().orElse(1);
    }

    /** An upper bound, where they are too many to have been listed. */
    public long columnsInUse() {
        return survey.features.size() <= Survey.LISTED_FEATURES
                ? survey.features.size()
                : Math.min(data.features(), survey.entries);
    }

    private long matrixBytes() {
        return survey.bytes + 16 * columnsInUse();
    }

    private long observationBytes() {
        return 8 * data.rows() * (data.labels().size() + 2);
    }

    /** What the columns that the columns strategy gathers may take. */
    public long gatherBudget() {
        return (Math.min(driverRoom, executorRoom) - 2 * observationBytes()) / 3;
    }

    /** What the sums of one pass of the rows strategy may take in each task. */
    public long passBudget() {
        return Math.min(256L << 20, Math.min(driverRoom / 8, executorRoom / (4L * tasks)));
    }
}
