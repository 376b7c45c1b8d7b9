package ordinate.solver.state;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;

/**
 * Computes v = −Σ probeᵀ · candidate, the vector that G* is evaluated at, for every block that can matter.
 *
 * <p>A block that rests at 0 with v inside ∂G(0) adds nothing to the objective or the gap. Its v moves by at most its
 * columns' norm times the distance that the candidate has travelled, so it sleeps until that could use up its margin.
 * A short column is bounded far better by the largest change of any one row, so both distances are kept.
 * Distances are those of candidate / factor, which keeps the margins valid along a path.
 */
public final class GradientScan {
    /** A block wakes while this share of its kink's width is left, in time for the strong rule to see it. */
    private static final double RESERVE = 0.06;

    public final double[] v;

    /** The blocks whose v is current, in order. x is 0 on all others. */
    public final IntList seen = new IntList();

    private final Iterate iterate;
    private final Blocks blocks;
    private final Budget budget;
    private final boolean sleeps;
    private final double[] origin;
    private final double[] norms;

    /** The root of the most entries in one of the block's columns. */
    private final double[] rootLengths;

    /** A block wakes when both {@link #travelled} and {@link #rowTravelled} have passed its marks. */
    private final double[] wakeAt;

    private final double[] wakeAtRow;
    private final double[][] previous;

    /** The margin of v = 0 at x = 0 for a factor of 1; negative for a block that has no reason to rest at 0. */
    private final double[] widths;

    private double travelled;
    private double rowTravelled;

    public GradientScan(Iterate iterate, Budget budget, boolean maySleep) {
        this.iterate = iterate;
        this.budget = budget;
        blocks = iterate.blocks;
        sleeps = maySleep
                && iterate.envelopes.length == 0
                && Arrays.stream(iterate.terms).allMatch(part -> part.anchor() == null);
        v = new double[iterate.x.length];
        origin = new double[v.length];
        norms = new double[blocks.count()];
        wakeAt = new double[blocks.count()];
        wakeAtRow = new double[blocks.count()];
        rootLengths = new double[blocks.count()];
        widths = new double[blocks.count()];
        previous = Arrays.stream(iterate.terms)
                .map(part -> new double[part.image.length])
                .toArray(double[][]::new);
        measureBlocks();
        seen.assign(iterate.allBlocks);
    }

    private void measureBlocks() {
        ProxSum g = iterate.g;
        for (int b = 0; b < widths.length; b++) {
            g.prox(b, 0, v);
            boolean allowed = Dense.isZero(v, blocks.first(b), blocks.end(b)) && g.value(b, origin) == 0;
            widths[b] = allowed ? g.margin(b, origin, origin) / g.factor() : -1;
        }
        for (SmoothTerm part : iterate.terms) {
            double[] ones = Dense.filled(part.image.length, 1);
            for (int b = 0; !(part instanceof EnvelopeTerm) && b < norms.length; b++) {
                int longest = 0;
                for (int j = blocks.first(b); j < blocks.end(b); j++) {
                    Column column = part.peek(j);
                    norms[b] += column.weightedSquares(ones);
                    longest = Math.max(longest, column.count());
                }
                rootLengths[b] += longest;
            }
        }
        for (int b = 0; b < norms.length; b++) {
            norms[b] = Math.sqrt(norms[b]);
            rootLengths[b] = Math.sqrt(rootLengths[b]);
        }
    }

    /** The norm of the block's columns in Q's probe and in f. */
    public double norm(int b) {
        return norms[b];
    }

    /** The {@link #norm} of each block. */
    public double[] norms() {
        return norms;
    }

    /** The distance from 0 to the edge of ∂G(0), for a block that G draws to 0; otherwise negative. */
    public double width(int b) {
        return widths[b] * iterate.g.factor();
    }

    /** To be called when x has been set from outside. */
    public void wakeAll() {
        Arrays.fill(wakeAt, 0);
        Arrays.fill(wakeAtRow, 0);
        seen.assign(iterate.allBlocks);
    }

    public void update() {
        if (sleeps) {
            travel();
            seen.clear();
            for (int b = 0; b < wakeAt.length; b++) {
                if (!(wakeAtRow[b] > rowTravelled || wakeAt[b] > travelled)) {
                    seen.add(b);
                }
            }
        }
        for (int p = 0; p < iterate.terms.length; p++) {
            subtract(iterate.terms[p], p == 0);
        }
        if (iterate.terms.length == 0) {
            Arrays.fill(v, 0);
        }
        for (int k = 0; sleeps && k < seen.size(); k++) {
            putToSleep(seen.get(k));
        }
    }

    private void subtract(SmoothTerm part, boolean first) {
        double cost = 0;
        for (int k = 0; k < seen.size(); k++) {
            int b = seen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                v[j] = first ? 0 : v[j];
                cost += part.dots.add(j, -1, part.candidate, v);
            }
        }
        part.dots.flush(-1, part.candidate, v);
        budget.spend(cost);
    }

    private void travel() {
        double inverse = 1 / iterate.g.factor();
        double squares = 0;
        double largest = 0;
        for (int p = 0; p < previous.length; p++) {
            double[] candidate = iterate.terms[p].candidate;
            double[] last = previous[p];
            Dense.axpy(-inverse, candidate, last);
            squares += Dense.dot(last, last);
            largest = Math.max(largest, Dense.maxAbs(last));
            for (int i = 0; i < last.length; i++) {
                last[i] = inverse * candidate[i];
            }
        }
        travelled += Math.sqrt(squares);
        rowTravelled += largest;
        if (!Double.isFinite(travelled)) {
            travelled = 0;
            rowTravelled = 0;
            wakeAll();
        }
    }

    private void putToSleep(int b) {
        double[] x = iterate.x;
        if (widths[b] >= 0 && Dense.isZero(x, blocks.first(b), blocks.end(b))) {
            double margin = iterate.g.margin(b, x, v) / iterate.g.factor();
            double range = margin == Double.POSITIVE_INFINITY ? margin : (margin - RESERVE * widths[b]) / norms[b];
            wakeAt[b] = travelled + range;
            wakeAtRow[b] = rowTravelled + range / rootLengths[b];
        }
    }

    /** Keeps a block awake because it may move. */
    public void wake(int b) {
        wakeAt[b] = 0;
        wakeAtRow[b] = 0;
    }
}
