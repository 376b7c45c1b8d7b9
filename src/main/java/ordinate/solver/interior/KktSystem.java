package ordinate.solver.interior;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparseLdl;
import ordinate.problem.AtomSum;
import ordinate.problem.Quadratic;
import ordinate.problem.Structure;
import org.jspecify.annotations.Nullable;

/**
 * The matrix [Q + P, Aᵀ; A, −C] of a Newton step, where A stacks the rows of f and h, and P and C are positive diagonals that
 * change with each step. It is held equilibrated, and its pattern is ordered once.
 */
public final class KktSystem {
    /** The limit on the matrix's entries: 110 MB, with the factor's copy of the pattern. */
    private static final int MOST_ENTRIES = 4 << 20;

    /** The limit on the factor's entries: 100 MB. */
    private static final int MOST_FILL = 8 << 20;

    /** A stable elimination order may have this multiple of the unconstrained order's fill. */
    private static final int STABLE_FILL = 3;

    /** Rows are eliminated last unless Σ (column length)² exceeds this multiple of Σ (row length)², as equalities have small pivots. */
    private static final double ROWS_LAST_BIAS = 10;

    /** Rounds of geometric-mean scaling, on rows and columns in turn. Further ones change few exponents. */
    private static final int GEOMETRIC_ROUNDS = 8;

    /** Each round halves the logarithm of a row's or column's imbalance. */
    private static final int RUIZ_ROUNDS = 10;

    /** A search direction is dropped as rounding error if orthogonalisation leaves less than this fraction of its image's norm. */
    private static final double DEPENDENT = 1e-8;

    /** The limit on conjugate-residual iterations. Each costs a solve with the factor and stores two vectors. */
    private static final int MOST_REFINEMENTS = 10;

    /** The nanoseconds of ordering one entry or node. */
    public static final double ORDERING_COST = 200;

    // The nanoseconds of a step for each entry of the matrix, entry of the factor, and product in the factorization.
    private static final double ENTRY_COST = 60;
    private static final double FILL_COST = 15;
    private static final double PRODUCT_COST = 0.6;

    private final int variables;
    private final int[] starts;
    private final int[] indices;
    private final SparseLdl factor;

    /** The entries below the diagonal, by columns: Q's and then A's. */
    private final double[] entries;

    private final double[] qDiagonal;
    private final double[] scales;
    private final double[] diagonal;
    private double costScale = 1;
    private double balance = 1;

    private KktSystem(int[] starts, int[] indices, double[] entries, double[] qDiagonal, SparseLdl factor) {
        this.starts = starts;
        this.indices = indices;
        this.entries = entries;
        this.qDiagonal = qDiagonal;
        this.factor = factor;
        variables = qDiagonal.length;
        scales = Dense.filled(starts.length - 1, 1);
        diagonal = new double[scales.length];
    }

    /** The cost of {@link #of}, or infinity if the problem has an atom that is not scalar, or is too large. */
    public static double orderingCost(Structure problem) {
        long size = problem.g().blocks().rows();
        Column column = new Column();
        for (Matrix matrix : matrices(problem)) {
            size += matrix.rows();
            for (int j = 0; j < matrix.columns() && size <= MOST_ENTRIES; j++) {
                matrix.load(j, column);
                size += column.count();
            }
        }
        return size <= MOST_ENTRIES && Pieces.suits(problem) ? ORDERING_COST * size : INFINITY;
    }

    private static List<Matrix> matrices(Structure problem) {
        return Stream.concat(
                        Stream.ofNullable(problem.quadratic()).map(Quadratic::matrix),
                        Stream.concat(problem.f().stream(), problem.h().stream())
                                .map(AtomSum::matrix))
                .toList();
    }

    /** The system of a problem with a finite {@link #orderingCost}; null if its factor would be too large. */
    public static @Nullable KktSystem of(Structure problem) {
        List<Matrix> matrices = matrices(problem);
        double[] qDiagonal = new double[problem.g().blocks().rows()];
        int firstOfA = problem.quadratic() == null ? 0 : 1;
        int rows = matrices.stream().skip(firstOfA).mapToInt(Matrix::rows).sum();
        int[] starts = new int[qDiagonal.length + rows + 1];
        IntList indices = new IntList();
        DoubleList entries = new DoubleList();
        Column column = new Column();
        for (int j = 0; j < qDiagonal.length; j++) {
            for (int p = 0, first = firstOfA == 0 ? qDiagonal.length : 0; p < matrices.size(); p++) {
                matrices.get(p).load(j, column);
                for (int k = 0; k < column.count(); k++) {
                    int node = first + column.row(k);
                    if (node == j) {
                        qDiagonal[j] = column.value(k);
                    } else if (node > j && column.value(k) != 0) {
                        indices.add(node);
                        entries.add(column.value(k));
                    }
                }
                first += matrices.get(p).rows();
            }
            starts[j + 1] = indices.size();
        }
        Arrays.fill(starts, qDiagonal.length + 1, starts.length, indices.size());
        int[] pattern = indices.toArray();
        SparseLdl factor = order(starts, pattern, qDiagonal.length);
        return factor == null ? null : new KktSystem(starts, pattern, entries.toArray(), qDiagonal, factor);
    }

    /**
     * Where small pivots of both signs alternate, rounding errors grow far more than in the normal equations. So the variables go
     * before all rows, or the reverse, unless that costs much more than the best order.
     */
    private static @Nullable SparseLdl order(int[] starts, int[] pattern, int variables) {
        int[] rowLengths = new int[starts.length];
        double columnPairs = 0;
        double rowPairs = 0;
        for (int j = 0; j < variables; j++) {
            columnPairs += Math.pow(starts[j + 1] - starts[j], 2);
        }
        for (int node : pattern) {
            rowPairs += node < variables ? 0 : 2 * rowLengths[node]++ + 1;
        }
        boolean rowsLast = columnPairs < ROWS_LAST_BIAS * rowPairs;
        SparseLdl free = SparseLdl.analyse(starts, pattern, node -> false, MOST_FILL);
        if (free == null) {
            return null;
        }
        SparseLdl stable = SparseLdl.analyse(
                starts,
                pattern,
                node -> rowsLast == node >= variables,
                Math.min(MOST_FILL, STABLE_FILL * free.entries()));
        return stable != null ? stable : free;
    }

    /** The cost of one Newton step with its certificate, in about nanoseconds. */
    public double stepCost() {
        return ENTRY_COST * (entries.length + 5.0 * scales.length)
                + FILL_COST * factor.entries()
                + PRODUCT_COST * factor.products();
    }

    int variables() {
        return variables;
    }

    /** A node's original value over its equilibrated one. It is a power of 2, so scaling is exact. */
    double unit(int node) {
        return node < variables ? scales[node] : 1 / scales[node];
    }

    /** What the objective has been multiplied by. */
    double costScale() {
        return costScale;
    }

    /**
     * Scales the nodes by Ruiz's method, and the objective so that its median slope or curvature is 1. A variable with a heavy
     * penalty is then scaled by that, as it will stay near its kink however small its column is.
     */
    void equilibrate(Pieces.Piece[] pieces) {
        rescale(Arrays.stream(scales).map(scale -> 1 / scale).toArray(), 1 / costScale);
        for (int round = 0; round < GEOMETRIC_ROUNDS; round++) {
            centreLogarithms(round % 2 == 0);
        }
        ruiz(new Pieces.Piece[0], new double[0]);
        double[] sizes = DoubleStream.concat(
                        Arrays.stream(qDiagonal),
                        Arrays.stream(pieces)
                                .map(piece -> piece.rescaled(unit(piece.node()), 1))
                                .mapToDouble(piece -> Math.max(Math.abs(piece.slopeAt(0)), piece.curvatureAt(0))))
                .filter(size -> size > 0)
                .sorted()
                .toArray();
        rescale(Dense.filled(scales.length, 1), sizes.length == 0 ? 1 : inversePowerOfTwo(sizes[sizes.length / 2]));
        ruiz(pieces, qDiagonal);
    }

    /** Brings the geometric mean of each row's entries, or each column's, to 1. Ruiz's method alone keeps much of a bad scale. */
    private void centreLogarithms(boolean rows) {
        double[] exponents = new double[scales.length];
        int[] counts = new int[scales.length];
        for (int j = 0; j < variables; j++) {
            for (int at = starts[j]; at < starts[j + 1]; at++) {
                if (indices[at] >= variables) {
                    exponents[rows ? indices[at] : j] += Math.getExponent(entries[at]);
                    counts[rows ? indices[at] : j]++;
                }
            }
        }
        Arrays.setAll(
                exponents, node -> Math.scalb(1.0, (int) -Math.round(exponents[node] / Math.max(1, counts[node]))));
        rescale(exponents, 1);
    }

    private void ruiz(Pieces.Piece[] pieces, double[] curvatures) {
        for (int round = 0; round < RUIZ_ROUNDS; round++) {
            double[] sizes = Arrays.copyOf(curvatures, scales.length);
            for (int j = 0; j < variables; j++) {
                for (int at = starts[j]; at < starts[j + 1]; at++) {
                    double size = indices[at] < variables ? 0 : Math.abs(entries[at]);
                    sizes[j] = Math.max(sizes[j], size);
                    sizes[indices[at]] = Math.max(sizes[indices[at]], size);
                }
            }
            for (int k = 0; k < pieces.length && pieces[k].node() < variables; k++) {
                int j = pieces[k].node();
                double jump =
                        k > 0 && pieces[k - 1].node() == j ? Math.abs(pieces[k].slope() - pieces[k - 1].slope()) : 0;
                sizes[j] =
                        Math.max(sizes[j], costScale * scales[j] * Math.max(jump, scales[j] * pieces[k].curvature()));
            }
            double[] factors = Arrays.stream(sizes)
                    .map(size -> size > 0 ? inversePowerOfTwo(Math.sqrt(size)) : 1)
                    .toArray();
            if (Arrays.stream(factors).allMatch(value -> value == 1)) {
                return;
            }
            rescale(factors, 1);
        }
    }

    /** The power of 2 nearest to 1 / size. */
    private static double inversePowerOfTwo(double size) {
        return Math.scalb(1.0, -Math.getExponent(size * Math.sqrt(2)));
    }

    private void rescale(double[] factors, double costFactor) {
        for (int j = 0; j < variables; j++) {
            qDiagonal[j] *= costFactor * factors[j] * factors[j];
            for (int at = starts[j]; at < starts[j + 1]; at++) {
                entries[at] *= factors[j] * factors[indices[at]] * (indices[at] < variables ? costFactor : 1);
            }
        }
        Arrays.setAll(scales, node -> scales[node] * factors[node]);
        costScale *= costFactor;
    }

    /** Writes (Qx + Aᵀy, Ax) for the point (x, y). */
    void times(double[] point, double[] out) {
        Arrays.fill(out, 0);
        for (int j = 0; j < variables; j++) {
            double sum = qDiagonal[j] * point[j];
            for (int at = starts[j]; at < starts[j + 1]; at++) {
                sum += entries[at] * point[indices[at]];
                out[indices[at]] += entries[at] * point[j];
            }
            out[j] += sum;
        }
    }

    /**
     * Factors the matrix with this diagonal (P, −C).
     *
     * @param balance the size of the primal point over that of the dual one, by which their residuals are compared
     */
    void factor(double[] added, double balance, Runnable between) {
        this.balance = balance;
        Dense.copy(added, diagonal);
        double[] whole = added.clone();
        Dense.axpy(1, qDiagonal, whole, variables);
        factor.factor(entries, whole, between);
    }

    /**
     * Solves by conjugate residuals with the factor as the preconditioner. Unlike plain refinement, that also makes up for the few directions
     * in which rounding has made the factor quite wrong.
     *
     * @return the norm of the residual, with its primal and dual parts weighted by {@link #balance}
     */
    double solve(double[] right, double wanted, double[] solution) {
        double[] residual = right.clone();
        double[][] directions = new double[MOST_REFINEMENTS][];
        double[][] images = new double[MOST_REFINEMENTS][];
        Arrays.fill(solution, 0);
        for (int round = 0; round < MOST_REFINEMENTS && (round == 0 || norm(residual) > wanted); round++) {
            double[] direction = residual.clone();
            factor.solve(direction);
            double[] image = wholeTimes(direction);
            double before = norm(image);
            for (int k = 0; k < round; k++) {
                double overlap = product(images[k], image);
                Dense.axpy(-overlap, images[k], image);
                Dense.axpy(-overlap, directions[k], direction);
            }
            double size = norm(image);
            if (!(size > DEPENDENT * before && size < INFINITY)) {
                break;
            }
            Arrays.setAll(image, node -> image[node] / size);
            Arrays.setAll(direction, node -> direction[node] / size);
            double length = product(image, residual);
            Dense.axpy(length, direction, solution);
            Dense.axpy(-length, image, residual);
            directions[round] = direction;
            images[round] = image;
        }
        residual = wholeTimes(solution);
        Dense.axpy(-1, right, residual);
        return norm(residual);
    }

    private double[] wholeTimes(double[] point) {
        double[] image = new double[point.length];
        times(point, image);
        Dense.weightedAxpy(1, point, diagonal, image);
        return image;
    }

    private double product(double[] a, double[] b) {
        double rows = 0;
        for (int node = variables; node < a.length; node++) {
            rows += a[node] * b[node];
        }
        return balance * Dense.dot(a, b, variables) + rows / balance;
    }

    private double norm(double[] residual) {
        return Math.sqrt(product(residual, residual));
    }
}
