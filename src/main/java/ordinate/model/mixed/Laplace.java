package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.Loss;
import ordinate.model.path.Pending;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.RandomEffects;
import ordinate.model.spec.Terms;

/**
 * The derivatives of the log marginal likelihood with respect to the log variances, at one fit. With the coefficients integrated out by
 * Laplace's approximation, twice the derivative for term k, whose coefficients are bₖ, is
 *
 * <pre>
 * qₖ − dₖ − cₖ,   qₖ = ‖bₖ‖²/σₖ²,   dₖ = trₖ(I − H⁻¹Λ),   cₖ = tr(H⁻¹ · dG/d log σₖ²).
 * </pre>
 *
 * H = G + Λ is the {@link Precision}, with G the loss's Hessian and Λ the diagonal of the priors and of any ridge penalty.
 * dₖ is the term's effective degrees of freedom. G changes because the fit does, by uₖ = H⁻¹Λbₖ.
 * Under the squared loss G is constant and the traces take H of all the coefficients, which is REML. Under the others they take the
 * block of the random effects, so the rest is profiled out. Penalised coefficients count where they are not 0.
 */
final class Laplace {
    /** The step along uₖ of the forward difference that gives cₖ. */
    private static final double DIFFERENCE_STEP = 1e-4;

    private final MixedRows rows;
    private final ModelSpec spec;
    private final Fit fit;
    private final SmoothLoss loss;
    private final double[] x;
    private final int terms;

    /** By variable: its random-effect term or −1, its entry of Λ, and whether neither regParam's penalty nor a constraint acts on it. */
    private final int[] termOf;

    private final double[] ridge;
    private final boolean[] isFree;

    /** The Newton step from x to the optimum, which the fit has only reached to within its gap. */
    private double[] correction = {};

    /** uₖ = H⁻¹Λbₖ: the derivative of the coefficients with respect to log σₖ². */
    private List<double[]> sensitivities = List.of();

    private double meanLoss;
    private double modelFreedom;

    /** qₖ, dₖ and cₖ. The last entries are the dispersion's: Pearson's statistic over φ, the residual degrees of freedom, and 0. */
    final double[] squares;

    final double[] freedom;
    final double[] logDetSlopes;

    /** Twice the average of the observed and the expected information, for the same unknowns (Gilmour, Thompson and Cullis). */
    final double[][] information;

    private Laplace(MixedRows rows, ModelSpec spec, Fit fit) {
        this.rows = rows;
        this.spec = spec;
        this.fit = fit;
        Groups groups = new Groups(spec);
        IntPredicate unpenalised = feature -> fit.regParam() == 0 || !PenaltyTerms.isPenalised(spec, groups, feature);
        BitSet support = new BitSet();
        IntStream.of(fit.support()).forEach(support::set);
        loss = rows.loss(
                spec, feature -> support.get(feature) || (unpenalised.test(feature) && !isConstrained(feature)));
        Layout layout = loss.layout();
        x = loss.toPoint(fit);
        Terms random = spec.penalty().randomEffects().terms();
        terms = random.list().size();
        termOf = new int[x.length];
        ridge = new double[x.length];
        isFree = new boolean[x.length];
        for (int j = 0; j < x.length; j++) {
            int at = j / layout.outputs;
            boolean isIntercept = at == layout.positions();
            termOf[j] = isIntercept ? -1 : random.placeOf(layout.features[at]);
            ridge[j] = isIntercept
                    ? 0
                    : PenaltyTerms.priorCurvature(layout, at, rows.totalWeight())
                            + fit.regParam() * PenaltyTerms.netCurvature(layout, at);
            isFree[j] = isIntercept || (unpenalised.test(layout.features[at]) && !isConstrained(layout.features[at]));
        }
        squares = new double[terms + 1];
        freedom = new double[terms + 1];
        logDetSlopes = new double[terms + 1];
        information = new double[terms + 1][terms + 1];
    }

    private boolean isConstrained(int feature) {
        Constraints limits = spec.constraints();
        return limits.lower(feature) > -INFINITY
                || limits.upper(feature) < INFINITY
                || limits.involves(feature)
                || limits.monotone().stream()
                        .anyMatch(each -> feature >= each.curve().first()
                                && feature < each.curve().end());
    }

    /** @param seed of the probes, where the traces are estimated */
    static Pending<Laplace> at(MixedRows rows, ModelSpec spec, Fit fit, long seed) {
        Laplace laplace = new Laplace(rows, spec, fit);
        SmoothLoss.At point = laplace.loss.at(laplace.x);
        Layout layout = laplace.loss.layout();
        return point.slopes(!Precision.isExact(layout))
                .then(slopes -> pearson(spec.loss(), point, slopes).then(pearson -> {
                    laplace.meanLoss = slopes.value();
                    laplace.squares[laplace.terms] = laplace.likelihoodScale() * pearson;
                    return Precision.at(point, layout).then(precision -> laplace.solve(precision, slopes, seed));
                }))
                .map(done -> laplace);
    }

    /** Pearson's statistic over the total weight, or 0 if the loss has no dispersion to estimate. */
    static Pending<Double> pearson(Loss loss, SmoothLoss.At point, SmoothLoss.Slopes slopes) {
        return loss.dispersion() != Loss.Dispersion.ESTIMATED
                ? Pending.done(0.0)
                : loss.isQuadratic() ? Pending.done(2 * slopes.value()) : point.pearson();
    }

    /** W/φ, the total weight over the dispersion, which scales the objective to a negative log-likelihood. */
    private double likelihoodScale() {
        return rows.totalWeight() / spec.penalty().randomEffects().dispersion();
    }

    /** A probe ξ of the trace of term k, held as Λ^½·ξ and Λ^−½·ξ. The index after the last term stands for the elastic net's ridge. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Probe(int term, double[] timesRoot, double[] overRoot) {}

    /** Solves with H for the Newton step, each uₖ and each probe, in shared passes, and sums q, d, c and the information from the solutions. */
    private Pending<?> solve(Precision precision, SmoothLoss.Slopes slopes, long seed) {
        Precision.Block all = precision.new Block(j -> true, slopes.diagonal(), ridge);
        Precision.Block integrated =
                spec.loss().isQuadratic() ? all : precision.new Block(j -> termOf[j] >= 0, slopes.diagonal(), ridge);
        List<Pending<double[]>> systems = new ArrayList<>();
        systems.add(all.solve(vector(j -> isFree[j] ? -slopes.gradient()[j] - ridge[j] * x[j] : 0)));
        IntStream.range(0, terms).forEach(k -> systems.add(all.solve(priorGradient(k))));
        List<Probe> probes = new ArrayList<>();
        for (int k = 0; k <= terms; k++) {
            int term = k < terms ? k : -1;
            int[] variables = IntStream.range(0, x.length)
                    .filter(j -> termOf[j] == term && ridge[j] > 0)
                    .toArray();
            for (double[] signs : Probes.of(variables, x.length, Precision.isExact(loss.layout()), seed + k)) {
                double[] timesRoot = vector(j -> signs[j] * Math.sqrt(ridge[j]));
                probes.add(new Probe(k, timesRoot, vector(j -> signs[j] == 0 ? 0 : signs[j] / Math.sqrt(ridge[j]))));
                systems.add((k < terms ? integrated : all).solve(timesRoot));
            }
        }
        return Pending.all(systems).then(solutions -> {
            correction = solutions.get(0);
            sensitivities = solutions.subList(1, 1 + terms);
            List<double[]> solved = solutions.subList(1 + terms, solutions.size());
            sumInformation();
            return aliased(all, slopes, seed).then(aliased -> {
                sumFreedom(probes, solved, aliased);
                return spec.loss().isQuadratic()
                        ? Pending.done(logDetSlopes)
                        : sumLogDetSlopes(precision, probes, solved);
            });
        });
    }

    /** A large model's fixed effects are not in the factored block. Their rank matters only to the degrees of freedom of a dispersion. */
    private Pending<Double> aliased(Precision.Block all, SmoothLoss.Slopes slopes, long seed) {
        boolean hasFixedEffects = spec.terms().list().stream().anyMatch(term -> term.role() == ModelTerm.Role.FIXED);
        return hasFixedEffects
                        && !Precision.isExact(loss.layout())
                        && spec.loss().dispersion() == Loss.Dispersion.ESTIMATED
                ? all.nullity(slopes.diagonal(), seed + terms + 1)
                : Pending.done((double) all.aliased());
    }

    private double[] vector(IntToDoubleFunction entry) {
        double[] vector = new double[x.length];
        Arrays.setAll(vector, entry);
        return vector;
    }

    /** Λbₖ. */
    private double[] priorGradient(int term) {
        return vector(j -> termOf[j] == term ? ridge[j] * x[j] : 0);
    }

    private void sumFreedom(List<Probe> probes, List<double[]> solved, double aliased) {
        modelFreedom = x.length - aliased;
        for (int p = 0; p < probes.size(); p++) {
            Probe probe = probes.get(p);
            double shrinkage = Dense.dot(probe.timesRoot, solved.get(p));
            freedom[probe.term] += Dense.dot(probe.timesRoot, probe.overRoot) - shrinkage;
            modelFreedom -= shrinkage;
        }
        freedom[terms] = rows.rows() - modelFreedom;
    }

    /**
     * Sums qₖ and the average information. The dispersion's entries follow because row k sums to qₖ: the labels' covariance is linear in σ² and φ.
     */
    private void sumInformation() {
        for (int j = 0; j < x.length; j++) {
            if (termOf[j] >= 0) {
                squares[termOf[j]] += likelihoodScale() * ridge[j] * (x[j] + correction[j]) * (x[j] + correction[j]);
            }
        }
        information[terms][terms] = squares[terms];
        for (int k = 0; k < terms; k++) {
            double[] gradient = priorGradient(k);
            double own = likelihoodScale() * Dense.dot(gradient, x);
            double shared = own;
            for (int l = 0; l < terms; l++) {
                information[k][l] = (k == l ? own : 0) - likelihoodScale() * Dense.dot(gradient, sensitivities.get(l));
                shared -= information[k][l];
            }
            information[k][terms] = shared;
            information[terms][k] = shared;
            information[terms][terms] -= shared;
        }
    }

    /** cₖ is the derivative of tr(H⁻¹G) along uₖ, with H held fixed. */
    private Pending<double[]> sumLogDetSlopes(Precision here, List<Probe> probes, List<double[]> solved) {
        List<Pending<Double>> traces = new ArrayList<>(List.of(trace(here, probes, solved)));
        for (double[] sensitivity : sensitivities) {
            double[] moved = vector(j -> x[j] + DIFFERENCE_STEP * sensitivity[j]);
            traces.add(Precision.ofRandomEffects(loss.at(moved), loss.layout())
                    .then(there -> trace(there, probes, solved)));
        }
        return Pending.all(traces).map(sums -> {
            IntStream.range(0, terms).forEach(k -> logDetSlopes[k] = (sums.get(k + 1) - sums.get(0)) / DIFFERENCE_STEP);
            return logDetSlopes;
        });
    }

    private Pending<Double> trace(Precision of, List<Probe> probes, List<double[]> solved) {
        return Pending.all(IntStream.range(0, probes.size())
                        .filter(p -> probes.get(p).term < terms)
                        .mapToObj(p -> of.lossForm(solved.get(p), probes.get(p).overRoot))
                        .toList())
                .map(forms -> forms.stream().mapToDouble(Double::doubleValue).sum());
    }

    /** The effective degrees of freedom of the whole fit. */
    double modelFreedom() {
        return modelFreedom;
    }

    boolean isFinite() {
        return Stream.concat(Stream.of(squares, freedom, logDetSlopes), Stream.of(information))
                .allMatch(numbers -> Double.isFinite(Dense.maxAbs(numbers)));
    }

    /** Akaike's criterion with the effective degrees of freedom; corrected for few rows where the dispersion is estimated. */
    double akaike() {
        if (spec.loss().dispersion() != Loss.Dispersion.ESTIMATED) {
            return 2 * (rows.totalWeight() * meanLoss + modelFreedom);
        }
        return freedom[terms] > 2
                ? rows.rows() * (Math.log(meanLoss) + 2 * (modelFreedom + 1) / (freedom[terms] - 2))
                : INFINITY;
    }

    /** A warm start for other variances. Penalised and constrained coefficients do not move, so they keep their zeros and stay feasible. */
    Fit predict(RandomEffects next) {
        RandomEffects now = spec.penalty().randomEffects();
        double[] move = correction.clone();
        for (int k = 0; k < terms; k++) {
            double before = now.variances()[k] / now.dispersion();
            double after = next.variances()[k] / next.dispersion();
            // A coefficient is concave in its variance, so the move along uₖ saturates: its factor stays within ±1.
            Dense.axpy(before == after ? 0 : (after - before) / Math.max(before, after), sensitivities.get(k), move);
        }
        return loss.toFit(vector(j -> isFree[j] ? x[j] + move[j] : x[j]), fit);
    }
}
