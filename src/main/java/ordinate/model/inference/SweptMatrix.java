package ordinate.model.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;

/** A generalised inverse of a positive semidefinite matrix, by the sweep operator, with the directions in which it is singular. */
final class SweptMatrix {
    /** A column is singular if its residual sum of squares on the earlier columns is below this share of its squared norm. */
    private static final double SINGULAR = 1e-10;

    private final double[][] swept;
    private final boolean[] singular;

    /** By column, one over its norm. */
    final double[] scales;

    /** @param squaredNorms of the columns: the diagonal, or what that was before something was projected out of them */
    SweptMatrix(Gram matrix, double[] squaredNorms) {
        scales = Arrays.stream(squaredNorms)
                .map(square -> square > 0 ? 1 / Math.sqrt(square) : 1)
                .toArray();
        swept = matrix.toSquare();
        singular = new boolean[scales.length];
        for (int j = 0; j < scales.length; j++) {
            for (int k = 0; k < scales.length; k++) {
                swept[j][k] *= scales[j] * scales[k];
            }
        }
        for (int j = 0; j < scales.length; j++) {
            singular[j] = !(swept[j][j] > SINGULAR);
            if (!singular[j]) {
                sweep(j);
            }
        }
    }

    /** Sweeps on pivot j. The swept rows then hold the inverse in the swept columns, and in each other column its regression coefficients. */
    private void sweep(int j) {
        double pivot = swept[j][j];
        swept[j][j] = 1;
        Arrays.setAll(swept[j], k -> swept[j][k] / pivot);
        for (int i = 0; i < swept.length; i++) {
            if (i != j) {
                double factor = swept[i][j];
                swept[i][j] = 0;
                Dense.axpy(-factor, swept[j], swept[i]);
            }
        }
    }

    boolean isSingular(int j) {
        return singular[j];
    }

    int rank() {
        return (int)
                IntStream.range(0, singular.length).filter(j -> !singular[j]).count();
    }

    /** The inverse on the regular columns, with zeros in the rows and columns of the singular ones. */
    double[][] inverse() {
        double[][] inverse = new double[scales.length][scales.length];
        for (int j = 0; j < scales.length; j++) {
            for (int k = 0; k < scales.length; k++) {
                inverse[j][k] = singular[j] || singular[k] ? 0 : swept[j][k] * scales[j] * scales[k];
            }
        }
        return inverse;
    }

    /** The combination of columns that vanishes: 1 for the singular column j, less its regression on the regular ones. */
    double[] nullVector(int j) {
        double[] vector = new double[scales.length];
        Arrays.setAll(vector, k -> k == j ? 1 : singular[k] ? 0 : -swept[k][j] * scales[k] / scales[j]);
        return vector;
    }
}
