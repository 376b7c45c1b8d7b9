package ordinate.model.local;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Design;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Targets;
import ordinate.model.mixed.MixedRows;
import ordinate.model.mixed.SmoothLoss;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.newton.LossDerivatives;
import ordinate.solver.state.Budget;

/** The rows of a matrix in memory, for the estimation of variances. */
public final class MatrixMixedRows implements MixedRows {
    private final Training training;
    private final long rows;

    public MatrixMixedRows(Features features, Targets targets, ModelSpec spec, Options options, Monitor monitor) {
        training = ModelFitter.training(features, targets, spec, options, monitor);
        rows = Arrays.stream(targets.weights()).filter(weight -> weight > 0).count();
    }

    @Override
    public long rows() {
        return rows;
    }

    @Override
    public double totalWeight() {
        return training.targets().totalWeight();
    }

    @Override
    public Fit nullFit() {
        return training.start();
    }

    @Override
    public Pending<Double> largestRegParam(ModelSpec spec) {
        return Pending.done(new ModelFitter(training.of(spec)).largestRegParam());
    }

    @Override
    public Pending<Fit> fit(ModelSpec spec, double regParam, Fit start) {
        ModelFitter fitter = new ModelFitter(training.of(spec));
        fitter.startFrom(start);
        return Pending.done(fitter.fit(regParam));
    }

    @Override
    public Pending<double[]> mean(ModelSpec spec, Fit fit, int count, Measure measure) {
        checkCancelled();
        Targets targets = training.targets();
        double[] scores = training.features().scores(fit, targets.offsets());
        return Pending.done(IntStream.range(0, count)
                .mapToDouble(k -> measure.sum(k, targets.labels(), targets.weights(), scores))
                .toArray());
    }

    @Override
    public SmoothLoss loss(ModelSpec spec, IntPredicate features) {
        return new OnColumns(training.of(spec).layout(features));
    }

    private void checkCancelled() {
        Budget.checkCancelled(training.monitor());
    }

    private final class OnColumns implements SmoothLoss {
        private final Layout layout;
        private final double interceptShift = PrimalProblem.interceptShift(training);
        private final LossDerivatives derivatives;
        private double[] measured = {};

        OnColumns(Layout layout) {
            this.layout = layout;
            Problem.Builder problem = Problem.builder(layout.variables());
            layout.spec
                    .loss()
                    .addTo(problem, Design.of(training.features(), layout), training.targets(), interceptShift);
            derivatives = new LossDerivatives(problem.build());
        }

        @Override
        public Layout layout() {
            return layout;
        }

        @Override
        public double[] toPoint(Fit fit) {
            return layout.toPoint(fit, interceptShift);
        }

        @Override
        public Fit toFit(double[] x, Fit like) {
            return layout.toFit(like.regParam(), SparsePoint.of(x), interceptShift, like.outcome());
        }

        @SuppressWarnings("ReferenceEquality")
        private LossDerivatives derivatives(double[] x) {
            checkCancelled();
            if (measured != x) {
                derivatives.moveTo(x);
                measured = x;
            }
            return derivatives;
        }

        @Override
        public At at(double[] x) {
            return new At() {
                @Override
                public Pending<Slopes> slopes(boolean withDiagonal) {
                    LossDerivatives here = derivatives(x);
                    return Pending.done(
                            new Slopes(here.value(), here.gradient(), withDiagonal ? here.diagonal() : new double[0]));
                }

                @Override
                public Pending<double[]> times(double[] vector) {
                    return Pending.done(derivatives(x).times(vector));
                }

                @Override
                public Pending<double[]> hessian(int[] positions) {
                    return Pending.done(derivatives(x)
                            .hessian(layout.variablesAt(positions), MatrixMixedRows.this::checkCancelled));
                }

                @Override
                public Pending<Double> pearson() {
                    Targets targets = training.targets();
                    double[] scores = training.features().scores(toFit(x, nullFit()), targets.offsets());
                    return Pending.done(
                            AdditiveLoss.of(layout.spec.loss()).pearson(targets.labels(), targets.weights(), scores));
                }
            };
        }
    }
}
