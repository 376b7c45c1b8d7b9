package ordinate.solver.state;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnPasses;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.linalg.OneHotFields;
import ordinate.problem.Blocks;
import ordinate.solver.function.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * One differentiable summand of the objective, with its vectors at the current point: Q, a term of f, or a smoothed
 * term of h.  Callers read its arrays, and change them through its methods.
 */
public abstract sealed class SmoothTerm permits QuadraticTerm, LossTerm, EnvelopeTerm {
    public final Matrix matrix;

    /** Its transpose takes {@link #dual} to the gradient by x: the matrix itself for f and h, and the identity for Q. */
    public final Matrix gradientMatrix;

    /** The rows that the curvature ties together. */
    public final Blocks blocks;

    /** matrix · x: the paper's residual, before its offset. */
    public final double[] image;

    /** The gradient by the image: the paper's ζ, ω or y. */
    public final double[] dual;

    /** The dual point that the next certificate starts from. */
    public final double[] dualPoint;

    /** An upper bound on each row's curvature, the paper's c·L. */
    public final double[] bound;

    /** Set by the subclass in {@link #evaluate}. */
    double value;

    /** The one-hot fields of the matrix's base, where the rows do not interact. */
    public final OneHotFields fields;

    private final ColumnPasses passes;
    private final ColumnPasses gradientPasses;

    private final @Nullable Column[] columns;
    private final @Nullable Column[] gradientColumns;
    private final Column cursor = new Column();

    SmoothTerm(Matrix matrix, Matrix gradientMatrix, Blocks blocks, OneHotFields fields) {
        this.blocks = blocks;
        this.matrix = matrix;
        this.gradientMatrix = gradientMatrix;
        this.fields = fields;
        passes = new ColumnPasses(matrix, fields);
        gradientPasses = gradientMatrix == matrix ? passes : new ColumnPasses(gradientMatrix, OneHotFields.NONE);
        image = new double[matrix.rows()];
        dual = new double[image.length];
        dualPoint = new double[image.length];
        bound = new double[image.length];
        columns = new Column[matrix.columns()];
        gradientColumns = gradientMatrix == matrix ? columns : new Column[matrix.columns()];
    }

    /** Sets {@link #value} and {@link #dual} from the image. */
    abstract void evaluate(double[] x);

    /** Whether the Hessian is the same everywhere. */
    public abstract boolean isQuadratic();

    /** Room for the Hessian. */
    public Curvature newCurvature() {
        return Curvature.of(blocks, false);
    }

    /** Fills in the Hessian at the point last evaluated. */
    public abstract void measure(Curvature curvature);

    /** Whether {@link #measure} only approximates a Hessian that {@link #measureExactly} knows. */
    public boolean hasCloserHessian() {
        return false;
    }

    /** As {@link #measure}, but never an approximation. The exact Hessian's product with a sparse column may cost a pass over all rows. */
    public void measureExactly(Curvature curvature) {
        measure(curvature);
    }

    /** The dual point nearest to 0 at which the conjugate is finite; null if that is 0. */
    public double @Nullable [] anchor() {
        return null;
    }

    /** Entry (j, j) of the Hessian by the variables. */
    public double hessianDiagonal(int j, Curvature curvature) {
        return curvature.form(column(j));
    }

    /** An upper bound on {@link #hessianDiagonal} at any point. */
    public double diagonalBound(int j) {
        return column(j).weightedSquares(bound);
    }

    /** The derivative along a step, given its image. */
    public double slopeAlong(double[] step, double[] stepImage) {
        return Dense.dot(dual, stepImage);
    }

    /** Σᵢ|aᵢⱼ · dualPointᵢ|, the scale of the rounding error in this term's part of vⱼ. */
    public double termSize(int j) {
        return peekColumn(j).absoluteDot(dualPoint);
    }

    /** Moves the dual point as the Hessian says that it would move under a step, given the step's image. */
    public void shiftDualPoint(double[] step, double[] stepImage, Curvature curvature) {
        curvature.addTimes(stepImage, dualPoint);
    }

    /** Returns an action that restores the present dual point. It must run at the present x. */
    public Runnable saveDualPoint() {
        double[] saved = dualPoint.clone();
        return () -> setDualPoint(saved);
    }

    /** Notes that x takes a step while the dual point stays. */
    public void holdDualPoint(double[] step) {}

    /** Computes the image afresh, for an x that is 0 outside these variables. */
    final void computeImage(IntList variables, double[] x) {
        Arrays.fill(image, 0);
        passes.addColumns(variables, x, image);
    }

    /** The matrix times a vector that is 0 outside these variables. */
    public final double[] imageOf(IntList variables, double[] vector) {
        double[] product = new double[image.length];
        passes.addColumns(variables, vector, product);
        return product;
    }

    /** out += factor · gradientMatrixᵀ · byRow on these variables. Returns the cost. */
    public final double addProducts(IntList variables, double factor, double[] byRow, double[] out) {
        return gradientPasses.addDots(variables, factor, byRow, out);
    }

    /** Sets the image to base + factor · step. */
    public final void setImage(double[] base, double factor, double[] step) {
        for (int i = 0; i < image.length; i++) {
            image[i] = base[i] + factor * step[i];
        }
    }

    /** Sets image += reach · (image − previous), and stores the old image in {@code previous}. */
    public final void extrapolateImage(double[] previous, double reach) {
        for (int i = 0; i < image.length; i++) {
            double now = image[i];
            image[i] = now + reach * (now - previous[i]);
            previous[i] = now;
        }
    }

    /** Follows a move of variable j. */
    public final void moveImage(int j, double delta) {
        column(j).addTo(image, delta);
    }

    public void setDualPoint(double[] point) {
        Dense.copy(point, dualPoint);
    }

    /**
     * Makes the dual point the gradient that a diagonal Hessian predicts from an earlier point, and returns half the squared distance to the
     * true gradient in the inverse of that Hessian. It is one loop, as a tall term's passes are limited by memory bandwidth.
     *
     * @param floor the share of each row's bound that is added to its curvature for the distance
     */
    public final double predictDualPoint(double[] oldImage, double[] oldDual, double[] curvatures, double floor) {
        double squares = 0;
        for (int i = 0; i < image.length; i++) {
            double predicted = oldDual[i] + curvatures[i] * (image[i] - oldImage[i]);
            double miss = predicted - dual[i];
            dualPoint[i] = predicted;
            squares += miss * miss / (curvatures[i] + floor * bound[i] + Double.MIN_NORMAL);
        }
        return 0.5 * squares;
    }

    /** Makes the gradient the dual point. */
    public final void resetDualPoint() {
        setDualPoint(dual);
    }

    /** Column j, as a view that is kept for the next use. */
    public final Column column(int j) {
        Column column = columns[j];
        return column != null ? column : keep(matrix, columns, j);
    }

    public final Column gradientColumn(int j) {
        Column column = gradientColumns[j];
        return column != null ? column : keep(gradientMatrix, gradientColumns, j);
    }

    /** As {@link #gradientColumn}, for one use: scans pass over far more columns than are worth keeping. */
    public final Column peekColumn(int j) {
        gradientMatrix.load(j, cursor);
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
        return Dense.dot(dualPoint, dualPoint);
    }

    public double largestDual() {
        return Dense.maxAbs(dualPoint);
    }

    public double largestEntry(int j) {
        return peekColumn(j).maxAbs();
    }
}
