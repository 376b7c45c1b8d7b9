package ordinate.spark.assemble;

import java.util.ArrayList;
import java.util.List;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.TimeSlicer;
import ordinate.model.loss.TimeCuts;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Shared;

/** Sorts rows by stratum and time, in one shuffle, into a partition for each slice of time. */
public final class TimeSlices {
    /** The rows that are sampled for each slice, which leaves its size within about a tenth. */
    private static final int SAMPLED = 100;

    private TimeSlices() {}

    /**
     * The blocks, not yet cached. For more than one slice the rows are read twice.
     *
     * @param count of the rows
     * @param wanted about the number of slices
     */
    public static FallibleRdd<RowBlock> of(
            Cluster cluster, FallibleRdd<TimeSlicer.Rows> rows, long count, long wanted) {
        long stride = 1 + count / SAMPLED / wanted;
        List<TimeCuts.Key> sample = wanted == 1
                ? List.of()
                : rows.map(some -> TimeCuts.sample(some.response(), some.firstRow(), stride)).collect().stream()
                        .flatMap(List::stream)
                        .toList();
        Shared<TimeCuts> cuts = cluster.broadcast(new TimeCuts(sample, Math.toIntExact(wanted)));
        return rows.<TimeSlicer.Parcel>shuffle(
                        cuts.get().slices(),
                        (partition, own) -> Iterators.flatMap(
                                own,
                                some -> Iterators.map(
                                        TimeSlicer.cut(some, cuts.get()).iterator(),
                                        parcel -> new FallibleRdd.Addressed<>(parcel.slice(), parcel))))
                .mapPartitions((slice, received) -> {
                    List<TimeSlicer.Parcel> parcels = new ArrayList<>();
                    received.forEachRemaining(parcels::add);
                    return TimeSlicer.assemble(parcels, cuts.get()).stream().iterator();
                });
    }
}
