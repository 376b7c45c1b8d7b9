package ordinate.solver.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.Randoms;
import ordinate.atom.Atoms;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * Both algorithms, step by step, against the paper's formulas on dense arrays with nothing maintained. The problem is
 * ½xᵀQx + Σ log(1 + exp(Af·x − bf)) + 0.3‖x‖₁ + Σ ‖pairs of Ah·x − bh‖₂.
 */
class PaperAlgorithmsTest {
    private static final int N = 5;
    private static final int ROWS = 6;

    private static final class Dense {
        final double[][] q;
        final double[][] af;
        final double[][] ah;
        final double[] bf;
        final double[] bh;
        final double[] start;
        final double[] startY;

        Dense(SplittableRandom random, boolean withH) {
            double[][] root = Randoms.rows(random, N, 2, 1);
            q = Arrays.stream(root).map(row -> Randoms.times(root, row)).toArray(double[][]::new);
            af = Randoms.rows(random, 7, N, 0.4);
            ah = Randoms.rows(random, withH ? ROWS : 0, N, 0.3);
            IntStream.range(0, ah.length / 2).forEach(block -> ah[2 * block][block] = 1);
            bf = Randoms.vector(random, 7);
            bh = Randoms.vector(random, ah.length);
            start = Randoms.vector(random, N);
            startY = random.doubles(ah.length, -0.5, 0.5).toArray();
        }

        Iterate iterate() {
            Problem.Builder problem = Problem.builder(N)
                    .quadratic(Matrix.ofRows(q))
                    .f(Term.of(Atoms.LOG1PEXP).matrix(Matrix.ofRows(af)).offset(bf))
                    .g(Term.of(Atoms.ABS).weight(0.3));
            if (ah.length > 0) {
                problem.h(Term.of(Atoms.NORM2)
                        .matrix(Matrix.ofRows(ah))
                        .offset(bh)
                        .blocks(0, 2, 4, 6));
            }
            return new Iterate(problem.build().structure(), start, startY);
        }

        double partial(double[] x, int i) {
            return Randoms.dot(q[i], x)
                    + IntStream.range(0, af.length)
                            .mapToDouble(j -> af[j][i] / (1 + Math.exp(bf[j] - Randoms.dot(af[j], x))))
                            .sum();
        }

        double beta(int i) {
            return q[i][i] + Randoms.dot(Randoms.column(af, i), Randoms.column(af, i)) / 4;
        }

        /** The prox of σH* at z + σ·Ah·x: each pair is projected on the unit disc. */
        double[] dualProx(double[] z, double[] sigma, double[] x) {
            double[] y = IntStream.range(0, ah.length)
                    .mapToDouble(j -> z[j] + sigma[j / 2] * (Randoms.dot(ah[j], x) - bh[j]))
                    .toArray();
            return IntStream.range(0, y.length)
                    .mapToDouble(j -> y[j] / Math.max(1, Math.hypot(y[j], y[j ^ 1])))
                    .toArray();
        }

        boolean touches(int row, int i) {
            return ah[row][i] != 0 || ah[row ^ 1][i] != 0;
        }

        long touchers(int row) {
            return IntStream.range(0, N).filter(i -> touches(row, i)).count();
        }
    }

    private static double softThreshold(double x, double step) {
        return Math.signum(x) * Math.max(0, Math.abs(x) - 0.3 * step);
    }

    private static double[] dualSteps(Iterate iterate) {
        return Arrays.stream(iterate.envelopes)
                .limit(1)
                .flatMapToDouble(term ->
                        IntStream.range(0, term.blocks.count()).mapToDouble(b -> term.bound[term.blocks.first(b)]))
                .toArray();
    }

    @Property(tries = 40, seed = "1")
    void pdCdIsAlgorithmOne(@ForAll long seed, @ForAll boolean withH) {
        SplittableRandom random = new SplittableRandom(seed);
        Dense p = new Dense(random, withH);
        Iterate iterate = p.iterate();
        PdCd method = new PdCd(
                iterate, Options.defaults(), Accuracy.relative(1e-6), new Budget(Options.defaults(), Monitor.NONE));
        method.start(1);
        double[] sigma = dualSteps(iterate);
        double[] x = p.start.clone();
        double[][] copies =
                IntStream.range(0, N).mapToObj(i -> p.startY.clone()).toArray(double[][]::new);
        for (int k = 0; k < 200; k++) {
            int i = random.nextInt(N);
            double[] z = IntStream.range(0, p.ah.length)
                    .mapToDouble(j -> IntStream.range(0, N)
                            .filter(other -> p.touches(j, other))
                            .mapToDouble(other -> copies[other][j])
                            .average()
                            .orElseThrow())
                    .toArray();
            double[] y = p.dualProx(z, sigma, x);
            double[] column = Randoms.column(p.ah, i);
            double bound = p.beta(i)
                    + IntStream.range(0, p.ah.length)
                            .mapToDouble(j -> p.touchers(j) * sigma[j / 2] * column[j] * column[j])
                            .sum();
            double tau = (withH ? 0.95 : 1) / bound;
            x[i] = softThreshold(
                    x[i] - tau * (p.partial(x, i) + 2 * Randoms.dot(column, y) - Randoms.dot(column, copies[i])), tau);
            copies[i] = y;
            method.step(i);
        }
        assertThat(iterate.x).containsExactly(x, within(1e-9));
        // The residuals that the steps maintained are those of the point that they reached.
        IntStream.range(0, N)
                .forEach(i -> assertThat(method.gradients.partial(i, 0)).isCloseTo(p.partial(x, i), within(1e-9)));
        if (withH) {
            assertThat(iterate.envelopes[0].image).containsExactly(Randoms.times(p.ah, x), within(1e-9));
        }
    }

    @Property(tries = 40, seed = "2")
    void smartCdIsAlgorithmTwo(@ForAll long seed, @ForAll boolean withH) {
        SplittableRandom random = new SplittableRandom(seed);
        Dense p = new Dense(random, withH);
        Iterate iterate = p.iterate();
        SmartCd method = new SmartCd(
                iterate, Options.defaults(), Accuracy.relative(1e-6), new Budget(Options.defaults(), Monitor.NONE));
        method.start(1);
        double[] inverseGamma = dualSteps(iterate);
        double[] tilde = p.start.clone();
        double[] hat = new double[N];
        double theta = 1.0 / N;
        double c = 1;
        double lastC = 1;
        for (int k = 0; k < 200; k++) {
            int i = random.nextInt(N);
            double[] point = combine(tilde, c, hat);
            double[] column = Randoms.column(p.ah, i);
            double step = 1.0
                    / N
                    / theta
                    / (p.beta(i)
                            + IntStream.range(0, p.ah.length)
                                    .mapToDouble(j -> inverseGamma[j / 2] * column[j] * column[j])
                                    .sum());
            double next = softThreshold(
                    tilde[i]
                            - step
                                    * (p.partial(point, i)
                                            + Randoms.dot(column, p.dualProx(p.startY, inverseGamma, point))),
                    step);
            hat[i] -= (1 - theta * N) / c * (next - tilde[i]);
            tilde[i] = next;
            double grown = 1 + (theta = root(theta, withH));
            Arrays.setAll(inverseGamma, block -> inverseGamma[block] * grown);
            lastC = c;
            c *= 1 - theta;
            method.step(i);
        }
        double[] point = combine(tilde, c, hat);
        for (int i = 0; i < N; i++) {
            assertThat(method.gradients.partial(i, c)).isCloseTo(p.partial(point, i), within(1e-8));
        }
        method.publish();
        assertThat(iterate.x).containsExactly(combine(tilde, lastC, hat), within(1e-8));
    }

    private static double[] combine(double[] tilde, double c, double[] hat) {
        return IntStream.range(0, N).mapToDouble(i -> tilde[i] + c * hat[i]).toArray();
    }

    private static double root(double theta, boolean cubic) {
        double low = 0;
        double high = 1;
        for (int round = 0; round < 80; round++) {
            double t = (low + high) / 2;
            boolean above = (cubic ? t * t * t : 0) + t * t + theta * theta * (t - 1) > 0;
            low = above ? low : t;
            high = above ? t : high;
        }
        return low;
    }
}
