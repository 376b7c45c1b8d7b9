package ordinate.linalg;

/**
 * The loops that gain from SIMD. Where a method takes {@code a, aAt, shift}, entry i of that operand is
 * {@code a[aAt + i] - shift}: subtracting inside the loop is free, and keeps the digits of a column far from zero.
 */
interface Kernels {
    /** Vectors in one row of the panel that {@link #gather} reads. */
    int PANEL = 8;

    /** Columns and vectors along each side of a {@link #tile}. */
    int TILE = 4;

    /** Static and final, so that the JIT calls the chosen implementation directly. */
    Kernels BEST = KernelChoice.best();

    double dot(double[] a, int aAt, double shift, double[] v, int vAt, int n);

    /** sums[c] = the unscaled dense column c times v, for TILE columns that start in the same row. */
    void dots(Column[] columns, double[] v, double[] sums);

    /** v += Σ factors[c] · the unscaled dense column c, for TILE columns that start in the same row. */
    void axpys(Column[] columns, double[] factors, double[] v);

    /** vectors[k] = Σ factors[TILE · c + k] · the unscaled dense column c, for TILE vectors and the first {@code count} columns. */
    void combine(Column[] columns, int count, double[] factors, double[][] vectors);

    /** v += factor · a. */
    void axpy(double factor, double[] a, int aAt, double shift, double[] v, int vAt, int n);

    /** v += factor · w ∘ a, where w is indexed like v. */
    void weightedAxpy(double factor, double[] a, int aAt, double shift, double[] w, double[] v, int vAt, int n);

    /** Σ w a². */
    double weightedSquares(double[] a, int aAt, double shift, double[] w, int wAt, int n);

    /**
     * sums[TILE · c + k] += the unscaled entries from..to of dense column c times vectors[first + k], for TILE columns
     * that start in the same row.
     */
    void tile(Column[] columns, double[][] vectors, int first, int from, int to, double[] sums);

    /** sums[at + k] += the unscaled sparse column times vector k of a panel that holds PANEL vectors row by row. */
    void gather(Column column, double[] panel, double[] sums, int at);

    /** Vector k of such a panel += factors[at + k] · the unscaled sparse column. */
    void scatter(Column column, double[] factors, int at, double[] panel);

    /** Adds weights[k] · xxᵀ to Gram matrix k of a {@link RowEntries}, where x has the entries from..to, in ascending columns. */
    void outer(int[] columns, double[] values, int from, int to, double[] weights, double[] grams);

    /** Replaces x[from..to) by its exponentials. */
    void exp(double[] x, int from, int to);

    /** Replaces x[from..to) by its logarithms. */
    void log(double[] x, int from, int to);
}
