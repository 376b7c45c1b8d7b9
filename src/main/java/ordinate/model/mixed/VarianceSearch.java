package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.path.Pending;
import ordinate.model.path.RegGrid;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.RandomEffects;
import ordinate.solver.Status;

/**
 * The one loop that estimates the variances of a path's random effects: a fit given the variances, the {@link Laplace} derivatives
 * there, and a step. A path has one set of variances for all its points and folds. Where it has several regParams, the search first walks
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
    private final ModelSpec spec;
    private final VarianceSteps steps;
    private final long seed;

    /** Where the next fit starts, and the last one. */
    private Fit start;

    private Fit last;
    private boolean isSettled;
    private int taken;

    private Fit best;
    private double leastCriterion = INFINITY;
    private int idle;

    private VarianceSearch(MixedRows rows, ModelSpec spec, VarianceSteps steps, long seed) {
        this.rows = rows;
        this.spec = spec;
        this.steps = steps;
        this.seed = seed;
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
        return firstSteps(rows, spec).then(steps -> {
            VarianceSearch search = new VarianceSearch(rows, spec, steps, seed);
            if (steps.isIdle()) {
                return Pending.done(new Estimate(steps.result(), search.last, true));
            }
            Pending<double[]> regParams = grid.isAutomatic()
                    ? rows.largestRegParam(search.current())
                            .map(top -> top > 0 ? grid.from(top, rows.rows(), search.start.width()) : new double[] {1})
                    : Pending.done(grid.given());
            return regParams.then(search::walk).then(search::settle);
        });
    }

    private static Pending<VarianceSteps> firstSteps(MixedRows rows, ModelSpec spec) {
        RandomEffects asked = spec.penalty().randomEffects();
        int terms = asked.variances().length;
        SmoothLoss loss = rows.loss(spec.with(asked.with(Dense.filled(terms, 1), 1)), asked.terms()::contains);
        Layout layout = loss.layout();
        SmoothLoss.At point = loss.at(loss.toPoint(rows.nullFit()));
        return point.slopes()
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

    private ModelSpec current() {
        return spec.with(steps.current());
    }

    /** A fit and a step. It gives the derivatives, or nothing if the fit has none. */
    private Pending<Optional<Laplace>> step(double regParam) {
        ModelSpec given = current();
        return rows.fit(given, regParam, start).then(fit -> {
            isSettled = false;
            if (!Double.isFinite(fit.outcome().objective()) || fit.outcome().status() == Status.INFEASIBLE) {
                return Pending.done(Optional.empty());
            }
            last = fit;
            return Laplace.at(rows, given, fit, seed).map(laplace -> {
                if (!laplace.isFinite()) {
                    return Optional.empty();
                }
                isSettled = steps.take(laplace);
                start = laplace.predict(steps.current());
                return Optional.of(laplace);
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
        return Pending.repeat(() -> step(stops.remove()).map(laplace -> {
            double criterion = laplace.map(Laplace::akaike).orElse(INFINITY);
            idle = criterion < leastCriterion - LEAST_GAIN ? 0 : idle + 1;
            if (idle == 0) {
                leastCriterion = criterion;
                best = start;
            }
            steps.restart();
            if (idle < PATIENCE && !stops.isEmpty()) {
                return Optional.empty();
            }
            start = best;
            return Optional.of(best.regParam());
        }));
    }

    private Pending<Estimate> settle(double regParam) {
        return Pending.repeat(() -> step(regParam)
                .map(laplace -> isSettled || laplace.isEmpty() || ++taken == MOST_STEPS
                        ? Optional.of(new Estimate(
                                steps.result(),
                                (laplace.isEmpty() ? last : start).with(regParam, last.outcome()),
                                isSettled))
                        : Optional.empty()));
    }
}
