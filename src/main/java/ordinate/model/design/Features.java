package ordinate.model.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import org.jspecify.annotations.Nullable;

/** The feature matrix. Only the columns in use are stored, so memory does not depend on how large their ids are. */
public final class Features {
    private final Matrix matrix;
    private final int[] ids;
    private final int width;
    private final Curves curves;
    private final @Nullable Transposed[] transposes = new Transposed[2];

    /**
     * @param ids the feature of each stored column, ascending
     * @param width the number of features, stored or not
     */
    public Features(Matrix matrix, int[] ids, int width) {
        this(matrix, ids, width, Curves.NONE);
    }

    private Features(Matrix matrix, int[] ids, int width, Curves curves) {
        this.curves = curves;
        this.matrix = matrix;
        this.ids = ids;
        this.width = width;
    }

    /** Every column is a feature. */
    public static Features of(Matrix matrix) {
        return new Features(matrix, IntStream.range(0, matrix.columns()).toArray(), matrix.columns());
    }

    /** These features, for fits whose coefficients are the variables of the given curves. A curve with any stored column gets all its columns. */
    public Features with(Curves others) {
        if (others.isEmpty()) {
            return this;
        }
        int[] complete = others.complete(ids);
        int[] columns =
                IntStream.of(complete).map(id -> Arrays.binarySearch(ids, id)).toArray();
        return new Features(Matrix.picked(matrix, columns), complete, width, others);
    }

    /** The curves among the stored columns. */
    public Curves curves() {
        return curves.among(ids);
    }

    public Matrix matrix() {
        return matrix;
    }

    public int[] ids() {
        return ids;
    }

    public int width() {
        return width;
    }

    /** The scores of a fit: output after output, one for each row, with the offsets. */
    public double[] scores(Fit fit, double[] offsets) {
        int rows = matrix.rows();
        double[] scores = new double[rows * fit.intercepts().length];
        for (int k = 0; k < fit.intercepts().length; k++) {
            Arrays.fill(scores, k * rows, (k + 1) * rows, fit.intercepts()[k]);
        }
        Dense.axpy(1, offsets, scores, offsets.length);
        Column view = new Column();
        SparsePoint beta = curves.apply(Curve::toValues, fit.coefficients(), width);
        int[] indices = beta.indices();
        for (int k = 0; k < indices.length; k++) {
            int column = Arrays.binarySearch(ids, indices[k] % width);
            if (column >= 0) {
                matrix.load(column, view);
                view.transform(0, 1, indices[k] / width * rows);
                view.addTo(scores, beta.values()[k]);
            }
        }
        return scores;
    }

    /** The transpose, whose columns the SVM dual iterates over. It is built once, and shared by all the tasks that use these features. */
    public synchronized Transposed transposed(boolean centred) {
        Transposed known = transposes[centred ? 1 : 0];
        if (known == null) {
            known = transpose(centred);
            transposes[centred ? 1 : 0] = known;
        }
        return known;
    }

    private Transposed transpose(boolean centred) {
        double[] shifts = new double[matrix.columns()];
        double[] shares = Dense.filled(matrix.rows(), 1.0 / matrix.rows());
        Column view = new Column();
        double entries = 0;
        for (int j = 0; j < shifts.length; j++) {
            matrix.load(j, view);
            shifts[j] = centred && view.isDense() ? view.dot(shares) : 0;
            entries += view.count();
        }
        // The rows go in bands, so that no block nears the size limit of an array.
        int band = (int) Math.max(1, matrix.rows() / Math.ceil(entries / (1 << 28) + Double.MIN_NORMAL));
        List<Matrix> blocks = new ArrayList<>();
        for (int from = 0; from < matrix.rows(); from += band) {
            blocks.add(transpose(from, (int) Math.min((long) from + band, matrix.rows()), shifts));
        }
        return new Transposed(Matrix.sideBySide(blocks), shifts);
    }

    private Matrix transpose(int from, int to, double[] shifts) {
        Column view = new Column();
        return ColumnBlock.of(shifts.length, to - from, sink -> {
            for (int j = 0; j < shifts.length; j++) {
                matrix.load(j, view);
                view.transform(shifts[j], 1, 0);
                for (int k = 0; k < view.count(); k++) {
                    if (view.row(k) >= from && view.row(k) < to) {
                        sink.accept(j, view.row(k) - from, view.value(k));
                    }
                }
            }
        });
    }

    /** The transpose of the matrix after {@code shifts} were taken from its columns. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Transposed(Matrix matrix, double[] shifts) {}
}
