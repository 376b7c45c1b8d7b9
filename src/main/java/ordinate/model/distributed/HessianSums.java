package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Lanes;
import ordinate.linalg.RowEntries;
import ordinate.linalg.SparsePoint;

/**
 * Sums one {@link HessianBlock} for one query of a group. A sparse, unsampled block with one output is summed for up to {@link Lanes#WIDTH}
 * queries at once, so that they share each product of two entries.
 */
final class HessianSums {
    /** The columns of a Hessian's directions. Groups with equal columns share one instance, and so one row-major copy of each block. */
    record Columns(HessianBlock block, ColumnSlots slots) {}

    private record Member(int query, int array, Sample sample) {}

    private final Columns columns;
    private final HessianBlock hessian;
    private final List<Member> members = new ArrayList<>();

    private HessianSums(Columns columns, HessianBlock hessian) {
        this.columns = columns;
        this.hessian = hessian;
    }

    /** @param known the columns of earlier groups, to which new ones are added */
    static List<HessianSums> of(List<RowQuery<?>> queries, List<Columns> known) {
        List<HessianSums> all = new ArrayList<>();
        IdentityHashMap<Columns, HessianSums> shared = new IdentityHashMap<>();
        for (int q = 0; q < queries.size(); q++) {
            if (queries.get(q) instanceof ArrayQuery query) {
                for (ArrayQuery.Hessian wanted : query.hessians()) {
                    HessianBlock block = wanted.block();
                    Columns columns = columnsOf(block, known);
                    HessianSums sums = canShare(block) ? shared.get(columns) : null;
                    if (sums == null || sums.members.size() == Lanes.WIDTH) {
                        sums = new HessianSums(columns, block);
                        all.add(sums);
                    }
                    if (canShare(block)) {
                        shared.put(columns, sums);
                    }
                    sums.members.add(new Member(q, wanted.array(), query.rows.sample()));
                }
            }
        }
        return all;
    }

    private static boolean canShare(HessianBlock block) {
        return block.share() == 1 && !block.dense() && block.outputs() == 1;
    }

    private static Columns columnsOf(HessianBlock block, List<Columns> known) {
        for (Columns columns : known) {
            SparsePoint shifts = columns.block.design().shifts();
            if (columns.block.hasSameDirections(block)
                    && Arrays.equals(shifts.indices(), block.design().shifts().indices())
                    && Arrays.equals(shifts.values(), block.design().shifts().values())) {
                return columns;
            }
        }
        known.add(new Columns(block, ColumnSlots.of(block.design())));
        return known.get(known.size() - 1);
    }

    private int stride() {
        return members.size() == 1 ? 1 : Lanes.WIDTH;
    }

    double[] zeros() {
        return new double[hessian.length() * stride()];
    }

    void separate(double[] grams, IntFunction<ArraySums> sums) {
        for (int lane = 0; lane < members.size(); lane++) {
            double[] own = sums.apply(members.get(lane).query).get(members.get(lane).array);
            for (int cell = 0; cell < own.length; cell++) {
                own[cell] = grams[cell * stride() + lane];
            }
        }
    }

    /** @param factors by query and array: the curvatures, or nothing for a query that leaves the block out */
    void add(BlockScores block, double[][][] factors, double[] grams) {
        if (members.stream().allMatch(member -> factors[member.query][member.array].length == 0)) {
            return;
        }
        if (canShare(hessian)) {
            addShared(block, factors, grams);
            return;
        }
        Member member = members.get(0);
        DrawnRows drawn = new DrawnRows(
                factors[member.query][member.array],
                block.weights(member.sample),
                hessian.share(),
                hessian.leadingShare());
        if (drawn.count > 0 && hessian.dense()) {
            addDense(block, drawn, grams);
        } else if (drawn.count > 0) {
            RowEntries entries = entries(block, drawn.count, drawn.slots);
            double[] ofRow = new double[RowEntries.triangle(hessian.outputs())];
            for (int slot = 0; slot < drawn.count; slot++) {
                drawn.hessianOfRow(slot, ofRow);
                entries.addOuterProduct(slot, ofRow, grams);
            }
        }
    }

    private void addShared(BlockScores block, double[][][] factors, double[] grams) {
        RowEntries entries = block.entries(
                columns,
                () -> entries(
                        block, block.rows(), IntStream.range(0, block.rows()).toArray()));
        double[][] byLane = new double[members.size()][];
        for (int lane = 0; lane < byLane.length; lane++) {
            Member member = members.get(lane);
            double[] curvatures = factors[member.query][member.array];
            byLane[lane] = curvatures.length == 0 ? new double[block.rows()] : curvatures;
            BlockScores.weigh(byLane[lane], block.weights(member.sample), byLane[lane]);
        }
        double[] ofRow = new double[stride()];
        for (int i = 0; i < block.rows(); i++) {
            for (int lane = 0; lane < byLane.length; lane++) {
                ofRow[lane] = byLane[lane][i];
            }
            entries.addOuterProduct(i, ofRow, grams);
        }
    }

    /** @param slots the index of each of the block's rows among the {@code rows} sampled ones, or −1 */
    private RowEntries entries(BlockScores block, int rows, int[] slots) {
        columns.slots.select(block.block, block.selected);
        RowEntries.Builder entries = block.workspace.entries;
        entries.reset(rows);
        block.selected.forEach((view, column) ->
                entries.addColumn(view, slots, hessian.directionOf()[column], hessian.loadings()[column]));
        Column ones = new Column();
        ones.setDense(block.ones, 0, block.rows());
        entries.addColumn(ones, slots, hessian.directions() - 1, 1);
        return entries.build();
    }

    private void addDense(BlockScores block, DrawnRows rows, double[] sum) {
        Workspace.DenseColumns buffer = block.workspace.dense(rows.count, hessian.directions());
        double[][] cells = buffer.cells();
        Arrays.fill(cells[hessian.directions() - 1], 1);
        columns.slots.select(block.block, block.selected);
        block.selected.forEach(
                (view, column) -> rows.addTo(cells[hessian.directionOf()[column]], hessian.loadings()[column], view));
        Column[] directions = new Column[hessian.directions()];
        for (int a = 0; a < directions.length; a++) {
            directions[a] = new Column();
            directions[a].setDense(cells[a], 0, rows.count);
        }
        double[] weights = new double[rows.count];
        int pairs = RowEntries.triangle(hessian.outputs());
        for (int k = 0; k < hessian.outputs(); k++) {
            for (int l = 0; l <= k; l++) {
                int pair = RowEntries.triangle(k) + l;
                rows.entryOfEachRow(k, l, weights);
                buffer.products().forEachGramLine(directions, weights, (line, a) -> {
                    for (int b = 0; b <= a; b++) {
                        sum[(RowEntries.triangle(a) + b) * pairs + pair] += line[b];
                    }
                });
            }
        }
    }
}
