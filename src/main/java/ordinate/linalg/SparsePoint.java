package ordinate.linalg;

import java.io.Serializable;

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

    public double[] toArray() {
        double[] x = new double[size];
        for (int k = 0; k < indices.length; k++) {
            x[indices[k]] = values[k];
        }
        return x;
    }
}
