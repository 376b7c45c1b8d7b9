package ordinate.model.design;

import ordinate.solver.certificate.Accuracy;

/**
 * The rule for a solve on the way to a model: a fixed gap, and violations relative to its largest coefficient. A verdict that is
 * reported takes {@link ReturnedModel}.
 */
public record ModelAccuracy(Layout layout, double gapTarget) implements Accuracy {
    @Override
    public double gap(double objective) {
        return gapTarget;
    }

    @Override
    public double violationScale(double[] x) {
        return layout.spec.constraints().hasRows() ? Math.max(1, layout.largestCoefficient(x)) : 1;
    }
}
