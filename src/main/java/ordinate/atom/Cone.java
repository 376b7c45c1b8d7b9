package ordinate.atom;

/**
 * <i>Internal.</i> The indicator of a closed convex cone, whose conjugate is the indicator of the polar cone.
 *
 * <p>Beside the curved part of its boundary, {@link #envelopeHessian} writes a constant diagonal and a nonzero gain. That is exact
 * but along the ray through the nearest point, where the true curvature is 0.
 */
public interface Cone extends ProxAtom {
    @Override
    default double value(double[] x, int from, int to) {
        return 0;
    }

    @Override
    default double recession(double[] d, int from, int to) {
        prox(0, d, from, to);
        return 0;
    }

    @Override
    default double domainSupport(double[] y, int from, int to) {
        projectOnConjugateDomain(y, from, to);
        return 0;
    }
}
