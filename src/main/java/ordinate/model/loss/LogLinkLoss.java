package ordinate.model.loss;

import java.util.stream.IntStream;
import ordinate.InputException;

/** Half the unit deviance of a family whose mean is μ = exp(η). */
interface LogLinkLoss extends ScalarLoss {
    /** A residual on the scale of the scores whose square is lost in the rounding of a deviance. */
    double NEGLIGIBLE_RESIDUAL = 1e-7;

    @Override
    default void checkLabel(double y) {
        if (y < 0) {
            throw new InputException(
                    "the label is " + y + ", but the " + name() + " loss needs labels that are not negative");
        }
    }

    @Override
    default boolean hasLogLink() {
        return true;
    }

    @Override
    default double rounding(double labelSize) {
        return ROUNDING * (1 + labelSize * (1 + Math.log1p(labelSize)));
    }

    /** True if every log y matches its score, or if all the labels are 0, which no finite intercept fits exactly. */
    @Override
    default boolean isNegligible(Targets targets, double intercept) {
        double[] labels = targets.labels();
        int[] rows = IntStream.range(0, labels.length)
                .filter(i -> targets.weights()[i] > 0)
                .toArray();
        return IntStream.of(rows).allMatch(i -> labels[i] == 0)
                || IntStream.of(rows)
                        .allMatch(i ->
                                Math.abs(Math.log(labels[i]) - intercept - targets.offset(i)) <= NEGLIGIBLE_RESIDUAL);
    }

    @Override
    default double predict(double score) {
        return Math.exp(score);
    }

    /** The best intercept of a family whose variance is μ to this power: log(Σ w·y·e^((1−p)·offset) / Σ w·e^((2−p)·offset)). */
    static double nullIntercept(Targets targets, double power) {
        double observed = 0;
        double expected = 0;
        for (int i = 0; i < targets.rows(); i++) {
            double weight = targets.weights()[i];
            double offset = targets.offset(i);
            if (weight > 0) {
                double y = targets.labels()[i];
                observed += y == 0 || offset == 0 ? weight * y : weight * y * Math.exp((1 - power) * offset);
                expected += offset == 0 ? weight : weight * Math.exp((2 - power) * offset);
            }
        }
        // Labels that are all 0 have no best intercept; this one leaves a loss that is lost in rounding.
        return observed > 0 ? Math.log(observed / expected) : Math.log(NullModel.LEAST_SHARE / expected) / (2 - power);
    }
}
