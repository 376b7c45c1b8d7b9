package ordinate.linalg;

/**
 * A movable view of one column, and all arithmetic on it. It points into a matrix's arrays and copies nothing. Entry k
 * is scale · (stored value − shift), in row firstRow + stored row. A dense column stores no rows, and a sparse column
 * of ones stores no values. A ramp is a sparse column whose values are clipped to an interval as they are read.
 */
public final class Column {
    private static final int[] NO_ROWS = {};
    private static final double[] NO_VALUES = {};

    double[] values = NO_VALUES;
    int[] rows = NO_ROWS;
    int valueAt;
    int rowAt;
    int count;
    int firstRow;
    double shift;
    double scale = 1;
    private boolean dense;
    private boolean ones;
    private boolean ramp;
    private double floor;
    private double ceiling;
    private double origin;

    /** Points at {@code count} values, one for each row. */
    public void setDense(double[] values, int valueAt, int count) {
        set(NO_ROWS, 0, values, valueAt, count);
        dense = true;
    }

    /** Points at {@code count} entries with their rows. */
    public void setSparse(int[] rows, int rowAt, double[] values, int valueAt, int count) {
        set(rows, rowAt, values, valueAt, count);
    }

    void setOnes(int[] rows, int rowAt, int count) {
        set(rows, rowAt, NO_VALUES, 0, count);
        ones = true;
    }

    /** Points at entries that follow the positions within an interval, and are 0 where the position is. */
    void setRamp(int[] rows, double[] positions, double floor, double ceiling) {
        set(rows, 0, positions, 0, rows.length);
        ramp = true;
        this.floor = floor;
        this.ceiling = ceiling;
        origin = Math.max(floor, Math.min(0, ceiling));
    }

    boolean isRamp() {
        return ramp;
    }

    /** Becomes a column of zeros. */
    public void setEmpty() {
        setOnes(NO_ROWS, 0, 0);
    }

    private void set(int[] rows, int rowAt, double[] values, int valueAt, int count) {
        // Storing a reference runs the collector's write barrier; within one block the arrays stay the same.
        if (this.rows != rows) {
            this.rows = rows;
        }
        if (this.values != values) {
            this.values = values;
        }
        this.rowAt = rowAt;
        this.valueAt = valueAt;
        this.count = count;
        firstRow = 0;
        shift = 0;
        scale = 1;
        dense = false;
        ones = false;
        ramp = false;
    }

    /** Subtracts {@code shift} (from a dense column only), then scales, and moves down by {@code firstRow} rows. */
    public void transform(double shift, double scale, int firstRow) {
        this.shift = dense ? shift : 0;
        this.scale = scale;
        this.firstRow = firstRow;
    }

    /** Lets the column start in this row. */
    public void moveTo(int firstRow) {
        this.firstRow = firstRow;
    }

    public boolean isDense() {
        return dense;
    }

    /** Whether it is sparse and stores no values. */
    boolean hasOnlyOnes() {
        return ones;
    }

    /** Whether a glance shows that it is no indicator: it is dense, and starts with another value than 0 or 1. */
    public boolean holdsNumbers() {
        return dense && count > 0 && stored(0) != 0 && stored(0) != 1;
    }

    /** Whether every stored value is 0 or 1. A ramp never counts as that. */
    boolean isIndicator() {
        for (int k = 0; !ones && k < count; k++) {
            if (values[valueAt + k] != 0 && values[valueAt + k] != 1) {
                return false;
            }
        }
        return !ramp;
    }

    /** The number of stored entries, which may include zeros. */
    public int count() {
        return count;
    }

    /** The number of stored values that are not 0. Only a dense column or a ramp has any that are. */
    public int nonzeros() {
        int zeros = 0;
        for (int k = 0; k < (dense || ramp ? count : 0); k++) {
            zeros += stored(k) == 0 ? 1 : 0;
        }
        return count - zeros;
    }

    /** The number of stored entries in the rows before this one. */
    public int countAbove(int row) {
        if (count == 0 || row(count - 1) < row) {
            return count;
        }
        int above = 0;
        while (row(above) < row) {
            above++;
        }
        return above;
    }

    /** The row of stored entry k. Rows ascend. */
    public int row(int k) {
        return firstRow + (dense ? k : rows[rowAt + k]);
    }

    /** The value of stored entry k. */
    public double value(int k) {
        return scale * (stored(k) - shift);
    }

    double stored(int k) {
        return ones ? 1 : ramp ? Math.max(floor, Math.min(values[k], ceiling)) - origin : values[valueAt + k];
    }

    /** Roughly the nanoseconds of one {@link #dot}; the solver weighs its methods in this unit. */
    public double cost() {
        return 10 + count * (dense ? 0.18 : ones ? 0.5 : ramp ? 2 : 1.2);
    }

    public double dot(double[] v) {
        if (ramp) {
            double sum = 0;
            for (int k = 0; k < count; k++) {
                sum += stored(k) * v[firstRow + rows[k]];
            }
            return scale * sum;
        }
        if (dense) {
            return scale * Kernels.BEST.dot(values, valueAt, shift, v, firstRow, count);
        }
        return scale
                * (ones
                        ? SparseKernels.sum(rows, rowAt, v, firstRow, count)
                        : SparseKernels.dot(rows, rowAt, values, valueAt, v, firstRow, count));
    }

    /** v += factor · column. */
    public void addTo(double[] v, double factor) {
        if (dense) {
            Kernels.BEST.axpy(factor * scale, values, valueAt, shift, v, firstRow, count);
        } else if (ramp) {
            for (int k = 0; k < count; k++) {
                v[firstRow + rows[k]] += factor * scale * stored(k);
            }
        } else if (ones) {
            SparseKernels.add(factor * scale, rows, rowAt, v, firstRow, count);
        } else {
            SparseKernels.axpy(factor * scale, rows, rowAt, values, valueAt, v, firstRow, count);
        }
    }

    /** v += factor · w ∘ column. */
    public void addWeightedTo(double[] v, double factor, double[] w) {
        if (dense) {
            Kernels.BEST.weightedAxpy(factor * scale, values, valueAt, shift, w, v, firstRow, count);
        } else if (ramp) {
            for (int k = 0; k < count; k++) {
                v[firstRow + rows[k]] += factor * scale * stored(k) * w[firstRow + rows[k]];
            }
        } else if (ones) {
            SparseKernels.weightedAdd(factor * scale, rows, rowAt, w, v, firstRow, count);
        } else {
            SparseKernels.weightedAxpy(factor * scale, rows, rowAt, values, valueAt, w, v, firstRow, count);
        }
    }

    /** Σ wᵢ entryᵢ² over the stored entries. */
    public double weightedSquares(double[] w) {
        double sum = 0;
        if (dense) {
            sum = Kernels.BEST.weightedSquares(values, valueAt, shift, w, firstRow, count);
        } else if (ramp) {
            for (int k = 0; k < count; k++) {
                sum += stored(k) * w[firstRow + rows[k]] * stored(k);
            }
        } else if (ones) {
            sum = SparseKernels.sum(rows, rowAt, w, firstRow, count);
        } else {
            sum = SparseKernels.weightedSquares(rows, rowAt, values, valueAt, w, firstRow, count);
        }
        return scale * sum * scale;
    }

    /** Σ |entryᵢ vᵢ|, the size of the terms of {@link #dot}. */
    public double absoluteDot(double[] v) {
        double sum = 0;
        if (dense) {
            // Two sums, so that each addition need not wait for the last. Every certificate takes this of the
            // intercept.
            double other =
                    count % 2 == 0 ? 0 : Math.abs((values[valueAt + count - 1] - shift) * v[firstRow + count - 1]);
            for (int k = 0; k < count - 1; k += 2) {
                sum += Math.abs((values[valueAt + k] - shift) * v[firstRow + k]);
                other += Math.abs((values[valueAt + k + 1] - shift) * v[firstRow + k + 1]);
            }
            return Math.abs(scale) * (sum + other);
        }
        for (int k = 0; k < count; k++) {
            sum += Math.abs(value(k) * v[row(k)]);
        }
        return sum;
    }

    public double maxAbs() {
        double max = 0;
        for (int k = 0; k < count; k++) {
            max = Math.max(max, Math.abs(value(k)));
        }
        return max;
    }

    /** Zeroes v in this column's rows. */
    public void clear(double[] v) {
        for (int k = 0; k < count; k++) {
            v[row(k)] = 0;
        }
    }
}
