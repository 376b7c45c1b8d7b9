package ordinate.model.distributed;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.SparsePoint;

/**
 * The design matrix as tasks store it: the columns in play, not standardized, and then a column of ones. A vector on it has entry
 * column · outputs + k for output k.
 *
 * @param places of the columns among the features in use, ascending; empty if they are the first {@code columns}
 * @param shifts by place: the constant subtracted from each of the few columns that lie far from 0, to avoid cancellation
 */
@SuppressWarnings("ArrayRecordComponent")
record StoredDesign(int columns, int[] places, int outputs, SparsePoint shifts) implements Serializable {
    /** The length of a vector. */
    int size() {
        return (columns + 1) * outputs;
    }

    /** A key that is equal for equal designs. */
    Object content() {
        return List.of(
                columns,
                IntBuffer.wrap(places),
                outputs,
                IntBuffer.wrap(shifts.indices()),
                DoubleBuffer.wrap(shifts.values()));
    }

    int place(int column) {
        return places.length == 0 ? column : places[column];
    }

    BitSet placeSet() {
        BitSet set = new BitSet();
        if (places.length == 0) {
            set.set(0, columns);
        }
        IntStream.of(places).forEach(set::set);
        return set;
    }

    /** The column at a place, or a negative number if that is not in play. */
    int column(int place) {
        return places.length > 0 ? Arrays.binarySearch(places, place) : place < columns ? place : -1;
    }

    /** The design of all the features in use. */
    StoredDesign whole() {
        return new StoredDesign(shifts.size(), new int[0], outputs, shifts);
    }

    /** The design of some of these columns. */
    StoredDesign of(int[] chosen) {
        return new StoredDesign(
                chosen.length, IntStream.of(chosen).map(this::place).toArray(), outputs, shifts);
    }

    /** Copies the entries that two designs have in common, from a vector on this to a new one on the other. */
    double[] carry(double[] vector, StoredDesign other) {
        double[] carried = new double[other.size()];
        for (int own = 0, theirs = 0; own < columns && theirs < other.columns; ) {
            int order = Integer.compare(place(own), other.place(theirs));
            if (order == 0) {
                for (int k = 0; k < outputs; k++) {
                    carried[theirs * outputs + k] = vector[own * outputs + k];
                }
            }
            own += order <= 0 ? 1 : 0;
            theirs += order >= 0 ? 1 : 0;
        }
        System.arraycopy(vector, columns * outputs, carried, other.columns * outputs, outputs);
        return carried;
    }
}
