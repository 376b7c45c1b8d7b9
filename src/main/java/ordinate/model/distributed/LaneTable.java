package ordinate.model.distributed;

import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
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

    final List<Lane> lanes;
    final ColumnSlots slots;
    private final int stride;

    /** @param uses whether a lane has anything in a column of its design */
    LaneTable(List<Lane> lanes, BiPredicate<Lane, Integer> uses) {
        this.lanes = lanes;
        stride = Lanes.stride(lanes.size());
        BitSet places = new BitSet();
        for (Lane lane : lanes) {
            for (int column = 0; column < lane.design.columns(); column++) {
                if (uses.test(lane, column)) {
                    places.set(lane.design.place(column));
                }
            }
        }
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

    /** Writes each lane of a table to its vector. */
    void separate(double[] table, Function<Lane, double[]> vectors) {
        for (int at = 0; at < lanes.size(); at++) {
            Lane lane = lanes.get(at);
            double[] vector = vectors.apply(lane);
            for (int column = 0; column <= lane.design.columns(); column++) {
                vector[column * lane.design.outputs() + lane.output] = table[cell(lane, column) + at];
            }
        }
    }

    private int cell(Lane lane, int column) {
        return stride * (column == lane.design.columns() ? slots.size() : slots.slot(lane.design.place(column)));
    }
}
