package ordinate.model.distributed;

import static ordinate.model.distributed.RowFitter.UNJUDGED;

import java.util.EnumMap;
import java.util.Map;
import ordinate.linalg.Dense;
import ordinate.model.design.CurveValues;
import ordinate.model.design.Fit;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.design.Moments;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NullModel;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.Fitter;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.path.RelaxedLasso;
import ordinate.model.penalty.LambdaMax;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.method.SolverCore;

/** Fits the squared loss from the Gram matrix of the first pass. It falls back on passes over the rows after a numerical error. */
public final class GramFitter implements Fitter {
    private final RowFitter byPasses;
    private final RowModel model;
    private final Quadratic gram;
    private final Map<PenaltyTerms.Strength, SolverCore> solvers = new EnumMap<>(PenaltyTerms.Strength.class);
    private double loss = Double.NaN;
    private double work;

    /** @param byPasses the fitter of the same model, which has the start */
    private GramFitter(RowFitter byPasses) {
        this.byPasses = byPasses;
        model = new RowModel(byPasses.data, byPasses.spec);
        gram = model.gram();
    }

    /** A fitter on the Gram matrix if that suits the model, and else the given one. */
    public static Fitter orElse(RowFitter byPasses) {
        return suits(byPasses.data, byPasses.spec) ? new GramFitter(byPasses) : byPasses;
    }

    public static boolean suits(RowData data, ModelSpec spec) {
        return spec.loss().isQuadratic()
                && data.moments.hasProducts()
                && !data.overflows()
                && (spec.movesEmptyFeatures() ? data.width : data.ids.length) <= CoarseSpace.MOST_VARIABLES;
    }

    static GridStart gridStart(RowModel model, NullModel nullModel, Fit start, Options options, Monitor monitor) {
        Quadratic gram = model.gram();
        Accuracy accuracy = new ModelAccuracy(model.layout, nullModel.gapTarget(options.tol()));
        SolverCore solver = solver(model, gram, PenaltyTerms.Strength.INFINITE, accuracy, start, options, monitor);
        Outcome outcome = solver.solve(1);
        double[] x = Double.isFinite(outcome.objective()) ? solver.x().toArray() : model.toPoint(start);
        return new GridStart(LambdaMax.of(model.layout, gradient(gram, x)), model.toFit(0, x, UNJUDGED), null);
    }

    private static SolverCore solver(
            RowModel model,
            Quadratic gram,
            PenaltyTerms.Strength strength,
            Accuracy accuracy,
            Fit start,
            Options options,
            Monitor monitor) {
        Problem problem = model.penalty(strength).squares(gram).build();
        return new SolverCore(problem.startingAt(model.toPoint(start), problem.initialY()), options, monitor, accuracy);
    }

    private static double[] gradient(Quadratic gram, double[] x) {
        double[] gradient = gram.matrix().times(x);
        Dense.axpy(1, gram.linear(), gradient);
        return gradient;
    }

    @Override
    public Pending<Fit> fit(double regParam) {
        SolverCore solver = solvers.computeIfAbsent(
                regParam == 0 ? PenaltyTerms.Strength.NONE : PenaltyTerms.Strength.FULL,
                strength -> solver(
                        model,
                        gram,
                        strength,
                        model.accuracy(byPasses.nullModel, byPasses.options.tol()),
                        byPasses.start(),
                        byPasses.options,
                        byPasses.monitor));
        double before = solver.work();
        Outcome outcome = solver.solve(regParam == 0 ? 1 : regParam);
        work += solver.work() - before;
        double[] x = solver.x().toArray();
        Fit fit = model.toFit(regParam, x, outcome);
        if (outcome.status() != Status.NUMERICAL_ERROR || Double.isFinite(outcome.objective())) {
            byPasses.startFrom(fit);
        }
        if (outcome.status() == Status.NUMERICAL_ERROR) {
            solvers.clear();
            loss = Double.NaN;
            return byPasses.fit(regParam);
        }
        loss = gram.constant() + 0.5 * (Dense.dot(x, gradient(gram, x)) + Dense.dot(x, gram.linear()));
        return Pending.done(fit);
    }

    @Override
    public Pending<Fit> refit(ModelSpec spec, int[] support, Fit start, double regParam) {
        GramFitter refitter =
                new GramFitter(byPasses.of(RelaxedLasso.confined(spec, support, model.data.width), start));
        return refitter.fit(regParam).map(fit -> {
            work += refitter.work();
            return fit;
        });
    }

    @Override
    public Pending<HeldOutScore> score(Fit fit) {
        RowData data = model.data;
        Moments moments = data.statistics.heldOut(data.sample.fold());
        Metric metric = byPasses.metric;
        if (metric == Metric.MAE || moments.weight() == 0) {
            return byPasses.score(fit);
        }
        double squares =
                moments.meanSquaredError(CurveValues.of(byPasses.spec).toValues(fit), data.ids, data.targetColumn());
        double labelVariance = moments.covariance(data.labelColumn(), data.labelColumn());
        return Pending.done(new HeldOutScore(
                metric == Metric.LOSS ? squares / 2 : metric.ofMean(squares, labelVariance), squares / 2));
    }

    @Override
    public double relativeLoss() {
        return Double.isNaN(loss) ? byPasses.relativeLoss() : loss / byPasses.nullModel.objective();
    }

    @Override
    public double work() {
        return work + byPasses.work();
    }

    @Override
    public FittedStretch.HeldOut heldOut() {
        return byPasses.heldOut();
    }
}
