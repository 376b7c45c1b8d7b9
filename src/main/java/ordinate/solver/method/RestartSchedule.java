package ordinate.solver.method;

import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Restart;
import ordinate.solver.Sampling;

/** Says, once in every period, whether to restart. The adaptive rule and its constants are those of PDLP. */
final class RestartSchedule {

    /** Sufficient decay: restart once the error is below this fraction of its value at the last restart. */
    private static final double SUFFICIENT = 0.2;

    /** Necessary decay: below this fraction, restart as soon as the error rises. */
    private static final double NECESSARY = 0.8;

    /** Artificial restart: once the epochs since the last restart are this fraction of all epochs. */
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

    /** Records the error at the restart point, measured with the new step sizes. */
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
