package ordinate.solver.method;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;
import ordinate.solver.state.Iterate;

/** Factors on the rows and columns of Ah that bring its entries near 1. The rows of a block share one, as do its columns. */
final class Equilibration {
    /** Each round halves the logarithm of a row's or column's imbalance. */
    private static final int RUIZ_ROUNDS = 10;

    /** Rounds of geometric-mean scaling, each on the rows and then the columns. Further ones change little. */
    private static final int GEOMETRIC_ROUNDS = 4;

    final double[][] rowFactors;
    final double[] columnFactors;
    private final Iterate iterate;

    /** How the size of a row or a column follows from its entries. */
    private enum Size {
        LARGEST(Math::abs, Math::max, (total, count) -> total),
        SUM(Math::abs, Double::sum, (total, count) -> total),
        GEOMETRIC_MEAN(entry -> Math.log(Math.abs(entry)), Double::sum, (total, count) -> Math.exp(total / count));

        @SuppressWarnings("ImmutableEnumChecker")
        private final DoubleUnaryOperator term;

        @SuppressWarnings("ImmutableEnumChecker")
        private final DoubleBinaryOperator combine;

        @SuppressWarnings("ImmutableEnumChecker")
        private final DoubleBinaryOperator finish;

        Size(DoubleUnaryOperator term, DoubleBinaryOperator combine, DoubleBinaryOperator finish) {
            this.term = term;
            this.combine = combine;
            this.finish = finish;
        }
    }

    /** The sizes of all rows of one term, or of all columns. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Sizes(Size size, double[] totals, int[] counts) {
        Sizes(Size size, int length) {
            this(size, new double[length], new int[length]);
        }

        void add(int k, double entry) {
            if (entry != 0) {
                totals[k] = size.combine.applyAsDouble(totals[k], size.term.applyAsDouble(entry));
                counts[k]++;
            }
        }

        void divide(double[] factors, Blocks blocks, double power) {
            for (int b = 0; b < blocks.count(); b++) {
                double largest = 0;
                for (int k = blocks.first(b); k < blocks.end(b); k++) {
                    largest = counts[k] == 0
                            ? largest
                            : Math.max(largest, size.finish.applyAsDouble(totals[k], counts[k]));
                }
                if (largest > 0) {
                    for (int k = blocks.first(b); k < blocks.end(b); k++) {
                        factors[k] /= Math.pow(largest, power);
                    }
                }
            }
        }
    }

    /**
     * @param firstOrder whether the steps are first-order ones, which depend far more on the scale. Ruiz's method then comes after
     *     geometric means and before Pock and Chambolle's division by the roots of the sums.
     */
    Equilibration(Iterate iterate, boolean firstOrder) {
        this.iterate = iterate;
        rowFactors = Arrays.stream(iterate.envelopes)
                .map(term -> Dense.filled(term.image.length, 1))
                .toArray(double[][]::new);
        columnFactors = Dense.filled(rowFactors.length == 0 ? 0 : iterate.x.length, 1);
        if (rowFactors.length == 0) {
            return;
        }
        if (firstOrder) {
            for (int round = 0; round < GEOMETRIC_ROUNDS; round++) {
                divide(Size.GEOMETRIC_MEAN, 1, 0);
                divide(Size.GEOMETRIC_MEAN, 0, 1);
            }
        }
        // Normalising the rows first makes the result independent of their given scale.
        divide(Size.LARGEST, 1, 0);
        for (int round = 0; round < RUIZ_ROUNDS; round++) {
            divide(Size.LARGEST, 0.5, 0.5);
        }
        if (firstOrder) {
            divide(Size.SUM, 0.5, 0.5);
        }
    }

    /** Divides the rows and the columns by these powers of their sizes. */
    private void divide(Size size, double rowPower, double columnPower) {
        Sizes columns = new Sizes(size, columnFactors.length);
        for (int p = 0; p < rowFactors.length; p++) {
            double[] factors = rowFactors[p];
            Sizes rows = new Sizes(size, factors.length);
            iterate.envelopes[p].matrix.forEach((i, j, entry) -> {
                double scaled = factors[i] * entry * columnFactors[j];
                rows.add(i, scaled);
                columns.add(j, scaled);
            });
            rows.divide(factors, iterate.envelopes[p].blocks, rowPower);
        }
        columns.divide(columnFactors, iterate.blocks, columnPower);
    }
}
