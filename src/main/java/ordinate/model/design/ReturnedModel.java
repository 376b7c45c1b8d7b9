package ordinate.model.design;

import java.util.Locale;
import java.util.function.ToDoubleFunction;
import ordinate.model.loss.Loss;
import ordinate.model.loss.NullModel;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Rounding;
import org.jspecify.annotations.Nullable;

/**
 * The stopping rule of a solve whose status is reported: a true gap, of the model on the data's own scale.
 *
 * <p>The solver sees centred columns. {@link Layout#toFit} moves each mean μⱼ into the intercept, and every score then has a rounding error δ of
 * about the last digit of Σ|μⱼβⱼ|. That costs at most δ under a loss with a kink, whose slopes are at most 1. Under a smooth one of curvature L,
 * the slope by the intercept is at most √(2·L·gap), so the gap grows to at most (√gap + δ·√(L/2))².
 */
public final class ReturnedModel implements Accuracy, Rounding {
    /** One rounding in forming the intercept, and one in each score. */
    private static final double SCORE_ROUNDING = Math.ulp(1.0);

    /** A smaller tol asks for all the digits that there are, and the loss's rounding error is then its target. */
    private static final double FINEST_TOL = 1e-10;

    /** The cost of rounding is measured only if its bound δ exceeds this share of the gap target. */
    private static final double SLIGHT = 0.1;

    private final ModelAccuracy plain;
    private final Layout layout;
    private final NullModel nullModel;
    private final double tol;
    private final boolean smooth;
    private final double curvature;

    private final @Nullable ToDoubleFunction<double[]> measuredCost;

    public ReturnedModel(Layout layout, NullModel nullModel, double tol) {
        this(layout, nullModel, tol, null);
    }

    /**
     * @param measuredCost how much the loss of a point differs from that of its fit, from a pass over the rows. At a kink most rows'
     *     errors cancel, so this is asked for where the bound δ would matter
     */
    public ReturnedModel(
            Layout layout, NullModel nullModel, double tol, @Nullable ToDoubleFunction<double[]> measuredCost) {
        this.measuredCost = measuredCost;
        this.layout = layout;
        this.nullModel = nullModel;
        this.tol = Math.max(tol, FINEST_TOL);
        plain = new ModelAccuracy(layout, nullModel.gapTarget(tol));
        Loss loss = layout.spec.loss();
        smooth = loss.isSmooth();
        // Under a log link the curvature is about the size of the loss's terms, which also sets its rounding. Any other
        // loss has a curvature of at most 2.
        curvature = loss.hasLogLink() ? nullModel.rounding() / Loss.ROUNDING : 2;
    }

    @Override
    public double gap(double objective) {
        return plain.gapTarget();
    }

    @Override
    public double violationScale(double[] x) {
        return plain.violationScale(x);
    }

    @Override
    public boolean needsBound() {
        return true;
    }

    @Override
    public Rounding rounding() {
        return this;
    }

    @Override
    public double magnification(int j) {
        int at = j / layout.outputs;
        return at < layout.positions() ? Math.abs(layout.shifts[at]) / layout.units[at] : 0;
    }

    @Override
    public double error(double[] x, double size) {
        double bound = SCORE_ROUNDING * size;
        return smooth || measuredCost == null || bound <= SLIGHT * plain.gapTarget()
                ? bound
                : measuredCost.applyAsDouble(x);
    }

    @Override
    public double widen(double gap, double error) {
        double widened = gap + (smooth ? error * (Math.sqrt(2 * curvature * gap) + 0.5 * curvature * error) : error);
        return nullModel.explainsAll() ? widened : Math.max(widened, nullModel.rounding());
    }

    @Override
    public String obstacle(double error) {
        if (!nullModel.explainsAll() && nullModel.rounding() > tol * nullModel.objective()) {
            return String.format(
                    Locale.ROOT,
                    "the loss has a rounding error of about %.1e on these labels, and tol allows a gap of %.1e; raise tol, or shift or rescale the labels",
                    nullModel.rounding(),
                    tol * Math.max(0, nullModel.objective()));
        }
        if (widen(0, error) > plain.gapTarget()) {
            return "a feature lies so far from 0, beside its spread, that the rounding of the scores costs more than tol allows; subtract a typical value from it, or raise tol";
        }
        return "";
    }
}
