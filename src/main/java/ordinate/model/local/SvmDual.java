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
import ordinate.solver.Outcome;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.method.SolverCore;

/**
 * An SVM with an L2 penalty, through the paper's dual. With aᵢ = yᵢαᵢ and rⱼ = 1/(pⱼsⱼ²), regParam λ times the dual is
 *
 * <pre>
 * minimise ½ Σⱼ rⱼ(Xᵀa)ⱼ² + λ Σᵢ wᵢ φ(αᵢ/wᵢ)   subject to Σa = 0 if there is an intercept,
 * </pre>
 *
 * where φ(u) is −u on [0, 1] for the hinge, and u²/4 − u on u ≥ 0 for its square. Then β = r ∘ Xᵀa / λ, and the intercept
 * is the constraint's multiplier over λ. The judge rules on that primal point.
 */
final class SvmDual implements Accuracy {

    /** After this many solves the gap target has been tightened over a millionfold, and only rounding error remains. */
    private static final int MOST_ATTEMPTS = 12;

    /** The dual's share of the gap. The rest is for making Σa exactly 0. */
    private static final double FIRST_STRICTNESS = 0.9;

    /** What that share is divided by whenever the primal point falls short. */
    private static final double TIGHTENING = 4;

    private final Training training;
    private final Features.Transposed rows;
    private final double[] inverseRidges;
    private final SolverCore solver;
    private final PrimalProblem primal;
    private final Layout layout;
    private double regParam = 1;
    private double strictness = 1;

    /** Whether the model is such an SVM. */
    static boolean suits(Layout layout) {
        ModelSpec spec = layout.spec;
        boolean svm = spec.loss() instanceof MarginLoss && spec.penalty().mix() == 0;
        boolean plain = !spec.constraints().hasBounds()
                && !spec.constraints().hasRows()
                && !spec.penalty().hasTv()
                && spec.terms().curves().isEmpty();
        return svm
                && plain
                && IntStream.range(0, layout.positions())
                        .allMatch(at -> !layout.unscaled[at] && spec.penalty().factor(layout.features[at]) > 0);
    }

    SvmDual(Training training, Layout layout, PrimalProblem primal) {
        this.primal = primal;
        this.layout = layout;
        this.training = training;
        rows = training.features().transposed(training.spec().fitIntercept());
        inverseRidges = new double[rows.shifts().length];
        for (int at = 0; at < layout.positions(); at++) {
            inverseRidges[layout.columns[at]] =
                    1 / (layout.spec.penalty().factor(layout.features[at]) * layout.units[at] * layout.units[at]);
        }
        int count = training.targets().rows();
        Problem.Builder problem = Problem.builder(count)
                .f(Term.of(Atoms.SQUARE)
                        .matrix(rows.matrix())
                        .weight(Arrays.stream(inverseRidges).map(r -> 0.5 * r).toArray()))
                .g(conjugateLosses());
        if (training.spec().fitIntercept()) {
            problem.h(Term.of(Atoms.EQ_CONST).matrix(ColumnBlock.dense(1, count, Dense.filled(count, 1))));
        }
        solver = new SolverCore(problem.build(), training.options(), training.monitor(), this);
    }

    private Term conjugateLosses() {
        Targets targets = training.targets();
        double dualCurvature = ((MarginLoss) training.spec().loss()).dualCurvature();
        Atom[] atoms = new Atom[targets.rows()];
        for (int i = 0; i < atoms.length; i++) {
            double weight = targets.weights()[i];
            double slope = -sign(i) * margin(i);
            double limit = weight == 0 ? 0 : dualCurvature > 0 ? INFINITY : weight;
            double curvature = weight > 0 ? dualCurvature / weight : 0;
            atoms[i] = new Piecewise(
                    "dual loss", curvature, slope, slope, sign(i) > 0 ? 0 : -limit, sign(i) > 0 ? limit : 0);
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
    public boolean isAuxiliary() {
        return true;
    }

    /** The fit, or the one recovered from the current dual iterate once {@code allowance} more work has been spent. */
    Fit fit(double regParam, double allowance) {
        double workLimit = solver.work() + allowance;
        this.regParam = regParam;
        strictness = FIRST_STRICTNESS;
        Outcome solution = solver.solveUntil(workLimit, regParam);
        Fit fit = recover(solution);
        for (int attempt = 1;
                solution.status().isOptimal() && !fit.outcome().status().isOptimal() && attempt < MOST_ATTEMPTS;
                attempt++) {
            strictness /= TIGHTENING;
            solution = solver.resumeUntil(workLimit, regParam);
            fit = recover(solution);
        }
        return fit;
    }

    double work() {
        return solver.work();
    }

    private Fit recover(Outcome work) {
        Matrix matrix = rows.matrix();
        double[] dual = solver.x().toArray();
        double[] image = matrix.times(dual);
        double[] beta = new double[image.length];
        Dense.weightedAxpy(1 / regParam, image, inverseRidges, beta);
        double intercept = training.spec().fitIntercept() ? solver.y()[0] / regParam : 0;

        double[] x = new double[layout.variables()];
        for (int at = 0; at < layout.positions(); at++) {
            int column = layout.columns[at];
            x[at] = beta[column] * layout.units[at];
            intercept += (layout.shifts[at] - rows.shifts()[column]) * beta[column];
        }
        Arrays.fill(x, layout.positions(), x.length, intercept);
        if (training.spec().fitIntercept()) {
            balanceClasses(dual);
        }
        return primal.judged(regParam, x, work, Arrays.stream(dual).map(a -> -a).toArray());
    }

    /** Makes Σa = 0 by shrinking the heavier class, which keeps every α in its interval. */
    private static void balanceClasses(double[] dual) {
        double positive = Arrays.stream(dual).filter(a -> a > 0).sum();
        double negative = -Arrays.stream(dual).filter(a -> a < 0).sum();
        double least = Math.min(positive, negative);
        Arrays.setAll(dual, i -> dual[i] == 0 ? 0 : dual[i] * least / (dual[i] > 0 ? positive : negative));
    }
}
