package ordinate.solver.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Column;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.linalg.RampMatrix;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.SmoothTerm;

/**
 * {@link HessianRows} for a {@link RampMatrix}. It sums the Hessian H of the base, with all the stored columns of each curve that has a
 * variable in play, and keeps Tᵀ·H·T. Further variables of those curves then cost no pass.
 */
final class RampHessian {
    /** With more stored columns, curves are many and short, and the products of their ramps are taken directly. */
    private static final int MOST_STORED = 2048;

    private final RampMatrix matrix;
    private final Matrix base;

    /** The columns of the base that have a slot, and the curves among those slots. */
    private final IntList members = new IntList();

    private final List<Column> columns = new ArrayList<>();
    private final List<Curve> curves = new ArrayList<>();
    private final int[] slotOf;

    /** The lower triangle of Tᵀ·H·T. */
    private double[][] cells = new double[0][];

    RampHessian(RampMatrix matrix) {
        this.matrix = matrix;

        base = matrix.base();
        slotOf = new int[base.columns()];
        Arrays.fill(slotOf, -1);
    }

    static boolean suits(SmoothTerm term) {
        return term.matrix instanceof RampMatrix ramps && ramps.storedColumns() <= MOST_STORED;
    }

    void forgetVariables() {
        for (int slot = 0; slot < members.size(); slot++) {
            slotOf[members.get(slot)] = -1;
        }
        members.clear();
        columns.clear();
        curves.clear();
    }

    /** As {@link HessianRows#addLowerTriangle}. */
    void addLowerTriangle(
            HessianRows builder, Curvature curvature, IntList variables, int from, double[][] rows, Runnable between) {
        int old = from == 0 ? 0 : members.size();
        for (int a = from; a < variables.size(); a++) {
            admit(variables.get(a));
        }
        if (members.size() > old) {
            extend(builder, curvature, old, between);
        }
        int[] slots = new int[variables.size()];
        double[] scales = new double[slots.length];
        Arrays.setAll(slots, a -> slotOf[matrix.baseColumn(variables.get(a))]);
        Arrays.setAll(scales, a -> matrix.scale(variables.get(a)));
        for (int a = from; a < slots.length; a++) {
            for (int b = 0; b <= a; b++) {
                rows[a][b] += scales[a] * cells[Math.max(slots[a], slots[b])][Math.min(slots[a], slots[b])] * scales[b];
            }
        }
    }

    private void admit(int j) {
        if (slotOf[matrix.baseColumn(j)] >= 0) {
            return;
        }
        if (!matrix.isRamp(j)) {
            append(j);
            return;
        }
        Curve curve = matrix.curveOf(j);
        curves.add(curve.at(members.size()));
        for (int place = curve.first(); place < curve.end(); place++) {
            append(place * matrix.outputs() + j % matrix.outputs());
        }
    }

    private void append(int column) {
        slotOf[column] = members.size();
        members.add(column);
        Column view = new Column();
        base.load(column, view);
        columns.add(view);
    }

    /** Computes the rows from {@code old} on. No curve has slots on both sides of it. */
    private void extend(HessianRows builder, Curvature curvature, int old, Runnable between) {
        int size = members.size();
        cells = Arrays.copyOf(cells, size);
        for (int slot = old; slot < size; slot++) {
            cells[slot] = new double[size];
        }

        builder.addProducts(curvature, members, columns.toArray(new Column[0]), columns::get, old, cells, between);
        for (int a = old; a < size; a++) {
            for (int b = old; b < a; b++) {
                cells[b][a] = cells[a][b];
            }
        }
        Curves all = new Curves(curves);
        for (int slot = old; slot < size; slot++) {
            all.apply(Curve::toDerivatives, cells[slot], 1);
        }
        for (Curve curve : curves) {
            if (curve.first() >= old) {
                changeRows(curve);
            }
        }
    }

    private void changeRows(Curve curve) {
        Curve alone = curve.at(0);
        double[] line = new double[curve.size()];
        for (int b = 0; b < curve.end(); b++) {
            for (int j = 0; j < line.length; j++) {
                line[j] = cells[curve.first() + j][b];
            }
            alone.toDerivatives(line, 1, 0);
            for (int j = 0; j < line.length; j++) {
                cells[curve.first() + j][b] = line[j];
            }
        }
    }
}
