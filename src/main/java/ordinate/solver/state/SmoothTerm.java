package ordinate.solver.state;

import ordinate.linalg.Column;
import ordinate.linalg.ColumnDots;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.Blocks;
import ordinate.solver.function.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * One differentiable summand of the objective, with its vectors at the current point: Q, a term of f, or a smoothed
 * term of h. Its partial derivative by variable j is probe column j times {@link #dual}. For f and h the probe is the
 * term's matrix; for Q it is the identity.
 */
public abstract sealed class SmoothTerm permits QuadraticTerm, LossTerm, EnvelopeTerm {
    public final Matrix matrix;
    public final Matrix probe;

    /** The rows that the curvature ties together. */
    public final Blocks blocks;

    /** matrix · x: the paper's residual, before its offset. */
    public final double[] image;

    /** The gradient by the image: the paper's ζ, ω or y. */
    public final double[] dual;

    /** The dual point that the next certificate starts from. */
    public final double[] candidate;

    /** An upper bound on each row's curvature, the paper's c·L. */
    public final double[] bound;

    /** The value at the last {@link #evaluate}. */
    public double value;

    /** Multiplies by the transpose of the probe. */
    final ColumnDots dots;

    private final @Nullable Column[] columns;
    private final @Nullable Column[] probes;
    private final Column cursor = new Column();

    SmoothTerm(Matrix matrix, Matrix probe, Blocks blocks) {
        this.blocks = blocks;
        this.matrix = matrix;
        this.probe = probe;
        dots = new ColumnDots(probe);
        image = new double[matrix.rows()];
        dual = new double[image.length];
        candidate = new double[image.length];
        bound = new double[image.length];
        columns = new Column[matrix.columns()];
        probes = probe == matrix ? columns : new Column[matrix.columns()];
    }

    /** Sets {@link #value} and {@link #dual} from the image. */
    abstract void evaluate(double[] x);

    /** Whether the Hessian is the same everywhere. */
    public abstract boolean isQuadratic();

    /** Fills in the Hessian at the point last evaluated. */
    public abstract void measure(Curvature curvature);

    /** The dual point nearest to 0 at which the conjugate is finite; null if that is 0. */
    public double @Nullable [] anchor() {
        return null;
    }

    /** Entry (j, j) of the Hessian by the variables. */
    public double stiffness(int j, Curvature curvature) {
        return curvature.form(column(j));
    }

    /** An upper bound on {@link #stiffness} at any point. */
    public double stiffnessBound(int j) {
        return column(j).weightedSquares(bound);
    }

    /** The derivative along a step, given its image. */
    public double slopeAlong(double[] step, double[] stepImage) {
        return Dense.dot(dual, stepImage);
    }

    /** The sum of the sizes of the terms in partial derivative j of the candidate. */
    public double termSize(int j) {
        return peek(j).absoluteDot(candidate);
    }

    /** Moves the candidate as the Hessian says that it would move under a step, given the step's image. */
    public void shiftCandidate(double[] step, double[] stepImage, Curvature curvature) {
        curvature.addTimes(stepImage, candidate);
    }

    public void resetCandidate() {
        Dense.copy(dual, candidate);
    }

    /** Column j, as a view that is kept for the next use. */
    public final Column column(int j) {
        Column column = columns[j];
        return column != null ? column : keep(matrix, columns, j);
    }

    public final Column probe(int j) {
        Column column = probes[j];
        return column != null ? column : keep(probe, probes, j);
    }

    /** Probe column j for one use: scans pass over far more columns than are worth keeping. */
    public final Column peek(int j) {
        probe.load(j, cursor);
        return cursor;
    }

    private static Column keep(Matrix matrix, @Nullable Column[] kept, int j) {
        Column column = new Column();
        matrix.load(j, column);
        kept[j] = column;
        return column;
    }

    public double value() {
        return value;
    }

    public double dualSquares() {
        return Dense.dot(candidate, candidate);
    }

    public double largestDual() {
        return Dense.maxAbs(candidate);
    }

    public double largestEntry(int j) {
        return peek(j).maxAbs();
    }
}
