package ordinate.model.local;

import java.util.stream.IntStream;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.loss.Metric;
import ordinate.model.spec.ModelSpec;

/** Recognises a fit that comes within its gap of an infimum that no coefficients reach. */
public final class Separation {
    private static final String MESSAGE =
            "the classes are separable, so no optimum exists at regParam 0 and these coefficients would grow with a smaller tol; use a positive regParam";

    private Separation() {}

    /** Whether nothing but the data keeps this fit's coefficients finite. */
    public static boolean isPossible(ModelSpec spec, Fit fit) {
        return fit.regParam() == 0
                && spec.loss().hasProbabilities()
                && !spec.constraints().hasBounds()
                && !spec.constraints().hasRows()
                && fit.outcome().message().isEmpty();
    }

    /** Whether the fit puts each of these rows that has any weight in its own class. */
    public static boolean holds(Fit fit, Features features, double[] labels, double[] weights) {
        double[] scores = features.scores(fit, new double[0]);
        return IntStream.range(0, labels.length)
                .allMatch(i -> weights[i] == 0 || Metric.predictedClass(scores, i, labels.length) == labels[i]);
    }

    /** The fit, with a message that says so. */
    public static Fit noted(Fit fit) {
        return fit.with(0, fit.outcome().withStatus(fit.outcome().status(), MESSAGE));
    }
}
