package ordinate.model.local;

import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Design;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.loss.Loss;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.problem.Problem;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.method.PointCheck;
import org.jspecify.annotations.Nullable;

/** A model as it is written: the loss on the design matrix, plus the penalty. Every verdict on a model is about this problem. */
final class PrimalProblem {
    final Problem problem;
    final Accuracy accuracy;

    private final Layout layout;
    private final Training training;
    private final boolean scaled;

    /** What the intercept variable is relative to, as labels far from 0 would take the residuals' digits. */
    private final double interceptShift;

    private @Nullable PointCheck check;

    PrimalProblem(Training training, Layout layout, PenaltyTerms.Strength strength, double gapTarget) {
        this.layout = layout;
        this.training = training;
        scaled = strength == PenaltyTerms.Strength.FULL;
        Loss loss = training.spec().loss();
        interceptShift = loss.isOfResidual() ? training.nullModel().intercepts()[0] : 0;
        Problem.Builder builder = Problem.builder(layout.variables());
        addLoss(builder, new Design(training.features().matrix(), layout));
        PenaltyTerms.addTo(builder, layout, strength);
        problem = builder.build();
        accuracy = new ModelAccuracy(layout, gapTarget);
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
    Fit judged(double regParam, double[] x, double[] dualPoint, Outcome work) {
        Outcome shortfall = work.status().isOptimal()
                ? work.withStatus(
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
