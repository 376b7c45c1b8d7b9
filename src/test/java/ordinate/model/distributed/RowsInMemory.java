package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.design.Moments;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;

/** Blocks of rows that are summed in a loop, as Spark would sum them over a cluster. */
public final class RowsInMemory implements RowSums {
    private final List<RowBlock> blocks = new ArrayList<>();
    private final int[] ids;
    private final int rows;
    private final int classes;
    public int passes;
    public long gatherBytes = 128L << 20;

    public RowsInMemory(
            Matrix matrix, double[] labels, double[] weights, double[] offsets, int classes, int blockRows) {
        this.classes = classes;
        rows = labels.length;
        ids = IntStream.range(0, matrix.columns()).toArray();
        Column view = new Column();
        int[] ends = new int[ids.length];
        for (int start = 0; start < rows; start += blockRows) {
            int from = start;
            int[] firsts = ends.clone();
            int to = Math.min(rows, from + blockRows);
            ColumnBlock all = ColumnBlock.of(to - from, ids.length, sink -> {
                for (int j = 0; j < ids.length; j++) {
                    matrix.load(j, view);
                    for (int e = firsts[j]; e < view.count() && view.row(e) < to; e++) {
                        sink.accept(view.row(e) - from, j, view.value(e));
                        ends[j] = e + 1;
                    }
                }
            });
            int[] used = Arrays.stream(ids).filter(j -> all.bytes(j) > 0).toArray();
            blocks.add(new RowBlock(
                    new Features(all.select(used), used, ids.length),
                    used,
                    new double[][] {Arrays.copyOfRange(labels, from, to)},
                    Arrays.copyOfRange(weights, from, to),
                    offsets.length == 0 ? offsets : Arrays.copyOfRange(offsets, from, to),
                    new int[0]));
        }
    }

    /** Each half has a sum of its own, so that merging is tested too. */
    @Override
    public <T> T sum(RowQuery<T> query) {
        passes++;
        T total = query.zero();
        for (RowBlock block : blocks.subList(0, blocks.size() / 2)) {
            query.add(block, total);
        }
        T rest = query.zero();
        for (RowBlock block : blocks.subList(blocks.size() / 2, blocks.size())) {
            query.add(block, rest);
        }
        return query.merge(total, rest);
    }

    @Override
    public double seconds() {
        return System.nanoTime() * 1e-9;
    }

    public RowFitter fitter(ModelSpec spec, Options options, boolean withGram) {
        RowStatistics statistics = sum(new RowStatistics.Query(ids.length, new int[] {classes}, 0, withGram));
        Moments moments = statistics.training(Stretch.ALL_ROWS);
        return new RowFitter(
                new RowData(
                        ids,
                        ids.length,
                        rows,
                        statistics,
                        moments,
                        new Sample(0, Stretch.ALL_ROWS, false, moments.weight()),
                        this,
                        gatherBytes),
                spec,
                options,
                Monitor.NONE);
    }
}
