package ordinate.model.distributed;

import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import ordinate.linalg.Lanes;

/** Up to {@link Lanes#WIDTH} vectors on stored designs, side by side: a table of [slot][lane] over the columns that any of them has. */
final class LaneTable {
    /**
     * One output of a vector that a query gives or wants.
     *
     * @param query its number in the group
     * @param item which of that query's vectors or sums it is
     */
    record Lane(int query, int item, StoredDesign design, int output) {}

    private static final int BAND = 2048;

    final List<Lane> lanes;
    final ColumnSlots slots;
    private final int stride;

    /** A table of the columns in which some lane's vector is not 0. */
    static LaneTable ofNonzeros(List<Lane> lanes, Function<Lane, double[]> vectors) {
        BitSet places = new BitSet();
        for (Lane lane : lanes) {
            double[] vector = vectors.apply(lane);
            for (int column = 0; column < lane.design.columns(); column++) {
                if (vector[column * lane.design.outputs() + lane.output] != 0) {
                    places.set(lane.design.place(column));
                }
            }
        }
        return new LaneTable(lanes, places);
    }

    /** A table of all the columns of the lanes' designs. */
    static LaneTable ofAll(List<Lane> lanes) {
        BitSet places = new BitSet();
        lanes.forEach(lane -> places.or(lane.design.placeSet()));
        return new LaneTable(lanes, places);
    }

    private LaneTable(List<Lane> lanes, BitSet places) {
        this.lanes = lanes;
        stride = Lanes.stride(lanes.size());
        slots = new ColumnSlots(places, lanes.get(0).design.shifts());
    }

    /** A table of zeros. Its last slot is that of the column of ones. */
    double[] zeros() {
        return new double[(slots.size() + 1) * stride];
    }

    /** The table of each lane's vector, whose nonzeros must all have slots. */
    double[] interleave(Function<Lane, double[]> vectors) {
        double[] table = zeros();
        for (int at = 0; at < lanes.size(); at++) {
            Lane lane = lanes.get(at);
            double[] vector = vectors.apply(lane);
            for (int column = 0; column <= lane.design.columns(); column++) {
                double entry = vector[column * lane.design.outputs() + lane.output];
                if (entry != 0) {
                    table[cell(lane, column) + at] = entry;
                }
            }
        }
        return table;
    }

    /** Writes each lane of a table to its vector. It goes in bands, so that all lanes read a part of the table while that is in the cache. */
    void separate(double[] table, Function<Lane, double[]> vectors) {
        int most = lanes.stream().mapToInt(lane -> lane.design.columns()).max().orElseThrow();
        for (int from = 0; from <= most; from += BAND) {
            for (int at = 0; at < lanes.size(); at++) {
                Lane lane = lanes.get(at);
                double[] vector = vectors.apply(lane);
                int outputs = lane.design.outputs();
                int to = Math.min(from + BAND, lane.design.columns() + 1);
                boolean hasAllSlots = lane.design.columns() == slots.size();
                for (int column = from; column < to; column++) {
                    vector[column * outputs + lane.output] =
                            table[(hasAllSlots ? stride * column : cell(lane, column)) + at];
                }
            }
        }
    }

    private int cell(Lane lane, int column) {
        return stride * (column == lane.design.columns() ? slots.size() : slots.slot(lane.design.place(column)));
    }
}
