package ordinate.solver;

import java.io.Serializable;
import java.util.function.Consumer;
import ordinate.InputException;

/** The settings of a solve. Options are immutable: each setter returns a changed copy. */
public final class Options implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The relative tolerance, unless one is set. */
    public static final double DEFAULT_TOL = 1e-6;

    /** The limit on epochs, unless it or a limit on time is set. */
    public static final int DEFAULT_MAX_ITER = 1_000_000;

    private static final int DEFAULT_RESTART_PERIOD = 10;

    private double tol = DEFAULT_TOL;
    private long maxIter = -1;
    private double maxSeconds = Double.POSITIVE_INFINITY;
    private Algorithm algorithm = Algorithm.AUTO;
    private Sampling sampling = Sampling.AUTO;
    private boolean screening = true;
    private Restart restart = Restart.ADAPTIVE;
    private int restartPeriod = DEFAULT_RESTART_PERIOD;
    private long seed;

    private Options() {}

    public static Options defaults() {
        return new Options();
    }

    /** The relative tolerance of the certificate. */
    public Options tol(double tol) {
        require(tol > 0 && tol < 1, "tol", "between 0 and 1", tol);
        return with(options -> options.tol = tol);
    }

    public double tol() {
        return tol;
    }

    /** The most epochs of one solve. An epoch is one pass over the blocks that are in play. */
    public Options maxIter(long epochs) {
        require(epochs >= 0, "maxIter", "at least 0", epochs);
        return with(options -> options.maxIter = epochs);
    }

    /** The limit on epochs in force. */
    public long maxIter() {
        return maxIter >= 0 ? maxIter : Double.isFinite(maxSeconds) ? Long.MAX_VALUE : DEFAULT_MAX_ITER;
    }

    /** The most seconds of one solve. It lifts the default limit on epochs. */
    public Options maxSeconds(double seconds) {
        require(seconds > 0, "maxSeconds", "positive", seconds);
        return with(options -> options.maxSeconds = seconds);
    }

    public double maxSeconds() {
        return maxSeconds;
    }

    public Options algorithm(Algorithm algorithm) {
        return with(options -> options.algorithm = algorithm);
    }

    public Options sampling(Sampling sampling) {
        return with(options -> options.sampling = sampling);
    }

    /** Whether to set blocks aside: by working sets under {@code AUTO}, by Gap Safe screening under the others. */
    public Options screening(boolean screening) {
        return with(options -> options.screening = screening);
    }

    /** The restarts of {@code PD_CD} and {@code SMART_CD}, and the epochs between two of their certificates. */
    public Options restart(Restart restart, int periodEpochs) {
        require(periodEpochs > 0, "the restart period", "positive", periodEpochs);
        return with(options -> {
            options.restart = restart;
            options.restartPeriod = periodEpochs;
        });
    }

    /** The seed of the sampling. */
    public Options seed(long seed) {
        return with(options -> options.seed = seed);
    }

    /** Internal. */
    public Algorithm algorithm() {
        return algorithm;
    }

    /** Internal. */
    public Sampling sampling() {
        return sampling;
    }

    /** Internal. */
    public boolean screening() {
        return screening;
    }

    /** Internal. */
    public Restart restart() {
        return restart;
    }

    /** Internal. */
    public int restartPeriod() {
        return restartPeriod;
    }

    /** Internal. */
    public long seed() {
        return seed;
    }

    private static void require(boolean valid, String name, String rule, Object value) {
        if (!valid) {
            throw new InputException(name + " must be " + rule + ", not " + value);
        }
    }

    private Options with(Consumer<Options> change) {
        Options copy = new Options();
        copy.tol = tol;
        copy.maxIter = maxIter;
        copy.maxSeconds = maxSeconds;
        copy.algorithm = algorithm;
        copy.sampling = sampling;
        copy.screening = screening;
        copy.restart = restart;
        copy.restartPeriod = restartPeriod;
        copy.seed = seed;
        change.accept(copy);
        return copy;
    }
}
