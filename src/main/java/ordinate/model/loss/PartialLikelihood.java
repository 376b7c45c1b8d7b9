package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.CoupledAtom;
import org.jspecify.annotations.Nullable;

/**
 * The negative log partial likelihood of some {@link EventTimes}, as an atom of the rows' scores. It keeps its working arrays, so it serves
 * one thread.
 *
 * <p>With r = w·exp(η), S the sum of r over the rows at risk in a group, and E that over its events, each event of the
 * group adds m · log((S − f·E) / unit) − w·η. The gradient is p − w·event, where p is a row's expected number of events.
 */
final class PartialLikelihood implements CoupledAtom {
    private static final long serialVersionUID = 1L;

    private interface Conjugate {
        double at(double[] y, int from);
    }

    final EventTimes times;
    final Risks risks;
    private final double logUnit;

    /** Made on first use, as scoring needs only the value. */
    private transient @Nullable Conjugate conjugate;

    /** @param unit the weight that counts as one row */
    PartialLikelihood(EventTimes times, double unit) {
        this.times = times;
        risks = new Risks(times);
        logUnit = Math.log(unit);
    }

    @Override
    public String name() {
        return "cox";
    }

    /** A finite bound exists, but it is far too loose to take steps by. */
    @Override
    public double lipschitz() {
        return INFINITY;
    }

    @Override
    public double value(double[] scores, int from, int to) {
        return risks.at(scores, from).loss(logUnit);
    }

    @Override
    public void gradient(double[] scores, int from, int to, double[] gradient) {
        double[] expected = risks.at(scores, from).expectedEvents();
        for (int i = 0; i < expected.length; i++) {
            gradient[from + i] = expected[i] - times.observed[i];
        }
    }

    /**
     * Approximates the Hessian by a multiple of diag(h) − h·hᵀ/Σh, where h is the Hessian's diagonal. It has the Hessian's trace and null space,
     * and is exact for two rows. With large risk sets it lacks only the variance between them.
     */
    @Override
    public double hessian(double[] scores, int from, int to, double[] diagonal, double[] direction) {
        risks.at(scores, from).curvatures(diagonal, from);
        double trace = 0;
        double squares = 0;
        for (int i = from; i < to; i++) {
            trace += diagonal[i];
            squares += diagonal[i] * diagonal[i];
        }
        // In a semidefinite matrix whose rows sum to 0, no diagonal entry exceeds half the trace, so the multiple is at
        // most 2.
        double multiple = trace > 0 ? Math.min(2, trace / Math.max(trace - squares / trace, 0)) : 0;
        for (int i = from; i < to; i++) {
            diagonal[i] *= multiple;
            direction[i] = diagonal[i];
        }
        return trace > 0 ? -1 / (multiple * trace) : 0;
    }

    /** With late entry it is an upper bound, which is tight near the last gradient. */
    @Override
    public double conjugate(double[] y, int from, int to) {
        if (conjugate == null) {
            conjugate = times.isNested()
                    ? new NestedConjugate(times, logUnit)::at
                    : new ConjugateBound(times, risks, logUnit)::at;
        }
        return conjugate.at(y, from);
    }

    @Override
    public HessianProduct exactHessian(double[] scores, int from, int to) {
        return new Risks(times).at(scores, from).hessian();
    }
}
