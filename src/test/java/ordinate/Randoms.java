package ordinate;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded test data. */
public final class Randoms {
    private Randoms() {}

    public static double[] vector(SplittableRandom random, int size) {
        return IntStream.range(0, size).mapToDouble(k -> random.nextGaussian()).toArray();
    }

    /** Normal entries, each present with this chance. */
    public static double[][] rows(SplittableRandom random, int rows, int columns, double density) {
        return IntStream.range(0, rows)
                .mapToObj(i -> IntStream.range(0, columns)
                        .mapToDouble(j -> random.nextDouble() < density ? random.nextGaussian() : 0)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** A normal column, then a one-hot field of each size, whose first levels are the commonest. */
    public static double[][] oneHot(SplittableRandom random, int rows, int... sizes) {
        double[][] x = new double[rows][1 + Arrays.stream(sizes).sum()];
        for (double[] row : x) {
            row[0] = random.nextGaussian();
            for (int f = 0, first = 1; f < sizes.length; first += sizes[f++]) {
                row[first + (int) (sizes[f] * Math.pow(random.nextDouble(), 2))] = 1;
            }
        }
        return x;
    }

    public static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).sum();
    }

    public static double[] times(double[][] rows, double[] x) {
        return Arrays.stream(rows).mapToDouble(row -> dot(row, x)).toArray();
    }

    public static double[] column(double[][] rows, int j) {
        return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
    }
}
