package ordinate.model.design;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.Products;

/**
 * The weighted means of some columns and their sums of centred products. Each piece of the data is centred on its own
 * means, and pieces merge by Chan's formula, so a column that lies far from 0 keeps its digits.
 */
public final class Moments implements Serializable {
    private static final long serialVersionUID = 1L;

    private double weight;
    private final double[] means;
    private final double[] squares;

    /** By column, the total weight merged into it so far, which lags under {@link #addSome}; empty once all are up to date. */
    private double[] reached = {};

    /** The lower triangle, if it is wanted. */
    private final double[][] products;

    public Moments(int columns, boolean withProducts) {
        means = new double[columns];
        squares = new double[columns];
        products = new double[withProducts ? columns : 0][];
        Arrays.setAll(products, j -> new double[j + 1]);
    }

    /** Takes in rows with these weights, some of which may be 0. */
    public void add(Matrix matrix, double[] weights) {
        double total = Arrays.stream(weights).sum();
        if (total == 0) {
            return;
        }
        ColumnStats stats = ColumnStats.of(
                matrix, Arrays.stream(weights).map(w -> w / total).toArray());
        if (products.length > 0) {
            addProducts(matrix, weights, total, stats);
        }
        merge(
                total,
                stats.means(),
                Arrays.stream(stats.deviations()).map(s -> total * s * s).toArray());
    }

    /** As {@link #add}, without products, at a cost proportional to the given columns. The rows have 0 in all others. */
    public void addSome(Matrix matrix, int[] columns, double[] weights) {
        double total = Arrays.stream(weights).sum();
        if (total == 0) {
            return;
        }
        ColumnStats stats = ColumnStats.of(
                matrix, Arrays.stream(weights).map(w -> w / total).toArray());
        reached = reached.length > 0 ? reached : Dense.filled(means.length, weight);
        for (int c = 0; c < columns.length; c++) {
            int j = columns[c];
            mergeColumn(j, reached[j], weight - reached[j], 0, 0);
            mergeColumn(j, weight, total, stats.means()[c], total * stats.deviations()[c] * stats.deviations()[c]);
            reached[j] = weight + total;
        }
        weight += total;
    }

    /** Merges the zeros that {@link #addSome} has deferred. It must be called before any moment is read. */
    public Moments settle() {
        for (int j = 0; j < reached.length; j++) {
            mergeColumn(j, reached[j], weight - reached[j], 0, 0);
        }
        reached = new double[0];
        return this;
    }

    private void mergeColumn(int j, double ownWeight, double otherWeight, double otherMean, double otherSquares) {
        if (otherWeight > 0) {
            double share = otherWeight / (ownWeight + otherWeight);
            double apart = otherMean - means[j];
            squares[j] += otherSquares + ownWeight * share * apart * apart;
            means[j] += share * apart;
        }
    }

    private void addProducts(Matrix matrix, double[] weights, double total, ColumnStats stats) {
        Column[] columns = new Column[means.length];
        double[] uncentred = new double[means.length];
        for (int j = 0; j < columns.length; j++) {
            columns[j] = new Column();
            matrix.load(j, columns[j]);
            columns[j].transform(stats.means()[j], 1, 0);
            uncentred[j] = columns[j].isDense() ? 0 : stats.means()[j];
        }
        new Products(weights.length, columns.length).forEachGramLine(columns, weights, (line, j) -> {
            Dense.axpy(1, line, products[j]);
            Dense.axpy(-total * uncentred[j], uncentred, products[j]);
        });
    }

    public Moments merge(Moments other) {
        settle();
        other.settle();
        for (int j = 0; j < products.length; j++) {
            Dense.axpy(1, other.products[j], products[j]);
        }
        merge(other.weight, other.means, other.squares);
        return this;
    }

    private void merge(double otherWeight, double[] otherMeans, double[] otherSquares) {
        if (otherWeight == 0) {
            return;
        }
        double share = otherWeight / (weight + otherWeight);
        double[] apart = otherMeans.clone();
        Dense.axpy(-1, means, apart);
        for (int j = 0; j < means.length; j++) {
            mergeColumn(j, weight, otherWeight, otherMeans[j], otherSquares[j]);
        }
        if (weight > 0) {
            for (int j = 0; j < products.length; j++) {
                Dense.axpy(weight * share * apart[j], apart, products[j]);
            }
        }
        weight += otherWeight;
    }

    /** The moments of the columns that the variables multiply, which for these curves are their ramps. */
    public Moments ofRamps(Curves curves) {
        if (curves.isEmpty() || weight == 0) {
            return this;
        }
        Moments ramps = new Moments(means.length, hasProducts());
        ramps.weight = weight;
        Dense.copy(means, ramps.means);
        double[] variances = Arrays.stream(squares).map(sum -> sum / weight).toArray();
        CurveMoments.toRamps(curves, ramps.means, variances);
        Dense.copy(squares, ramps.squares);
        curves.columns().forEach(j -> ramps.squares[j] = weight * variances[j]);
        if (hasProducts()) {
            double[][] cells = new double[means.length][means.length];
            for (int i = 0; i < cells.length; i++) {
                for (int j = 0; j < cells.length; j++) {
                    cells[i][j] = i == j ? squares[i] : products[Math.max(i, j)][Math.min(i, j)];
                }
            }
            curves.toSecondDerivatives(cells);
            Arrays.setAll(ramps.products, j -> Arrays.copyOf(cells[j], j + 1));
            // The diagonal must round as the other entries do, or nearly equal ramps would make the matrix indefinite.
            curves.columns()
                    .filter(j -> variances[j] > 0 && cells[j][j] > 0)
                    .forEach(j -> ramps.squares[j] = cells[j][j]);
        }
        return ramps;
    }

    public double weight() {
        return weight;
    }

    public int columns() {
        return means.length;
    }

    public boolean hasProducts() {
        return products.length > 0;
    }

    public double mean(int j) {
        return means[j];
    }

    public double covariance(int i, int j) {
        return (i == j ? squares[i] : products[Math.max(i, j)][Math.min(i, j)]) / weight;
    }

    /** The mean of (column {@code target} − the fit's score)², where the first columns are the features {@code ids}. */
    public double meanSquaredError(Fit fit, int[] ids, int target) {
        double[] beta = new double[means.length];
        for (int k = 0; k < fit.nonzeros(); k++) {
            int column = Arrays.binarySearch(ids, fit.coefficients().indices()[k]);
            if (column >= 0) {
                beta[column] = fit.coefficients().values()[k];
            }
        }
        beta[target] = -1;
        double bias = fit.intercepts()[0] + Dense.dot(beta, means);
        double variance = 0;
        for (int j = 0; j < beta.length; j++) {
            variance += beta[j] == 0 ? 0 : beta[j] * (beta[j] * squares[j] + 2 * Dense.dot(products[j], beta, j));
        }
        return bias * bias + Math.max(0, variance / weight);
    }
}
