package ordinate.solver.method;

import ordinate.solver.certificate.Certificate;

/** Notices when neither the objective nor the certificate's error has improved for many rounds. */
final class StallDetector {
    private final int patience;
    private double leastError = Double.POSITIVE_INFINITY;
    private double leastObjective = Double.POSITIVE_INFINITY;
    private int idle;

    StallDetector(int patience) {
        this.patience = patience;
    }

    boolean after(Certificate certificate) {
        double objective = certificate.objective();
        boolean better =
                certificate.error() < 0.99 * leastError || objective < leastObjective - 1e-13 * Math.abs(objective);
        if (better) {
            leastError = Math.min(leastError, certificate.error());
            leastObjective = Math.min(leastObjective, objective);
        }
        idle = better ? 0 : idle + 1;
        return idle > patience;
    }
}
