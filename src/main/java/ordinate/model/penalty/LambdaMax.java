package ordinate.model.penalty;

import java.util.Arrays;
import ordinate.model.design.Layout;
import ordinate.model.spec.ModelSpec;

/** The regParam below which coefficients leave 0, from the gradient of the loss where they are 0. */
public final class LambdaMax {
    /** The least α used for the top of the grid, which would be infinite for a pure ridge penalty. */
    public static final double LEAST_MIX = 1e-3;

    private LambdaMax() {}

    /**
     * The squared dual norm of the gradient at one position, without the entries that a bound at 0 blocks. Those of a group's
     * positions add up.
     *
     * @param gradient of the loss, by the layout's variables
     */
    public static double squaredGradient(Layout layout, double[] gradient, int at) {
        ModelSpec spec = layout.spec;
        int feature = layout.features[at];
        double squares = 0;
        for (int j = at * layout.outputs; j < (at + 1) * layout.outputs; j++) {
            boolean blocked = gradient[j] < 0
                    ? spec.constraints().upper(feature) <= 0
                    : spec.constraints().lower(feature) >= 0;
            double square = blocked ? 0 : gradient[j] * gradient[j];
            squares = spec.penalty().hasGroups() || spec.penalty().groupOutputs()
                    ? squares + square
                    : Math.max(squares, square);
        }
        return squares;
    }

    /** The first regParam of the automatic grid; 0 if no penalised coefficient ever leaves 0. */
    public static double of(Layout layout, double[] gradient) {
        return Arrays.stream(byPosition(layout, gradient))
                .filter(regParam -> regParam != Double.POSITIVE_INFINITY)
                .reduce(0, Math::max);
    }

    /** For each position, the regParam below which its group leaves 0; infinite if it is not penalised. */
    public static double[] byPosition(Layout layout, double[] gradient) {
        double mix = Math.max(layout.spec.penalty().mix(), LEAST_MIX);
        double[] regParams = new double[layout.positions()];
        for (int from = 0, to; from < layout.positions(); from = to) {
            to = PenaltyTerms.groupEnd(layout, from);
            double squares = 0;
            for (int at = from; at < to; at++) {
                squares += squaredGradient(layout, gradient, at);
            }
            double weight = layout.unscaled[from] ? 0 : layout.groups.weight(layout.features[from]);
            Arrays.fill(
                    regParams, from, to, weight == 0 ? Double.POSITIVE_INFINITY : Math.sqrt(squares) / weight / mix);
        }
        return regParams;
    }
}
