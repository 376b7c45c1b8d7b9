package ordinate.model.inference;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;

/** A certified optimum of a smooth loss with one score, without a penalty or a constraint, and the covariance that is asked of it. */
public record Regression(Loss loss, Fit fit, boolean hasIntercept, Terms terms, Covariance covariance)
        implements Serializable {
    /** Stands for the intercept among features. */
    public static final int INTERCEPT = -1;

    /** The most coefficients that get standard errors. Each task then sums a triangle of 16 MB, and the driver inverts it in seconds. */
    public static final int MOST_COEFFICIENTS = 2000;

    /** Among more features than this, those whose coefficients are 0 are taken to be absent from the rows, unless they belong to a curve. */
    private static final int MOST_SURVEYED = 10_000;

    /** The fixed effects that are projected out of the other columns. That needs a loss which is a sum over the rows. */
    List<ModelTerm> absorbed() {
        return loss instanceof CoupledLoss
                ? List.of()
                : terms.in(ModelTerm.Role.FIXED).list();
    }

    /** The number of features that are not absorbed. They come first. */
    private int explicitWidth() {
        return absorbed().isEmpty() ? fit.width() : absorbed().get(0).from();
    }

    private IntStream explicitSupport() {
        int width = explicitWidth();
        return IntStream.of(fit.coefficients().indices()).takeWhile(feature -> feature < width);
    }

    /** Whether the information matrix would be larger than {@link #MOST_COEFFICIENTS}. */
    public boolean isTooWide() {
        return explicitSupport().count() > MOST_COEFFICIENTS;
    }

    /** The features that may get a column, ascending. {@link Inference} needs their moments. */
    public int[] candidates() {
        if (explicitWidth() <= MOST_SURVEYED) {
            return IntStream.range(0, explicitWidth()).toArray();
        }
        IntStream knots =
                terms.curves().list().stream().flatMapToInt(curve -> IntStream.range(curve.first(), curve.end()));
        return IntStream.concat(explicitSupport(), knots).distinct().sorted().toArray();
    }

    double coefficient(int feature) {
        return feature == INTERCEPT ? fit.intercepts()[0] : fit.coefficients().at(feature);
    }

    /** Whether the covariance is a sandwich. */
    boolean isSandwich() {
        return covariance != Covariance.CLASSICAL || loss.dispersion() == Loss.Dispersion.NONE;
    }
}
