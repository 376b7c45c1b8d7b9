package ordinate.solver.certificate;

import ordinate.atom.Piecewise;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;

/**
 * Makes a dual point feasible, so that v lies in the domain of G*, by shrinking it toward an anchor.
 *
 * <p>That works where the anchor's v is interior to the domain, as for a norm. Otherwise, as for an intercept, whose v must be 0, the block
 * stays infeasible, and the method has to propose a better point.
 */
final class DualShrinkage {
    /** A dual infeasibility below this fraction of the sum of the absolute terms of vⱼ is rounding error. */
    private static final double ROUNDING = 1e-13;

    /** A relative shrinkage below this is accepted without the pass over a column that would test for rounding error. */
    private static final double SLIGHT = 1e-2;

    /** One for each bit of a double's fraction. */
    private static final int BISECTIONS = 52;

    /** v of the shrunk point, on the blocks of the evidence. */
    final double[] feasible;

    private final ProxSum g;
    private final NonsmoothTerm[] h;
    private final Blocks blocks;
    private final double[] anchor;
    private final double[] scratch;
    private final boolean anchorIsZero;
    private double anchorCheckedAt = Double.NaN;
    private boolean anchorFeasible;
    private int infeasibleBlocks;
    private double rounding;
    private double shrinkage = 1;

    DualShrinkage(ProxSum g, NonsmoothTerm[] h, double[] anchor) {
        this.g = g;
        this.h = h;
        this.anchor = anchor;
        blocks = g.blocks;
        feasible = new double[anchor.length];
        scratch = new double[anchor.length];
        anchorIsZero = Dense.maxAbs(anchor) == 0;
    }

    /** Whether the anchor is itself feasible. */
    boolean canShrink() {
        if (Double.isNaN(anchorCheckedAt) || (!anchorIsZero && anchorCheckedAt != g.factor())) {
            anchorCheckedAt = g.factor();
            anchorFeasible = true;
            for (int b = 0; anchorFeasible && b < blocks.count(); b++) {
                anchorFeasible = g.isInConjugateDomain(b, anchor);
            }
        }
        return anchorFeasible;
    }

    /** Whether f has no linear cost. */
    boolean anchorIsZero() {
        return anchorIsZero;
    }

    /** The number of blocks that the last {@link #shrink} could not make feasible. */
    int infeasibleBlocks() {
        return infeasibleBlocks;
    }

    /** The gap's allowance for infeasibilities that were excused as rounding: Σ |xⱼ| · infeasibilityⱼ. */
    double rounding() {
        return rounding;
    }

    /** The share t of the dual point that is kept; NaN if no share is feasible. */
    double shrinkage() {
        return shrinkage;
    }

    /** Sets {@link #feasible} and {@link #shrinkage}. */
    void shrink(Evidence evidence) {
        boolean canShrink = canShrink();
        IntList seen = evidence.blocks();
        double[] v = evidence.v();
        infeasibleBlocks = 0;
        rounding = 0;
        double t = 1;
        for (int k = 0; k < seen.size(); k++) {
            int b = seen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                feasible[j] = v[j];
            }
            double share = canShrink ? share(evidence.x(), b, t) : g.isInConjugateDomain(b, feasible) ? 1 : 0;
            // With a tiny penalty, rounding alone can put v outside the domain, and then no shrinkage is needed.
            if (share < (1 - SLIGHT) * t && missesByRounding(evidence, b, share > 0)) {
                continue;
            }
            t = share > 0 ? share : t;
            infeasibleBlocks += share > 0 ? 0 : 1;
        }
        shrinkage = infeasibleBlocks == 0 ? t : canShrink ? 0 : Double.NaN;
        if (shrinkage < 1) {
            for (int k = 0; k < seen.size(); k++) {
                shrinkInto(seen.get(k), shrinkage, feasible);
            }
        }
    }

    private void shrinkInto(int b, double t, double[] out) {
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            out[j] = anchor[j] + t * (feasible[j] - anchor[j]);
        }
    }

    /** The largest share up to {@code most} at which block b is feasible. */
    private double share(double[] x, int b, double most) {
        Piecewise atom = g.scalar(b);
        if (atom != null) {
            int j = blocks.first(b);
            double reach = feasible[j] - anchor[j];
            double room = g.weight(b) * atom.dualLimit(x[j], reach > 0) - anchor[j];
            return Math.abs(reach) * most <= Math.abs(room) ? most : Math.max(0, room / reach);
        }
        double low = 0;
        double high = most;
        for (int round = 0; round <= BISECTIONS && low < high; round++) {
            double t = round == 0 ? most : 0.5 * (low + high);
            shrinkInto(b, t, scratch);
            if (g.isInConjugateDomain(b, scratch)) {
                low = t;
            } else {
                high = t;
            }
        }
        // The atom's domain test allows for rounding, so low may lie just outside the domain.
        return low == most ? most : low * (1 - ROUNDING);
    }

    /** Whether block b of v is in the domain but for rounding. If so, it is moved there in {@link #feasible}. */
    private boolean missesByRounding(Evidence evidence, int b, boolean shrinkable) {
        System.arraycopy(feasible, blocks.first(b), scratch, blocks.first(b), blocks.size(b));
        g.projectOnConjugateDomain(b, scratch);
        double miss = 0;
        double size = 0;
        double priced = 0;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double distance = Math.abs(scratch[j] - feasible[j]);
            miss += distance;
            size += Math.max(termSize(evidence, j), evidence.cancelled().length == 0 ? 0 : evidence.cancelled()[j]);
            priced += distance * Math.abs(evidence.x()[j]);
        }
        boolean excused = (miss > 0 || !shrinkable) && miss <= ROUNDING * size && g.isInConjugateDomain(b, scratch);
        if (excused) {
            System.arraycopy(scratch, blocks.first(b), feasible, blocks.first(b), blocks.size(b));
            rounding += priced;
        }
        return excused;
    }

    /** The dual infeasibility of vⱼ relative to the size of its terms, or 0 if it is rounding error. */
    double relativeMiss(Evidence evidence, int j, double distance, double nearest, double largestDual) {
        double size = termSize(evidence, j) + Math.abs(nearest);
        if (distance <= ROUNDING * size) {
            return 0;
        }
        double entry = 0;
        for (SmoothEvidence term : evidence.smooth()) {
            entry = Math.max(entry, term.largestEntry(j));
        }
        for (NonsmoothTerm term : h) {
            entry = Math.max(entry, term.column(j).maxAbs());
        }
        // A column whose terms all tend to 0 needs a floor; this one is never above 1 and shrinks with the data.
        return distance / Math.max(size, Math.min(1, entry * Math.min(1, largestDual)));
    }

    /** A dual infeasibility relative to a size, or 0 if it is rounding error at that size. */
    static double beyondRounding(double distance, double size) {
        return distance <= ROUNDING * size ? 0 : distance / size;
    }

    /** Whether block b is on or outside a boundary of the domain of G* where shrinkage cannot make it feasible. */
    boolean needsProjection(Evidence evidence, int b) {
        Piecewise atom = g.scalar(b);
        if (atom != null) {
            double lower = g.weight(b) * atom.dualLower();
            double upper = g.weight(b) * atom.dualUpper();
            double centre = anchor[blocks.first(b)];
            boolean hasEdge = Double.isFinite(lower) || Double.isFinite(upper);
            if (!hasEdge || (canShrink() && lower < centre && centre < upper)) {
                return false;
            }
        } else if (canShrink()) {
            System.arraycopy(evidence.v(), blocks.first(b), feasible, blocks.first(b), blocks.size(b));
            return share(evidence.x(), b, 1) == 0;
        }
        return !(g.margin(b, evidence.x(), evidence.v()) > 0);
    }

    private double termSize(Evidence evidence, int j) {
        double size = 0;
        for (SmoothEvidence term : evidence.smooth()) {
            size += term.termSize(j);
        }
        for (int p = 0; p < h.length; p++) {
            size += h[p].column(j).absoluteDot(evidence.y()[p]);
        }
        return size;
    }

    static double largestDual(Evidence evidence) {
        double largest = 0;
        for (SmoothEvidence term : evidence.smooth()) {
            largest = Math.max(largest, term.largestDual());
        }
        for (double[] y : evidence.y()) {
            largest = Math.max(largest, Dense.maxAbs(y));
        }
        return largest;
    }
}
