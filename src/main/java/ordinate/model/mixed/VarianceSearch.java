package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.path.Pending;
import ordinate.model.path.RegGrid;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.RandomEffects;
import ordinate.solver.Status;

/**
 * The one loop that estimates the variances of a path's random effects, or its {@link Overdispersion}: a fit given them, the derivatives
 * of the likelihood there, and a step. A path has one set of variances for all its points and folds. Where it has several regParams, the search first walks
 * down a few of them, with a step at each, and then settles at the one that is best by Akaike's criterion.
 */
public final class VarianceSearch {
    /** The least ratio of two regParams of the walk. */
    private static final double STRIDE = 4;

    /** The walk ends after so many points in a row that do not lower the criterion by so much. */
    private static final int PATIENCE = 2;

    private static final double LEAST_GAIN = 1;
    private static final int MOST_STEPS = 50;

    private final MixedRows rows;
    private final OpenVariances open;

    /** Where the next fit starts, and the last one. */
    private Fit start;

    private Fit last;
    private boolean isSettled;
    private int taken;

    private Fit best;
    private double leastCriterion = INFINITY;
    private int idle;

    private VarianceSearch(MixedRows rows, OpenVariances open) {
        this.rows = rows;
        this.open = open;
        start = rows.nullFit();
        last = start;
        best = start;
    }

    /**
     * Estimates the variances that a model leaves open.
     *
     * @param seed of the probes, where traces are estimated
     */
    public static Pending<Estimate> run(MixedRows rows, ModelSpec spec, RegGrid grid, long seed) {
        if (spec.loss() instanceof NegativeBinomialLoss counts && counts.isOpen()) {
            return new VarianceSearch(rows, new Overdispersion(rows, spec, counts)).run(grid);
        }
        return firstSteps(rows, spec).then(steps -> {
            OpenVariances open = new OfRandomEffects(rows, spec, steps, seed);
            return steps.isIdle()
                    ? Pending.done(open.result(rows.nullFit(), true))
                    : new VarianceSearch(rows, open).run(grid);
        });
    }

    private Pending<Estimate> run(RegGrid grid) {
        Pending<double[]> regParams = grid.isAutomatic()
                ? rows.largestRegParam(open.current())
                        .map(top -> top > 0 ? grid.from(top, rows.rows(), start.width()) : new double[] {1})
                : Pending.done(grid.given());
        return regParams.then(this::walk).then(this::settle);
    }

    private static Pending<VarianceSteps> firstSteps(MixedRows rows, ModelSpec spec) {
        RandomEffects asked = spec.penalty().randomEffects();
        int terms = asked.variances().length;
        SmoothLoss loss = rows.loss(spec.with(asked.with(Dense.filled(terms, 1), 1)), asked.terms()::contains);
        Layout layout = loss.layout();
        SmoothLoss.At point = loss.at(loss.toPoint(rows.nullFit()));
        return point.slopes(true)
                .then(slopes -> Laplace.pearson(spec.loss(), point, slopes).map(pearson -> {
                    double[] information = new double[terms];
                    int[] coefficients = new int[terms];
                    for (int j = 0; j < layout.positions() * layout.outputs; j++) {
                        int at = j / layout.outputs;
                        int term = asked.terms().placeOf(layout.features[at]);
                        information[term] +=
                                rows.totalWeight() * slopes.diagonal()[j] * layout.units[at] * layout.units[at];
                        coefficients[term]++;
                    }
                    return new VarianceSteps(
                            asked, pearson * rows.totalWeight() / rows.rows(), information, coefficients, rows.rows());
                }));
    }

    /** Steps on the {@link Laplace} approximation of the marginal likelihood. */
    private record OfRandomEffects(MixedRows rows, ModelSpec spec, VarianceSteps steps, long seed)
            implements OpenVariances {
        @Override
        public ModelSpec current() {
            return spec.with(steps.current());
        }

        @Override
        public Pending<Optional<Step>> step(Fit fit) {
            return Laplace.at(rows, current(), fit, seed).map(laplace -> {
                if (!laplace.isFinite()) {
                    return Optional.empty();
                }
                boolean isSettled = steps.take(laplace);
                return Optional.of(new Step(laplace.akaike(), isSettled, laplace.predict(steps.current())));
            });
        }

        @Override
        public void restart() {
            steps.restart();
        }

        @Override
        public Estimate result(Fit fit, boolean isSettled) {
            return new Estimate(steps.result(), Double.NaN, fit, isSettled);
        }
    }

    /** A fit and a step; empty if the fit has no derivatives. */
    private Pending<Optional<OpenVariances.Step>> step(double regParam) {
        return rows.fit(open.current(), regParam, start).then(fit -> {
            isSettled = false;
            if (!Double.isFinite(fit.outcome().objective()) || fit.outcome().status() == Status.INFEASIBLE) {
                return Pending.done(Optional.empty());
            }
            last = fit;
            return open.step(fit).map(step -> {
                step.ifPresent(own -> {
                    isSettled = own.isSettled();
                    start = own.start();
                });
                return step;
            });
        });
    }

    /** The regParam to settle at, of some that fall. */
    private Pending<Double> walk(double[] regParams) {
        Deque<Double> stops = new ArrayDeque<>();
        for (int k = 0; k < regParams.length; k++) {
            if (stops.isEmpty() || STRIDE * regParams[k] <= stops.getLast() || k == regParams.length - 1) {
                stops.add(regParams[k]);
            }
        }
        if (stops.size() == 1) {
            return Pending.done(regParams[0]);
        }
        best = start.with(regParams[0], start.outcome());
        return Pending.repeat(() -> step(stops.remove()).map(step -> {
            double criterion = step.map(OpenVariances.Step::akaike).orElse(INFINITY);
            idle = criterion < leastCriterion - LEAST_GAIN ? 0 : idle + 1;
            if (idle == 0) {
                leastCriterion = criterion;
                best = start;
            }
            open.restart();
            if (idle < PATIENCE && !stops.isEmpty()) {
                return Optional.empty();
            }
            start = best;
            return Optional.of(best.regParam());
        }));
    }

    private Pending<Estimate> settle(double regParam) {
        return Pending.repeat(() -> step(regParam)
                .map(step -> isSettled || step.isEmpty() || ++taken == MOST_STEPS
                        ? Optional.of(
                                open.result((step.isEmpty() ? last : start).with(regParam, last.outcome()), isSettled))
                        : Optional.empty()));
    }
}
