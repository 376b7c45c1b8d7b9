package ordinate.solver.state;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;

/**
 * Bounds the products of long columns with a dual point θ without reading them. It keeps AᵀU for an orthonormal basis U of some
 * earlier dual points. With θ = Uc + r, the product aᵀθ is within ‖a − UUᵀa‖ · ‖r‖ of (Uᵀa)ᵀc. Along a path r is short, and a
 * direction that all columns share is soon in the basis.
 */
final class ScanBasis {
    /** More vectors shorten r little, and each costs a number for each column. */
    private static final int MOST_VECTORS = 16;

    /** The basis is at most this share of a column's mean length, which bounds its time and memory beside the matrix's. */
    private static final double LARGEST_SHARE = 0.125;

    /** With fewer vectors, merging them loses too much. */
    private static final int LEAST_VECTORS = 6;

    /** Far above the relative error of the products and of the basis's orthogonality. */
    private static final double ROUNDING = 1e-10;

    /** Minus the estimate of each column's product, as of the last {@link #estimate}. */
    private final double[] estimates;

    private final SmoothTerm term;
    private final IntList variables;
    private final double[][] vectors;
    private final double[][] products;
    private final double[] coordinates;
    private final double[] remainder;

    /** By variable, ‖Uᵀa‖². */
    private final double[] explained;

    private int size;
    private double remainderNorm;
    private double pointNorm;

    ScanBasis(SmoothTerm term, int capacity) {
        this.term = term;
        variables = IntList.range(term.matrix.columns());
        vectors = new double[capacity][];
        products = new double[capacity][];
        coordinates = new double[capacity];
        remainder = new double[term.image.length];
        estimates = new double[variables.size()];
        explained = new double[variables.size()];
    }

    /** The number of vectors for a matrix of this shape; 0 if a basis would not pay. */
    static int capacity(int rows, int columns, double entries) {
        int capacity = (int) Math.min(MOST_VECTORS, LARGEST_SHARE * entries / Math.max(1, columns + 4.0 * rows));
        return capacity >= LEAST_VECTORS && columns > rows ? capacity : 0;
    }

    /** Splits the term's dual point, and returns the estimate of v = −Aᵀθ. */
    double[] estimate() {
        Dense.copy(term.dualPoint, remainder);
        Arrays.fill(coordinates, 0);
        // A second round of Gram-Schmidt removes what rounding left of the first.
        for (int step = 0; step < 2 * size; step++) {
            double overlap = Dense.dot(vectors[step % size], remainder);
            coordinates[step % size] += overlap;
            Dense.axpy(-overlap, vectors[step % size], remainder);
        }
        remainderNorm = Math.sqrt(Dense.dot(remainder, remainder));
        pointNorm = Math.sqrt(Dense.dot(term.dualPoint, term.dualPoint));
        Arrays.fill(estimates, 0);
        for (int k = 0; k < size; k++) {
            Dense.axpy(-coordinates[k], products[k], estimates);
        }
        return estimates;
    }

    /** A bound on the distance of v from its estimate over some variables, given the norm of their columns. */
    double error(int from, int to, double norm) {
        double squares = (1 + ROUNDING) * norm * norm;
        for (int j = from; j < to; j++) {
            squares -= explained[j];
        }
        return Math.sqrt(squares) * remainderNorm + ROUNDING * norm * pointNorm;
    }

    /** Whether the dual point of the last {@link #estimate} has a direction to add. */
    boolean canGrow() {
        return remainderNorm > Math.sqrt(ROUNDING) * pointNorm;
    }

    /** Takes that dual point into the basis by a pass over all columns, and returns the cost. */
    double grow() {
        if (size == vectors.length) {
            mergeLaterHalf();
        }
        vectors[size] = vectors[size] != null ? vectors[size] : new double[remainder.length];
        products[size] = products[size] != null ? products[size] : new double[estimates.length];
        Arrays.setAll(vectors[size], i -> remainder[i] / remainderNorm);
        Arrays.fill(products[size], 0);
        double cost = term.addProducts(variables, 1, vectors[size], products[size]);
        Dense.weightedAxpy(1, products[size], products[size], explained);
        size++;
        return cost;
    }

    /** Replaces the later vectors by the one combination of them that the dual point needs. The first ones hold the common directions. */
    private void mergeLaterHalf() {
        int kept = size / 2;
        double norm = Dense.norm(coordinates, kept, size);
        if (norm > Math.sqrt(ROUNDING) * pointNorm) {
            merge(vectors, kept, norm);
            merge(products, kept++, norm);
        }
        size = kept;
        Arrays.fill(explained, 0);
        for (int k = 0; k < size; k++) {
            Dense.weightedAxpy(1, products[k], products[k], explained);
        }
    }

    private void merge(double[][] arrays, int into, double norm) {
        Dense.axpy(coordinates[into] / norm - 1, arrays[into], arrays[into]);
        for (int k = into + 1; k < size; k++) {
            Dense.axpy(coordinates[k] / norm, arrays[k], arrays[into]);
        }
    }
}
