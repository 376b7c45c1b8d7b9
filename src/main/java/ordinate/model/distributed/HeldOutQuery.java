package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Response;

/** Gathers a fold's held-out rows and their scores from the time slices, for a rank metric. Above MOST_ROWS it takes a systematic sample. */
final class HeldOutQuery extends RowQuery<List<HeldOutQuery.Part>> {
    private static final long serialVersionUID = 1L;

    /** A sample of this size gives the concordance an error of about 0.002, which is nearly the same at all the points of a path. */
    private static final int MOST_ROWS = 1 << 16;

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
        int[] taken = IntStream.range(0, heldOut.length)
                .filter(k -> k % stride == 0)
                .map(k -> heldOut[k])
                .toArray();
        sum.add(new Part(
                slice.times().response(taken),
                RowBlock.pick(block.block.weights(), taken),
                RowBlock.pick(block.scores(vectors.get(0)), taken)));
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
