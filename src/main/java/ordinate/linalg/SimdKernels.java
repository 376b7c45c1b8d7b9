package ordinate.linalg;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.EXP;
import static jdk.incubator.vector.VectorOperators.FMA;
import static jdk.incubator.vector.VectorOperators.LOG;
import static jdk.incubator.vector.VectorOperators.MUL;
import static jdk.incubator.vector.VectorOperators.SUB;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. Masked operations are slow on JDK 17, so the entries after the last whole vector go
 * to the scalar code. Vectors never cross a method boundary here: one that is not inlined would be boxed.
 *
 * <p>A vector is also boxed where the JIT does not know its exact class. Inside the Vector API's own methods, JDK 17
 * guesses the class from a profile that all callers share, and Spark's BLAS fills that profile with another species.
 * So the kernels call {@code lanewise}, which is profiled here, and not {@code add} or {@code fma}, which call it from
 * shared code; and they cast each broadcast value, and each vector that they store, to {@link #TYPE}.
 */
final class SimdKernels extends ScalarKernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    /** The exact class of the species' vectors. The JIT compiles a cast to it into nothing. */
    private static final Class<? extends DoubleVector> TYPE =
            DoubleVector.zero(SPECIES).getClass();

    private static final int SHORT = 16 * LANES;

    /** The numbers of a panel's row that one step takes: two vectors, or one if that is the whole row. */
    private static final int PAIR = Math.min(PANEL, 2 * LANES);

    /** HotSpot ships vector exp and log for x86 alone; elsewhere those operators are slower than a plain loop. */
    private static final boolean VECTOR_MATH = "amd64".equals(System.getProperty("os.arch"));

    SimdKernels() {
        if (LANES < 2 || LANES > PANEL) {
            throw new UnsupportedOperationException("vectors of " + LANES + " doubles");
        }
    }

    @Override
    public double dot(double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        return n < SHORT ? shortDot(a, aAt, shift, v, vAt, n) : longDot(a, aAt, shift, v, vAt, n);
    }

    /** A method of its own, so that the JIT does not unroll it for long columns, and can inline it. */
    private static double shortDot(double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        DoubleVector centre = TYPE.cast(DoubleVector.broadcast(SPECIES, shift)), lanes = DoubleVector.zero(SPECIES);
        int i = 0;
        for (int whole = SPECIES.loopBound(n); i < whole; i += LANES) {
            lanes = DoubleVector.fromArray(SPECIES, a, aAt + i)
                    .lanewise(SUB, centre)
                    .lanewise(FMA, DoubleVector.fromArray(SPECIES, v, vAt + i), lanes);
        }
        double sum = lanes.reduceLanes(ADD);
        for (; i < n; i++) {
            sum += (a[aAt + i] - shift) * v[vAt + i];
        }
        return sum;
    }

    private static double longDot(double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        DoubleVector centre = TYPE.cast(DoubleVector.broadcast(SPECIES, shift));
        DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0;
        int i = 0;
        for (; i <= n - 2 * LANES; i += 2 * LANES) {
            s0 = DoubleVector.fromArray(SPECIES, a, aAt + i)
                    .lanewise(SUB, centre)
                    .lanewise(FMA, DoubleVector.fromArray(SPECIES, v, vAt + i), s0);
            s1 = DoubleVector.fromArray(SPECIES, a, aAt + i + LANES)
                    .lanewise(SUB, centre)
                    .lanewise(FMA, DoubleVector.fromArray(SPECIES, v, vAt + i + LANES), s1);
        }
        if (i <= n - LANES) {
            s0 = DoubleVector.fromArray(SPECIES, a, aAt + i)
                    .lanewise(SUB, centre)
                    .lanewise(FMA, DoubleVector.fromArray(SPECIES, v, vAt + i), s0);
            i += LANES;
        }
        double sum = s0.lanewise(ADD, s1).reduceLanes(ADD);
        for (; i < n; i++) {
            sum += (a[aAt + i] - shift) * v[vAt + i];
        }
        return sum;
    }

    @Override
    public void dots(Column[] columns, double[] v, double[] sums) {
        Column a = columns[0], b = columns[1], c = columns[2], d = columns[3];
        DoubleVector aShift = TYPE.cast(DoubleVector.broadcast(SPECIES, a.shift)),
                bShift = TYPE.cast(DoubleVector.broadcast(SPECIES, b.shift));
        DoubleVector cShift = TYPE.cast(DoubleVector.broadcast(SPECIES, c.shift)),
                dShift = TYPE.cast(DoubleVector.broadcast(SPECIES, d.shift));
        DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
        int whole = SPECIES.loopBound(a.count);
        for (int i = 0; i < whole; i += LANES) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, v, a.firstRow + i);
            s0 = DoubleVector.fromArray(SPECIES, a.values, a.valueAt + i)
                    .lanewise(SUB, aShift)
                    .lanewise(FMA, x, s0);
            s1 = DoubleVector.fromArray(SPECIES, b.values, b.valueAt + i)
                    .lanewise(SUB, bShift)
                    .lanewise(FMA, x, s1);
            s2 = DoubleVector.fromArray(SPECIES, c.values, c.valueAt + i)
                    .lanewise(SUB, cShift)
                    .lanewise(FMA, x, s2);
            s3 = DoubleVector.fromArray(SPECIES, d.values, d.valueAt + i)
                    .lanewise(SUB, dShift)
                    .lanewise(FMA, x, s3);
        }
        sums[0] = s0.reduceLanes(ADD);
        sums[1] = s1.reduceLanes(ADD);
        sums[2] = s2.reduceLanes(ADD);
        sums[3] = s3.reduceLanes(ADD);
        for (int k = 0; whole < a.count && k < TILE; k++) {
            Column column = columns[k];
            sums[k] += super.dot(
                    column.values,
                    column.valueAt + whole,
                    column.shift,
                    v,
                    column.firstRow + whole,
                    column.count - whole);
        }
    }

    @Override
    public void axpys(Column[] columns, double[] factors, double[] v) {
        Column a = columns[0], b = columns[1], c = columns[2], d = columns[3];
        DoubleVector aShift = TYPE.cast(DoubleVector.broadcast(SPECIES, a.shift));
        DoubleVector aFactor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[0]));
        DoubleVector bShift = TYPE.cast(DoubleVector.broadcast(SPECIES, b.shift));
        DoubleVector bFactor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[1]));
        DoubleVector cShift = TYPE.cast(DoubleVector.broadcast(SPECIES, c.shift));
        DoubleVector cFactor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[2]));
        DoubleVector dShift = TYPE.cast(DoubleVector.broadcast(SPECIES, d.shift));
        DoubleVector dFactor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[3]));

        double[] aValues = a.values, bValues = b.values, cValues = c.values, dValues = d.values;
        int aAt = a.valueAt, bAt = b.valueAt, cAt = c.valueAt, dAt = d.valueAt, row = a.firstRow;
        int whole = SPECIES.loopBound(a.count);
        for (int i = 0; i < whole; i += LANES) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, v, row + i);
            sum = DoubleVector.fromArray(SPECIES, aValues, aAt + i)
                    .lanewise(SUB, aShift)
                    .lanewise(FMA, aFactor, sum);
            sum = DoubleVector.fromArray(SPECIES, bValues, bAt + i)
                    .lanewise(SUB, bShift)
                    .lanewise(FMA, bFactor, sum);
            sum = DoubleVector.fromArray(SPECIES, cValues, cAt + i)
                    .lanewise(SUB, cShift)
                    .lanewise(FMA, cFactor, sum);
            sum = DoubleVector.fromArray(SPECIES, dValues, dAt + i)
                    .lanewise(SUB, dShift)
                    .lanewise(FMA, dFactor, sum);

            TYPE.cast(sum).intoArray(v, row + i);
        }
        axpys(columns, factors, v, whole);
    }

    @Override
    public void combine(Column[] columns, int count, double[] factors, double[][] vectors) {
        int last = columns[0].count - 2 * LANES;
        if (last < 0) {
            super.combine(columns, count, factors, vectors);
            return;
        }
        // The last step overlaps the one before, which leaves no tail.
        for (int i = 0; i < columns[0].count; i += 2 * LANES) {
            combineRows(columns, count, factors, vectors, Math.min(i, last));
        }
    }

    /** Two SIMD vectors of rows, from row i on. Their eight sums stay in registers across all the columns. */
    private static void combineRows(Column[] columns, int count, double[] factors, double[][] vectors, int i) {
        DoubleVector a0 = DoubleVector.zero(SPECIES), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
        for (int c = 0; c < count; c++) {
            Column column = columns[c];
            DoubleVector shift = TYPE.cast(DoubleVector.broadcast(SPECIES, column.shift));
            DoubleVector x = DoubleVector.fromArray(SPECIES, column.values, column.valueAt + i)
                    .lanewise(SUB, shift);
            DoubleVector y = DoubleVector.fromArray(SPECIES, column.values, column.valueAt + i + LANES)
                    .lanewise(SUB, shift);
            DoubleVector factor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[TILE * c]));
            a0 = x.lanewise(FMA, factor, a0);
            b0 = y.lanewise(FMA, factor, b0);
            factor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[TILE * c + 1]));
            a1 = x.lanewise(FMA, factor, a1);
            b1 = y.lanewise(FMA, factor, b1);
            factor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[TILE * c + 2]));
            a2 = x.lanewise(FMA, factor, a2);
            b2 = y.lanewise(FMA, factor, b2);
            factor = TYPE.cast(DoubleVector.broadcast(SPECIES, factors[TILE * c + 3]));
            a3 = x.lanewise(FMA, factor, a3);
            b3 = y.lanewise(FMA, factor, b3);
        }
        TYPE.cast(a0).intoArray(vectors[0], i);
        TYPE.cast(b0).intoArray(vectors[0], i + LANES);
        TYPE.cast(a1).intoArray(vectors[1], i);
        TYPE.cast(b1).intoArray(vectors[1], i + LANES);
        TYPE.cast(a2).intoArray(vectors[2], i);
        TYPE.cast(b2).intoArray(vectors[2], i + LANES);
        TYPE.cast(a3).intoArray(vectors[3], i);
        TYPE.cast(b3).intoArray(vectors[3], i + LANES);
    }

    @Override
    public void axpy(double factor, double[] a, int aAt, double shift, double[] v, int vAt, int n) {
        DoubleVector centre = TYPE.cast(DoubleVector.broadcast(SPECIES, shift)),
                times = TYPE.cast(DoubleVector.broadcast(SPECIES, factor));
        int i = 0;
        for (; i <= n - LANES; i += LANES) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, a, aAt + i)
                    .lanewise(SUB, centre)
                    .lanewise(FMA, times, DoubleVector.fromArray(SPECIES, v, vAt + i));
            TYPE.cast(sum).intoArray(v, vAt + i);
        }
        super.axpy(factor, a, aAt + i, shift, v, vAt + i, n - i);
    }

    @Override
    public void weightedAxpy(double factor, double[] a, int aAt, double shift, double[] w, double[] v, int vAt, int n) {
        DoubleVector centre = TYPE.cast(DoubleVector.broadcast(SPECIES, shift)),
                times = TYPE.cast(DoubleVector.broadcast(SPECIES, factor));
        int i = 0;
        for (; i <= n - LANES; i += LANES) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, a, aAt + i)
                    .lanewise(SUB, centre)
                    .lanewise(MUL, times)
                    .lanewise(
                            FMA,
                            DoubleVector.fromArray(SPECIES, w, vAt + i),
                            DoubleVector.fromArray(SPECIES, v, vAt + i));
            TYPE.cast(sum).intoArray(v, vAt + i);
        }
        super.weightedAxpy(factor, a, aAt + i, shift, w, v, vAt + i, n - i);
    }

    @Override
    public double weightedSquares(double[] a, int aAt, double shift, double[] w, int wAt, int n) {
        DoubleVector centre = TYPE.cast(DoubleVector.broadcast(SPECIES, shift)), sum = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - LANES; i += LANES) {
            DoubleVector entry = DoubleVector.fromArray(SPECIES, a, aAt + i).lanewise(SUB, centre);
            sum = entry.lanewise(MUL, DoubleVector.fromArray(SPECIES, w, wAt + i))
                    .lanewise(FMA, entry, sum);
        }
        return sum.reduceLanes(ADD) + super.weightedSquares(a, aAt + i, shift, w, wAt + i, n - i);
    }

    @Override
    public void tile(Column[] columns, double[][] vectors, int first, int from, int to, double[] sums) {
        int whole = from + SPECIES.loopBound(to - from);
        for (int c = 0; c < TILE; c += 2) {
            halfTile(columns[c], columns[c + 1], vectors, first, from, whole, sums, TILE * c);
        }
        if (whole < to) {
            super.tile(columns, vectors, first, whole, to, sums);
        }
    }

    /** Two columns by four vectors: a larger tile passes the JIT's inlining limits, and then its vectors are boxed. */
    private static void halfTile(
            Column left, Column right, double[][] vectors, int first, int from, int to, double[] sums, int at) {
        double[] v0 = vectors[first], v1 = vectors[first + 1], v2 = vectors[first + 2], v3 = vectors[first + 3];
        double[] a = left.values, b = right.values;
        int aAt = left.valueAt, bAt = right.valueAt, row = left.firstRow;
        DoubleVector aShift = TYPE.cast(DoubleVector.broadcast(SPECIES, left.shift));
        DoubleVector bShift = TYPE.cast(DoubleVector.broadcast(SPECIES, right.shift));
        DoubleVector a0 = DoubleVector.zero(SPECIES), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
        for (int i = from; i < to; i += LANES) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, a, aAt + i).lanewise(SUB, aShift);
            DoubleVector y = DoubleVector.fromArray(SPECIES, b, bAt + i).lanewise(SUB, bShift);
            DoubleVector v = DoubleVector.fromArray(SPECIES, v0, row + i);
            a0 = x.lanewise(FMA, v, a0);
            b0 = y.lanewise(FMA, v, b0);
            v = DoubleVector.fromArray(SPECIES, v1, row + i);
            a1 = x.lanewise(FMA, v, a1);
            b1 = y.lanewise(FMA, v, b1);
            v = DoubleVector.fromArray(SPECIES, v2, row + i);
            a2 = x.lanewise(FMA, v, a2);
            b2 = y.lanewise(FMA, v, b2);
            v = DoubleVector.fromArray(SPECIES, v3, row + i);
            a3 = x.lanewise(FMA, v, a3);
            b3 = y.lanewise(FMA, v, b3);
        }
        sums[at] += a0.reduceLanes(ADD);
        sums[at + 1] += a1.reduceLanes(ADD);
        sums[at + 2] += a2.reduceLanes(ADD);
        sums[at + 3] += a3.reduceLanes(ADD);
        sums[at + 4] += b0.reduceLanes(ADD);
        sums[at + 5] += b1.reduceLanes(ADD);
        sums[at + 6] += b2.reduceLanes(ADD);
        sums[at + 7] += b3.reduceLanes(ADD);
    }

    @Override
    public void gather(Column column, double[] panel, double[] sums, int at) {
        int[] rows = column.rows;
        int rowAt = column.rowAt;
        for (int lane = 0; lane < PANEL; lane += PAIR) {
            int base = PANEL * column.firstRow + lane;
            DoubleVector low = DoubleVector.fromArray(SPECIES, sums, at + lane);
            DoubleVector high = DoubleVector.fromArray(SPECIES, sums, at + lane + PAIR - LANES);
            for (int k = 0; k < column.count; k++) {
                DoubleVector entry = TYPE.cast(DoubleVector.broadcast(SPECIES, column.stored(k)));
                int cell = base + PANEL * rows[rowAt + k];
                low = DoubleVector.fromArray(SPECIES, panel, cell).lanewise(FMA, entry, low);
                if (PAIR > LANES) {
                    high = DoubleVector.fromArray(SPECIES, panel, cell + LANES).lanewise(FMA, entry, high);
                }
            }
            TYPE.cast(low).intoArray(sums, at + lane);
            if (PAIR > LANES) {
                TYPE.cast(high).intoArray(sums, at + lane + LANES);
            }
        }
    }

    @Override
    public void scatter(Column column, double[] factors, int at, double[] panel) {
        int[] rows = column.rows;
        int rowAt = column.rowAt;
        for (int lane = 0; lane < PANEL; lane += PAIR) {
            int base = PANEL * column.firstRow + lane;
            DoubleVector low = DoubleVector.fromArray(SPECIES, factors, at + lane);
            DoubleVector high = DoubleVector.fromArray(SPECIES, factors, at + lane + PAIR - LANES);
            for (int k = 0; k < column.count; k++) {
                DoubleVector entry = TYPE.cast(DoubleVector.broadcast(SPECIES, column.stored(k)));
                int cell = base + PANEL * rows[rowAt + k];
                TYPE.cast(low.lanewise(FMA, entry, DoubleVector.fromArray(SPECIES, panel, cell)))
                        .intoArray(panel, cell);
                if (PAIR > LANES) {
                    TYPE.cast(high.lanewise(FMA, entry, DoubleVector.fromArray(SPECIES, panel, cell + LANES)))
                            .intoArray(panel, cell + LANES);
                }
            }
        }
    }

    @Override
    public void outer(int[] columns, double[] values, int from, int to, double[] weights, double[] grams) {
        int width = weights.length;
        int lane = 0;
        for (; lane <= width - PAIR; lane += PAIR) {
            for (int e = from; e < to; e++) {
                int line = RowEntries.triangle(columns[e]);
                double value = values[e];
                for (int other = from; other <= e; other++) {
                    DoubleVector product = TYPE.cast(DoubleVector.broadcast(SPECIES, value * values[other]));
                    int cell = (line + columns[other]) * width + lane;
                    DoubleVector low = DoubleVector.fromArray(SPECIES, weights, lane)
                            .lanewise(FMA, product, DoubleVector.fromArray(SPECIES, grams, cell));
                    TYPE.cast(low).intoArray(grams, cell);
                    if (PAIR > LANES) {
                        DoubleVector high = DoubleVector.fromArray(SPECIES, weights, lane + LANES)
                                .lanewise(FMA, product, DoubleVector.fromArray(SPECIES, grams, cell + LANES));
                        TYPE.cast(high).intoArray(grams, cell + LANES);
                    }
                }
            }
        }
        if (lane < width) {
            outer(columns, values, from, to, weights, lane, grams);
        }
    }

    @Override
    public void exp(double[] x, int from, int to) {
        int i = from;
        for (; VECTOR_MATH && i <= to - LANES; i += LANES) {
            TYPE.cast(DoubleVector.fromArray(SPECIES, x, i).lanewise(EXP)).intoArray(x, i);
        }
        super.exp(x, i, to);
    }

    @Override
    public void log(double[] x, int from, int to) {
        int i = from;
        for (; VECTOR_MATH && i <= to - LANES; i += LANES) {
            TYPE.cast(DoubleVector.fromArray(SPECIES, x, i).lanewise(LOG)).intoArray(x, i);
        }
        super.log(x, i, to);
    }
}
