package ordinate.model.design;

import ordinate.solver.certificate.Accuracy;

/**
 * The stopping rule of an intermediate solve: a fixed gap, and violations relative to the largest coefficient. A solve whose status is reported
 * uses {@link ReturnedModel}.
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
