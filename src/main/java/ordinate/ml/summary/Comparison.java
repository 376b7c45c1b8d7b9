package ordinate.ml.summary;

import java.io.Serializable;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.ResponseColumn;
import ordinate.spark.read.Classes;

/**
 * What was predicted for one row, beside what was observed. A group's means are its weighted sums of the two over that of the exposure.
 *
 * @param predicted NaN where the loss only ranks the rows
 */
record Comparison(double exposure, double predicted, double observed) implements Serializable {
    /** @param output the class, where each has a score */
    static Comparison of(Loss loss, ScoredRows rows, int i, int output) {
        double y = rows.labels()[i];
        double score = rows.scores()[i];
        if (countsEvents(loss)) {
            double[] starts = rows.response().column(ResponseColumn.START);
            double timeAtRisk = y - (starts.length == 0 ? 0 : starts[i]);
            return new Comparison(timeAtRisk, Double.NaN, rows.response().column(ResponseColumn.EVENT)[i]);
        }
        if (loss.scoresEachClass()) {
            double probability = Math.exp(-AdditiveLoss.of(loss).value(output, rows.scores(), i, rows.size()));
            return new Comparison(1, probability, output == y ? 1 : 0);
        }
        if (loss.classifies()) {
            return new Comparison(
                    1, loss.hasProbabilities() ? loss.probabilities(new double[] {-score, score})[1] : Double.NaN, y);
        }
        if (loss instanceof QuantileLoss pinball) {
            return new Comparison(1, pinball.quantile(), y <= score ? 1 : 0);
        }
        return new Comparison(loss.hasLogLink() ? Math.exp(rows.offsets()[i]) : 1, loss.predict(score), y);
    }

    static boolean countsEvents(Loss loss) {
        return loss.responseColumns().contains(ResponseColumn.EVENT);
    }

    /** What the means are of, where a row has one score. */
    static String quantity(Loss loss, Classes classes) {
        if (countsEvents(loss)) {
            return "events per unit of time";
        }
        if (loss.classifies()) {
            return "share of " + Classes.show(classes.values().get(1));
        }
        if (loss instanceof QuantileLoss) {
            return "share at or below the prediction";
        }
        return loss.hasLogLink() ? "mean label per unit of exposure" : "mean label";
    }
}
