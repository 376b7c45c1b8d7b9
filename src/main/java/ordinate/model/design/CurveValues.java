package ordinate.model.design;

import java.io.Serializable;
import java.util.List;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.SparsePoint;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Monotone;

/** Converts a fit between the solvers' variables of each {@link Curve}, its jumps or bends, and the curve's values, which users see. */
public record CurveValues(Curves curves, List<Monotone> monotone) implements Serializable {
    public static CurveValues of(ModelSpec spec) {
        return new CurveValues(spec.terms().curves(), spec.constraints().monotone());
    }

    /** The fit with the curves' values. The judge allows rounding errors in a constraint, so monotone curves are made exactly monotone here. */
    public Fit toValues(Fit fit) {
        SparsePoint values = curves.apply(Curve::toValues, fit.coefficients(), fit.width());
        for (int sign = -1; sign <= 1; sign += 2) {
            values = enforce(sign, values, fit.width());
        }
        return new Fit(fit.regParam(), fit.intercepts(), values, fit.outcome());
    }

    private SparsePoint enforce(int sign, SparsePoint values, int width) {
        Curves directed = new Curves(monotone.stream()
                .filter(each -> each.sign() == sign)
                .map(Monotone::curve)
                .toList());
        return directed.apply((curve, own, outputs, output) -> new Monotone(curve, sign).enforce(own), values, width);
    }

    /** A start for the solvers. The value of a curve that has no level goes to the intercept. */
    public Fit toVariables(Fit fit) {
        SparsePoint variables = curves.apply(Curve::toVariables, fit.coefficients(), fit.width());
        double[] intercepts = fit.intercepts().clone();
        for (int e = 0; e < variables.indices().length; e++) {
            int feature = variables.indices()[e] % fit.width();
            Curve curve = curves.contains(feature) ? curves.list().get(curves.placeOf(feature)) : null;
            if (curve != null && !curve.hasLevel() && feature == curve.first() + curve.middle()) {
                intercepts[variables.indices()[e] / fit.width()] += variables.values()[e];
            }
        }
        return new Fit(fit.regParam(), intercepts, variables, fit.outcome());
    }
}
