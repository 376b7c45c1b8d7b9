package ordinate.linalg;

import java.util.Arrays;
import java.util.List;

/** Operations on plain arrays, on the fastest kernels that this JVM can run. */
public final class Dense {
    private Dense() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    /** The product of the first n entries. */
    public static double dot(double[] a, double[] b, int n) {
        return Kernels.BEST.dot(a, 0, 0, b, 0, n);
    }

    /** v += factor · a. */
    public static void axpy(double factor, double[] a, double[] v) {
        axpy(factor, a, v, v.length);
    }

    /** v += factor · a over the first n entries. */
    public static void axpy(double factor, double[] a, double[] v, int n) {
        Kernels.BEST.axpy(factor, a, 0, 0, v, 0, n);
    }

    /** v += factor · w ∘ a. */
    public static void weightedAxpy(double factor, double[] a, double[] w, double[] v) {
        Kernels.BEST.weightedAxpy(factor, a, 0, 0, w, v, 0, v.length);
    }

    /** out = a − b. */
    public static void difference(double[] a, double[] b, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = a[i] - b[i];
        }
    }

    public static void copy(double[] from, double[] to) {
        System.arraycopy(from, 0, to, 0, to.length);
    }

    public static double norm(double[] x, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += x[i] * x[i];
        }
        return Math.sqrt(sum);
    }

    /** The largest size, or NaN if there is one. Sizes are ordered as their bits are, and those compare faster. */
    public static double maxAbs(double[] x) {
        long max = 0;
        for (double value : x) {
            max = Math.max(max, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(max);
    }

    /** The k-th smallest entry, counting from 1; infinity if there are no more than k. */
    public static double kthSmallest(double[] x, int k) {
        if (x.length <= k) {
            return Double.POSITIVE_INFINITY;
        }
        double[] sorted = x.clone();
        Arrays.sort(sorted);
        return sorted[k - 1];
    }

    /** One array after another. */
    public static double[] join(List<double[]> parts) {
        double[] all = new double
                [Math.toIntExact(parts.stream().mapToLong(part -> part.length).sum())];
        int at = 0;
        for (double[] part : parts) {
            System.arraycopy(part, 0, all, at, part.length);
            at += part.length;
        }
        return all;
    }

    public static double[] filled(int length, double value) {
        double[] array = new double[length];
        Arrays.fill(array, value);
        return array;
    }

    /** Replaces x[from..to) by its exponentials. */
    public static void exp(double[] x, int from, int to) {
        Kernels.BEST.exp(x, from, to);
    }

    /** Replaces x[from..to) by its logarithms. */
    public static void log(double[] x, int from, int to) {
        Kernels.BEST.log(x, from, to);
    }

    public static boolean isZero(double[] x, int from, int to) {
        for (int i = from; i < to; i++) {
            if (x[i] != 0) {
                return false;
            }
        }
        return true;
    }
}
