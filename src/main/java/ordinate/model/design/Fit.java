package ordinate.model.design;

import java.io.Serializable;
import java.util.stream.IntStream;
import ordinate.linalg.SparsePoint;
import ordinate.solver.Outcome;

/**
 * One point of a path, on the data's own scale.
 *
 * @param intercepts one for each output
 * @param coefficients output after output
 */
@SuppressWarnings("ArrayRecordComponent")
public record Fit(double regParam, double[] intercepts, SparsePoint coefficients, Outcome outcome)
        implements Serializable {
    /** The fit with these intercepts and no coefficients. */
    public static Fit ofIntercepts(double regParam, double[] intercepts, int width, Outcome outcome) {
        return new Fit(
                regParam, intercepts, new SparsePoint(width * intercepts.length, new int[0], new double[0]), outcome);
    }

    public Fit with(double regParam, Outcome outcome) {
        return new Fit(regParam, intercepts, coefficients, outcome);
    }

    public int nonzeros() {
        return coefficients.indices().length;
    }

    /** The number of features. */
    public int width() {
        return coefficients.size() / intercepts.length;
    }

    /** The features that have a nonzero coefficient for some output, ascending. */
    public int[] support() {
        return IntStream.of(coefficients.indices())
                .map(index -> index % width())
                .sorted()
                .distinct()
                .toArray();
    }
}
