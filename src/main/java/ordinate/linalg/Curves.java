package ordinate.linalg;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Internal: the {@link Curve}s among some columns, in their order. On all other columns T is the identity. */
public record Curves(List<Curve> list) implements Serializable {
    public static final Curves NONE = new Curves(List.of());

    /** One of the maps of a {@link Curve}. */
    public interface Change {
        void apply(Curve curve, double[] vector, int outputs, int output);
    }

    public boolean isEmpty() {
        return list.isEmpty();
    }

    /** The columns of all the curves, ascending. */
    public IntStream columns() {
        return list.stream().flatMapToInt(curve -> IntStream.range(curve.first(), curve.end()));
    }

    public int size() {
        return list.stream().mapToInt(Curve::size).sum();
    }

    /** The place in the list of the curve that has a column, or −1. */
    public int placeOf(int column) {
        int low = 0;
        int high = list.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (list.get(middle).end() <= column) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low < list.size() && list.get(low).first() <= column ? low : -1;
    }

    public boolean contains(int column) {
        return placeOf(column) >= 0;
    }

    /** Some ascending columns, with all the others of each curve that has one among them. */
    public int[] complete(int[] columns) {
        BitSet touched = new BitSet();
        for (int k = 0; !isEmpty() && k < columns.length; k++) {
            touched.set(placeOf(columns[k]) + 1);
        }
        touched.clear(0);
        return touched.isEmpty()
                ? columns
                : IntStream.concat(
                                IntStream.of(columns).filter(column -> !contains(column)),
                                touched.stream()
                                        .mapToObj(place -> list.get(place - 1))
                                        .flatMapToInt(curve -> IntStream.range(curve.first(), curve.end())))
                        .sorted()
                        .toArray();
    }

    /** The curves that lie among some {@link #complete} columns, numbered by their places there. */
    public Curves among(int[] columns) {
        List<Curve> placed = new ArrayList<>();
        for (Curve curve : list) {
            int place = Arrays.binarySearch(columns, curve.first());
            if (place >= 0) {
                placed.add(curve.at(place));
            }
        }
        return new Curves(placed);
    }

    /** Changes a vector in place, and returns it. */
    public double[] apply(Change change, double[] vector, int outputs) {
        for (Curve curve : list) {
            for (int k = 0; k < outputs; k++) {
                change.apply(curve, vector, outputs, k);
            }
        }
        return vector;
    }

    /** Changes coefficients that lie output after output, each of this width. The change must keep zeros at 0. */
    public SparsePoint apply(Change change, SparsePoint coefficients, int width) {
        if (isEmpty()) {
            return coefficients;
        }
        TreeMap<Integer, Double> changed = new TreeMap<>();
        int[] indices = coefficients.indices();
        for (int e = 0; e < indices.length; ) {
            int place = placeOf(indices[e] % width);
            if (place < 0) {
                changed.put(indices[e], coefficients.values()[e++]);
                continue;
            }
            Curve curve = list.get(place);
            int start = indices[e] / width * width + curve.first();
            double[] own = new double[curve.size()];
            for (; e < indices.length && indices[e] < start + own.length; e++) {
                own[indices[e] - start] = coefficients.values()[e];
            }
            change.apply(curve.at(0), own, 1, 0);
            IntStream.range(0, own.length).forEach(j -> changed.put(start + j, own[j]));
        }
        return SparsePoint.of(coefficients.size(), changed);
    }

    /** A symmetric matrix H becomes Tᵀ·H·T. */
    public void toSecondDerivatives(double[][] matrix) {
        for (double[] row : matrix) {
            apply(Curve::toDerivatives, row, 1);
        }
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < i; j++) {
                double cell = matrix[i][j];
                matrix[i][j] = matrix[j][i];
                matrix[j][i] = cell;
            }
        }
        for (double[] row : matrix) {
            apply(Curve::toDerivatives, row, 1);
        }
    }

    /** matrix · T with all its entries, for a small matrix whose rows need not be points of the curves. */
    public Matrix expand(Matrix matrix) {
        Column view = new Column();
        double[] cells = new double[matrix.rows()];
        return isEmpty()
                ? matrix
                : ColumnBlock.of(matrix.rows(), matrix.columns(), sink -> {
                    for (int j = 0; j < matrix.columns(); j++) {
                        Curve curve = contains(j) ? list.get(placeOf(j)) : Curve.ofSteps(j, 1, true);
                        for (int k = 0; k < curve.size(); k++) {
                            matrix.load(curve.first() + k, view);
                            view.addTo(cells, curve.entry(k, j - curve.first()));
                        }
                        for (int i = 0; i < cells.length; i++) {
                            sink.accept(i, j, cells[i]);
                            cells[i] = 0;
                        }
                    }
                });
    }
}
