package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Numbering;
import ordinate.model.loss.AdditiveLoss;

/**
 * Rows with their levels, for {@link Absorption}. The block has all the rows of each of its <em>inner</em> levels, so it can take
 * their means out by itself. The other levels are <em>outer</em>: their effects come from the driver.
 */
final class LevelBlock implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * Stands in for the information of a row that has none, as beyond the bend of the Huber loss. A level of such rows alone still needs its
     * mean taken out, or its scores would carry that mean into the sandwich.
     */
    private static final double LEAST_INFORMATION = 1e-12;

    final Rows rows;

    /** W, the rows' weights in the information. */
    final double[] weights;

    /** By row, the place of its inner level in {@link #innerLevels}, or that array's length if it has none. */
    private final int[] inner;

    final int[] innerLevels;

    /** One over the weight of each inner level, and then 0. */
    private final double[] inverseWeights;

    /** For each field that has outer levels: by row the place of its level among all the outer ones, or their number if it is inner. */
    private final int[][] outer;

    /**
     * @param levels by field and row
     * @param plan which levels are inner
     */
    LevelBlock(Rows rows, int[][] levels, LevelPlan plan, AdditiveLoss loss) {
        this.rows = rows;
        weights = rows.information(loss);
        Arrays.setAll(weights, i -> weights[i] == 0 ? LEAST_INFORMATION * rows.weights()[i] : weights[i]);
        Numbering numbering = new Numbering();
        inner = new int[rows.size()];
        int[] own = levels[plan.innerField()];
        for (int i = 0; i < inner.length; i++) {
            inner[i] = plan.isInner(own[i]) ? numbering.of(own[i]) : -1;
        }
        innerLevels =
                Arrays.stream(numbering.ids()).mapToInt(level -> (int) level).toArray();
        inverseWeights = new double[innerLevels.length + 1];
        for (int i = 0; i < inner.length; i++) {
            inner[i] = inner[i] < 0 ? innerLevels.length : inner[i];
            inverseWeights[inner[i]] += weights[i];
        }
        Arrays.setAll(
                inverseWeights,
                k -> k < innerLevels.length && inverseWeights[k] >= Double.MIN_NORMAL ? 1 / inverseWeights[k] : 0);
        outer = IntStream.range(0, levels.length)
                .filter(f -> f != plan.innerField() || IntStream.of(inner).anyMatch(k -> k == innerLevels.length))
                .mapToObj(f -> IntStream.of(levels[f])
                        .map(level -> plan.places()[level])
                        .toArray())
                .toArray(int[][]::new);
    }

    /** Column j as a dense array. */
    double[] column(int j) {
        double[] values = new double[rows.size()];
        Column view = new Column();
        rows.columns().load(j, view);
        view.addTo(values, 1);
        return values;
    }

    /** values += factor · D·effects, where D holds the indicators of the outer levels. The last effect stands for none, and is 0. */
    void addOuter(double factor, double[] effects, double[] values) {
        for (int[] places : outer) {
            for (int i = 0; i < places.length; i++) {
                values[i] += factor * effects[places[i]];
            }
        }
    }

    /** sums += DᵀW·values. The last sum takes the rows whose level is inner. */
    void addByOuter(double[] values, double[] sums) {
        for (int[] places : outer) {
            for (int i = 0; i < places.length; i++) {
                sums[places[i]] += weights[i] * values[i];
            }
        }
    }

    /** Takes each inner level's weighted mean out of its rows' values, and returns those means. */
    double[] demean(double[] values) {
        double[] means = new double[inverseWeights.length];
        for (int i = 0; i < values.length; i++) {
            means[inner[i]] += weights[i] * values[i];
        }
        for (int k = 0; k < means.length; k++) {
            means[k] *= inverseWeights[k];
        }
        for (int i = 0; i < values.length; i++) {
            values[i] -= means[inner[i]];
        }
        return means;
    }

    /** The rows with each column x replaced by its residual M(x − D·γ), given the γ of each column. */
    Rows residuals(double[][] effects) {
        int size = rows.size();
        double[] cells = new double[Math.multiplyExact(size, effects.length)];
        for (int j = 0; j < effects.length; j++) {
            double[] values = column(j);
            addOuter(-1, effects[j], values);
            demean(values);
            System.arraycopy(values, 0, cells, j * size, size);
        }
        return rows.with(ColumnBlock.dense(size, effects.length, cells));
    }
}
