package ordinate.linalg;

import java.util.Arrays;

/** The kernels in plain Java. Sums run in independent chains, because the JIT may not reorder additions itself. */
class ScalarKernels implements Kernels {
    @Override
    public double dot(double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        int i = 0;
        for (; i < n - 3; i += 4) {
            s0 += (a[aAt + i] - shift) * v[vAt + i];
            s1 += (a[aAt + i + 1] - shift) * v[vAt + i + 1];
            s2 += (a[aAt + i + 2] - shift) * v[vAt + i + 2];
            s3 += (a[aAt + i + 3] - shift) * v[vAt + i + 3];
        }
        for (; i < n; i++) {
            s0 += (a[aAt + i] - shift) * v[vAt + i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    @Override
    public void dots(Column[] columns, double[] v, double[] sums) {
        for (int c = 0; c < TILE; c++) {
            Column column = columns[c];
            sums[c] = dot(column.values, column.valueAt, column.shift, v, column.firstRow, column.count);
        }
    }

    @Override
    public void axpys(Column[] columns, double[] factors, double[] v) {
        axpys(columns, factors, v, 0);
    }

    /** As {@link #axpys}, from an entry on. */
    static void axpys(Column[] columns, double[] factors, double[] v, int from) {
        Column a = columns[0], b = columns[1], c = columns[2], d = columns[3];
        double aFactor = factors[0], bFactor = factors[1], cFactor = factors[2], dFactor = factors[3];
        for (int i = from; i < a.count; i++) {
            v[a.firstRow + i] += aFactor * (a.values[a.valueAt + i] - a.shift)
                    + bFactor * (b.values[b.valueAt + i] - b.shift)
                    + cFactor * (c.values[c.valueAt + i] - c.shift)
                    + dFactor * (d.values[d.valueAt + i] - d.shift);
        }
    }

    @Override
    public void combine(Column[] columns, int count, double[] factors, double[][] vectors) {
        int rows = columns[0].count;
        for (int k = 0; k < TILE; k++) {
            Arrays.fill(vectors[k], 0, rows, 0);
        }
        double[] v0 = vectors[0], v1 = vectors[1], v2 = vectors[2], v3 = vectors[3];
        for (int c = 0; c < count; c += 2) {
            Column a = columns[c], b = columns[Math.min(c + 1, count - 1)];
            int at = TILE * c;
            double a0 = factors[at], a1 = factors[at + 1], a2 = factors[at + 2], a3 = factors[at + 3];
            boolean isPair = c + 1 < count;
            double b0 = isPair ? factors[at + 4] : 0, b1 = isPair ? factors[at + 5] : 0;
            double b2 = isPair ? factors[at + 6] : 0, b3 = isPair ? factors[at + 7] : 0;
            for (int i = 0; i < rows; i++) {
                double x = a.values[a.valueAt + i] - a.shift, y = b.values[b.valueAt + i] - b.shift;
                v0[i] += a0 * x + b0 * y;
                v1[i] += a1 * x + b1 * y;
                v2[i] += a2 * x + b2 * y;
                v3[i] += a3 * x + b3 * y;
            }
        }
    }

    @Override
    public void axpy(double factor, double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        for (int i = 0; i < n; i++) {
            v[vAt + i] += factor * (a[aAt + i] - shift);
        }
    }

    @Override
    public void weightedAxpy(double factor, double[] a, int aAt, double shift, double[] w, double[] v, int vAt, int n) {
        for (int i = 0; i < n; i++) {
            v[vAt + i] += factor * (a[aAt + i] - shift) * w[vAt + i];
        }
    }

    @Override
    public double weightedSquares(double[] a, int aAt, double shift, double[] w, int wAt, int n) {
        double s0 = 0, s1 = 0;
        int i = 0;
        for (; i < n - 1; i += 2) {
            double first = a[aAt + i] - shift;
            double second = a[aAt + i + 1] - shift;
            s0 += first * w[wAt + i] * first;
            s1 += second * w[wAt + i + 1] * second;
        }
        if (i < n) {
            double last = a[aAt + i] - shift;
            s0 += last * w[wAt + i] * last;
        }
        return s0 + s1;
    }

    @Override
    public void tile(Column[] columns, double[][] vectors, int first, int from, int to, double[] sums) {
        double[] v0 = vectors[first], v1 = vectors[first + 1], v2 = vectors[first + 2], v3 = vectors[first + 3];
        int row = columns[0].firstRow;
        for (int c = 0; c < TILE; c += 2) {
            double[] a = columns[c].values, b = columns[c + 1].values;
            int aAt = columns[c].valueAt, bAt = columns[c + 1].valueAt;
            double aShift = columns[c].shift, bShift = columns[c + 1].shift;
            double a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
            for (int i = from; i < to; i++) {
                double x = a[aAt + i] - aShift, y = b[bAt + i] - bShift;
                a0 += x * v0[row + i];
                b0 += y * v0[row + i];
                a1 += x * v1[row + i];
                b1 += y * v1[row + i];
                a2 += x * v2[row + i];
                b2 += y * v2[row + i];
                a3 += x * v3[row + i];
                b3 += y * v3[row + i];
            }
            addFour(sums, TILE * c, a0, a1, a2, a3);
            addFour(sums, TILE * (c + 1), b0, b1, b2, b3);
        }
    }

    @Override
    public void gather(Column column, double[] panel, double[] sums, int first) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (int k = 0; k < column.count; k++) {
            int at = PANEL * (column.firstRow + column.rows[column.rowAt + k]);
            double value = column.stored(k);
            s0 += value * panel[at];
            s1 += value * panel[at + 1];
            s2 += value * panel[at + 2];
            s3 += value * panel[at + 3];
            s4 += value * panel[at + 4];
            s5 += value * panel[at + 5];
            s6 += value * panel[at + 6];
            s7 += value * panel[at + 7];
        }
        addFour(sums, first, s0, s1, s2, s3);
        addFour(sums, first + 4, s4, s5, s6, s7);
    }

    @Override
    public void scatter(Column column, double[] factors, int first, double[] panel) {
        double f0 = factors[first], f1 = factors[first + 1], f2 = factors[first + 2], f3 = factors[first + 3];
        double f4 = factors[first + 4], f5 = factors[first + 5], f6 = factors[first + 6], f7 = factors[first + 7];
        for (int k = 0; k < column.count; k++) {
            int at = PANEL * (column.firstRow + column.rows[column.rowAt + k]);
            double value = column.stored(k);
            addFour(panel, at, value * f0, value * f1, value * f2, value * f3);
            addFour(panel, at + 4, value * f4, value * f5, value * f6, value * f7);
        }
    }

    @Override
    public void outer(int[] columns, double[] values, int from, int to, double[] weights, double[] grams) {
        outer(columns, values, from, to, weights, 0, grams);
    }

    /** As {@link #outer}, from one Gram matrix on. */
    static void outer(int[] columns, double[] values, int from, int to, double[] weights, int first, double[] grams) {
        for (int e = from; e < to; e++) {
            int line = RowEntries.triangle(columns[e]);
            for (int other = from; other <= e; other++) {
                int at = (line + columns[other]) * weights.length;
                double product = values[e] * values[other];
                for (int k = first; k < weights.length; k++) {
                    grams[at + k] += product * weights[k];
                }
            }
        }
    }

    private static void addFour(double[] sums, int at, double s0, double s1, double s2, double s3) {
        sums[at] += s0;
        sums[at + 1] += s1;
        sums[at + 2] += s2;
        sums[at + 3] += s3;
    }

    @Override
    public void exp(double[] x, int from, int to) {
        for (int i = from; i < to; i++) {
            x[i] = Math.exp(x[i]);
        }
    }

    @Override
    public void log(double[] x, int from, int to) {
        for (int i = from; i < to; i++) {
            x[i] = Math.log(x[i]);
        }
    }
}
