package ordinate.problem;

import java.io.Serializable;
import ordinate.InputException;

/** A partition of rows into blocks: single rows, runs of rows, or rows at a fixed stride. */
public final class Blocks implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int rows;
    private final int count;
    private final int[] starts;
    private final int size;
    private final int largest;

    private Blocks(int rows, int count, int[] starts, int size, int largest) {
        this.rows = rows;
        this.count = count;
        this.starts = starts;
        this.size = size;
        this.largest = largest;
    }

    /** Blocks of {@code size} rows, {@code rows / size} apart. */
    public static Blocks interleaved(int rows, int size) {
        if (size < 1 || rows % size != 0) {
            throw new InputException(rows + " rows cannot be cut into " + size + " equal strands");
        }
        return new Blocks(rows, rows / size, new int[0], size, size);
    }

    static Blocks of(int rows, int[] starts, String name) {
        if (starts.length == 0 || starts[0] != 0 || starts[starts.length - 1] != rows) {
            throw new InputException(name + " must run from 0 to " + rows
                    + (starts.length == 0
                            ? ", but is empty"
                            : ", not from " + starts[0] + " to " + starts[starts.length - 1]));
        }
        int largest = 1;
        for (int b = 1; b < starts.length; b++) {
            if (starts[b] <= starts[b - 1]) {
                throw new InputException(name + " must increase, but block " + (b - 1) + " runs from " + starts[b - 1]
                        + " to " + starts[b]);
            }
            largest = Math.max(largest, starts[b] - starts[b - 1]);
        }
        return largest == 1 ? interleaved(rows, 1) : new Blocks(rows, starts.length - 1, starts, 0, largest);
    }

    public int count() {
        return count;
    }

    public int rows() {
        return rows;
    }

    /** The size of the largest block. */
    public int largest() {
        return largest;
    }

    public int first(int block) {
        return size == 0 ? starts[block] : block;
    }

    public int size(int block) {
        return size == 0 ? starts[block + 1] - starts[block] : size;
    }

    /** The row after the last of a block whose rows are adjacent, as all are in g and h. */
    public int end(int block) {
        return size == 0 ? starts[block + 1] : block + 1;
    }

    /** The distance between the rows of one block. */
    public int stride() {
        return size > 1 ? count : 1;
    }

    /** The block of each row. */
    public int[] owners() {
        int[] owners = new int[rows];
        for (int b = 0; b < count; b++) {
            for (int k = 0; k < size(b); k++) {
                owners[first(b) + k * stride()] = b;
            }
        }
        return owners;
    }
}
