package ordinate.atom;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import ordinate.linalg.Dense;

/** The indicator of x₀ ≥ ‖rest‖. The cone is self-dual, so the conjugate is the indicator of its negative. */
record SecondOrderCone() implements Cone {
    @Override
    public String name() {
        return "second_order_cone";
    }

    @Override
    public double conjugate(double[] y, int from, int to) {
        return Dense.norm(y, from + 1, to) <= -y[from] * (1 + EDGE) ? 0 : INFINITY;
    }

    @Override
    public void prox(double step, double[] x, int from, int to) {
        double radius = Dense.norm(x, from + 1, to);
        if (radius <= -x[from]) {
            Arrays.fill(x, from, to, 0);
        } else if (radius > x[from]) {
            x[from] = 0.5 * (x[from] + radius);
            Numbers.scale(x, from + 1, to, x[from] / radius);
        }
    }

    @Override
    public void projectOnConjugateDomain(double[] y, int from, int to) {
        Numbers.scale(y, from, to, -1);
        prox(0, y, from, to);
        Numbers.scale(y, from, to, -1);
    }

    @Override
    public double kinkMargin(double[] x, double[] v, int from, int to) {
        return Dense.norm(x, from, to) > 0 ? -INFINITY : (-v[from] - Dense.norm(v, from + 1, to)) / Math.sqrt(2);
    }

    @Override
    public double envelopeHessian(double step, double[] x, int from, int to, double[] diagonal, double[] direction) {
        double radius = Dense.norm(x, from + 1, to);
        if (radius <= Math.abs(x[from])) {
            Arrays.fill(diagonal, from, to, x[from] > 0 ? 0 : 1);
            return 0;
        }
        double tangential = 0.5 * (1 - x[from] / radius);
        Arrays.fill(diagonal, from, to, tangential);
        direction[from] = -1;
        for (int i = from + 1; i < to; i++) {
            direction[i] = x[i] / radius;
        }
        return 0.5 * (1 - tangential);
    }
}
