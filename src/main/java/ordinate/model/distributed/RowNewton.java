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
    /** A solve gives up after so many steps in a row that improve neither the gap by this share, nor the objective by this share of the target. */
    private static final int PATIENCE = 30;

    private static final double PROGRESS = 0.01;

    /** After a step has failed its certificate, the next is tried only if its gap is expected to be this much smaller. */
    private static final double RETRY_SHARE = 0.3;

    /** Where a solve has ended. It has no outcome if it was interrupted. */
    @SuppressWarnings("ArrayRecordComponent")
    record End(double[] x, double loss, @Nullable Outcome outcome) {}

    /** Is asked before each step whether something else is to go on from the steps' point. */
    interface Interruption {
        Pending<Boolean> takesOver(NewtonSteps steps);
    }

    private final NewtonSteps steps;
    private final LossOracle oracle;
    private final Options options;
    private final Monitor monitor;
    private final Point start;
    private double leastError = INFINITY;
    private double leastObjective = INFINITY;
    private int idle;

    /** The expected gap below which a step is put before the judge. */
    private double worthJudging;

    RowNewton(NewtonSteps steps, Options options, Monitor monitor) {
        this.steps = steps;
        this.options = options;
        this.monitor = monitor;
        oracle = steps.oracle;
        start = steps.point();
        worthJudging = steps.forecast().target();
    }

    /** Steps until the judge is satisfied. */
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

    /** Takes note of the steps' progress. */
    private boolean canGoOn() {
        Forecast forecast = steps.forecast();
        double error = steps.error();
        monitor.progress(oracle.effort.epochs, forecast.objective(), error);
        boolean improved = (error < (1 - PROGRESS) * leastError && error > NewtonSteps.TIGHTEST * forecast.target())
                || forecast.objective() < leastObjective - PROGRESS * forecast.target();
        idle = improved ? 0 : idle + 1;
        leastError = Math.min(leastError, error);
        leastObjective = Math.min(leastObjective, forecast.objective());
        return idle <= PATIENCE
                && !oracle.effort.isExhausted(options)
                && Double.isFinite(forecast.objective())
                && oracle.hessian() != null;
    }

    private boolean isExpectedToPass() {
        return steps.error() <= steps.forecast().target() && steps.forecast().infeasibility() <= options.tol();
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
        if (!(expected <= worthJudging) || !step.outcome().status().isOptimal()) {
            return take.get();
        }
        // A gap of 0 is expected of a quadratic loss, whose step is tried once.
        worthJudging = Math.nextDown(RETRY_SHARE * expected);
        return orElse(judge(steps.dual.certifyStep(steps.point(), hessian, step.x(), step.y())), take);
    }

    /** A solve that is cut short while its smoothing is wide may stand above its start, which is then the answer. */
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
