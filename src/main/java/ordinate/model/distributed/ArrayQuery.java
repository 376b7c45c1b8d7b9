package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;

/**
 * A query whose result is a few arrays. The batch computes those of the form Xᵀf or XᵀDX; the query only writes the per-row
 * {@link BlockScores#factors} f or D.
 */
abstract class ArrayQuery extends RowQuery<ArraySums> {
    private static final long serialVersionUID = 1L;

    /** An array that sums each column of a design, or its squares, times the factors. */
    record ColumnSums(int array, StoredDesign design, boolean squared) {}

    /** An array that is a Hessian. Its factors are the {@link RowLosses#curvatures}, without the weights. */
    record Hessian(int array, HessianBlock block) {}

    ArrayQuery(RowLoss rows, List<double[]> vectors) {
        super(rows, vectors);
    }

    /** The length of each array. */
    abstract int[] lengths();

    List<ColumnSums> columnSums() {
        return List.of();
    }

    List<Hessian> hessians() {
        return List.of();
    }

    @Override
    ArraySums zero() {
        return new ArraySums(lengths());
    }

    @Override
    ArraySums merge(ArraySums first, ArraySums second) {
        return first.add(second);
    }

    @Override
    public long bytes() {
        return Double.BYTES * Arrays.stream(lengths()).asLongStream().sum();
    }
}
