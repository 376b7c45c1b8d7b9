package ordinate.model.spec;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import ordinate.InputException;

/**
 * The bounds on a model's coefficients β, and the linear constraints rowLowers ≤ matrix · β ≤ rowUppers. An empty array stands for no limit. Where
 * a model has curves, the limits apply to the curves' variables.
 *
 * @param isDirected whether some of them keep a column increasing or decreasing
 * @param monotone further linear constraints, which 0 meets
 */
@SuppressWarnings("ArrayRecordComponent")
public record Constraints(
        double[] lowerBounds,
        double[] upperBounds,
        double[][] matrix,
        double[] rowLowers,
        double[] rowUppers,
        boolean isDirected,
        List<Monotone> monotone)
        implements Serializable {
    public static final Constraints NONE = bounds(new double[0], new double[0]);

    public Constraints(
            double[] lowerBounds, double[] upperBounds, double[][] matrix, double[] rowLowers, double[] rowUppers) {
        this(lowerBounds, upperBounds, matrix, rowLowers, rowUppers, false, List.of());
    }

    public Constraints withBounds(double[] lower, double[] upper) {
        return new Constraints(lower, upper, matrix, rowLowers, rowUppers, isDirected, monotone);
    }

    public static Constraints bounds(double[] lowerBounds, double[] upperBounds) {
        return new Constraints(lowerBounds, upperBounds, new double[0][], new double[0], new double[0]);
    }

    public double lower(int feature) {
        return lowerBounds.length == 0 ? -INFINITY : lowerBounds[feature];
    }

    public double upper(int feature) {
        return upperBounds.length == 0 ? INFINITY : upperBounds[feature];
    }

    public double rowLower(int row) {
        return rowLowers.length == 0 ? -INFINITY : rowLowers[row];
    }

    public double rowUpper(int row) {
        return rowUppers.length == 0 ? INFINITY : rowUppers[row];
    }

    public boolean hasBounds() {
        return lowerBounds.length + upperBounds.length > 0;
    }

    /** Whether the bounds of some feature keep it from 0. */
    public boolean excludesZero() {
        return Arrays.stream(lowerBounds).anyMatch(bound -> bound > 0)
                || Arrays.stream(upperBounds).anyMatch(bound -> bound < 0);
    }

    public boolean hasMatrix() {
        return matrix.length > 0;
    }

    /** Whether there are linear constraints of either kind. */
    public boolean hasRows() {
        return hasMatrix() || !monotone.isEmpty();
    }

    /** Whether some row of the matrix involves the feature. */
    public boolean involves(int feature) {
        for (double[] row : matrix) {
            if (row[feature] != 0) {
                return true;
            }
        }
        return false;
    }

    void checkRows() {
        ModelSpec.require(
                hasMatrix() == (rowLowers.length + rowUppers.length > 0),
                "constraintMatrix goes with constraintLower or constraintUpper; only one side was given");
        ModelSpec.checkLength("constraintLower", rowLowers.length, matrix.length, "rows of constraintMatrix");
        ModelSpec.checkLength("constraintUpper", rowUppers.length, matrix.length, "rows of constraintMatrix");
        for (int row = 0; row < matrix.length; row++) {
            checkInterval("constraint " + row, rowLower(row), rowUpper(row));
        }
    }

    void check(int features) {
        ModelSpec.checkLength("lowerBounds", lowerBounds.length, features, "features");
        ModelSpec.checkLength("upperBounds", upperBounds.length, features, "features");
        if (hasBounds()) {
            for (int j = 0; j < features; j++) {
                checkInterval("coefficient " + j, lower(j), upper(j));
            }
        }
        for (int row = 0; row < matrix.length; row++) {
            ModelSpec.require(
                    matrix[row].length == features,
                    "row " + row + " of constraintMatrix has " + matrix[row].length + " entries for " + features
                            + " features");
        }
    }

    private static void checkInterval(String name, double lower, double upper) {
        if (!(lower <= upper) || lower == INFINITY || upper == -INFINITY) {
            throw new InputException(name + " must lie between " + lower + " and " + upper + ", and no number does");
        }
    }
}
