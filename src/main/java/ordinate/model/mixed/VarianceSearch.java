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
 * The one loop that estimates the variances of a path's random effects, or its {@link Overdispersion}. Each step fits the model with the
 * current estimates, and updates them from the likelihood's derivatives at that fit. A path has one set of estimates for all its points and
 * folds. Where it has several regParams, the search first walks down a few of them, with one step at each, and then iterates to convergence at
 * the best by Akaike's criterion.
 */
public final class VarianceSearch {
    /** The least ratio of successive regParams of the walk. */
    private static final double STRIDE = 4;

    /**
     * The walk ends once Akaike's criterion has been more than LEAST_GAIN above its least value at PATIENCE regParams. A flat criterion does not
     * end it, since no coefficient may have moved yet.
     */
    private static final int PATIENCE = 2;

    private static final double LEAST_GAIN = 1;
    private static final int MOST_STEPS = 50;

    private final MixedRows rows;
    private final OpenVariances unknowns;

    /** The warm start of the next fit. */
    private Fit start;

    private Fit last;
    private boolean isSettled;
    private int stepsTaken;

    private Fit best;
    private double leastCriterion = INFINITY;
    private int worseSteps;

    /** The path's regParams, as far as the walk has extended them. */
    private double[] reached = {};

    private VarianceSearch(MixedRows rows, OpenVariances unknowns) {
        this.rows = rows;
        this.unknowns = unknowns;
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
            return new VarianceSearch(rows, new Overdispersion(rows, spec, counts, seed)).run(grid);
        }
        return firstSteps(rows, spec).then(steps -> {
            OpenVariances unknowns = new OfRandomEffects(rows, spec, steps, seed);
            return steps.hasNothingToEstimate()
                    ? Pending.done(unknowns.result(rows.nullFit(), INFINITY, true))
                    : new VarianceSearch(rows, unknowns).run(grid);
        });
    }

    private Pending<Estimate> run(RegGrid grid) {
        Pending<double[]> regParams = grid.isAutomatic()
                ? rows.largestRegParam(unknowns.current())
                        .map(top -> top > 0 ? grid.from(top, rows.rows(), start.width()) : new double[] {1})
                : Pending.done(grid.given());
        return regParams.then(values -> walk(grid, values)).then(this::settle);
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
        public Estimate result(Fit fit, double akaike, boolean isSettled) {
            return new Estimate(steps.result(), Double.NaN, akaike, fit, isSettled, steps.isCapped());
        }
    }

    /** Fits the model and updates the estimates; empty if the fit fails or the likelihood's derivatives are not finite. */
    private Pending<Optional<OpenVariances.Step>> step(double regParam) {
        return rows.fit(unknowns.current(), regParam, start).then(fit -> {
            isSettled = false;
            if (!Double.isFinite(fit.outcome().objective()) || fit.outcome().status() == Status.INFEASIBLE) {
                return Pending.done(Optional.empty());
            }
            last = fit;
            return unknowns.step(fit).map(step -> {
                step.ifPresent(own -> {
                    isSettled = own.isSettled();
                    start = own.start();
                });
                return step;
            });
        });
    }

    /**
     * Walks down some of the descending regParams, with one step at each, and returns the best by Akaike's criterion. If the criterion is still
     * falling at the last regParam, the walk goes on over the {@link RegGrid#extend extended} grid.
     */
    private Pending<Double> walk(RegGrid grid, double[] regParams) {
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
        reached = regParams;
        return Pending.repeat(() -> step(stops.remove()).map(step -> {
            double criterion = step.map(OpenVariances.Step::akaike).orElse(INFINITY);
            boolean gains = criterion < leastCriterion - LEAST_GAIN;
            if (gains) {
                leastCriterion = criterion;
                best = start;
                worseSteps = 0;
            } else if (step.isEmpty() || !(criterion <= leastCriterion + LEAST_GAIN)) {
                worseSteps++;
            }
            double[] longer = gains && stops.isEmpty() ? grid.extend(reached) : reached;
            if (longer.length > reached.length) {
                stops.add(longer[longer.length - 1]);
                reached = longer;
            }
            unknowns.restart();
            if (worseSteps < PATIENCE && !stops.isEmpty()) {
                return Optional.empty();
            }
            start = best;
            return Optional.of(best.regParam());
        }));
    }

    private Pending<Estimate> settle(double regParam) {
        return Pending.repeat(() -> step(regParam)
                .map(step -> isSettled || step.isEmpty() || ++stepsTaken == MOST_STEPS
                        ? Optional.of(unknowns.result(
                                (step.isEmpty() ? last : start).with(regParam, last.outcome()),
                                step.map(OpenVariances.Step::akaike).orElse(INFINITY),
                                isSettled))
                        : Optional.empty()));
    }
}
