package ordinate.model.local;

import java.util.Arrays;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Design;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.design.ReturnedModel;
import ordinate.model.loss.Targets;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.problem.Problem;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.certificate.Outcomes;
import ordinate.solver.method.PointCheck;
import org.jspecify.annotations.Nullable;

/** A model as it is written: the loss on the design matrix, plus the penalty. Every verdict on a model is about this problem. */
final class PrimalProblem {
    final Problem problem;
    final Accuracy accuracy;

    private final Layout layout;
    private final Training training;
    private final boolean scaled;

    /** The intercept is this shift plus its variable, so that labels far from 0 cause no cancellation in the residuals. */
    private final double interceptShift;

    private @Nullable PointCheck check;

    /** A problem whose fits are reported. */
    PrimalProblem(Training training, Layout layout, PenaltyTerms.Strength strength) {
        this(
                training,
                layout,
                strength,
                new ReturnedModel(
                        layout,
                        training.nullModel(),
                        training.options().tol(),
                        x -> uncentringError(training, layout, x)));
    }

    PrimalProblem(Training training, Layout layout, PenaltyTerms.Strength strength, Accuracy accuracy) {
        this.accuracy = accuracy;
        this.layout = layout;
        this.training = training;
        scaled = strength == PenaltyTerms.Strength.FULL;
        interceptShift = interceptShift(training);
        Problem.Builder builder = Problem.builder(layout.variables());
        addLoss(builder, Design.of(training.features(), layout));
        PenaltyTerms.addTo(builder, layout, strength, training.targets().totalWeight());
        problem = builder.build();
    }

    static double interceptShift(Training training) {
        return training.spec().loss().isOfResidual() ? training.nullModel().intercepts()[0] : 0;
    }

    /** The rounding error of undoing the centring: |loss of the returned fit on the raw columns − loss of x on the centred ones|. */
    private static double uncentringError(Training training, Layout layout, double[] x) {
        Targets targets = training.targets();
        double shift = interceptShift(training);
        double[] scores = Design.of(training.features(), layout).times(x);
        Arrays.setAll(scores, i -> scores[i] + targets.offset(i) + shift);
        Fit fit = layout.toFit(0, SparsePoint.of(x), shift, training.start().outcome());
        return Math.abs(
                training.loss(fit) - training.spec().loss().total(targets.response(), targets.weights(), scores));
    }

    void addLoss(Problem.Builder builder, Matrix design) {
        training.spec().loss().addTo(builder, design, training.targets(), interceptShift);
    }

    double penaltyFactor(double regParam) {
        return scaled ? regParam : 1;
    }

    double[] toPoint(Fit fit) {
        return layout.withinBounds(layout.toPoint(fit, interceptShift));
    }

    Fit toFit(double regParam, SparsePoint x, Outcome outcome) {
        return layout.toFit(regParam, x, interceptShift, outcome);
    }

    /**
     * The judge's verdict on x.
     *
     * @param dualPoint on the rows, and then on any further terms of h; those that it leaves out get 0
     */
    Certificate certify(double regParam, double[] x, double[]... dualPoint) {
        check = check != null ? check : new PointCheck(problem, training.options(), accuracy);
        return check.certify(penaltyFactor(regParam), x, dualPoint);
    }

    /** The fit at an x that another formulation has found, with that solve's work, and its status unless the judge accepts x. */
    Fit judged(double regParam, double[] x, Outcome work, double[]... dualPoint) {
        Outcome shortfall = work.status().isOptimal()
                ? Outcomes.endedBy(
                        work,
                        Status.NUMERICAL_ERROR,
                        "rounding errors keep the coefficients from meeting tol; rescale the data or raise tol")
                : work;
        return toFit(
                regParam,
                SparsePoint.of(x),
                certify(regParam, x, dualPoint)
                        .outcome(shortfall.status(), shortfall.message(), work.epochs(), work.solveSeconds()));
    }
}
