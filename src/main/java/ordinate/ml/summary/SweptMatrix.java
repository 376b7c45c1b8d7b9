package ordinate.ml.summary;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;

/** A generalised inverse of a positive semidefinite matrix, by the sweep operator, with the directions in which it is singular. */
final class SweptMatrix {
    /** A column is aliased if the earlier ones leave less than this share of its diagonal. */
    private static final double ALIASED = 1e-10;

    /** A contrast is estimable if its cosine with each singular direction is below this. */
    private static final double ORTHOGONAL = 1e-6;

    private final double[][] swept;
    private final double[] scales;
    private final boolean[] aliased;

    /** @param lower the lower triangle */
    SweptMatrix(double[][] lower) {
        int size = lower.length;
        scales = IntStream.range(0, size)
                .mapToDouble(j -> lower[j][j] > 0 ? 1 / Math.sqrt(lower[j][j]) : 1)
                .toArray();
        swept = new double[size][size];
        aliased = new boolean[size];
        for (int j = 0; j < size; j++) {
            int row = j;
            Arrays.setAll(swept[j], k -> lower[Math.max(row, k)][Math.min(row, k)] * scales[row] * scales[k]);
        }
        for (int j = 0; j < size; j++) {
            aliased[j] = !(swept[j][j] > ALIASED);
            if (!aliased[j]) {
                sweep(j);
            }
        }
    }

    /** Afterwards the swept rows hold the inverse, and under an unswept column its regression on them. */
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

    int rank() {
        return (int) IntStream.range(0, aliased.length).filter(j -> !aliased[j]).count();
    }

    /** An x with matrix · x = contrast; empty if there is none, so that the contrast is not estimable. */
    Optional<double[]> solve(double[] contrast) {
        double[] scaled = IntStream.range(0, scales.length)
                .mapToDouble(j -> contrast[j] * scales[j])
                .toArray();
        double[] solution = new double[scaled.length];
        for (int j = 0; j < scaled.length; j++) {
            if (!aliased[j] && scaled[j] != 0) {
                Dense.axpy(scaled[j], swept[j], solution);
            }
        }
        double size = Dense.maxAbs(scaled);
        for (int j = 0; j < scaled.length; j++) {
            if (aliased[j] && Math.abs(solution[j] - scaled[j]) > ORTHOGONAL * size) {
                return Optional.empty();
            }
            solution[j] *= aliased[j] ? 0 : scales[j];
        }
        return Optional.of(solution);
    }
}
