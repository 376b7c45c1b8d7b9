package ordinate.model.local;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Design;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.loss.NullModel;
import ordinate.model.loss.Targets;
import ordinate.model.penalty.LambdaMax;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Certificate;
import org.jspecify.annotations.Nullable;

/** One model on one matrix, fitted at one regParam after another, each from the last. */
public final class ModelFitter {
    /** The factor on the gap target of the base fit, which has no penalised features. Its gradient sets the grid, so it must be accurate. */
    private static final double BASE_STRICTNESS = 1e-6;

    /** Dinkelbach's iteration needs a handful; the rest are for halving an estimate that is too high. */
    private static final int SEARCH_STEPS = 30;

    /** The least improvement on the base fit's objective that counts, as a fraction of the gap target. */
    private static final double LEAST_GAIN = 0.1;

    public static final String OVERFLOW =
            "the squares of the features or labels overflow or underflow; rescale the data";

    private final Training training;
    private final Layout layout;
    private final boolean overflows;
    private long idleSince = System.nanoTime();
    private boolean keepsDuals;

    private @Nullable PrimalProblem problem;
    private @Nullable Formulation penalised;
    private Fit last;

    /** The fit of every regParam from {@link #baseFrom} up, once that is known. */
    private Fit base;

    private double baseFrom = Double.POSITIVE_INFINITY;

    public ModelFitter(Features features, Targets targets, ModelSpec spec, Options options, Monitor monitor) {
        this(training(features, targets, spec, options, monitor));
    }

    static Training training(Features features, Targets targets, ModelSpec spec, Options options, Monitor monitor) {
        spec.check(features.width(), targets.classes());
        Features curved = features.with(spec.terms().curves());
        return new Training(
                curved,
                targets,
                spec,
                options,
                monitor,
                ColumnStats.of(curved, targets.weights()),
                NullModel.of(spec.loss(), spec.fitIntercept(), targets));
    }

    /**
     * A fitter of rows pooled from a larger table, whose statistics scale the penalty and whose null model sets the gap target. Curves must be
     * expanded.
     */
    public static ModelFitter ofPooledRows(
            Features features,
            Targets targets,
            ModelSpec spec,
            Options options,
            Monitor monitor,
            ColumnStats whole,
            NullModel nullModel) {
        boolean[] centred = ColumnStats.of(features.matrix(), targets.weights()).centred();
        ColumnStats stats = new ColumnStats(whole.means(), whole.deviations(), centred);
        return new ModelFitter(new Training(features, targets, spec, options, monitor, stats, nullModel));
    }

    ModelFitter(Training training) {
        this.training = training;
        layout = training.layout(feature -> true);
        overflows = !training.stats().isFinite()
                || !Double.isFinite(training.nullModel().objective());
        last = training.start();
        base = last;
    }

    /** Where the automatic grid starts; 0 if nothing ever enters. The next fit starts from the solution there. */
    public double largestRegParam() {
        if (overflows) {
            return 0;
        }
        ModelSpec spec = training.spec();
        double estimate =
                LambdaMax.of(layout, Design.of(training.features(), layout).transposeTimes(baseGradient()));
        boolean unique = spec.loss().isSmooth()
                && !spec.penalty().hasTv()
                && !spec.constraints().hasMatrix();
        if (training.nullModel().explainsAll()) {
            return 0;
        }
        if (unique || spec.penalty().mix() < LambdaMax.LEAST_MIX || estimate == 0 || !allowsZero()) {
            return estimate;
        }

        baseFrom = search(estimate);
        return baseFrom;
    }

    /** The gradient of the loss by the scores, where every penalised coefficient is as near 0 as it may be. */
    public double[] baseGradient() {
        base = overflows ? base : fitBase();
        last = base;
        return LossGradient.at(
                training, training.features().scores(base, training.targets().offsets()));
    }

    /** Has the next fit start from this one. */
    public void startFrom(Fit start) {
        last = start;
        penalised = null;
    }

    /** Leaves the time since the last fit out of the next one's. */
    public void restartClock() {
        idleSince = System.nanoTime();
    }

    /** Has each fit keep its dual point for {@link #dual}. */
    public void keepDuals() {
        keepsDuals = true;
    }

    /** The counted work of the fits since the last start, in about nanoseconds. */
    public double work() {
        return penalised == null ? 0 : penalised.work();
    }

    /** The loss of a fit, as a share of the null model's. */
    public double relativeLoss(Fit fit) {
        return training.loss(fit) / training.nullModel().objective();
    }

    /** The dual point on the rows that certifies the last fit; empty if there is none. */
    public double[] dual() {
        return penalised instanceof Primal primal
                ? training.spec().loss().dualByRow(primal.solver.dualPoint()[0], training.targets())
                : new double[0];
    }

    private Fit fitBase() {
        ModelSpec spec = training.spec();
        boolean plain = !spec.penalty().hasFactors() && !spec.constraints().hasBounds() && spec.fitIntercept();
        if (plain) {
            return training.start();
        }
        int[] unscaled = IntStream.range(0, layout.positions())
                .filter(at -> layout.unscaled[at])
                .map(at -> layout.features[at])
                .sorted()
                .toArray();
        Layout free = training.layout(feature -> !PenaltyTerms.isPenalised(spec, layout.groups, feature)
                || spec.constraints().lower(feature) > 0
                || spec.constraints().upper(feature) < 0
                || Arrays.binarySearch(unscaled, feature) >= 0);
        double target = Math.max(
                BASE_STRICTNESS * training.gapTarget(), training.nullModel().rounding());
        return free.positions() == 0
                ? training.start()
                : new Primal(
                                training,
                                new PrimalProblem(
                                        training,
                                        free,
                                        PenaltyTerms.Strength.INFINITE,
                                        new ModelAccuracy(
                                                free, spec.loss().isSmooth() ? target : training.gapTarget())),
                                training.start())
                        .fit(Double.POSITIVE_INFINITY);
    }

    /** Whether the base fit is feasible and costs no penalty. */
    private boolean allowsZero() {
        ModelSpec spec = training.spec();
        boolean bounds = Arrays.stream(layout.features)
                .allMatch(feature -> spec.constraints().lower(feature) <= 0
                        && spec.constraints().upper(feature) >= 0);
        return bounds
                && (!spec.constraints().hasMatrix()
                        || (base.nonzeros() == 0
                                && IntStream.range(0, spec.constraints().matrix().length)
                                        .allMatch(row -> spec.constraints().rowLower(row) <= 0
                                                && spec.constraints().rowUpper(row) >= 0)));
    }

    /**
     * With a kink in the loss, total variation or constraints, the gradient only estimates the grid's first regParam. That is the maximum over
     * β of (base loss − loss(β)) / penalty(β), which Dinkelbach's iteration reaches from below.
     */
    private double search(double estimate) {
        double baseLoss = training.loss(base);
        double regParam = estimate;
        boolean below = false;
        for (int step = 0; step < SEARCH_STEPS; step++) {
            Fit fit = formulation().fit(regParam);
            if (!fit.outcome().status().isOptimal()) {
                break;
            }
            if (baseLoss - fit.outcome().objective() > LEAST_GAIN * training.gapTarget()) {
                double loss = training.loss(fit);
                regParam *= (baseLoss - loss) / (fit.outcome().objective() - loss);
                below = true;
            } else if (below) {
                return regParam;
            } else {
                regParam /= 2;
            }
            if (!(regParam > 0 && Double.isFinite(regParam))) {
                break;
            }
        }
        return estimate;
    }

    private PrimalProblem problem() {
        problem = problem != null ? problem : new PrimalProblem(training, layout, PenaltyTerms.Strength.FULL);
        return problem;
    }

    private Formulation formulation() {
        Formulation known = penalised;
        if (known == null) {
            known = SvmDual.suits(layout)
                    ? new DualFirst(training, layout, problem())
                    : new Primal(training, problem(), last);
            penalised = known;
        }
        if (keepsDuals && known instanceof Primal primal) {
            primal.solver.keepRows();
        }
        return known;
    }

    /** The fit at one regParam. Its time counts from the end of the last fit, or from this fitter's creation. */
    public Fit fit(double regParam) {
        Fit fit;
        if (overflows) {
            fit = training.start().with(regParam, Outcome.failure(Status.NUMERICAL_ERROR, OVERFLOW));
        } else if (training.nullModel().explainsAll() && allowsZero()) {
            // No objective is below 0, so the dual point 0 certifies a null model that explains everything.
            Certificate certificate = problem().certify(1, problem().toPoint(training.start()));
            fit = training.start()
                    .with(
                            regParam,
                            certificate.outcome(
                                    Status.NUMERICAL_ERROR,
                                    "the labels differ by no more than their rounding; rescale the data",
                                    0,
                                    0));
        } else {
            fit = regParam == 0 ? fitUnpenalised() : preferBase(formulation().fit(regParam));
            last = fit.outcome().status() == Status.NUMERICAL_ERROR ? last : fit;
            penalised = fit.outcome().status() == Status.NUMERICAL_ERROR ? null : penalised;
        }
        long now = System.nanoTime();
        double seconds = (now - idleSince) * 1e-9;
        idleSince = now;
        return fit.with(regParam, fit.outcome().withWork(fit.outcome().epochs(), seconds));
    }

    /** Where the fit's dual point certifies the base fit as well, its exact zeros are the better answer. */
    private Fit preferBase(Fit fit) {
        if (fit.regParam() < baseFrom || !fit.outcome().status().isOptimal() || !(penalised instanceof Primal primal)) {
            return fit;
        }
        Certificate certificate = problem().certify(fit.regParam(), problem().toPoint(base), primal.solver.dualPoint());
        return certificate.isOptimal()
                ? base.with(
                        fit.regParam(),
                        certificate.outcome(
                                Status.NUMERICAL_ERROR, "", fit.outcome().epochs(), 0))
                : fit;
    }

    private Fit fitUnpenalised() {
        PrimalProblem free = new PrimalProblem(training, layout, PenaltyTerms.Strength.NONE);
        Fit fit = Orthogonalised.fit(training, layout, free, last);
        Targets targets = training.targets();
        boolean separates = Separation.isPossible(training.spec(), fit)
                && (Separation.holds(fit, training.features(), targets.labels(), targets.weights())
                        || Separation.isolatesAClass(fit, training));
        return separates ? Separation.noted(fit) : fit;
    }
}
