package ordinate.model.distributed;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import ordinate.linalg.BulkIo;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;

/** A few arrays of sums. One that is mostly 0, such as a task's part of a wide gradient, is serialized in sparse form. */
final class ArraySums implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int[] lengths;

    /** The indices of {@link #values}, for an array in sparse form. */
    private transient int[][] indices;

    private transient double[][] values;

    ArraySums(int[] lengths) {
        this.lengths = lengths;
        indices = new int[lengths.length][0];
        values = new double[lengths.length][0];
    }

    /** Sums of the same shape that are all 0. */
    ArraySums zeros() {
        return new ArraySums(lengths);
    }

    private boolean isDense(int array) {
        return values[array].length == lengths[array];
    }

    double[] get(int array) {
        if (!isDense(array)) {
            values[array] = new SparsePoint(lengths[array], indices[array], values[array]).toArray();
        }
        return values[array];
    }

    ArraySums add(ArraySums other) {
        return add(1, other);
    }

    ArraySums add(double factor, ArraySums other) {
        for (int array = 0; array < lengths.length; array++) {
            double[] sum = get(array);
            double[] more = other.values[array];
            if (other.isDense(array)) {
                Dense.axpy(factor, more, sum);
            } else {
                for (int k = 0; k < more.length; k++) {
                    sum[other.indices[array][k]] += factor * more[k];
                }
            }
        }
        return this;
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        for (int array = 0; array < lengths.length; array++) {
            double[] all = get(array);
            int nonzeros = 0;
            for (double value : all) {
                nonzeros += value != 0 ? 1 : 0;
            }
            if (2L * nonzeros < all.length) {
                writeSparse(all, nonzeros, out);
            } else {
                BulkIo.write(out, all, all.length);
                BulkIo.write(out, new int[0], 0);
            }
        }
    }

    private static void writeSparse(double[] all, int count, ObjectOutputStream out) throws IOException {
        // Each entry is written, and kept only if it is not 0: a branch would be mispredicted at every nonzero.
        double[] kept = new double[count + 1];
        int[] places = new int[count + 1];
        for (int j = 0, next = 0; j < all.length; j++) {
            kept[next] = all[j];
            places[next] = j;
            next += all[j] != 0 ? 1 : 0;
        }
        BulkIo.write(out, kept, count);
        BulkIo.write(out, places, count);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        indices = new int[lengths.length][];
        values = new double[lengths.length][];
        for (int array = 0; array < lengths.length; array++) {
            values[array] = BulkIo.readDoubles(in);
            indices[array] = BulkIo.readInts(in);
        }
    }
}
