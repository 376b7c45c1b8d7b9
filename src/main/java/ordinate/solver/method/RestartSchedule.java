package ordinate.solver.method;

import ordinate.solver.Restart;

/** Says, once in every period, whether to restart. The adaptive rule and its constants are those of PDLP. */
final class RestartSchedule {

    /** A fall of the error to this share is reason enough. */
    private static final double SUFFICIENT = 0.2;

    /** A fall to this share is, once the error turns upward. */
    private static final double NECESSARY = 0.8;

    /** No stretch without a restart takes more of the periods so far. */
    private static final double LONGEST_SHARE = 0.36;

    private final Restart kind;
    private long periods;
    private long sinceRestart;
    private long restarts;
    private double errorAtRestart;
    private double lastError;

    RestartSchedule(Restart kind, double error) {
        this.kind = kind;
        errorAtRestart = error;
        lastError = error;
    }

    boolean isDue(double error) {
        periods++;
        sinceRestart++;
        boolean due =
                switch (kind) {
                    case FIXED -> true;
                    case VARIABLE -> sinceRestart >= Math.max(1, Long.lowestOneBit(restarts));
                    case ADAPTIVE ->
                        error <= SUFFICIENT * errorAtRestart
                                || (error <= NECESSARY * errorAtRestart && error > lastError)
                                || sinceRestart >= LONGEST_SHARE * periods;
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
