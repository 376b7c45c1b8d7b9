package ordinate.spark.table;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.IntList;
import ordinate.scoring.encoding.Knots;
import ordinate.spark.table.ValueCounts.Bin;

/**
 * Puts the cuts or knots of a column at its quantiles. No value counts for more rows than lie between two knots, so one that most rows share
 * takes one knot, and leaves the others to the rest. In a thin tail that would give a knot to every few rows, whose coefficients
 * are noise and take the most Newton steps. So the quantiles are no finer than a thousandth of the rows, or than the root of their number.
 */
final class KnotPlacement {
    /** The digits that tell any two doubles apart. */
    private static final int ALL_DIGITS = 17;

    private static final double FINEST_SHARE = 1e-3;

    private KnotPlacement() {}

    /** @param most the most bands or knots, at least 2 */
    static Knots of(List<Bin> bins, boolean isSmooth, int most) {
        if (bins.isEmpty()) {
            return new Knots(isSmooth, isSmooth ? new double[1] : new double[0]);
        }
        if (!isSmooth) {
            return new Knots(
                    false,
                    IntStream.of(starts(bins, most))
                            .skip(1)
                            .mapToDouble(
                                    k -> cut(bins.get(k - 1).high(), bins.get(k).low()))
                            .toArray());
        }
        // The last knot is the greatest value, and the others start the intervals below it.
        Bin last = bins.get(bins.size() - 1);
        List<Bin> below = last.low() == last.high() ? bins.subList(0, bins.size() - 1) : bins;
        int[] starts = starts(below, most - 1);
        return new Knots(
                true,
                IntStream.rangeClosed(0, starts.length)
                        .mapToDouble(
                                k -> k < starts.length ? below.get(starts[k]).low() : last.high())
                        .toArray());
    }

    /** The rows that each of so many parts has, if no bin counts for more than a part: the c with Σ min(count, c) = parts · c. */
    static double rowsPerPart(List<Bin> bins, int parts) {
        long[] counts = bins.stream().mapToLong(Bin::count).sorted().toArray();
        double rest = (double) bins.stream().mapToLong(Bin::count).sum();
        int open = parts;
        for (int k = counts.length - 1; k > 0 && open > 1 && counts[k] > rest / open; k--) {
            rest -= (double) counts[k];
            open--;
        }
        return rest / open;
    }

    /** The first bin of each of at most so many parts. */
    private static int[] starts(List<Bin> bins, int most) {
        if (bins.size() <= most) {
            return IntStream.range(0, bins.size()).toArray();
        }
        double all = (double) bins.stream().mapToLong(Bin::count).sum();
        int parts = most;
        while (parts > 2 && rowsPerPart(bins, parts) < Math.min(FINEST_SHARE * all, Math.sqrt(all))) {
            parts--;
        }
        double each = rowsPerPart(bins, parts);
        IntList starts = new IntList();
        double before = 0;
        int previous = -1;
        for (int k = 0; k < bins.size(); k++) {
            // A bin goes to the part that has its centre.
            double rows = Math.min((double) bins.get(k).count(), each);
            int part = Math.min(parts - 1, (int) ((before + rows / 2) / each));
            if (part > previous) {
                starts.add(k);
            }
            previous = part;
            before += rows;
        }
        return starts.toArray();
    }

    /**
     * A cut above one value and not above the next. Every reader gets a whole number exactly, so that can be the cut. Any other may
     * come back a rounding lower, as from a float or a percentage, so the cut is a short decimal about half way.
     */
    private static double cut(double below, double above) {
        if (above == Math.rint(above)) {
            return above;
        }
        double middle = below / 2 + above / 2;
        for (int digits = 1; digits <= ALL_DIGITS; digits++) {
            double rounded =
                    new BigDecimal(middle).round(new MathContext(digits)).doubleValue();
            if (Math.abs(rounded - middle) <= above / 4 - below / 4 && below < rounded && rounded <= above) {
                return rounded;
            }
        }
        return above;
    }
}
