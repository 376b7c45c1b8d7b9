package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.loss.TimeCuts;

/** Sorts rows into the {@link RowBlock}s of a loss that compares them: one for each slice of time, with all the folds. */
public final class TimeSlicer {
    /** Limits on one slice: its rows, its risk-set means (rows × Hessian directions), and its matrix entries. */
    private static final int MOST_ROWS = 1 << 16;

    private static final int MOST_MEANS = 1 << 24;
    private static final int MOST_ENTRIES = 1 << 22;

    /**
     * Some rows as they were read.
     *
     * @param places of the matrix's columns among the features in use
     * @param offsets empty if there are none
     * @param folds the fold that leaves out each row, or −1
     * @param firstRow the number of rows before these
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Rows(
            Matrix matrix,
            int[] places,
            Response response,
            double[] weights,
            double[] offsets,
            int[] folds,
            long firstRow)
            implements Serializable {}

    /** The part of some {@link Rows}, or of their censored copies, that goes to one slice, with its entries as (row, place, value) triples. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Parcel(
            int slice,
            boolean holdsCopies,
            long firstRow,
            Response response,
            double[] weights,
            double[] offsets,
            int[] folds,
            int[] reaches,
            int[] rows,
            int[] places,
            double[] values)
            implements Serializable {}

    private TimeSlicer() {}

    /** About the rows that a slice should have. */
    public static long sliceRows(long rows, long entries, int columns) {
        long directions = Math.max(1, Math.min(columns, CoarseSpace.ALWAYS_WHOLE));
        return Math.max(
                1, Math.min(Math.min(MOST_ROWS, MOST_MEANS / directions), MOST_ENTRIES * rows / Math.max(1, entries)));
    }

    /** The approximate number of slices. Each core gets at least two, as a slice that holds only start times may turn out empty. */
    public static long slices(long rows, long entries, int columns, int cores) {
        return Math.max(2L * cores, 1 + rows / sliceRows(rows, entries, columns));
    }

    /** The rows with weight, and their copies, by slice. */
    public static List<Parcel> cut(Rows rows, TimeCuts cuts) {
        TimeCuts.Places places = cuts.place(rows.response, rows.firstRow);
        List<Parcel> parcels = new ArrayList<>();
        addParcels(rows, places.slices(), places.reaches(), false, parcels);
        addParcels(rows, places.copies(), places.copies(), true, parcels);
        return parcels;
    }

    private record Packing(IntList members, IntList rows, IntList places, DoubleList values) {}

    private static void addParcels(Rows all, int[] slices, int[] reaches, boolean copies, List<Parcel> parcels) {
        SortedMap<Integer, Packing> bySlice = new TreeMap<>();
        Packing[] packingOf = new Packing[slices.length];
        int[] placeOf = new int[slices.length];
        for (int i = 0; i < slices.length; i++) {
            if (slices[i] != TimeCuts.NO_COPY && all.weights[i] > 0) {
                packingOf[i] = bySlice.computeIfAbsent(
                        slices[i],
                        unseen -> new Packing(new IntList(), new IntList(), new IntList(), new DoubleList()));
                placeOf[i] = packingOf[i].members.size();
                packingOf[i].members.add(i);
            }
        }
        if (bySlice.isEmpty()) {
            return;
        }
        Column view = new Column();
        for (int c = 0; c < all.places.length; c++) {
            all.matrix.load(c, view);
            for (int k = 0; k < view.count(); k++) {
                Packing packing = packingOf[view.row(k)];
                if (packing != null && view.value(k) != 0) {
                    packing.rows.add(placeOf[view.row(k)]);
                    packing.places.add(all.places[c]);
                    packing.values.add(view.value(k));
                }
            }
        }
        bySlice.forEach((slice, packing) -> {
            int[] members = packing.members.toArray();
            Response response = all.response.select(members);
            if (copies) {
                Arrays.fill(response.column(ResponseColumn.EVENT), 0);
            }
            parcels.add(new Parcel(
                    slice,
                    copies,
                    all.firstRow,
                    response,
                    RowBlock.pick(all.weights, members),
                    all.offsets.length == 0 ? all.offsets : RowBlock.pick(all.offsets, members),
                    IntStream.of(members).map(i -> all.folds[i]).toArray(),
                    IntStream.of(members).map(i -> reaches[i]).toArray(),
                    packing.rows.toArray(),
                    packing.places.toArray(),
                    packing.values.toArray()));
        });
    }

    /** The block of one slice's parcels, in whichever order they came. Copies are dropped where there is no event to be at risk of. */
    public static Optional<RowBlock> assemble(List<Parcel> received, TimeCuts cuts) {
        boolean hasEvents =
                received.stream().anyMatch(parcel -> Dense.maxAbs(parcel.response.column(ResponseColumn.EVENT)) > 0);
        List<Parcel> parcels = received.stream()
                .filter(parcel -> hasEvents || !parcel.holdsCopies)
                .sorted(Comparator.comparing(Parcel::holdsCopies).thenComparingLong(Parcel::firstRow))
                .toList();
        if (parcels.isEmpty()) {
            return Optional.empty();
        }
        Response response = Response.join(parcels.stream().map(Parcel::response).toList());
        int[] places = parcels.stream()
                .flatMapToInt(parcel -> distinct(parcel.places))
                .sorted()
                .distinct()
                .toArray();
        RowBlock.Slice slice = new RowBlock.Slice(
                cuts.slice(parcels.get(0).slice, response, joinInts(parcels, Parcel::reaches)),
                joinInts(parcels, Parcel::folds),
                parcels.stream()
                        .mapToInt(parcel -> parcel.holdsCopies ? 0 : parcel.weights.length)
                        .sum());
        return Optional.of(new RowBlock(
                matrix(parcels, response.labels().length, places),
                places,
                new double[][] {response.labels()},
                join(parcels, Parcel::weights),
                join(parcels, Parcel::offsets),
                -1,
                slice));
    }

    private static IntStream distinct(int[] ascending) {
        return IntStream.range(0, ascending.length)
                .filter(k -> k == 0 || ascending[k] != ascending[k - 1])
                .map(k -> ascending[k]);
    }

    private static Matrix matrix(List<Parcel> parcels, int rows, int[] places) {
        return ColumnBlock.of(rows, places.length, sink -> {
            int before = 0;
            for (Parcel parcel : parcels) {
                for (int k = 0, column = 0; k < parcel.values.length; k++) {
                    column =
                            places[column] == parcel.places[k] ? column : Arrays.binarySearch(places, parcel.places[k]);
                    sink.accept(before + parcel.rows[k], column, parcel.values[k]);
                }
                before += parcel.weights.length;
            }
        });
    }

    private static double[] join(List<Parcel> parcels, Function<Parcel, double[]> array) {
        return parcels.stream().map(array).flatMapToDouble(DoubleStream::of).toArray();
    }

    private static int[] joinInts(List<Parcel> parcels, Function<Parcel, int[]> array) {
        return parcels.stream().map(array).flatMapToInt(IntStream::of).toArray();
    }
}
