package ordinate.spark.plan;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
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

    /** Seconds of a Spark job, of one entry and one score in a pass, and of one variable on the driver. */
    private static final double JOB = 0.05;

    private static final double ENTRY = 3e-9;
    private static final double SCORE = 4e-8;
    private static final double VARIABLE = 2e-7;

    /** The passes of a fit under {@code rows} from a cold start, with the whole Hessian; a point of a path takes half. */
    private static final double NEWTON_PASSES = 10;

    /** The one pass that sums a Gram matrix costs as much as so many others. */
    private static final double GRAM_PASSES = 4;

    /** How many times more it takes with a part of the Hessian, with fewer rows than features, and with a kink. */
    private static final double PARTIAL_HESSIAN = 3;

    private static final double WIDE = 10;
    private static final double KINK = 3;

    /** The most variables for which the whole Hessian is formed. */
    private static final double NARROW = 1024;

    /** What coordinate descent takes, in such passes, from a cold start and at a point of a path. */
    private static final double COLD_DESCENT = 3;

    private static final double WARM_DESCENT = 0.5;

    /** {@code rows} must win by this factor, and with folds by these seconds too, as only {@code broadcast} has exact AUCs and balanced folds. */
    private static final double MARGIN = 1.3;

    private static final double MARGIN_SECONDS = 0.5;

    /** Whether there are too few rows for a diagonal to say much about the Hessian. */
    boolean isWide() {
        return features > NARROW && rows < 2 * features;
    }

    boolean prefersRows() {
        return paths.stream().allMatch(path -> path.options().algorithm() == Algorithm.AUTO)
                && MARGIN * byRows() + (folds > 0 ? MARGIN_SECONDS : 0) < byBroadcast();
    }

    private double pass(PathSpec path) {
        return path.outputs() * (ENTRY * entries + SCORE * rows);
    }

    private double coldPasses(PathSpec path) {
        boolean narrow = features * path.outputs() <= NARROW;
        return NEWTON_PASSES
                * (narrow ? 1 : PARTIAL_HESSIAN)
                * (path.spec().loss().isSmooth() ? 1 : KINK);
    }

    private double byBroadcast() {
        DoubleSummaryStatistics solves = paths.stream()
                .mapToDouble(path -> pass(path)
                        * coldPasses(path)
                        * (COLD_DESCENT + WARM_DESCENT * (path.regGrid().count() - 1)))
                .summaryStatistics();
        return bytes * (SHUFFLE / slots + THROUGH_DRIVER)
                + Math.max(solves.getMax(), solves.getSum() * (folds + 1) / slots);
    }

    private double byRows() {
        double jobs = 0;
        double work = 0;
        for (PathSpec path : paths) {
            double passes = holdsGram && path.spec().loss().isQuadratic()
                    ? GRAM_PASSES
                    : coldPasses(path)
                            * (isWide() ? WIDE : 1)
                            * 0.5
                            * (1 + path.regGrid().count());
            jobs = Math.max(jobs, passes);
            work += passes * (folds + 1) * (pass(path) / slots + VARIABLE * features * path.outputs());
        }
        return JOB * jobs + work;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "expected: %,.1f s under broadcast, %,.1f s under rows", byBroadcast(), byRows());
    }
}
