package ordinate.solver.state;

import java.util.List;
import ordinate.atom.Elementwise;
import ordinate.atom.Parabola;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.problem.AtomSum;
import ordinate.solver.certificate.SmoothEvidence;
import ordinate.solver.function.AtomBatch;
import ordinate.solver.function.Curvature;
import org.jspecify.annotations.Nullable;

/** A term of f: Σ c · (φ(u) − tiltᵀu) with u = D · image − b. The atoms are called once for each {@link AtomBatch}. */
public final class LossTerm extends SmoothTerm implements SmoothEvidence {
    /** A slope this small adds far less than any usual tolerance to the gap when it is dropped. */
    private static final double VANISHING = 1e-8;

    private final AtomSum sum;

    private final List<AtomBatch> batches;

    // All by row. A row without weight gets u = 0 and a tilt inside the conjugate's domain, so it never overflows.
    private final double[] weights;
    private final double[] scales;
    private final double[] offsets;
    private final double[] tilts;
    private final double[] outer;
    private final double[] inverseOuter;
    private final double[] argument;
    private final double[] values;
    private final double[] slopes;
    private double @Nullable [] anchor;
    private int[] owners = {};

    LossTerm(AtomSum sum) {
        super(sum.matrix(), sum.matrix(), sum.blocks());
        this.sum = sum;

        batches = AtomBatch.all(sum);
        int rows = image.length;
        weights = new double[rows];
        scales = new double[rows];
        offsets = new double[rows];
        tilts = new double[rows];
        outer = new double[rows];
        inverseOuter = new double[rows];
        argument = new double[rows];
        values = new double[rows];
        slopes = new double[rows];
        for (int b = 0; b < blocks.count(); b++) {
            spread(b);
        }
        findAnchor();
    }

    private void spread(int b) {
        double weight = sum.weight(b);
        double scale = sum.scale(b);
        double lipschitz = ((SmoothAtom) sum.atom(b)).lipschitz();
        for (int k = 0, i = blocks.first(b); weight > 0 && k < blocks.size(b); k++, i += blocks.stride()) {
            weights[i] = weight;
            scales[i] = scale;
            offsets[i] = sum.offset(i);
            tilts[i] = sum.tilt(i);
            outer[i] = weight * scale;
            inverseOuter[i] = 1 / outer[i];
            bound[i] = weight * scale * scale * (Double.isInfinite(lipschitz) ? 1 : lipschitz);
        }
    }

    private void findAnchor() {
        Dense.copy(tilts, slopes);
        for (AtomBatch batch : batches) {
            batch.projectOnConjugateDomain(slopes);
        }
        for (int i = 0; i < tilts.length; i++) {
            values[i] = outer[i] * (slopes[i] - tilts[i]);
            tilts[i] = weights[i] == 0 ? slopes[i] : tilts[i];
        }
        anchor = Dense.maxAbs(values) > 0 ? values.clone() : null;
    }

    /** The name of an atom whose gradient has no Lipschitz constant, if there is one. */
    @Nullable
    public String atomWithoutLipschitz() {
        return batches.stream()
                .map(batch -> batch.atom)
                .filter(atom -> Double.isInfinite(atom.lipschitz()))
                .map(SmoothAtom::name)
                .findFirst()
                .orElse(null);
    }

    @Override
    public void evaluate(double[] x) {
        for (int i = 0; i < argument.length; i++) {
            argument[i] = scales[i] * image[i] - offsets[i];
        }
        for (int r = 0; r < batches.size(); r++) {
            batches.get(r).evaluate(argument, values, slopes);
        }
        if (sum.isTilted()) {
            Dense.weightedAxpy(-1, tilts, argument, values);
            Dense.axpy(-1, tilts, slopes);
        }
        for (int i = 0; i < dual.length; i++) {
            dual[i] = outer[i] * slopes[i];
        }
        value = Dense.dot(weights, values);
    }

    /**
     * The partial derivative along one column at the point whose image is base + factor · extra. Only the blocks that
     * the column touches are evaluated.
     */
    public double partialAt(Column column, double[] base, double factor, double[] extra) {
        if (batches.size() == 1 && batches.get(0).atom instanceof Elementwise atom) {
            for (int k = 0; k < column.count(); k++) {
                int i = column.row(k);
                values[k] = scales[i] * (base[i] + factor * extra[i]) - offsets[i];
            }
            atom.gradient(values, 0, column.count(), slopes);
            double partial = 0;
            for (int k = 0; k < column.count(); k++) {
                int i = column.row(k);
                partial += column.value(k) * outer[i] * (slopes[k] - tilts[i]);
            }
            return partial;
        }
        return blockPartialAt(column, base, factor, extra);
    }

    private double blockPartialAt(Column column, double[] base, double factor, double[] extra) {
        if (owners.length == 0) {
            owners = blocks.owners();
        }
        double partial = 0;
        int evaluated = -1;
        for (int k = 0; k < column.count(); k++) {
            int row = column.row(k);
            int b = owners[row];
            if (b != evaluated) {
                for (int e = 0, i = blocks.first(b); e < blocks.size(b); e++, i += blocks.stride()) {
                    values[e] = scales[i] * (base[i] + factor * extra[i]) - offsets[i];
                }
                ((SmoothAtom) sum.atom(b)).gradient(values, 0, blocks.size(b), slopes);
                evaluated = b;
            }
            partial += column.value(k) * outer[row] * (slopes[(row - blocks.first(b)) / blocks.stride()] - tilts[row]);
        }
        return partial;
    }

    @Override
    public boolean isQuadratic() {
        return batches.stream().allMatch(batch -> batch.atom instanceof Parabola);
    }

    /** Whether the term is a weighted sum of squares and nothing else. */
    public boolean isSumOfSquares() {
        return !sum.isTilted()
                && batches.stream().allMatch(batch -> batch.atom instanceof Parabola atom && atom.slopeAt(0) == 0);
    }

    @Override
    public void measure(Curvature curvature) {
        for (AtomBatch batch : batches) {
            batch.hessian(argument, curvature);
        }
        for (int i = 0; i < outer.length; i++) {
            curvature.diagonal[i] *= outer[i] * scales[i];
        }
        for (int b = 0; b < curvature.gains.length; b++) {
            curvature.gains[b] *= outer[blocks.first(b)] * scales[blocks.first(b)];
        }
        curvature.seal();
    }

    @Override
    public double gap(double t) {
        for (int i = 0; i < slopes.length; i++) {
            slopes[i] = t * dualPoint[i] * inverseOuter[i];
        }
        if (anchor != null) {
            Dense.weightedAxpy(1 - t, anchor, inverseOuter, slopes);
        }
        for (int i = 0; i < slopes.length; i++) {
            values[i] = slopes[i] * argument[i];
        }
        double pairing = Dense.dot(weights, values);
        Dense.axpy(1, tilts, slopes);
        for (AtomBatch batch : batches) {
            batch.conjugates(slopes, values);
        }
        return value + Dense.dot(weights, values) - pairing;
    }

    @Override
    public double @Nullable [] anchor() {
        return anchor;
    }

    /**
     * Makes the dual point the gradient without its entries that are all but 0, and takes their curvature away so that a projection
     * leaves them at 0. Where classes are separable, no dual point is feasible otherwise. It says whether there were any.
     */
    public boolean dropVanishingDuals(Curvature curvature) {
        resetDualPoint();
        boolean dropped = false;
        for (int b = 0; anchor == null && b < blocks.count(); b++) {
            int largest = blocks.first(b);
            double removed = 0;
            for (int k = 0, i = largest; k < blocks.size(b); k++, i += blocks.stride()) {
                largest = Math.abs(dual[i]) > Math.abs(dual[largest]) ? i : largest;
                if (Math.abs(dual[i]) < VANISHING * Math.abs(outer[i])) {
                    dropped |= dual[i] != 0;
                    removed += dual[i];
                    dualPoint[i] = 0;
                    curvature.clearRow(i);
                }
            }
            // The entries of logsumexp must keep their sum.
            dualPoint[largest] += dualPoint[largest] == 0 ? 0 : removed;
        }
        return dropped;
    }
}
