package ordinate.model.distributed;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.IntList;
import ordinate.linalg.SparsePoint;
import ordinate.model.loss.SliceLoss;
import ordinate.model.loss.SliceTotals;

/**
 * A point at which {@link RiskSetSums} evaluates a loss, as a task needs it.
 *
 * @param point on the stored design
 * @param leastWeight the weight that counts as one row
 */
@SuppressWarnings("ArrayRecordComponent")
record RiskPoint(RowLoss rows, double[] point, double leastWeight) implements Serializable {
    /** The point with the results of its {@link RiskQuery} and {@link HazardQuery}. */
    record Passed(RiskPoint point, SliceTotals risks, HazardQuery.Sums sums) implements Serializable {
        SliceLoss.At at(BlockScores block) {
            return point.at(block, risks);
        }
    }

    /** The columns whose risk-set means are needed: the scores of some steps, then each Hessian's directions except the column of ones. */
    record Columns(List<double[]> steps, List<HessianBlock> hessians) implements Serializable {
        static final Columns NONE = new Columns(List.of(), List.of());

        static Columns of(double[] step) {
            return new Columns(List.of(step), List.of());
        }

        int count() {
            return steps.size()
                    + hessians.stream()
                            .mapToInt(hessian -> hessian.directions() - 1)
                            .sum();
        }

        /** Each direction is built on access into one shared buffer, valid until the next access. All at once would be a dense matrix. */
        List<double[]> of(BlockScores block) {
            List<Direction> directions = new ArrayList<>();
            hessians.forEach(hessian -> directions.addAll(directions(hessian, block)));
            double[] cells = block.scratch(block.rows());
            return new AbstractList<>() {
                @Override
                public double[] get(int k) {
                    if (k < steps.size()) {
                        return block.product(steps.get(k));
                    }
                    directions.get(k - steps.size()).write(block.block, cells);
                    return cells;
                }

                @Override
                public int size() {
                    return steps.size() + directions.size();
                }
            };
        }

        private static List<Direction> directions(HessianBlock hessian, BlockScores block) {
            List<Direction> directions = Stream.generate(() -> new Direction(hessian, new IntList()))
                    .limit(hessian.directions() - 1L)
                    .toList();
            int[] places = block.block.places();
            for (int c = 0; c < places.length; c++) {
                int column = hessian.design().column(places[c]);
                if (column >= 0) {
                    directions.get(hessian.directionOf()[column]).members.add(c);
                }
            }
            return directions;
        }
    }

    /** @param members the columns of a block's matrix that are in it */
    private record Direction(HessianBlock hessian, IntList members) {
        void write(RowBlock block, double[] cells) {
            Arrays.fill(cells, 0);
            Column view = new Column();
            SparsePoint shifts = hessian.design().shifts();
            for (int k = 0; k < members.size(); k++) {
                int place = block.places()[members.get(k)];
                int shifted = Arrays.binarySearch(shifts.indices(), place);
                block.matrix().load(members.get(k), view);
                view.transform(shifted < 0 ? 0 : shifts.values()[shifted], 1, 0);
                view.addTo(cells, hessian.loadings()[hessian.design().column(place)]);
            }
        }
    }

    /** The point, and the steps of some columns. */
    List<double[]> vectors(Columns columns) {
        return Stream.concat(Stream.of(point), columns.steps.stream()).toList();
    }

    SliceLoss loss(BlockScores block) {
        return block.sliceLoss(rows, leastWeight);
    }

    SliceLoss.At at(BlockScores block, SliceTotals risks) {
        return loss(block).at(block.scores(point), risks);
    }
}
