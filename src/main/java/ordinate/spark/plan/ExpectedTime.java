package ordinate.spark.plan;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import ordinate.model.loss.CoupledLoss;
import ordinate.solver.Algorithm;

/**
 * The seconds that a job should take under {@code broadcast} and under {@code rows}, to within a small factor. The constants were
 * measured on the tall tables of the benchmarks.
 *
 * @param features those in use
 * @param holdsGram whether the squared loss takes a single pass under {@code rows}
 */
record ExpectedTime(
        List<PathSpec> paths,
        int folds,
        long rows,
        long entries,
        long features,
        long bytes,
        int slots,
        boolean holdsGram) {
    /** Seconds to shuffle one byte of the matrix on one core, and to take it through the driver. */
    private static final double SHUFFLE = 1.6e-8;

    private static final double THROUGH_DRIVER = 8e-9;

    /** Seconds of a Spark job, of one entry and one score in a pass for one fit, and of one variable and one cell of the Hessian in a step. */
    private static final double JOB = 0.05;

    private static final double ENTRY = 3e-9;
    private static final double SCORE = 4e-8;
    private static final double VARIABLE = 2e-7;
    private static final double CELL = 6e-8;

    /** The share of a pass that a fit pays if it has a lane beside others. */
    private static final double LANE = 0.22;

    /** The passes of a fit under {@code rows} from a cold start, with the whole Hessian. */
    private static final double NEWTON_PASSES = 10;

    /** The one pass that sums a Gram matrix costs as much as so many others. */
    private static final double GRAM_PASSES = 4;

    /** Seconds for each cell of a fold's Gram matrix: to send and merge it, and in one fit on it. */
    private static final double GRAM_CELL = 2e-7;

    private static final double GRAM_FIT = 1e-8;

    /** How many times more it takes with a part of the Hessian, with fewer rows than features, and with a kink. */
    private static final double PARTIAL_HESSIAN = 3;

    private static final double WIDE = 10;
    private static final double KINK = 3;

    /** The passes of a fit from an anchor, its share of the anchor's included, and the entries of a column, for each variable, at which they double. */
    private static final double ANCHORED_PASSES = 2;

    private static final double FEW_ENTRIES = 150;

    /** The points that share an anchor, and the jobs of a batch that has anchors. Each of its jobs has two stages. */
    private static final double ANCHOR_POINTS = 5;

    private static final double ANCHORED_JOBS = 35;

    /** How many times longer a loss that compares rows takes under {@code rows}. */
    private static final double RISK_SETS = 8;

    /** The most variables for which the whole Hessian is formed. */
    private static final double NARROW = 1024;

    /** What coordinate descent takes, in shares of the cold passes, from a cold start and at a point of a path. */
    private static final double COLD_DESCENT = 3;

    private static final double WARM_DESCENT = 0.1;

    /** A path that is cut for idle cores gains about this power of their number, and no more than so many times. */
    private static final double CUT_POWER = 0.5;

    private static final double MOST_CUT_GAIN = 3;

    /** The same for a path that pauses for its scores, so that only its next few points can go side by side. */
    private static final double PAUSED_CUT_GAIN = 1.4;

    /** A cross-validated sparse path of many variables overfits, and so stops, after about this share of its grid. */
    private static final double STOPPED_SHARE = 0.5;

    /** The share of the cold passes that a fit of a wide batch takes, from the end of the last batch. */
    private static final double WARM_PASSES = 0.4;

    /** The same with fixed or random effects. All their levels are in play, and a diagonal misses how they are nested in other features. */
    private static final double EFFECTS_PASSES = 2;

    /** Whether there are too few rows for a diagonal to say much about the Hessian. */
    boolean isWide() {
        return features > NARROW && rows < 2 * features;
    }

    boolean prefersRows() {
        return paths.stream().allMatch(path -> path.options().algorithm() == Algorithm.AUTO)
                && byRows() < byBroadcast();
    }

    private double pass(PathSpec path) {
        return path.outputs() * (ENTRY * entries + SCORE * rows);
    }

    private boolean isNarrow(PathSpec path) {
        return features * path.outputs() <= NARROW;
    }

    private double coldPasses(PathSpec path) {
        return NEWTON_PASSES
                * (isNarrow(path) ? 1 : PARTIAL_HESSIAN)
                * (path.spec().loss().isSmooth() ? 1 : KINK);
    }

    private boolean stopsEarly(PathSpec path) {
        return folds > 0 && path.regGrid().stopsEarly() && path.isSparse() && !isNarrow(path);
    }

    private double points(PathSpec path) {
        return Math.ceil((stopsEarly(path) ? STOPPED_SHARE : 1) * path.regGrid().count());
    }

    private double byBroadcast() {
        DoubleSummaryStatistics solves = paths.stream()
                .mapToDouble(path -> pass(path) * coldPasses(path) * (COLD_DESCENT + WARM_DESCENT * (points(path) - 1)))
                .summaryStatistics();
        boolean cuts = paths.stream().anyMatch(path -> path.regGrid().count() > 1);
        double idle = cuts ? Math.max(1, slots / (paths.size() * (folds + 1.0))) : 1;
        double mostGain = paths.stream().anyMatch(this::stopsEarly) ? PAUSED_CUT_GAIN : MOST_CUT_GAIN;
        return bytes * (SHUFFLE / slots + THROUGH_DRIVER)
                + Math.max(
                        solves.getMax() / Math.min(mostGain, Math.pow(idle, CUT_POWER)),
                        solves.getSum() * (folds + 1) / slots);
    }

    /** A loss that compares rows takes three passes where others take one, and more in each. */
    private double byRows() {
        boolean compares = paths.stream().anyMatch(path -> path.spec().loss() instanceof CoupledLoss);
        return compares ? RISK_SETS * bySums() + bytes * SHUFFLE / slots : bySums();
    }

    private double bySums() {
        double fits = paths.stream()
                .mapToDouble(path -> path.regGrid().count() * (folds + 1.0))
                .sum();
        double share = Math.max(LANE, 1 / fits);
        double jobs = 0;
        double work = 0;
        for (PathSpec path : paths) {
            double points = points(path);
            double own = points * (folds + 1);
            double variables = (double) features * path.outputs();
            double step = VARIABLE * variables + CELL * Math.pow(Math.min(variables, NARROW), 2);
            if (holdsGram && path.spec().loss().isQuadratic()) {
                jobs = Math.max(jobs, GRAM_PASSES + (folds > 0 ? 2 : 0));
                // Each fold merges its Gram matrix and walks its path on one core.
                double onGram = variables * variables * (GRAM_CELL * (folds + 1) / paths.size() + GRAM_FIT * own);
                work += GRAM_PASSES * pass(path) / paths.size()
                        + onGram * Math.max(1, slots / (paths.size() * (folds + 1.0)));
            } else if (own > 1 && isNarrow(path) && path.spec().loss().isSmooth()) {
                double perColumn = Math.max(1, (double) entries / features);
                double passes = ANCHORED_PASSES * Math.min(NEWTON_PASSES / 2, 1 + FEW_ENTRIES * variables / perColumn);
                jobs = Math.max(jobs, ANCHORED_JOBS * passes / ANCHORED_PASSES);
                work += (own * passes + NEWTON_PASSES * Math.ceil(points / ANCHOR_POINTS))
                        * (share * pass(path) + step);
            } else {
                double passes = coldPasses(path) * (isWide() ? WIDE : points > 1 ? shareOnPath(path) : 1);
                jobs = Math.max(jobs, passes * Math.ceil(points / ANCHOR_POINTS));
                work += own * passes * (share * pass(path) + VARIABLE * variables * Math.max(1, slots / fits));
            }
        }
        return JOB * jobs + work / slots;
    }

    private static double shareOnPath(PathSpec path) {
        boolean hasEffects = path.spec().terms().featuresByLevel() > 0;
        return hasEffects ? EFFECTS_PASSES : path.spec().loss().isSmooth() ? WARM_PASSES : 1;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "a rough estimate of the solves: %,.1f s under broadcast, %,.1f s under rows",
                byBroadcast(),
                byRows());
    }
}
