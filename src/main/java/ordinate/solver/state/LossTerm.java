package ordinate.solver.state;

import java.util.Arrays;
import java.util.List;
import ordinate.atom.CoupledAtom;
import ordinate.atom.CoupledAtom.HessianProduct;
import ordinate.atom.Elementwise;
import ordinate.atom.Parabola;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.OneHotFields;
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

    private final Band[] bands;

    /** The first band's batches. All bands have the same atoms. */
    private final List<AtomBatch> batches;

    // Scratch, by row of one band.
    private final double[] argument;
    private final double[] values;
    private final double[] slopes;
    private final Curvature bandCurvature;

    private final double @Nullable [] anchor;
    private int[] owners = {};

    LossTerm(AtomSum sum) {
        super(
                sum.matrix(),
                sum.matrix(),
                sum.blocks(),
                sum.blocks().largest() == 1 ? OneHotFields.of(sum.matrix().base()) : OneHotFields.NONE);
        this.sum = sum;
        bands = Band.all(sum);
        batches = bands[0].batches;
        argument = new double[bands[0].length];
        values = new double[argument.length];
        slopes = new double[argument.length];
        bandCurvature = Curvature.ofDiagonal(new double[bands.length == 1 ? 0 : argument.length]);
        for (Band band : bands) {
            band.anchor(slopes, dual);
        }
        anchor = Dense.isZero(dual, 0, dual.length) ? null : dual.clone();
        for (int b = 0; b < blocks.count(); b++) {
            double lipschitz = ((SmoothAtom) sum.atom(b)).lipschitz();
            double largest =
                    sum.weight(b) * sum.scale(b) * sum.scale(b) * (Double.isInfinite(lipschitz) ? 1 : lipschitz);
            if (sum.weight(b) > 0) {
                for (int k = 0, i = blocks.first(b); k < blocks.size(b); k++, i += blocks.stride()) {
                    bound[i] = largest;
                }
            }
        }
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
        value = 0;
        for (Band band : bands) {
            band.argument(image, argument);
            for (int r = 0; r < band.batches.size(); r++) {
                band.batches.get(r).evaluate(argument, values, slopes);
            }
            double[] tilts = band.tilts;
            double[] outer = band.outer;
            for (int i = 0; i < band.length; i++) {
                values[i] -= tilts[i] * argument[i];
                slopes[i] = outer[i] * (slopes[i] - tilts[i]);
            }
            System.arraycopy(slopes, 0, dual, band.first, band.length);
            value += band.total(values);
        }
    }

    /**
     * The partial derivative along one column at the point whose image is base + factor · extra. Only the blocks that
     * the column touches are evaluated.
     */
    public double partialAt(Column column, double[] base, double factor, double[] extra) {
        if (batches.size() > 1 || !(batches.get(0).atom instanceof Elementwise atom)) {
            return blockPartialAt(column, base, factor, extra);
        }
        double partial = 0;
        for (int k = 0; k < column.count(); k++) {
            int row = column.row(k);
            Band band = Band.of(bands, row);
            int i = row - band.first;
            double slope = atom.slopeAt(band.scales[i] * (base[row] + factor * extra[row]) - band.offsets[i]);
            partial += column.value(k) * band.outer[i] * (slope - band.tilts[i]);
        }
        return partial;
    }

    private double blockPartialAt(Column column, double[] base, double factor, double[] extra) {
        if (owners.length == 0) {
            owners = blocks.owners();
        }
        Band band = bands[0];
        double partial = 0;
        int evaluated = -1;
        for (int k = 0; k < column.count(); k++) {
            int row = column.row(k);
            int b = owners[row];
            if (b != evaluated) {
                for (int e = 0, i = blocks.first(b); e < blocks.size(b); e++, i += blocks.stride()) {
                    values[e] = band.scales[i] * (base[i] + factor * extra[i]) - band.offsets[i];
                }
                ((SmoothAtom) sum.atom(b)).gradient(values, 0, blocks.size(b), slopes);
                evaluated = b;
            }
            partial += column.value(k)
                    * band.outer[row]
                    * (slopes[(row - blocks.first(b)) / blocks.stride()] - band.tilts[row]);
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
        Curvature own = bands.length == 1 ? curvature : bandCurvature;
        for (Band band : bands) {
            band.argument(image, argument);
            for (AtomBatch batch : band.batches) {
                batch.hessian(argument, own);
            }
            for (int i = 0; i < band.length; i++) {
                own.diagonal[i] *= band.outer[i] * band.scales[i];
            }
            System.arraycopy(own.diagonal, 0, curvature.diagonal, band.first, band.length);
        }
        for (int b = 0; b < curvature.gains.length; b++) {
            curvature.gains[b] *= bands[0].outer[blocks.first(b)] * bands[0].scales[blocks.first(b)];
        }
        curvature.seal();
    }

    @Override
    public boolean hasCloserHessian() {
        return blocks.largest() > 1
                && blocks.stride() == 1
                && batches.stream().allMatch(batch -> batch.atom instanceof CoupledAtom);
    }

    @Override
    public void measureExactly(Curvature curvature) {
        measure(curvature);
        if (!hasCloserHessian()) {
            return;
        }
        HessianProduct[] byBlock = new HessianProduct[blocks.count()];
        Arrays.setAll(byBlock, b -> ((CoupledAtom) sum.atom(b)).exactHessian(argument, blocks.first(b), blocks.end(b)));
        curvature.setExact((factor, z, from, out) -> {
            for (int b = 0; b < byBlock.length; b++) {
                byBlock[b].addTimes(
                        factor * sum.weight(b) * sum.scale(b) * sum.scale(b), z, from + blocks.first(b), out);
            }
        });
    }

    @Override
    public double gap(double t) {
        double gap = value;
        for (Band band : bands) {
            band.argument(image, argument);
            System.arraycopy(dualPoint, band.first, slopes, 0, band.length);
            double[] inverseOuter = band.inverseOuter;
            for (int i = 0; i < band.length; i++) {
                slopes[i] = t * slopes[i] * inverseOuter[i];
            }
            if (anchor != null) {
                for (int i = 0; i < band.length; i++) {
                    slopes[i] += (1 - t) * anchor[band.first + i] * inverseOuter[i];
                }
            }
            double[] tilts = band.tilts;
            for (int i = 0; i < band.length; i++) {
                argument[i] *= slopes[i];
                slopes[i] += tilts[i];
            }
            for (AtomBatch batch : band.batches) {
                batch.conjugates(slopes, values);
            }
            gap += band.total(values) - band.total(argument);
        }
        return gap;
    }

    @Override
    public double @Nullable [] anchor() {
        return anchor;
    }

    /**
     * Sets the dual point to the gradient with its negligible entries at 0, and zeroes their curvature so that a projection leaves them there.
     * With separable classes, no other dual point is feasible. Returns whether any entry was dropped.
     */
    public boolean dropVanishingDuals(Curvature curvature) {
        resetDualPoint();
        boolean dropped = false;
        if (anchor != null) {
            return false;
        }
        for (int b = 0; b < blocks.count(); b++) {
            int largest = blocks.first(b);
            double removed = 0;
            for (int k = 0, i = largest; k < blocks.size(b); k++, i += blocks.stride()) {
                largest = Math.abs(dual[i]) > Math.abs(dual[largest]) ? i : largest;
                if (Math.abs(dual[i]) < VANISHING * Math.abs(sum.weight(b) * sum.scale(b))) {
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
