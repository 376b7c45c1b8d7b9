package ordinate.model.distributed;

import java.util.List;

/** A histogram of the rows' distances from the bend of the loss (its kink or quadratic zone) at one point. */
final class BandQuery extends ArrayQuery {
    private static final long serialVersionUID = 1L;

    /** The bins grow by √2, and span the exponents that a squared distance can have. */
    private static final int BINS = Double.MAX_EXPONENT - Double.MIN_EXPONENT + 3;

    BandQuery(RowLoss rows, double[] point) {
        super(rows, List.of(point));
    }

    @Override
    int[] lengths() {
        return new int[] {BINS};
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        double[] counts = sum.get(0);
        for (double distance : block.losses(rows, rows.loss()).distancesFromBend(block.product(vectors.get(0)))) {
            counts[Math.getExponent(distance * distance) - Double.MIN_EXPONENT + 1]++;
        }
    }

    /** The largest bin edge within which at most {@code mostRows} rows lie; 0 if more lie on the bend itself. */
    static double widestBand(ArraySums sum, double mostRows) {
        double[] counts = sum.get(0);
        int bin = 0;
        double count = counts[0];
        while (count <= mostRows && bin < BINS - 1) {
            count += counts[++bin];
        }
        return bin == 0 ? 0 : Math.sqrt(Math.scalb(1.0, bin + Double.MIN_EXPONENT - 1));
    }
}
