package ordinate.solver;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;

/**
 * Makes the candidates feasible, so that v lies in the domain of G*.
 *
 * <p>Where that domain has room around the anchor's v, as for a norm, the candidates shrink toward the anchor. Where it
 * has none, as for an intercept, whose v must be 0, the block is stuck, and only a {@link DualProjection} can help.
 */
final class DualPoint {
    /** A miss this small, relative to the terms of the sum, is rounding. */
    private static final double ROUNDING = 1e-13;

    private static final int PROJECTIONS = 3;
    private static final int BISECTIONS = 52;

    /** v of the shrunk candidates, on the blocks that the scan has seen. */
    final double[] feasible;

    private final Iterate objective;
    private final ProxSum g;
    private final Blocks blocks;
    private final GradientScan scan;
    private final DualProjection projection;
    private final double[] anchor;
    private final double[] scratch;
    private final IntList stuck = new IntList();
    private final boolean anchorIsZero;
    private final double[][] unprojected;
    private double anchorCheckedAt = Double.NaN;
    private boolean anchorFeasible;
    private boolean projected;
    private double rounding;
    private double shrinkage = 1;

    DualPoint(Iterate objective, GradientScan scan, Budget budget) {
        this.objective = objective;
        this.scan = scan;
        g = objective.g;
        blocks = objective.blocks;
        projection = new DualProjection(objective, budget);
        feasible = new double[objective.x.length];
        scratch = new double[feasible.length];
        anchor = new double[feasible.length];
        unprojected = new double[objective.parts.length][0];
        for (SmoothTerm part : objective.parts) {
            double[] own = part.anchor();
            if (own != null) {
                Dense.axpy(-1, part.probe.transposeTimes(own), anchor);
            }
        }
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

    /** The number of blocks that the last {@link #shrink} could not help. */
    int stuck() {
        return stuck.size();
    }

    /** What the misses that were taken for rounding can add to the gap. */
    double rounding() {
        return rounding;
    }

    /** The share t of the candidates that is kept; NaN if no share is feasible. */
    double shrinkage() {
        return shrinkage;
    }

    /** Sets {@link #feasible} and {@link #shrinkage}. */
    void shrink() {
        boolean canShrink = canShrink();
        IntList seen = scan.seen;
        stuck.clear();
        rounding = 0;
        double t = 1;
        for (int k = 0; k < seen.size(); k++) {
            int b = seen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                feasible[j] = scan.v[j];
            }
            double share = canShrink ? share(b, t) : g.isInConjugateDomain(b, feasible) ? 1 : 0;
            if (share > 0) {
                t = share;
            } else if (!missesByRounding(b)) {
                stuck.add(b);
            }
        }
        shrinkage = stuck.size() == 0 ? t : canShrink ? 0 : Double.NaN;
        for (int k = 0; shrinkage < 1 && k < seen.size(); k++) {
            shrinkInto(seen.get(k), shrinkage, feasible);
        }
    }

    private void shrinkInto(int b, double t, double[] out) {
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            out[j] = anchor[j] + t * (feasible[j] - anchor[j]);
        }
    }

    /** The largest share up to {@code most} at which block b is feasible. */
    private double share(int b, double most) {
        Piecewise atom = g.scalar(b);
        if (atom != null) {
            int j = blocks.first(b);
            double reach = feasible[j] - anchor[j];
            double room = g.weight(b) * atom.dualLimit(objective.x[j], reach > 0) - anchor[j];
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
        // Stay clear of the edge, which the atom's own allowance for rounding has already passed.
        return low == most ? most : low * (1 - ROUNDING);
    }

    /** Moves block b of {@link #feasible} into the domain, and says whether it was there but for rounding. */
    private boolean missesByRounding(int b) {
        g.projectOnConjugateDomain(b, feasible);
        double miss = 0;
        double size = 0;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double distance = Math.abs(feasible[j] - scan.v[j]);
            miss += distance;
            size += Math.max(termSize(j), projection.sizeBefore(j));
            rounding += distance * Math.abs(objective.x[j]);
        }
        return miss <= ROUNDING * size && g.isInConjugateDomain(b, feasible);
    }

    private double termSize(int j) {
        double size = 0;
        for (SmoothTerm part : objective.parts) {
            size += part.termSize(j);
        }
        return size;
    }

    double largestEntry() {
        return Arrays.stream(objective.parts)
                .mapToDouble(part -> Dense.maxAbs(part.candidate))
                .max()
                .orElse(0);
    }

    /** A miss of v in column j relative to that column's terms, or 0 if it is rounding. */
    double relativeExcess(int j, double distance, double nearest, double largestDual) {
        double size = termSize(j) + Math.abs(nearest);
        if (distance <= ROUNDING * size) {
            return 0;
        }
        double entry = 0;
        for (SmoothTerm part : objective.parts) {
            entry = Math.max(entry, part.peek(j).maxAbs());
        }
        // A column whose terms all tend to 0 needs a floor; this one is never above 1 and shrinks with the data.
        return distance / Math.max(size, Math.min(1, entry * Math.min(1, largestDual)));
    }

    /** Projects the candidates until no block is stuck, and says whether that worked. */
    boolean project() {
        for (int p = 0; p < unprojected.length; p++) {
            unprojected[p] = objective.parts[p].candidate.clone();
        }
        projected = true;
        projection.begin();
        for (int round = 0; round < PROJECTIONS && stuck.size() > 0; round++) {
            for (int k = 0; k < scan.seen.size(); k++) {
                int b = scan.seen.get(k);
                if (isTight(b)) {
                    hold(b);
                }
            }
            projection.apply();
            scan.update();
            shrink();
        }
        projection.end();
        return stuck.size() == 0;
    }

    private void hold(int b) {
        System.arraycopy(scan.v, blocks.first(b), scratch, blocks.first(b), blocks.size(b));
        g.projectOnConjugateDomain(b, scratch);
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            projection.hold(j, scan.v[j] - scratch[j], termSize(j));
        }
    }

    /** Whether block b is at or past an edge of the domain that shrinking cannot bring it back from. */
    private boolean isTight(int b) {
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
            System.arraycopy(scan.v, blocks.first(b), feasible, blocks.first(b), blocks.size(b));
            return share(b, 1) == 0;
        }
        return !(g.margin(b, objective.x, scan.v) > 0);
    }

    /** To be called when there are new candidates. */
    void forgetProjection() {
        projected = false;
    }

    /** Brings back the candidates and their scan, if they have been projected. */
    void undoProjection() {
        if (!projected) {
            return;
        }
        projected = false;
        for (int p = 0; p < unprojected.length; p++) {
            objective.parts[p].resetCandidate();
            Dense.copy(unprojected[p], objective.parts[p].candidate);
        }
        scan.update();
    }
}
