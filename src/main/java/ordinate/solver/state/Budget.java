package ordinate.solver.state;

import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Status;
import ordinate.solver.certificate.Certificate;

/** Counts the epochs, time and work of a solve against its limits, and notices cancellation. */
public final class Budget {
    private final Options options;
    private final Monitor monitor;
    private long started = System.nanoTime();
    private long epochs;
    private double work;
    private double workLimit = Double.POSITIVE_INFINITY;
    private BooleanSupplier pause = () -> false;

    public Budget(Options options, Monitor monitor) {
        this.options = options;
        this.monitor = monitor;
    }

    /** Starts a solve's counts at the epochs and seconds that an earlier attempt has used. */
    public void restart(long usedEpochs, double usedSeconds) {
        started = System.nanoTime() - (long) (usedSeconds * 1e9);
        epochs = usedEpochs;
    }

    /** Has methods stop early once this holds, so that another can take a turn. */
    public void pauseWhen(BooleanSupplier condition) {
        pause = condition;
    }

    /** Adds a limit on the {@link #work}. */
    public void limitWork(double limit) {
        workLimit = limit;
    }

    public double maxSeconds() {
        return options.maxSeconds();
    }

    /** A monitor that passes on this solve's cancellation, and reports no progress. */
    public Monitor cancellation() {
        return new Monitor() {
            @Override
            public boolean cancelled() {
                return monitor.cancelled();
            }
        };
    }

    public void countEpoch() {
        epochs++;
    }

    public long epochs() {
        return epochs;
    }

    public double seconds() {
        return (System.nanoTime() - started) * 1e-9;
    }

    /** Adds an estimate of nanoseconds. Choices between methods use these, never the clock, so runs repeat. */
    public void spend(double cost) {
        work += cost;
    }

    /** The work of all solves so far. */
    public double work() {
        return work;
    }

    public void checkCancelled() {
        checkCancelled(monitor);
    }

    /** Throws if the monitor has cancelled the solve, or if the thread has been interrupted. */
    public static void checkCancelled(Monitor monitor) {
        if (monitor.cancelled() || Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the solve was cancelled");
        }
    }

    /** Whether a method must stop, at a limit or for a pause. */
    public boolean exhausted() {
        return isAtLimit() || pause.getAsBoolean();
    }

    public boolean isAtLimit() {
        checkCancelled();
        return epochs >= options.maxIter()
                || work > workLimit
                || (Double.isFinite(options.maxSeconds()) && seconds() >= options.maxSeconds());
    }

    /** Which limit was met. */
    public Status limit() {
        return epochs >= options.maxIter() ? Status.ITERATION_LIMIT : Status.TIME_LIMIT;
    }

    public void report(Certificate certificate) {
        monitor.progress(epochs, certificate.objective(), certificate.gap());
    }
}
