package ordinate.model.inference;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.spec.Terms;

/**
 * The columns of the information matrix, in the order in which they are tested for aliasing: the intercept, the features, and last the levels whose
 * coefficients are 0, such as an interaction's reference levels. A column whose |mean| exceeds its standard deviation is centred: it is more than
 * half nonzero anyway. Any other column loses at most one bit to the intercept.
 */
final class Regressors implements Serializable {
    private static final long serialVersionUID = 1L;

    final Regression regression;

    /** By column: its feature or {@link Regression#INTERCEPT}, and the shift that centres it. */
    final int[] features;

    final double[] shifts;

    /** The first column of the levels whose coefficients are 0. */
    final int firstHeld;

    /** Each term's reference: its first level, band or knot whose coefficient is 0. It gets no column. */
    final int[] references;

    /** @param means and {@code deviations} of the {@link Regression#candidates} */
    Regressors(Regression regression, double[] means, double[] deviations) {
        this.regression = regression;
        int[] candidates = regression.candidates();
        IntList order = new IntList();
        IntList held = new IntList();
        IntList dropped = new IntList();
        if (regression.hasIntercept() && regression.absorbed().isEmpty()) {
            order.add(Regression.INTERCEPT);
        }
        boolean centres = regression.hasIntercept() || regression.loss().ignoresIntercept();
        int referenced = -1;
        for (int k = 0; k < candidates.length; k++) {
            if (means[k] == 0 && deviations[k] == 0) {
                continue;
            }
            boolean inCurve = regression.terms().curves().contains(candidates[k]);
            int term = regression.terms().placeOf(candidates[k], own -> inCurve || own.hasLevels());
            if (term < 0 || regression.coefficient(candidates[k]) != 0) {
                order.add(candidates[k]);
            } else {
                // Without an intercept a level may be 0 by chance, and only the test for aliasing can tell.
                (term == referenced || !(centres || inCurve) ? held : dropped).add(candidates[k]);
                referenced = term;
            }
        }
        firstHeld = order.size();
        references = dropped.toArray();
        // Fixed effects that are not absorbed come early, so that a column which they explain is the aliased one.
        Terms terms = regression.terms();
        features = Stream.of(
                        IntStream.of(order.toArray()).filter(terms::isByLevel),
                        IntStream.of(order.toArray()).filter(feature -> !terms.isByLevel(feature)),
                        IntStream.of(held.toArray()))
                .flatMapToInt(part -> part)
                .toArray();
        shifts = IntStream.of(features)
                .map(feature -> Arrays.binarySearch(candidates, feature))
                .mapToDouble(k -> centres && k >= 0 && Math.abs(means[k]) > deviations[k] ? means[k] : 0)
                .toArray();
    }

    int size() {
        return features.length;
    }

    /** Whether column 0 is the intercept's. */
    boolean hasIntercept() {
        return features.length > 0 && features[0] == Regression.INTERCEPT;
    }

    /** What a move of these columns' coefficients adds to the model's own intercept. */
    double intercept(double[] move) {
        return (hasIntercept() ? move[0] : 0) - Dense.dot(shifts, move);
    }

    Rows rows(Observed observed) {
        Features given = observed.features();
        return new Rows(
                columns(given),
                observed.response(),
                observed.weights(),
                given.scores(regression.fit(), observed.offsets()),
                observed.clusters());
    }

    /** A view of the stored columns, beside copies of the intercept's and of those that are centred. */
    private Matrix columns(Features given) {
        int rows = given.matrix().rows();
        int[] stored = IntStream.of(features)
                .map(feature -> Arrays.binarySearch(given.ids(), feature))
                .toArray();
        List<Matrix> blocks = new ArrayList<>(List.of(Matrix.picked(given.matrix(), stored)));
        int[] picks = new int[features.length];
        Column view = new Column();
        for (int j = 0; j < picks.length; j++) {
            picks[j] = j;
            if (features[j] == Regression.INTERCEPT || shifts[j] != 0) {
                double[] cells = Dense.filled(rows, features[j] == Regression.INTERCEPT ? 1 : -shifts[j]);
                blocks.get(0).load(j, view);
                view.addTo(cells, 1);
                picks[j] = features.length + blocks.size() - 1;
                blocks.add(ColumnBlock.dense(rows, 1, cells));
            }
        }
        return Matrix.picked(Matrix.sideBySide(blocks), picks);
    }
}
