package ordinate.spark.engine;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Moments;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;

/**
 * What the first pass learns about the rows of one fold. The columns of its moments are the features in use, then
 * label − offset for each label column, then the labels themselves.
 *
 * @param ranges the least and the greatest entry of each feature, in any fold
 * @param classWeights for each label column
 */
@SuppressWarnings("ArrayRecordComponent")
record FoldSummary(Moments moments, double[][] ranges, double[][] classWeights) implements Serializable {
    /** The pass. Sum 0 is of the rows that no fold leaves out, and sum k + 1 of those that fold k does. */
    @SuppressWarnings("ArrayRecordComponent")
    record Pass(int features, int[] classes, int folds, boolean withProducts) implements RowPasses.Sums<FoldSummary> {
        long bytes() {
            long columns = features + 2L * classes.length;
            return 8 * columns * (4 + (withProducts ? columns / 2 + 2 : 0))
                    + 8L * Arrays.stream(classes).sum();
        }

        FoldSummary empty() {
            double[][] ranges = {
                Dense.filled(features, Double.POSITIVE_INFINITY), Dense.filled(features, Double.NEGATIVE_INFINITY)
            };
            return new FoldSummary(
                    new Moments(features + 2 * classes.length, withProducts),
                    ranges,
                    Arrays.stream(classes).mapToObj(double[]::new).toArray(double[][]::new));
        }

        @Override
        public List<FoldSummary> zero() {
            return IntStream.rangeClosed(0, folds).mapToObj(fold -> empty()).toList();
        }

        @Override
        public void add(RowPasses.Rows rows, List<FoldSummary> sums) {
            Matrix columns = Matrix.sideBySide(List.of(rows.features().matrix(), targets(rows.observations())));
            sums.get(0).addRanges(rows.features().matrix());
            for (int fold = -1; fold < folds; fold++) {
                Cancellation.check();
                FoldSummary sum = sums.get(fold + 1);
                double[] weights = rows.weights(fold, true);
                sum.moments.add(columns, weights);
                for (int label = 0; label < classes.length; label++) {
                    for (int i = 0; classes[label] > 0 && i < weights.length; i++) {
                        sum.classWeights[label][(int) rows.observations().labels()[label][i]] += weights[i];
                    }
                }
            }
        }

        private Matrix targets(Observations rows) {
            int count = rows.weights().length;
            double[] cells = new double[2 * classes.length * count];
            for (int k = 0; k < 2 * classes.length; k++) {
                double[] column = rows.labels()[k % classes.length].clone();
                Dense.axpy(k < classes.length ? -1 : 0, rows.offsets(), column, rows.offsets().length);
                System.arraycopy(column, 0, cells, k * count, count);
            }
            return ColumnBlock.dense(count, 2 * classes.length, cells);
        }

        @Override
        public FoldSummary merge(FoldSummary first, FoldSummary second) {
            first.moments.merge(second.moments);
            Arrays.setAll(first.ranges[0], j -> Math.min(first.ranges[0][j], second.ranges[0][j]));
            Arrays.setAll(first.ranges[1], j -> Math.max(first.ranges[1][j], second.ranges[1][j]));
            IntStream.range(0, classes.length)
                    .forEach(label -> Dense.axpy(1, second.classWeights[label], first.classWeights[label]));
            return first;
        }

        /** The summary of the rows that a fold trains on. */
        FoldSummary training(List<FoldSummary> sums, int fold) {
            return IntStream.rangeClosed(0, folds)
                    .filter(k -> k - 1 != fold)
                    .mapToObj(sums::get)
                    .reduce(empty(), this::merge);
        }
    }

    private void addRanges(Matrix matrix) {
        Column view = new Column();
        for (int j = 0; j < matrix.columns(); j++) {
            matrix.load(j, view);
            double least = view.isDense() ? ranges[0][j] : Math.min(0, ranges[0][j]);
            double most = view.isDense() ? ranges[1][j] : Math.max(0, ranges[1][j]);
            for (int k = 0; k < view.count(); k++) {
                double value = view.value(k);
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
            ranges[0][j] = least;
            ranges[1][j] = most;
        }
    }
}
