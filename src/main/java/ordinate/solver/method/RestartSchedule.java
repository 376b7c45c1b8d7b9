package ordinate.solver.method;

import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Restart;
import ordinate.solver.Sampling;

/** Says, once in every period, whether to restart. The adaptive rule and its constants are those of PDLP. */
final class RestartSchedule {

    /** A fall of the error to this share is reason enough. */
    private static final double SUFFICIENT = 0.2;

    /** A fall to this share is, once the error turns upward. */
    private static final double NECESSARY = 0.8;

    /** No stretch without a restart takes more of the epochs so far. */
    private static final double LONGEST_SHARE = 0.36;

    /** With h, the epochs between two certificates grow to this share of those since the restart, so that certificates cost little. */
    private static final double PERIOD_SHARE = 0.02;

    private final Restart kind;
    private final int period;
    private final boolean grows;

    /** Momentum in a cyclic order has no guarantee and can diverge, so it is dropped whenever the error rises. */
    private final boolean mayDiverge;

    private long epochs;
    private long sinceRestart;
    private long restarts;
    private double errorAtRestart;
    private double lastError;

    RestartSchedule(Options options, boolean hasH, double error) {
        kind = options.restart();
        period = options.restartPeriod();
        mayDiverge = options.algorithm() == Algorithm.SMART_CD && options.sampling() == Sampling.CYCLIC;
        grows = hasH && kind == Restart.ADAPTIVE && !mayDiverge;
        restartedAt(error);
    }

    /** The epochs until the next certificate. */
    int nextEpochs() {
        return grows ? (int) Math.max(period, PERIOD_SHARE * sinceRestart) : period;
    }

    /** Takes the error of the point from which a restart goes on, in the norm that then holds. */
    void restartedAt(double error) {
        errorAtRestart = error;
        lastError = error;
    }

    /** To be called after {@link #nextEpochs} more epochs. */
    boolean isDue(double error) {
        epochs += nextEpochs();
        sinceRestart += nextEpochs();
        boolean due =
                switch (kind) {
                    case FIXED -> true;
                    case VARIABLE -> sinceRestart >= period * Math.max(1, Long.lowestOneBit(restarts));
                    case ADAPTIVE ->
                        error <= SUFFICIENT * errorAtRestart
                                || ((mayDiverge || error <= NECESSARY * errorAtRestart) && error > lastError)
                                || sinceRestart >= LONGEST_SHARE * epochs;
                };
        lastError = error;
        if (due) {
            errorAtRestart = error;
            sinceRestart = 0;
            restarts++;
        }
        return due;
    }
}
