package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import ordinate.model.distributed.RowDualProposal.Verdict;
import ordinate.model.path.Pending;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Forecast;
import org.jspecify.annotations.Nullable;

/** One solve by {@link NewtonSteps}. It decides when to ask the judge, and when to give up. */
final class RowNewton {
    /**
     * A solve stops after PATIENCE steps in a row that lower neither the gap by PROGRESS × its best value nor the objective by PROGRESS × the
     * target gap.
     */
    private static final int PATIENCE = 30;

    private static final double PROGRESS = 0.01;

    /** After a step fails its certificate, another is tried only if its expected gap is below this fraction of the failed step's. */
    private static final double RETRY_SHARE = 0.3;

    /** Where a solve has ended. It has no outcome if it was interrupted. */
    @SuppressWarnings("ArrayRecordComponent")
    record End(double[] x, double loss, @Nullable Outcome outcome) {}

    /** Called before each step; returns true to end the solve so that the caller can continue from the current iterate. */
    interface Interruption {
        Pending<Boolean> takesOver(NewtonSteps steps);
    }

    private final NewtonSteps steps;
    private final LossOracle oracle;
    private final Options options;
    private final Monitor monitor;
    private final Point start;
    private double leastGap = INFINITY;
    private double leastObjective = INFINITY;
    private int stalledSteps;

    /** The expected gap below which a step is put before the judge. */
    private double certifyBelow;

    RowNewton(NewtonSteps steps, Options options, Monitor monitor) {
        this.steps = steps;
        this.options = options;
        this.monitor = monitor;
        oracle = steps.oracle;
        start = steps.point();
        certifyBelow = steps.forecast().target();
    }

    /** Steps until the certificate holds, a limit is reached, progress stalls or the interruption takes over. */
    Pending<End> solve(Interruption interruption) {
        return Pending.repeat(() -> {
            if (!canGoOn()) {
                return certifyBetterEnd().map(verdict -> Optional.of(end(verdict)));
            }
            return orElse(
                    isExpectedToPass() ? judge(steps.certify()) : goOn(),
                    () -> interruption
                            .takesOver(steps)
                            .then(takesOver -> takesOver
                                    ? Pending.done(Optional.of(new End(
                                            steps.point().x(), steps.point().loss(), null)))
                                    : advance()));
        });
    }

    /** Steps until the forecast is within the target. For a point that is only needed to set a scale or a start. */
    Pending<NewtonSteps> estimate() {
        return Pending.repeat(() -> !canGoOn() || isExpectedToPass()
                ? Pending.done(Optional.of(steps))
                : (steps.isReadyToNarrow() ? narrow() : steps.take(steps.propose())).then(point -> goOn()));
    }

    /** Steps until one is small, and returns the end of that one without a pass there. */
    Pending<double[]> approach(Predicate<double[]> isSmall) {
        return Pending.repeat(() -> {
            if (!canGoOn() || isExpectedToPass()) {
                return Pending.done(Optional.of(steps.point().x()));
            }
            NewtonSteps.Proposal proposal = steps.propose();
            double[] x = proposal.step().x();
            return proposal.step().outcome().status() == Status.INFEASIBLE || isSmall.test(steps.change(x))
                    ? Pending.done(Optional.of(x))
                    : steps.take(proposal).then(point -> goOn());
        });
    }

    private static <T> Pending<Optional<T>> goOn() {
        return Pending.done(Optional.empty());
    }

    private static Pending<Optional<End>> orElse(
            Pending<Optional<End>> first, Supplier<Pending<Optional<End>>> second) {
        return first.then(end -> end.isPresent() ? Pending.done(end) : second.get());
    }

    /** Records the progress, and returns false on a stall, a limit or an overflow. */
    private boolean canGoOn() {
        Forecast forecast = steps.forecast();
        double gap = steps.expectedGap();
        monitor.progress(oracle.effort.epochs, forecast.objective(), gap);
        boolean improved = (gap < (1 - PROGRESS) * leastGap && gap > NewtonSteps.TIGHTEST * forecast.target())
                || forecast.objective() < leastObjective - PROGRESS * forecast.target();
        stalledSteps = improved ? 0 : stalledSteps + 1;
        leastGap = Math.min(leastGap, gap);
        leastObjective = Math.min(leastObjective, forecast.objective());
        return stalledSteps <= PATIENCE
                && !oracle.effort.isExhausted(options)
                && Double.isFinite(forecast.objective())
                && oracle.hessian() != null;
    }

    private boolean isExpectedToPass() {
        return steps.expectedGap() <= steps.forecast().target()
                && steps.forecast().infeasibility() <= options.tol();
    }

    private Pending<Optional<End>> judge(Pending<Verdict> pending) {
        return pending.map(verdict -> {
            if (verdict.certificate().isSettled()) {
                return Optional.of(end(verdict));
            }
            steps.tighten();
            return Optional.empty();
        });
    }

    private Pending<Point> narrow() {
        leastObjective = INFINITY;
        return steps.narrow();
    }

    private Pending<Optional<End>> advance() {
        if (steps.isReadyToNarrow()) {
            return narrow().then(point -> goOn());
        }
        NewtonModel hessian = Objects.requireNonNull(oracle.hessian());
        NewtonSteps.Proposal proposal = hessian.canCertifySteps() ? steps.proposePlain() : steps.propose();
        NewtonModel.Step step = proposal.step();
        if (step.outcome().status() == Status.INFEASIBLE) {
            return Pending.done(
                    Optional.of(new End(steps.point().x(), steps.point().loss(), step.outcome())));
        }
        if (!hessian.canCertifySteps()) {
            return steps.take(proposal).then(point -> goOn());
        }
        double expected = hessian.expectedGap(steps.point().x(), step.x());
        Supplier<Pending<Optional<End>>> take =
                () -> steps.take(oracle.isExact() ? proposal : steps.propose()).then(point -> goOn());
        if (!(expected <= certifyBelow) || !step.outcome().status().isOptimal()) {
            return take.get();
        }
        // A quadratic loss has an expected gap of 0, so nextDown limits it to one attempt.
        certifyBelow = Math.nextDown(RETRY_SHARE * expected);
        return orElse(judge(steps.dual.certifyStep(steps.point(), hessian, step.x(), step.y())), take);
    }

    /** Certifies the last iterate, or the start if that is feasible and has a lower objective, as it may while the smoothing is wide. */
    private Pending<Verdict> certifyBetterEnd() {
        return steps.certify().then(last -> {
            if (last.certificate().isSettled() || Arrays.equals(start.x(), last.x())) {
                return Pending.done(last);
            }
            steps.restartAt(start);
            return steps.certify()
                    .map(first -> first.certificate().primalInfeasibility() <= options.tol()
                                    && !(first.certificate().objective()
                                            >= last.certificate().objective())
                            ? first
                            : last);
        });
    }

    private End end(Verdict verdict) {
        Effort effort = oracle.effort;
        Status limit = effort.epochs >= options.maxIter() ? Status.ITERATION_LIMIT : Status.TIME_LIMIT;
        Outcome outcome = effort.isExhausted(options)
                ? verdict.certificate().outcome(limit, "", 0, 0)
                : verdict.certificate()
                        .outcome(
                                Status.NUMERICAL_ERROR,
                                "the Newton steps make no more progress; rescale the data or raise tol",
                                0,
                                0);
        return new End(verdict.x(), verdict.loss(), outcome);
    }
}
