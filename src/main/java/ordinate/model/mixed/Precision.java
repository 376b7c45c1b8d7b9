package ordinate.model.mixed;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.BlockInverse;
import ordinate.linalg.ConjugateGradients;
import ordinate.linalg.Dense;
import ordinate.model.design.Layout;
import ordinate.model.path.Pending;
import ordinate.model.path.PendingSolve;
import ordinate.model.spec.Terms;

/**
 * H = G + Λ: the Hessian G of the loss at a point, plus a diagonal. It is the precision of the coefficients in Laplace's approximation. A small G
 * is formed, and H is factored. A large system is solved by conjugate gradients, preconditioned by the block of the shared features and the
 * diagonal of the levels.
 */
final class Precision {
    /** The most variables for which G is formed. */
    static final int MOST_FORMED = 512;

    /** The factor by which conjugate gradients lower the squared residual. The error of a form bᵀH⁻¹b is of that order too. */
    private static final double REDUCTION = 1e-5;

    private static final int MOST_STEPS = 200;

    private final SmoothLoss.At point;
    private final int[] formed;
    private final double[] cells;
    private final boolean isExact;

    private Precision(SmoothLoss.At point, int[] formed, double[] cells, boolean isExact) {
        this.point = point;
        this.formed = formed;
        this.cells = cells;
        this.isExact = isExact;
    }

    static boolean isExact(Layout layout) {
        return layout.variables() <= MOST_FORMED;
    }

    static Pending<Precision> at(SmoothLoss.At point, Layout layout) {
        int[] wanted = positions(
                layout,
                at -> isExact(layout)
                        || at == layout.positions()
                        || !layout.spec.terms().isByLevel(layout.features[at]));
        return at(point, layout, (long) wanted.length * layout.outputs <= MOST_FORMED ? wanted : new int[0]);
    }

    /** G on the random effects alone, which is enough for the {@link #lossForm} of vectors that are 0 elsewhere. */
    static Pending<Precision> ofRandomEffects(SmoothLoss.At point, Layout layout) {
        Terms random = layout.spec.penalty().randomEffects().terms();
        return at(
                point,
                layout,
                positions(
                        layout,
                        at -> isExact(layout) && at < layout.positions() && random.contains(layout.features[at])));
    }

    private static int[] positions(Layout layout, IntPredicate kept) {
        return IntStream.range(0, layout.variables() / layout.outputs)
                .filter(kept)
                .toArray();
    }

    private static Pending<Precision> at(SmoothLoss.At point, Layout layout, int[] positions) {
        Pending<double[]> formed = positions.length == 0 ? Pending.done(new double[0]) : point.hessian(positions);
        return formed.map(cells -> new Precision(point, layout.variablesAt(positions), cells, isExact(layout)));
    }

    /** aᵀGb. */
    Pending<Double> lossForm(double[] a, double[] b) {
        if (!isExact) {
            return point.times(b).map(product -> Dense.dot(a, product));
        }
        double form = 0;
        for (int j = 0; j < formed.length; j++) {
            if (b[formed[j]] == 0) {
                continue;
            }
            for (int i = 0; i < formed.length; i++) {
                form += a[formed[i]] * cells[j * formed.length + i] * b[formed[j]];
            }
        }
        return Pending.done(form);
    }

    /** The systems of one principal block of H. Vectors have all the variables, and a solution is 0 outside the block. */
    final class Block {
        private final double[] ridge;
        private final BlockInverse inverse;

        /**
         * @param diagonal that of G, which is not read where G is formed
         * @param ridge Λ
         */
        Block(IntPredicate inside, double[] diagonal, double[] ridge) {
            this.ridge = ridge;
            int[] places = IntStream.range(0, formed.length)
                    .filter(a -> inside.test(formed[a]))
                    .toArray();
            inverse = new BlockInverse(
                    IntStream.range(0, ridge.length)
                            .mapToDouble(j -> !isExact && inside.test(j) ? diagonal[j] + ridge[j] : 0)
                            .toArray(),
                    IntStream.of(places).map(a -> formed[a]).toArray(),
                    (a, b) -> cells[places[a] * formed.length + places[b]] + (a == b ? ridge[formed[places[a]]] : 0));
        }

        /** The number of aliased variables found in the factored part of the block. */
        int aliased() {
            return inverse.aliased();
        }

        /**
         * An estimate of the number of all the aliased variables, as of nested fixed effects: the trace of I − H⁺H, which projects on the null
         * space.
         */
        Pending<Double> nullity(double[] diagonal, long seed) {
            int[] unridged = IntStream.range(0, ridge.length)
                    .filter(j -> ridge[j] == 0 && diagonal[j] > 0)
                    .toArray();
            List<Pending<Double>> terms = new ArrayList<>();
            for (double[] signs : Probes.of(unridged, ridge.length, false, seed)) {
                double[] probe = new double[signs.length];
                IntStream.of(unridged).forEach(j -> probe[j] = signs[j] / Math.sqrt(diagonal[j]));
                terms.add(point.times(probe)
                        .then(this::solve)
                        .map(kept -> IntStream.of(unridged)
                                .mapToDouble(j -> probe[j] * diagonal[j] * (probe[j] - kept[j]))
                                .sum()));
            }
            return Pending.all(terms)
                    .map(each -> Math.max(
                            aliased(),
                            each.stream().mapToDouble(Double::doubleValue).sum()));
        }

        Pending<double[]> solve(double[] b) {
            if (isExact) {
                return Pending.done(inverse.times(b));
            }
            ConjugateGradients system = new ConjugateGradients(b, inverse);
            double enough = REDUCTION * system.error();
            return PendingSolve.of(
                    system,
                    direction -> point.times(direction).map(product -> {
                        Dense.weightedAxpy(1, direction, ridge, product);
                        return product;
                    }),
                    state -> state.steps() == MOST_STEPS || !(state.error() > enough));
        }
    }
}
