package ordinate.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Internal: a design in which some columns are the ramps of {@link Curve}s. A ramp is a view of its curve's positions, so none is stored. It
 * still costs all the rows of its curve, where the stored columns of a whole curve cost as much together. So passes and Gram matrices work on
 * the {@link #base}, and change the variables afterwards.
 *
 * <p>Column position · outputs + k lies in the strand of rows of output k.
 */
public final class RampMatrix extends Matrix {
    private static final long serialVersionUID = 1L;

    /**
     * What the ramps are made of.
     *
     * @param curves among the stored columns, all of which they cover
     * @param fields those of the stored columns, as {@link Matrix#fields} has them
     * @param places for each position, the place of its variable among the stored columns, or a negative number if it is no ramp
     * @param scales for each position, what its ramp is multiplied by
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Ramps(Curves curves, int[] fields, int[] places, double[] scales, int outputs)
            implements Serializable {}

    private final Matrix others;
    private final Matrix stored;
    private final Ramps ramps;
    private final Curves inBase;

    /** For each curve, its rows and their positions on it. */
    private final int[][] rowsOf;

    private final double[][] positionsOf;

    /**
     * @param others has the columns that are no ramps, in their places
     * @param stored the columns of the curves' values, for one output
     */
    public RampMatrix(Matrix others, Matrix stored, Ramps ramps) {
        this.others = others;
        this.stored = stored;
        this.ramps = ramps;
        List<Curve> curves = ramps.curves().list();
        inBase = new Curves(curves.stream()
                .map(curve -> curve.at(ramps.places().length + curve.first()))
                .toList());
        rowsOf = new int[curves.size()][];
        positionsOf = new double[curves.size()][];
        double[] sums = Dense.filled(stored.rows(), Double.NaN);
        for (int c = 0; c < curves.size(); c++) {
            locate(c, sums);
        }
    }

    /** @param sums NaN for each row, before and after */
    private void locate(int c, double[] sums) {
        Curve curve = ramps.curves().list().get(c);
        IntList found = new IntList();
        Column view = new Column();
        for (int j = 0; j < curve.size(); j++) {
            stored.load(curve.first() + j, view);
            for (int k = 0; k < view.count(); k++) {
                int row = view.row(k);
                if (view.value(k) != 0) {
                    if (Double.isNaN(sums[row])) {
                        found.add(row);
                        sums[row] = 0;
                    }
                    sums[row] += view.value(k) * curve.position(j);
                }
            }
        }
        if (found.size() == sums.length) {
            rowsOf[c] = IntStream.range(0, sums.length).toArray();
        } else {
            found.sort();
            rowsOf[c] = found.toArray();
        }
        positionsOf[c] = new double[rowsOf[c].length];
        for (int k = 0; k < rowsOf[c].length; k++) {
            positionsOf[c][k] = sums[rowsOf[c][k]];
            sums[rowsOf[c][k]] = Double.NaN;
        }
    }

    /** This matrix with other rows, which one function makes of the columns that are no ramps, and another of the stored ones. */
    public RampMatrix withRows(UnaryOperator<Matrix> ofOthers, UnaryOperator<Matrix> ofStored) {
        int[] plain = IntStream.range(0, columns()).map(j -> isRamp(j) ? -1 : j).toArray();
        return new RampMatrix(ofOthers.apply(Matrix.picked(others, plain)), ofStored.apply(stored), ramps);
    }

    @Override
    public int rows() {
        return others.rows();
    }

    @Override
    public int columns() {
        return others.columns();
    }

    public int outputs() {
        return ramps.outputs();
    }

    public boolean isRamp(int j) {
        return ramps.places()[j / outputs()] >= 0;
    }

    @Override
    public void load(int j, Column view) {
        if (!isRamp(j)) {
            others.load(j, view);
            return;
        }
        int c = ramps.curves().placeOf(ramps.places()[j / outputs()]);
        Curve curve = ramps.curves().list().get(c);
        int place = ramps.places()[j / outputs()] - curve.first();
        if (place == curve.middle()) {
            view.setOnes(rowsOf[c], 0, curve.hasLevel() ? rowsOf[c].length : 0);
        } else {
            view.setRamp(
                    rowsOf[c],
                    positionsOf[c],
                    curve.position(curve.rampStart(place)),
                    curve.position(curve.rampEnd(place)));
        }
        view.transform(0, scale(j), j % outputs() * stored.rows());
    }

    /** Column j is {@link #scale} times this column of base · T. */
    public int baseColumn(int j) {
        return isRamp(j) ? columns() + ramps.places()[j / outputs()] * outputs() + j % outputs() : j;
    }

    public double scale(int j) {
        return isRamp(j) ? ramps.scales()[j / outputs()] : 1;
    }

    /** The curve of a ramp, among the columns of the {@link #base}. */
    public Curve curveOf(int j) {
        return inBase.list().get(inBase.placeOf(baseColumn(j) / outputs()));
    }

    /** The number of columns of the base that the ramps are made of. */
    public int storedColumns() {
        return stored.columns() * outputs();
    }

    /** Writes the columns of the {@link #base} that these columns are made of, and returns the curves among them. */
    public Curves baseColumns(IntList columns, IntList out) {
        out.clear();
        boolean[] touched = new boolean[rowsOf.length];
        for (int k = 0; k < columns.size(); k++) {
            int j = columns.get(k);
            if (isRamp(j)) {
                touched[ramps.curves().placeOf(ramps.places()[j / outputs()])] = true;
            } else {
                out.add(j);
            }
        }
        List<Curve> curves = IntStream.range(0, touched.length)
                .filter(c -> touched[c])
                .mapToObj(inBase.list()::get)
                .toList();
        for (Curve curve : curves) {
            for (int j = curve.first() * outputs(); j < curve.end() * outputs(); j++) {
                out.add(j);
            }
        }
        return new Curves(curves);
    }

    /** This matrix with its ramps left empty, followed by the stored columns of the curves. */
    @Override
    public Matrix base() {
        return new Base();
    }

    private final class Base extends Matrix {
        private static final long serialVersionUID = 1L;

        @Override
        public int rows() {
            return others.rows();
        }

        @Override
        public int columns() {
            return others.columns() + storedColumns();
        }

        @Override
        public void load(int j, Column view) {
            if (j >= others.columns()) {
                stored.load((j - others.columns()) / outputs(), view);
                view.moveTo(j % outputs() * stored.rows());
            } else if (isRamp(j)) {
                view.setEmpty();
            } else {
                others.load(j, view);
            }
        }

        @Override
        public int[] fields() {
            int[] fields = new int[columns()];
            Arrays.fill(fields, -1);
            if (outputs() == 1) {
                int[] own = others.fields();
                System.arraycopy(own, 0, fields, 0, own.length);
                System.arraycopy(ramps.fields(), 0, fields, others.columns(), storedColumns());
            }
            return fields;
        }
    }
}
