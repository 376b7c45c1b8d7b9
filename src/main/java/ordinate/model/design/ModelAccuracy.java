package ordinate.model.design;

import ordinate.solver.certificate.Accuracy;

/** A model's rule for {@code OPTIMAL}: a fixed gap, and violations relative to its largest coefficient. */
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
