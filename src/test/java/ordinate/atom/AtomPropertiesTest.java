package ordinate.atom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.Randoms;
import ordinate.examples.CustomAtom;
import org.junit.jupiter.api.Test;

class AtomPropertiesTest {
    private static final int SIZE = 3;
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final List<Atom> ATOMS = List.of(
            Atoms.SQUARE,
            Atoms.LINEAR,
            Atoms.ZERO,
            Atoms.ABS,
            Atoms.MAX0X,
            Atoms.NORM2,
            Atoms.LOG1PEXP,
            Atoms.LOGSUMEXP,
            Atoms.EXP,
            Atoms.HALF_SQUARED_MAX0X,
            Atoms.BOX_ZERO_ONE,
            Atoms.EQ_CONST,
            Atoms.INEQ_CONST,
            Atoms.SECOND_ORDER_CONE,
            Atoms.EXPONENTIAL_CONE,
            Atoms.huber(0.7),
            Atoms.interval(-INF, 0.3),
            new Piecewise("elastic", 0.4, -0.2, 0.9, -1, INF).composed(-2, 0.3),
            new Piecewise("off zero", 0, -1, 1, 0.5, 2),
            new GroupNorm(0.8, new double[] {0.3}, new double[] {-INF}, new double[] {INF}),
            new GroupNorm(0.8, new double[] {0, 0.5, 2}, new double[] {0, -INF, -0.2}, new double[] {INF, 0.4, 0.1}),
            new GroupNorm(0.5, new double[] {0}, new double[] {0.2, -1, -INF}, new double[] {1, 1, INF}),
            new CustomAtom.UnitBall());

    private static <T> List<T> all(Class<T> kind) {
        return ATOMS.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    private static double[] point(SplittableRandom random) {
        return Arrays.stream(Randoms.vector(random, SIZE)).map(x -> 2 * x).toArray();
    }

    private static double[] prox(ProxAtom atom, double step, double[] x) {
        double[] result = x.clone();
        atom.prox(step, result, 0, SIZE);
        return result;
    }

    private static double[] gradient(SmoothAtom atom, double[] x) {
        double[] gradient = new double[SIZE];
        atom.gradient(x, 0, SIZE, gradient);
        return gradient;
    }

    private static double[] plus(double[] x, double factor, double[] d) {
        return IntStream.range(0, SIZE).mapToDouble(k -> x[k] + factor * d[k]).toArray();
    }

    private static double fenchelYoung(Atom atom, double[] x, double[] y) {
        return atom.value(x, 0, SIZE) + atom.conjugate(y, 0, SIZE) - Randoms.dot(x, y);
    }

    /** x = prox(x) + step · y, where y is a subgradient at prox(x): so the two close the Fenchel-Young gap. */
    @Property(tries = 300, seed = "1")
    void moreausIdentityHolds(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] x = point(random);
        double step = Math.exp(random.nextGaussian());
        for (ProxAtom atom : all(ProxAtom.class)) {
            double[] p = prox(atom, step, x);
            double[] y = plus(new double[SIZE], 1 / step, plus(x, -1, p));
            double[] inside = y.clone();
            atom.projectOnConjugateDomain(inside, 0, SIZE);
            assertThat(inside).as(atom.name()).containsExactly(y, within(1e-9));
            assertThat(fenchelYoung(atom, p, inside)).as(atom.name()).isCloseTo(0, within(1e-6));
        }
    }

    @Property(tries = 300, seed = "2")
    void theFenchelYoungGapIsNeverNegative(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        for (Atom atom : ATOMS) {
            double[] x = atom instanceof ProxAtom proximal ? prox(proximal, 0, point(random)) : point(random);
            double[] y = point(random);
            assertThat(fenchelYoung(atom, x, y)).as(atom.name()).isGreaterThan(-1e-9);
            atom.projectOnConjugateDomain(y, 0, SIZE);
            assertThat(fenchelYoung(atom, x, y)).as(atom.name()).isBetween(-1e-9, 1e9);
        }
    }

    @Property(tries = 300, seed = "3")
    void gradientsAndHessiansMatchDifferences(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] x = point(random);
        double[] d = Randoms.vector(random, SIZE);
        double h = 1e-6;
        for (SmoothAtom atom : all(SmoothAtom.class)) {
            double[] gradient = gradient(atom, x);
            double scale = 1 + Math.abs(atom.value(x, 0, SIZE));
            assertThat(Randoms.dot(gradient, d))
                    .as(atom.name())
                    .isCloseTo(
                            (atom.value(plus(x, h, d), 0, SIZE) - atom.value(plus(x, -h, d), 0, SIZE)) / (2 * h),
                            within(1e-6 * scale));
            assertThat(fenchelYoung(atom, x, gradient)).as(atom.name()).isCloseTo(0, within(1e-11 * scale));
            double[] diagonal = new double[SIZE];
            double[] direction = new double[SIZE];
            double gain = atom.hessian(x, 0, SIZE, diagonal, direction);
            double bend = gain * Math.pow(Randoms.dot(direction, d), 2)
                    + IntStream.range(0, SIZE)
                            .mapToDouble(k -> diagonal[k] * d[k] * d[k])
                            .sum();
            assertThat(bend)
                    .as(atom.name())
                    .isCloseTo(
                            Randoms.dot(d, plus(gradient(atom, plus(x, h, d)), -1, gradient(atom, plus(x, -h, d))))
                                    / (2 * h),
                            within(1e-5 * scale));
            assertThat(bend).as(atom.name()).isLessThanOrEqualTo(atom.lipschitz() * Randoms.dot(d, d) + 1e-12);
        }
    }

    @Property(tries = 100, seed = "4")
    void theArrayMethodsMatchTheScalarOnes(@ForAll long seed) {
        double[] x = new SplittableRandom(seed).doubles(21, -40, 12).toArray();
        x[0] = 0;
        for (Elementwise atom : all(Elementwise.class)) {
            double[] values = new double[x.length];
            double[] slopes = new double[x.length];
            atom.evaluate(x, 0, x.length, values, slopes);
            assertThat(values)
                    .as(atom.name())
                    .containsExactly(Arrays.stream(x).map(atom::valueAt).toArray(), within(1e-9));
            assertThat(slopes)
                    .as(atom.name())
                    .containsExactly(Arrays.stream(x).map(atom::slopeAt).toArray(), within(1e-9));
            atom.conjugates(slopes.clone(), 0, x.length, values);
            assertThat(values)
                    .as(atom.name())
                    .containsExactly(
                            Arrays.stream(slopes).map(atom::conjugateAt).toArray(), within(1e-8));
        }
    }

    /** Every slope within the margin leaves the point where it is. */
    @Property(tries = 300, seed = "5")
    void theKinkMarginLiesInsideTheSubdifferential(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] start = Randoms.vector(random, SIZE);
        double[] d = Randoms.vector(random, SIZE);
        for (ProxAtom atom : all(ProxAtom.class)) {
            double[] x = prox(atom, 3, start);
            double[] v = plus(new double[SIZE], 1 / 3.0, plus(start, -1, x));
            double margin = Math.min(100, atom.kinkMargin(x, v, 0, SIZE));
            double[] pushed = plus(v, 0.999 * Math.max(0, margin) / Math.sqrt(Randoms.dot(d, d)), d);
            assertThat(prox(atom, 1, plus(x, 1, pushed))).as(atom.name()).containsExactly(x, within(1e-9));
        }
    }

    @Property(tries = 200, seed = "6")
    void raysAreBoundedAsTheAtomsSay(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        for (ProxAtom atom : all(ProxAtom.class)) {
            double[] x = prox(atom, 0, point(random));
            double[] y = point(random);
            double support = atom.domainSupport(y, 0, SIZE);
            assertThat(Randoms.dot(x, y)).as(atom.name()).isLessThanOrEqualTo(support + 1e-9);
            double[] d = point(random);
            double rate = atom.recession(d, 0, SIZE);
            double[] far = plus(x, 100, d);
            assertThat(prox(atom, 0, far)).as(atom.name()).containsExactly(far, within(1e-9));
            assertThat(atom.value(far, 0, SIZE) - atom.value(x, 0, SIZE))
                    .as(atom.name())
                    .isLessThanOrEqualTo(100 * rate + 1e-9);
        }
    }

    @Test
    void atomsKeepTheAuthorsNamesAndMeanings() {
        double[] x = {3, -4};
        assertThat(List.of("square", "abs", "max0x", "NORM2", "linear", "zero").stream()
                        .map(name -> Atoms.named(name).value(x, 0, 2)))
                .containsExactly(25.0, 7.0, 3.0, 5.0, -1.0, 0.0);
        assertThatThrownBy(() -> Atoms.named("sqare")).hasMessage("no atom 'sqare'; did you mean 'square'?");
    }

    /** Two orthogonal parts, one in the cone and one in its polar, that add up to the point are its projections. */
    @Property(tries = 3000, seed = "7")
    void theExponentialConeSplitsPointsOfAnyScale(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double spread = random.nextDouble(20);
        double[] x = Arrays.stream(point(random))
                .map(entry -> entry * Math.exp(spread * random.nextGaussian()))
                .toArray();
        double size = Math.sqrt(Randoms.dot(x, x));
        ProxAtom cone = (ProxAtom) Atoms.EXPONENTIAL_CONE;
        double[] p = prox(cone, 1, x);
        double[] d = x.clone();
        cone.projectOnConjugateDomain(d, 0, SIZE);
        assertThat(plus(p, 1, d)).containsExactly(x, within(1e-13 * size));
        assertThat(Randoms.dot(p, d)).isCloseTo(0, within(1e-13 * size * size));
        assertThat(p[1] > 0 ? p[1] * Math.exp(p[0] / p[1]) : 0).isLessThanOrEqualTo(p[2] + 1e-12 * size);
        assertThat(d[0] > 0 ? d[0] * Math.exp(d[1] / d[0] - 1) : 0).isLessThanOrEqualTo(-d[2] + 1e-12 * size);
        assertThat(cone.conjugate(d, 0, SIZE)).isZero();
    }

    /** The envelope's gradient is x − prox(x). Its Hessian may be overstated, for a cone only along the projection's own ray. */
    @Property(tries = 300, seed = "8")
    void theEnvelopesOfConesBendAsTheAtomsSay(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] x = point(random);
        double h = 1e-7;
        for (ProxAtom cone : List.of((ProxAtom) Atoms.SECOND_ORDER_CONE, (ProxAtom) Atoms.EXPONENTIAL_CONE)) {
            double[] p = prox(cone, 1, x);
            double[] any = Randoms.vector(random, SIZE);
            double[] d = plus(any, -Randoms.dot(any, p) / Math.max(1e-300, Randoms.dot(p, p)), p);
            double[] diagonal = new double[SIZE];
            double[] direction = new double[SIZE];
            double bend =
                    cone.envelopeHessian(1, x, 0, SIZE, diagonal, direction) * Math.pow(Randoms.dot(direction, d), 2)
                            + IntStream.range(0, SIZE)
                                    .mapToDouble(k -> diagonal[k] * d[k] * d[k])
                                    .sum();
            double[] move = plus(prox(cone, 1, plus(x, h, d)), -1, prox(cone, 1, plus(x, -h, d)));
            assertThat(bend)
                    .as(cone.name())
                    .isCloseTo(Randoms.dot(d, d) - Randoms.dot(d, move) / (2 * h), within(1e-5));
        }
    }
}
