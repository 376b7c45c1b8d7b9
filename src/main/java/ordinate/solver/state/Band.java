package ordinate.solver.state;

import java.util.Arrays;
import java.util.List;
import ordinate.atom.Elementwise;
import ordinate.linalg.Dense;
import ordinate.problem.AtomSum;
import ordinate.problem.Blocks;
import ordinate.solver.function.AtomBatch;
import org.jspecify.annotations.Nullable;

/**
 * Adjacent rows of a term of f, with their constants. A term of one scalar atom is cut into short bands, so that the passes of an evaluation
 * stay in the first-level cache, and bands with equal constants share them. Any other term is one band.
 */
final class Band {
    /** The logarithm of the rows in a short band; its working arrays then take 24 KB. */
    private static final int SHORT_BITS = 9;

    final int first;
    final int length;
    final List<AtomBatch> batches;

    // All by row of the band. A row without weight gets u = 0 and a tilt inside the conjugate's domain, so it never
    // overflows.
    final double[] weights;
    final double[] scales;
    final double[] offsets;
    final double[] tilts;

    /** weight · scale, which takes the atom's slope to the term's. */
    final double[] outer;

    final double[] inverseOuter;

    private Band(AtomSum sum, int first, Blocks blocks, List<AtomBatch> batches, @Nullable Band before) {
        this.first = first;
        this.batches = batches;
        length = blocks.rows();
        double[][] own = new double[6][length];
        for (int b = 0; b < blocks.count(); b++) {
            double weight = sum.weight(first + b);
            double scale = sum.scale(first + b);
            double inverse = 1 / (weight * scale);
            if (weight > 0) {
                for (int k = 0, i = blocks.first(b); k < blocks.size(b); k++, i += blocks.stride()) {
                    own[0][i] = weight;
                    own[1][i] = scale;
                    own[2][i] = sum.offset(first + i);
                    own[3][i] = sum.tilt(first + i);
                    own[4][i] = weight * scale;
                    own[5][i] = inverse;
                }
            }
        }
        double[] inside = own[3].clone();
        batches.forEach(batch -> batch.projectOnConjugateDomain(inside));
        for (int i = 0; i < length; i++) {
            own[3][i] = own[0][i] == 0 ? inside[i] : own[3][i];
        }
        weights = before == null ? own[0] : shared(own[0], before.weights);
        scales = before == null ? own[1] : shared(own[1], before.scales);
        offsets = before == null ? own[2] : shared(own[2], before.offsets);
        tilts = before == null ? own[3] : shared(own[3], before.tilts);
        outer = shared(before == null ? own[4] : shared(own[4], before.outer), weights);
        inverseOuter = before == null ? own[5] : shared(own[5], before.inverseOuter);
    }

    private static double[] shared(double[] own, double[] other) {
        return Arrays.equals(own, other) ? other : own;
    }

    static Band[] all(AtomSum sum) {
        Blocks blocks = sum.blocks();
        List<AtomBatch> batches = AtomBatch.all(sum);
        if (blocks.largest() > 1 || batches.size() != 1 || !(batches.get(0).atom instanceof Elementwise atom)) {
            return new Band[] {new Band(sum, 0, blocks, batches, null)};
        }
        Band[] bands = new Band[((blocks.rows() - 1) >> SHORT_BITS) + 1];
        for (int k = 0; k < bands.length; k++) {
            int first = k << SHORT_BITS;
            Blocks rows = Blocks.interleaved(Math.min(1 << SHORT_BITS, blocks.rows() - first), 1);
            bands[k] = new Band(sum, first, rows, List.of(AtomBatch.of(atom, rows)), k == 0 ? null : bands[k - 1]);
        }
        return bands;
    }

    /** The band that holds a row. */
    static Band of(Band[] bands, int row) {
        return bands[bands.length == 1 ? 0 : row >> SHORT_BITS];
    }

    /** Writes the atoms' argument u = D · image − b. */
    void argument(double[] image, double[] u) {
        System.arraycopy(image, first, u, 0, length);
        for (int i = 0; i < length; i++) {
            u[i] = scales[i] * u[i] - offsets[i];
        }
    }

    /** Writes this band's rows of the dual point nearest to 0 at which the conjugate is finite. */
    void anchor(double[] scratch, double[] anchor) {
        System.arraycopy(tilts, 0, scratch, 0, length);
        batches.forEach(batch -> batch.projectOnConjugateDomain(scratch));
        for (int i = 0; i < length; i++) {
            anchor[first + i] = outer[i] * (scratch[i] - tilts[i]);
        }
    }

    /** The weighted sum of values by row of the band. */
    double total(double[] values) {
        return Dense.dot(weights, values, length);
    }
}
