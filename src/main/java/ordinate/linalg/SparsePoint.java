package ordinate.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;

/** Internal: a vector as its nonzeros, in ascending order. */
@SuppressWarnings("ArrayRecordComponent")
public record SparsePoint(int size, int[] indices, double[] values) implements Serializable {
    public static SparsePoint of(double[] x) {
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int j = 0; j < x.length; j++) {
            if (x[j] != 0) {
                indices.add(j);
                values.add(x[j]);
            }
        }
        return new SparsePoint(x.length, indices.toArray(), values.toArray());
    }

    public double at(int index) {
        int entry = Arrays.binarySearch(indices, index);
        return entry < 0 ? 0 : values[entry];
    }

    public double[] toArray() {
        double[] x = new double[size];
        for (int k = 0; k < indices.length; k++) {
            x[indices[k]] = values[k];
        }
        return x;
    }

    /** Of some entries by their index; zeros are left out. */
    public static SparsePoint of(int size, SortedMap<Integer, Double> entries) {
        int[] indices = entries.entrySet().stream()
                .filter(entry -> entry.getValue() != 0)
                .mapToInt(Map.Entry::getKey)
                .toArray();
        return new SparsePoint(
                size,
                indices,
                entries.values().stream()
                        .mapToDouble(Double::doubleValue)
                        .filter(value -> value != 0)
                        .toArray());
    }
}
