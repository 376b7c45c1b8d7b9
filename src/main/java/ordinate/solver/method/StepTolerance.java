package ordinate.solver.method;

import static ordinate.atom.Numbers.clip;

import ordinate.solver.certificate.Certificate;

/**
 * The step norm at which a descent can stop for the gap to meet its target. It depends on the problem, so it is learnt from each
 * certificate and carried along the path, and the first certificate of a solve is usually its last.
 */
final class StepTolerance {
    /** The fraction of the gap target that a descent aims for. */
    private static final double AIM = 0.5;

    /** The first tolerance over √(gap target). Also the least ratio of two step norms over which the gap is taken to scale with them. */
    private static final double SMALL = 0.01;

    /** The least factor on the tolerance after a failed certificate, whose gap may be due to the Newton model instead. */
    private static final double LARGEST_CUT = 1e-3;

    /** After an optimal certificate, the tolerance changes by a factor between ½ and this. */
    private static final double LARGEST_GROWTH = 4;

    private double value = Double.NaN;

    double value() {
        return value;
    }

    void guess(double target) {
        value = Double.isNaN(value) ? SMALL * Math.sqrt(target) : value;
    }

    /** Takes the gap to be proportional to the step norm on which the descent ended. */
    void learn(Certificate certificate, double stepNorm) {
        double ratio = AIM * certificate.target() / certificate.error();
        if (Double.isNaN(ratio)) {
            return;
        }
        if (!certificate.isOptimal()) {
            value = clip(stepNorm * clip(ratio, SMALL, AIM), LARGEST_CUT * value, value);
        } else if (stepNorm > SMALL * value) {
            value = clip(Math.sqrt(value * stepNorm * ratio), value / 2, LARGEST_GROWTH * value);
        } else {
            value = Math.max(value, SMALL * SMALL * Math.sqrt(certificate.target()));
        }
    }
}
