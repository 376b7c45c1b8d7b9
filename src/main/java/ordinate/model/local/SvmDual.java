package ordinate.model.local;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Piecewise;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.MarginLoss;
import ordinate.model.loss.Targets;
import ordinate.model.spec.ModelSpec;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Accuracy;
import ordinate.solver.Outcome;
import ordinate.solver.Solution;
import ordinate.solver.Solver;
import ordinate.solver.SparsePoint;
import ordinate.solver.Status;

/**
 * An SVM with an L2 penalty, through the paper's dual. With aᵢ = yᵢαᵢ and rⱼ = 1/(pⱼsⱼ²), regParam λ times the dual is
 *
 * <pre>
 * minimise ½ Σⱼ rⱼ(Xᵀa)ⱼ² + λ Σᵢ wᵢ φ(αᵢ/wᵢ)   subject to Σa = 0 if there is an intercept,
 * </pre>
 *
 * where φ(u) is −u on [0, 1] for the hinge, and u²/4 − u on u ≥ 0 for its square. Then β = r ∘ Xᵀa / λ, and the intercept
 * is the constraint's multiplier over λ. The gap that is reported is the SVM's own, between that primal point and the
 * dual point made feasible.
 */
final class SvmDual implements Formulation, Accuracy {
    private static final int MOST_ATTEMPTS = 12;

    private final Training training;
    private final Features.Transposed rows;
    private final double[] compliances;
    private final Solver solver;
    private double regParam = 1;
    private double strictness = 1;

    /** Whether the model is such an SVM. */
    static boolean suits(Layout layout) {
        ModelSpec spec = layout.spec;
        boolean svm = spec.loss() instanceof MarginLoss && spec.penalty().mix() == 0;
        boolean plain = !spec.constraints().hasBounds()
                && !spec.constraints().hasRows()
                && !spec.penalty().hasTv();
        return svm
                && plain
                && IntStream.range(0, layout.positions())
                        .allMatch(at -> !layout.unscaled[at] && spec.penalty().factor(layout.features[at]) > 0);
    }

    SvmDual(Training training, Layout layout) {
        this.training = training;
        rows = training.features().transposed(training.spec().fitIntercept());
        compliances = new double[rows.shifts().length];
        for (int at = 0; at < layout.positions(); at++) {
            compliances[layout.columns[at]] =
                    1 / (layout.spec.penalty().factor(layout.features[at]) * layout.units[at] * layout.units[at]);
        }
        int count = training.targets().rows();
        Problem.Builder problem = Problem.builder(count)
                .f(Term.of(Atoms.SQUARE)
                        .matrix(rows.matrix())
                        .weight(Arrays.stream(compliances).map(r -> 0.5 * r).toArray()))
                .g(conjugateLosses());
        if (training.spec().fitIntercept()) {
            problem.h(Term.of(Atoms.EQ_CONST).matrix(ColumnBlock.dense(1, count, Dense.filled(count, 1))));
        }
        solver = new Solver(problem.build(), training.options(), training.monitor(), this);
    }

    private Term conjugateLosses() {
        Targets targets = training.targets();
        boolean squared = training.spec().loss().isSmooth();
        Atom[] atoms = new Atom[targets.rows()];
        for (int i = 0; i < atoms.length; i++) {
            double weight = targets.weights()[i];
            double slope = -sign(i) * margin(i);
            double reach = weight == 0 ? 0 : squared ? INFINITY : weight;
            double curvature = squared && weight > 0 ? 0.5 / weight : 0;
            atoms[i] = new Piecewise(
                    "dual loss", curvature, slope, slope, sign(i) > 0 ? 0 : -reach, sign(i) > 0 ? reach : 0);
        }
        return Term.of(atoms);
    }

    private double sign(int i) {
        return 2 * training.targets().labels()[i] - 1;
    }

    /** What is left of the margin of 1 after the row's offset. */
    private double margin(int i) {
        return 1 - sign(i) * training.targets().offset(i);
    }

    @Override
    public double gap(double objective) {
        return strictness * regParam * training.gapTarget();
    }

    @Override
    public double violationScale(double[] x) {
        return 0.5 * strictness * training.gapTarget() / training.options().tol();
    }

    @Override
    public double violationPrice() {
        return regParam;
    }

    @Override
    public Fit fit(double regParam) {
        this.regParam = regParam;
        strictness = 0.9;
        Solution solution = solver.solve(regParam);
        Fit fit = recover(solution);
        for (int attempt = 1;
                solution.status().isOptimal() && !fit.outcome().status().isOptimal() && attempt < MOST_ATTEMPTS;
                attempt++) {
            strictness /= 4;
            solution = solver.resume(regParam);
            fit = recover(solution);
        }
        return fit;
    }

    private Fit recover(Solution solution) {
        Targets targets = training.targets();
        Matrix matrix = rows.matrix();
        double[] dual = solution.x();
        double[] image = matrix.times(dual);
        double[] beta = new double[image.length];
        Dense.weightedAxpy(1 / regParam, image, compliances, beta);
        double intercept = training.spec().fitIntercept() ? solution.y()[0] / regParam : 0;
        double[] scores = matrix.transposeTimes(beta);
        Arrays.setAll(scores, i -> scores[i] + intercept + targets.offset(i));
        double objective = training.spec().loss().total(targets.labels(), targets.weights(), scores)
                + 0.5 * Dense.dot(beta, image);
        if (training.spec().fitIntercept()) {
            balanceClasses(dual);
            image = matrix.times(dual);
        }
        double gap = Math.max(0, objective - dualObjective(dual, image));
        Outcome work = solution.outcome();
        Status status = gap <= training.gapTarget()
                ? Status.OPTIMAL
                : work.status().isOptimal() ? Status.NUMERICAL_ERROR : work.status();
        String message = status == work.status()
                ? work.message()
                : status.isOptimal() ? "" : "rounding errors keep the primal point from meeting tol";
        SparsePoint stored = SparsePoint.of(beta);
        int[] ids = Arrays.stream(stored.indices())
                .map(column -> training.features().ids()[column])
                .toArray();
        return new Fit(
                regParam,
                new double[] {intercept - Dense.dot(beta, rows.shifts())},
                new SparsePoint(training.features().width(), ids, stored.values()),
                new Outcome(status, objective, gap, 0, 0, message, work.epochs(), work.solveSeconds()));
    }

    /** Makes Σa = 0 by shrinking the heavier class, which keeps every α in its interval. */
    private static void balanceClasses(double[] dual) {
        double positive = Arrays.stream(dual).filter(a -> a > 0).sum();
        double negative = -Arrays.stream(dual).filter(a -> a < 0).sum();
        double least = Math.min(positive, negative);
        Arrays.setAll(dual, i -> dual[i] == 0 ? 0 : dual[i] * least / (dual[i] > 0 ? positive : negative));
    }

    private double dualObjective(double[] dual, double[] image) {
        boolean squared = training.spec().loss().isSmooth();
        double value = 0;
        for (int i = 0; i < dual.length; i++) {
            double alpha = Math.abs(dual[i]);
            value += alpha == 0
                    ? 0
                    : alpha
                            * (margin(i)
                                    - (squared ? alpha / (4 * training.targets().weights()[i]) : 0));
        }
        for (int j = 0; j < image.length; j++) {
            value -= 0.5 * compliances[j] * image[j] * image[j] / regParam;
        }
        return value;
    }
}
