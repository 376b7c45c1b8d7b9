package ordinate.solver.method;

import ordinate.solver.certificate.Certificate;

/** Notices when neither the objective nor the certificate's error has improved for many rounds. */
final class StallDetector {

    /** The error must fall to this share, since noise alone sets new lows now and then. */
    private static final double PROGRESS = 0.99;

    /** A relative decrease of the objective below this is rounding error. */
    private static final double ROUNDING = 1e-13;

    private final int patience;
    private double leastError = Double.POSITIVE_INFINITY;
    private double leastObjective = Double.POSITIVE_INFINITY;
    private int idle;

    StallDetector(int patience) {
        this.patience = patience;
    }

    boolean after(Certificate certificate) {
        double objective = certificate.objective();
        boolean better = certificate.error() < PROGRESS * leastError
                || objective < leastObjective - ROUNDING * Math.abs(objective);
        if (better) {
            leastError = Math.min(leastError, certificate.error());
            leastObjective = Math.min(leastObjective, objective);
        }
        idle = better ? 0 : idle + 1;
        return idle > patience;
    }
}
