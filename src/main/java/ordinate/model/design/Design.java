package ordinate.model.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.RampMatrix;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;

/**
 * The matrix that takes a {@link Layout}'s variables to scores: the stored columns, centred and scaled, then a column of ones, each repeated for
 * every output in that output's block of rows. It is a view; nothing is copied.
 */
public final class Design extends Matrix {
    private static final long serialVersionUID = 1L;

    private final Matrix stored;
    private final int[] columns;
    private final double[] shifts;
    private final double[] scales;
    private final double[] ones;
    private final int outputs;
    private final int variables;
    private final Layout layout;

    /** The design of a layout of these features. Where they have curves, its columns are their ramps. */
    public static Matrix of(Features features, Layout layout) {
        Design plain = new Design(features.matrix(), layout);
        int[] curved = features.curves().columns().toArray();
        if (curved.length == 0) {
            return plain;
        }
        Curves curves = features.curves().among(curved);
        int[] fields = new int[curved.length];
        for (Curve curve : curves.list()) {
            int term = layout.spec.terms().placeOf(features.ids()[curved[curve.first()]]);
            Arrays.fill(fields, curve.first(), curve.end(), curve.isSmooth() ? -1 : term);
        }
        int[] places = IntStream.range(0, layout.variables() / layout.outputs)
                .map(at -> at < layout.positions() ? Arrays.binarySearch(curved, layout.columns[at]) : -1)
                .toArray();
        return new RampMatrix(
                plain,
                Matrix.picked(features.matrix(), curved),
                new RampMatrix.Ramps(curves, fields, places, plain.scales, layout.outputs));
    }

    private Design(Matrix stored, Layout layout) {
        this.stored = stored;
        this.layout = layout;
        columns = layout.columns;
        shifts = layout.shifts;
        scales = Arrays.stream(layout.units).map(unit -> 1 / unit).toArray();
        ones = Dense.filled(stored.rows(), 1);
        outputs = layout.outputs;
        variables = layout.variables();
    }

    @Override
    public int rows() {
        return Math.multiplyExact(ones.length, outputs);
    }

    @Override
    public int columns() {
        return variables;
    }

    @Override
    public int[] fields() {
        Terms terms = layout.spec.terms();
        if (outputs > 1 || !terms.hasLevels()) {
            return super.fields();
        }
        return IntStream.range(0, variables)
                .map(at -> at == columns.length
                        ? -1
                        : terms.placeOf(layout.features[at], term -> term.kind() == ModelTerm.Kind.LEVELS))
                .toArray();
    }

    @Override
    public void load(int j, Column view) {
        int at = outputs == 1 ? j : j / outputs;
        int firstRow = (j - at * outputs) * ones.length;
        if (at == columns.length) {
            view.setDense(ones, 0, ones.length);
            view.transform(0, 1, firstRow);
        } else if (columns[at] < 0) {
            view.setEmpty();
        } else {
            stored.load(columns[at], view);
            view.transform(shifts[at], scales[at], firstRow);
        }
    }
}
