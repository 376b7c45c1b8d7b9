package ordinate.model.inference;

import java.io.Serializable;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.Products;

/** A sum of weighted Gram matrices XᵀWX. */
final class Gram implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The lower triangle. */
    final double[][] lower;

    Gram(int size) {
        lower = IntStream.range(0, size).mapToObj(j -> new double[j + 1]).toArray(double[][]::new);
    }

    static long bytes(int size) {
        return (long) Double.BYTES * size * (size + 5) / 2;
    }

    void add(Matrix matrix, double[] weights) {
        if (weights.length == 0) {
            return;
        }
        Column[] columns = new Column[lower.length];
        for (int j = 0; j < columns.length; j++) {
            columns[j] = new Column();
            matrix.load(j, columns[j]);
        }
        new Products(weights.length, columns.length)
                .forEachGramLine(columns, weights, (line, j) -> Dense.axpy(1, line, lower[j]));
    }

    void add(double[][] otherLower) {
        for (int j = 0; j < lower.length; j++) {
            Dense.axpy(1, otherLower[j], lower[j]);
        }
    }

    double[] diagonal() {
        return IntStream.range(0, lower.length).mapToDouble(j -> lower[j][j]).toArray();
    }

    /** Both triangles. */
    double[][] toSquare() {
        double[][] square = new double[lower.length][lower.length];
        for (int j = 0; j < lower.length; j++) {
            for (int k = 0; k <= j; k++) {
                square[j][k] = lower[j][k];
                square[k][j] = lower[j][k];
            }
        }
        return square;
    }
}
