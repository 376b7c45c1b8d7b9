package ordinate.model.local;

import static ordinate.atom.Numbers.INFINITY;

import java.util.stream.IntStream;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Targets;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.certificate.Outcomes;

/** Detects separable classes, where a fit comes within its gap of an infimum that no finite coefficients attain. */
public final class Separation {
    private static final String MESSAGE =
            "a class is separable from the others, so no optimum exists at regParam 0 and these coefficients would grow with a smaller tol; use a positive regParam";

    private Separation() {}

    /** Whether the fit is of a probabilistic classifier with no penalty or constraint to keep its coefficients finite. */
    public static boolean isPossible(ModelSpec spec, Fit fit) {
        return fit.regParam() == 0
                && spec.penalty().randomEffects().isEmpty()
                && spec.loss().hasProbabilities()
                && !spec.constraints().hasBounds()
                && !spec.constraints().hasRows()
                && Double.isFinite(fit.outcome().objective());
    }

    /** Whether the fit classifies every row of positive weight correctly. */
    public static boolean holds(Fit fit, Features features, double[] labels, double[] weights) {
        double[] scores = features.scores(fit, new double[0]);
        return IntStream.range(0, labels.length)
                .allMatch(i -> weights[i] == 0 || Metric.predictedClass(scores, i, labels.length) == labels[i]);
    }

    /**
     * Whether the difference of two of the fit's scores is a hyperplane between one class and all the others. No optimum exists then, even if
     * the other classes overlap.
     */
    static boolean isolatesAClass(Fit fit, Training training) {
        double[] scores = training.features().scores(fit, new double[0]);
        int classes = fit.intercepts().length;
        return IntStream.range(0, classes * classes)
                .anyMatch(pair -> isolates(training, scores, pair / classes, pair % classes));
    }

    private static boolean isolates(Training training, double[] scores, int own, int other) {
        Targets targets = training.targets();
        double leastInside = INFINITY;
        double mostOutside = -INFINITY;
        for (int i = 0; i < targets.rows() && leastInside > mostOutside; i++) {
            double lead = scores[own * targets.rows() + i] - scores[other * targets.rows() + i];
            if (targets.weights()[i] > 0 && targets.labels()[i] == own) {
                leastInside = Math.min(leastInside, lead);
            } else if (targets.weights()[i] > 0) {
                mostOutside = Math.max(mostOutside, lead);
            }
        }
        return Double.isFinite(leastInside)
                && (training.spec().fitIntercept() ? leastInside > mostOutside : leastInside > 0 && mostOutside < 0);
    }

    /** The fit, with a warning that the classes are separable. */
    public static Fit noted(Fit fit) {
        return fit.with(0, Outcomes.noted(fit.outcome(), MESSAGE));
    }
}
