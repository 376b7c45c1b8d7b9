package ordinate.spark.result;

import java.util.Arrays;
import java.util.List;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.TimeSlicer;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.HazardSteps;
import ordinate.model.loss.Response;
import ordinate.model.loss.SliceTotals;
import ordinate.model.sums.Sum;
import ordinate.spark.assemble.TimeSlices;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;

/** Estimates the baseline hazard of a chosen fit from its training rows, whose loss must be a {@link CoupledLoss}. */
public final class BaselinePass {
    /** Each row of a slice may be a step: a time and a hazard. */
    private static final long BYTES_PER_ROW = 16;

    private BaselinePass() {}

    /** The rows without their features, and with their scores for offsets. */
    private static TimeSlicer.Rows scored(Tile tile, int label, Fit fit, long firstRow) {
        return new TimeSlicer.Rows(
                ColumnBlock.dense(tile.rows(), 0, new double[0]),
                new int[0],
                new Response(tile.labels()[label], tile.responseColumns()),
                tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1),
                new Features(tile.matrix(), tile.ids(), fit.width()).scores(fit, tile.offsets()),
                new int[tile.rows()],
                firstRow);
    }

    /** Of a key, whose rows are one tile. */
    public static BaselineHazard ofKey(Tile tile, PathSpec path, Fit fit) {
        TimeSlicer.Rows rows = scored(tile, path.label(), fit, 0);
        return ((CoupledLoss) path.spec().loss()).baseline(rows.response(), rows.weights(), rows.offsets());
    }

    /** Of a whole table. Its scores are sorted into slices of time, so no JVM holds more than a slice and the steps that are kept. */
    static BaselineHazard of(Cluster cluster, Data data, PathSpec path, Fit fit) {
        int label = path.label();
        CoupledLoss loss = (CoupledLoss) path.spec().loss();
        Shared<Fit> shared = cluster.broadcast(fit);
        long count = data.description().rows();
        long sliceRows = TimeSlicer.sliceRows(count, 0, 0);
        FallibleRdd<RowBlock> slices = TimeSlices.of(
                cluster,
                data.tiles().map(placed -> scored(placed.tile(), label, shared.get(), placed.firstRow())),
                count,
                1 + count / sliceRows);
        Shared<SliceTotals> risks =
                cluster.broadcast(slices.partitions() == 1 ? new SliceTotals() : risks(cluster, slices));
        long[] bytes = new long[slices.partitions()];
        Arrays.fill(bytes, BYTES_PER_ROW * Math.min(count, 2 * sliceRows));
        HazardSteps steps = new HazardSteps();
        cluster.collect(
                slices.map(block -> loss.on(block.sliced().times(), block.weights(), 1)
                        .at(block.offsets(), risks.get())
                        .hazards()),
                bytes,
                steps::append);
        return steps.baseline();
    }

    private static SliceTotals risks(Cluster cluster, FallibleRdd<RowBlock> slices) {
        return new Reductions(cluster)
                .sum(
                        slices,
                        new Sum<>(
                                SliceTotals.bytes(slices.partitions(), 0),
                                SliceTotals::new,
                                (sum, block) -> block.sliced()
                                        .times()
                                        .passRisks(block.weights(), block.offsets(), List.of(), sum),
                                SliceTotals::merge));
    }
}
