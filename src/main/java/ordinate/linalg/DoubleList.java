package ordinate.linalg;

import java.io.Serializable;
import java.util.Arrays;

/** A growing list of doubles. */
public final class DoubleList implements Serializable {
    private static final long serialVersionUID = 1L;

    private double[] items = new double[16];
    private int size;

    public int size() {
        return size;
    }

    public double get(int k) {
        return items[k];
    }

    public void set(int k, double item) {
        items[k] = item;
    }

    public void add(double item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, size + (size >> 1));
        }
        items[size++] = item;
    }

    public void clear() {
        size = 0;
    }

    public double[] toArray() {
        return Arrays.copyOf(items, size);
    }
}
