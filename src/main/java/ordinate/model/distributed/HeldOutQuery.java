package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;

/** Gathers a fold's held-out rows and their scores from the time slices, for a rank metric. Above MOST_ROWS it takes a systematic sample of the rows, and small strata whole or not at all. */
final class HeldOutQuery extends RowQuery<List<HeldOutQuery.Part>> {
    private static final long serialVersionUID = 1L;

    /** A sample of this size gives the concordance an error of about 0.002, which is nearly the same at all the points of a path. */
    private static final int MOST_ROWS = 1 << 16;

    /** The fewest rows that the sample may leave of a stratum. */
    private static final int LEAST_THINNED = 8;

    private static final int BYTES_PER_ROW = 48;

    @SuppressWarnings("ArrayRecordComponent")
    record Part(Response response, double[] weights, double[] scores) implements Serializable {}

    private final long count;

    /** @param count about the number of rows that are left out */
    HeldOutQuery(RowLoss rows, double[] point, long count) {
        super(rows, List.of(point));
        this.count = count;
    }

    @Override
    List<Part> zero() {
        return new ArrayList<>();
    }

    @Override
    void add(BlockScores block, List<Part> sum) {
        RowBlock.Slice slice = block.block.sliced();
        long stride = 1 + (count - 1) / MOST_ROWS;
        int[] heldOut = IntStream.range(0, slice.originals())
                .filter(i -> slice.folds()[i] == rows.sample().fold())
                .toArray();
        // Strata matter only to a sample.
        double[] strata = stride > 1 ? slice.times().response(heldOut).column(ResponseColumn.STRATUM) : new double[0];
        Set<Double> small = smallStrata(strata, stride);
        IntPredicate isInSmall = k -> !small.isEmpty() && small.contains(strata[k]);
        int[] drawn = IntStream.range(0, heldOut.length)
                .filter(k -> isInSmall.test(k)
                        ? new SplittableRandom((long) strata[k]).nextLong(stride) == 0
                        : k % stride == 0)
                .toArray();
        int[] taken = IntStream.of(drawn).map(k -> heldOut[k]).toArray();
        double[] weights = RowBlock.pick(block.block.weights(), taken);
        // A pair is drawn with the chance 1/stride in a small stratum and 1/stride² in another, and weighs the product
        // of its rows.
        Arrays.setAll(weights, k -> isInSmall.test(drawn[k]) ? weights[k] / Math.sqrt((double) stride) : weights[k]);
        double[] scores = RowBlock.pick(block.scores(vectors.get(0)), taken);
        Arrays.setAll(scores, k -> BlockScores.forRanking(scores[k]));
        sum.add(new Part(slice.times().response(taken), weights, scores));
    }

    /** The strata that thinning would leave with few pairs. The slice's first and last may go on in other slices, so they are not among them. */
    private static Set<Double> smallStrata(double[] strata, long stride) {
        NavigableMap<Double, Integer> sizes = new TreeMap<>();
        DoubleStream.of(strata).forEach(stratum -> sizes.merge(stratum, 1, Integer::sum));
        sizes.pollFirstEntry();
        sizes.pollLastEntry();
        sizes.values().removeIf(size -> size >= LEAST_THINNED * stride);
        return sizes.keySet();
    }

    @Override
    List<Part> merge(List<Part> first, List<Part> second) {
        first.addAll(second);
        return first;
    }

    @Override
    public long bytes() {
        return BYTES_PER_ROW * Math.min(count, MOST_ROWS);
    }

    double score(List<Part> parts, Metric metric) {
        double[] weights = parts.stream()
                .map(Part::weights)
                .flatMapToDouble(DoubleStream::of)
                .toArray();
        return metric.score(
                rows.loss(),
                Response.join(parts.stream().map(Part::response).toList()),
                weights,
                IntStream.range(0, weights.length).toArray(),
                parts.stream()
                        .map(Part::scores)
                        .flatMapToDouble(DoubleStream::of)
                        .toArray());
    }
}
