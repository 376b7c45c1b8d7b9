package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Moments;

/**
 * What the first pass learns about the rows.
 *
 * @param moments of the rows that no fold leaves out, and then of those that each fold does. Their columns are the features in
 *     use, then label − offset for each label column, then the labels themselves
 * @param classWeights by fold in the same order, label column and class
 * @param counts about the number of entries of each feature in use
 * @param previous for each of those, the last one before it that shares a row with it, or −1
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowStatistics(Moments[] moments, double[][][] classWeights, double[] counts, int[] previous)
        implements Serializable {
    /**
     * The pass.
     *
     * @param classes the number of classes of each label column
     * @param withProducts whether the Gram matrix is wanted
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Query(int features, int[] classes, int folds, boolean withProducts)
            implements RowQuery<RowStatistics> {
        private int columns() {
            return features + 2 * classes.length;
        }

        @Override
        public long bytes() {
            return Double.BYTES
                    * ((folds + 1L)
                                    * (columns() * (3L + (withProducts ? columns() / 2 + 2 : 0))
                                            + Arrays.stream(classes).sum())
                            + 2L * features);
        }

        @Override
        public RowStatistics zero() {
            Moments[] moments = new Moments[folds + 1];
            double[][][] classWeights = new double[folds + 1][][];
            int[] previous = new int[features];
            Arrays.setAll(moments, fold -> new Moments(columns(), withProducts));
            Arrays.setAll(
                    classWeights,
                    fold -> Arrays.stream(classes).mapToObj(double[]::new).toArray(double[][]::new));
            Arrays.fill(previous, -1);
            return new RowStatistics(moments, classWeights, new double[features], previous);
        }

        @Override
        public void add(RowBlock block, RowStatistics sum) {
            sum.addPattern(block);
            Matrix matrix = Matrix.sideBySide(List.of(block.features().matrix(), targets(block)));
            int[] columns = IntStream.concat(Arrays.stream(block.columns()), IntStream.range(features, columns()))
                    .toArray();
            for (int fold = -1; fold < folds; fold++) {
                double[] weights = block.weights().clone();
                for (int i = 0; folds > 0 && i < weights.length; i++) {
                    weights[i] = block.folds()[i] == fold ? weights[i] : 0;
                }
                if (withProducts) {
                    sum.moments[fold + 1].add(
                            Matrix.picked(
                                    matrix,
                                    IntStream.range(0, columns())
                                            .map(j -> Arrays.binarySearch(columns, j))
                                            .toArray()),
                            weights);
                } else {
                    sum.moments[fold + 1].addSome(matrix, columns, weights);
                }
                for (int label = 0; label < classes.length; label++) {
                    for (int i = 0; classes[label] > 0 && i < weights.length; i++) {
                        sum.classWeights[fold + 1][label][(int) block.labels()[label][i]] += weights[i];
                    }
                }
            }
        }

        private Matrix targets(RowBlock block) {
            int rows = block.rows();
            double[] cells = new double[2 * classes.length * rows];
            for (int k = 0; k < 2 * classes.length; k++) {
                double[] column = block.labels()[k % classes.length].clone();
                Dense.axpy(k < classes.length ? -1 : 0, block.offsets(), column, block.offsets().length);
                System.arraycopy(column, 0, cells, k * rows, rows);
            }
            return ColumnBlock.dense(rows, 2 * classes.length, cells);
        }

        @Override
        public RowStatistics merge(RowStatistics first, RowStatistics second) {
            for (int fold = 0; fold <= folds; fold++) {
                first.moments[fold].merge(second.moments[fold]);
                for (int label = 0; label < classes.length; label++) {
                    Dense.axpy(1, second.classWeights[fold][label], first.classWeights[fold][label]);
                }
            }
            Dense.axpy(1, second.counts, first.counts);
            Arrays.setAll(first.previous, j -> Math.max(first.previous[j], second.previous[j]));
            return first;
        }
    }

    private void addPattern(RowBlock block) {
        int[] last = new int[block.rows()];
        Arrays.fill(last, -1);
        Column view = new Column();
        for (int c = 0; c < block.columns().length; c++) {
            int column = block.columns()[c];
            block.features().matrix().load(c, view);
            if (view.isDense() && view.value(0) != 0 && view.value(0) != 1) {
                // Numbers, not a level: they are taken to share a row with the column before, which saves looking at
                // each.
                previous[column] = column - 1;
                counts[column] += view.count();
                continue;
            }
            int latest = previous[column];
            int count = 0;
            for (int e = 0; e < view.count(); e++) {
                if (view.value(e) != 0) {
                    latest = Math.max(latest, last[view.row(e)]);
                    last[view.row(e)] = column;
                    count++;
                }
            }
            previous[column] = latest;
            counts[column] += count;
        }
    }

    /** The moments of the rows that a fold trains on; a negative number stands for all rows. */
    public synchronized Moments training(int fold) {
        Moments sum = new Moments(moments[0].columns(), moments[0].hasProducts());
        IntStream.range(0, moments.length)
                .filter(k -> fold < 0 || k != fold + 1)
                .forEach(k -> sum.merge(moments[k]));
        return sum;
    }

    public synchronized Moments heldOut(int fold) {
        return moments[fold + 1].settle();
    }

    /** The weight of each class in the rows that a fold trains on. */
    public double[] trainingClassWeights(int fold, int label) {
        double[] sum = new double[classWeights[0][label].length];
        IntStream.range(0, moments.length)
                .filter(k -> fold < 0 || k != fold + 1)
                .forEach(k -> Dense.axpy(1, classWeights[k][label], sum));
        return sum;
    }
}
