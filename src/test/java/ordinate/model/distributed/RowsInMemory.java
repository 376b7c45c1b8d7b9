package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import ordinate.model.Reference;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Response;
import ordinate.model.loss.TimeCuts;
import ordinate.model.path.Fitter;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Terms;
import ordinate.solver.Monitor;
import ordinate.solver.Options;

/** Blocks of rows that are summed in a loop, as Spark would sum them over a cluster. */
public final class RowsInMemory {
    private final List<RowBlock> blocks;
    private final int[] ids;
    final RowStatistics statistics;

    public int passes;

    /** The queries of all passes, and the bytes of their sums. */
    int queries;

    long bytes;
    long gatherBytes = 128L << 20;
    int fits = 1;

    /** Row i is in fold i mod folds. */
    RowsInMemory(Reference model, int blockRows, int folds, boolean withGram) {
        this(
                (ColumnBlock) Matrix.ofRows(model.x()),
                model.spec().terms(),
                model.y(),
                model.weights(),
                model.offsets(),
                model.classes(),
                blockRows,
                folds,
                withGram);
    }

    public RowsInMemory(
            ColumnBlock matrix,
            Terms terms,
            double[] y,
            double[] weights,
            double[] offsets,
            int classes,
            int blockRows,
            int folds,
            boolean withGram) {
        ids = IntStream.range(0, matrix.columns()).toArray();
        int[] foldOf = IntStream.range(0, matrix.rows())
                .map(i -> folds == 0 ? -1 : i % folds)
                .toArray();
        blocks = RowBlock.cut(matrix, ids, new double[][] {y}, weights, offsets, foldOf, blockRows);
        statistics = new RowStatistics(terms, ids, new int[] {classes}, folds, withGram);
        blocks.forEach(statistics::add);
    }

    /** The same in about so many slices of time. */
    RowsInMemory(double[][] x, Response response, double[] weights, double[] offsets, int slices, int folds) {
        ColumnBlock matrix = (ColumnBlock) Matrix.ofRows(x);
        ids = IntStream.range(0, matrix.columns()).toArray();
        int[] foldOf = IntStream.range(0, x.length)
                .map(i -> folds == 0 ? -1 : i % folds)
                .toArray();
        statistics = new RowStatistics(Terms.VECTOR, ids, new int[1], folds, false);
        RowBlock.cut(matrix, ids, new double[][] {response.labels()}, weights, offsets, foldOf, x.length)
                .forEach(statistics::add);
        TimeCuts cuts = new TimeCuts(TimeCuts.sample(response, 0, 1), slices);
        blocks = TimeSlicer.cut(new TimeSlicer.Rows(matrix, ids, response, weights, offsets, foldOf, 0), cuts).stream()
                .collect(Collectors.groupingBy(TimeSlicer.Parcel::slice))
                .values()
                .stream()
                .flatMap(parcels -> TimeSlicer.assemble(parcels, cuts).stream())
                .toList();
    }

    /** Each half of the blocks has a sum of its own, so that merging is tested too. */
    public <T> T await(Pending<T> started) {
        Pending<T> pending = started;
        while (pending instanceof Pending.Waiting<T> waiting) {
            passes++;
            queries += waiting.queries().size();
            Object[] sums = new Object[waiting.queries().size()];
            List<RowQuery<?>> asked = waiting.queries().stream()
                    .<RowQuery<?>>map(query -> (RowQuery<?>) query)
                    .toList();
            for (QueryBatch batch : QueryBatch.of(asked, 16L << 20)) {
                int half = blocks.size() / 2;
                List<Object> own = batch.merge(
                        batch.sum(blocks.subList(0, half).iterator(), () -> {}),
                        batch.sum(blocks.subList(half, blocks.size()).iterator(), () -> {}));
                IntStream.range(0, own.size()).forEach(k -> sums[batch.number(k)] = own.get(k));
                bytes += batch.bytes();
            }
            pending = waiting.resume().apply(Arrays.asList(sums));
        }
        return pending.value();
    }

    RowData data(int fold) {
        return new RowData(
                ids,
                ids.length,
                statistics,
                0,
                fold,
                List.of(),
                new RowData.Passes(2, fits, gatherBytes, false, () -> 0));
    }

    public RowFitter fitter(ModelSpec spec, int fold) {
        return fitter(spec, fold, Options.defaults(), Metric.LOSS);
    }

    RowFitter fitter(ModelSpec spec, int fold, Options options, Metric metric) {
        RowData data = data(fold);
        return new RowFitter(data, spec, await(NullFit.of(data, spec)), options, metric, Monitor.NONE);
    }

    /** The fitter that the engine would take for all the rows. */
    Fitter fitter(ModelSpec spec) {
        return GramFitter.orElse(fitter(spec, Stretch.ALL_ROWS));
    }
}
