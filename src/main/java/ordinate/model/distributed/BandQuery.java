package ordinate.model.distributed;

/** A histogram of the rows' distances from the bend of the loss at one point. */
@SuppressWarnings("ArrayRecordComponent")
record BandQuery(RowLoss rows, double[] point) implements SampleQuery {
    /** The bins grow by √2, and span the exponents that a squared distance can have. */
    private static final int BINS = Double.MAX_EXPONENT - Double.MIN_EXPONENT + 3;

    @Override
    public Sample sample() {
        return rows.sample();
    }

    @Override
    public int[] lengths() {
        return new int[] {BINS};
    }

    @Override
    public void add(RowBlock block, double[][] sum) {
        double[] weights = sample().weights(block);
        double[] distances =
                rows.loss().distancesFromBend(rows.labels(block), rows.design().scores(block, point));
        for (int i = 0; i < distances.length; i++) {
            sum[0][Math.getExponent(distances[i] * distances[i]) - Double.MIN_EXPONENT + 1] += weights[i] > 0 ? 1 : 0;
        }
    }

    /** The widest distance within which at most so many rows lie; 0 if more lie on the bend itself. */
    static double widestBand(double[][] sum, double mostRows) {
        int bin = 0;
        for (double count = sum[0][0]; count <= mostRows && bin < BINS - 1; ) {
            count += sum[0][++bin];
        }
        return bin == 0 ? 0 : Math.sqrt(Math.scalb(1.0, bin + Double.MIN_EXPONENT - 1));
    }
}
