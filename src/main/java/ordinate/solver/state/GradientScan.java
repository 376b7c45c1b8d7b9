package ordinate.solver.state;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import org.jspecify.annotations.Nullable;

/**
 * Computes v = −Σ Aᵀ · (dual point), the vector that G* is evaluated at, for every block that can matter.
 *
 * <p>A block at 0 with v inside ∂G(0) adds nothing to the objective or the gap. Its v moves by at most its columns' norm times the drift of
 * the dual point, so it is skipped until that could have used up its KKT margin. For a short column the largest drift of any one row gives a
 * far better bound, so both are kept. Drifts are those of the dual point over the penalty factor, which keeps the margins valid along a path.
 * In a wide matrix of long columns, a {@link ScanBasis} proves most of the remaining blocks inactive without reading their columns.
 */
public final class GradientScan {
    /** The largest reserve. A block is scanned once its KKT margin may be below reserve · {@link #width}, in time for the strong rule. */
    private static final double LARGEST_RESERVE = 0.06;

    /** The reserve is halved while the blocks within it number more than 2 · max(LEAST_RESERVED, nonzero blocks). */
    private static final int LEAST_RESERVED = 64;

    /** The basis grows once its error bound has forced scans of this fraction of all blocks. */
    private static final double GROWTH_SHARE = 0.5;

    public final double[] v;

    /** The blocks whose v is current, in order. x is 0 on all others. */
    public final IntList scanned = new IntList();

    private final Iterate iterate;
    private final Blocks blocks;
    private final Budget budget;
    private final boolean skips;
    private final double[] origin;
    private final double[] norms;

    /** The root of the most entries in one of the block's columns. */
    private final double[] rootLengths;

    /** A block is scanned once {@link #drift} has reached dueAt and {@link #rowDrift} has reached dueAtRow. */
    private final double[] dueAt;

    private final double[] dueAtRow;
    private final double[][] previous;

    /** The margin of v = 0 at x = 0 for a factor of 1; negative for a block that G does not hold at 0. */
    private final double[] widths;

    private final IntList variables;
    private final boolean[] included;
    private final @Nullable ScanBasis basis;

    /** The scans since the basis last grew that have found a block's KKT margin above the reserve. */
    private double needlessScans;

    private double reserve = LARGEST_RESERVE;
    private double drift;
    private double rowDrift;

    public GradientScan(Iterate iterate, Budget budget, boolean maySkip) {
        this.iterate = iterate;
        this.budget = budget;
        blocks = iterate.blocks;
        skips = maySkip
                && iterate.envelopes.length == 0
                && Arrays.stream(iterate.terms).allMatch(term -> term.anchor() == null);
        v = new double[iterate.x.length];
        origin = new double[v.length];
        norms = new double[blocks.count()];
        dueAt = new double[blocks.count()];
        dueAtRow = new double[blocks.count()];
        rootLengths = new double[blocks.count()];
        widths = new double[blocks.count()];
        previous = Arrays.stream(iterate.terms)
                .map(term -> new double[term.image.length])
                .toArray(double[][]::new);
        variables = IntList.range(v.length);
        included = new boolean[blocks.count()];
        double entries = measureBlocks();
        boolean single = skips && iterate.terms.length == 1 && iterate.terms[0] instanceof LossTerm;
        int capacity = single ? ScanBasis.capacity(iterate.rows(), v.length, entries) : 0;
        basis = capacity > 0 ? new ScanBasis(iterate.terms[0], capacity) : null;
        scanned.assign(iterate.allBlocks);
    }

    /** Sets the widths and the norms, and returns the number of entries in the columns. */
    private double measureBlocks() {
        double entries = 0;
        ProxSum g = iterate.g;
        for (int b = 0; b < widths.length; b++) {
            g.prox(b, 0, v);
            boolean allowed = Dense.isZero(v, blocks.first(b), blocks.end(b)) && g.value(b, origin) == 0;
            widths[b] = allowed ? g.margin(b, origin, origin) / g.factor() : -1;
        }
        for (SmoothTerm term : iterate.terms) {
            if (term instanceof EnvelopeTerm) {
                continue;
            }
            double[] ones = Dense.filled(term.image.length, 1);
            for (int b = 0; b < norms.length; b++) {
                int longest = 0;
                for (int j = blocks.first(b); j < blocks.end(b); j++) {
                    Column column = term.peekColumn(j);
                    norms[b] += column.weightedSquares(ones);
                    longest = Math.max(longest, column.count());
                    entries += column.count();
                }
                rootLengths[b] += longest;
            }
        }
        for (int b = 0; b < norms.length; b++) {
            norms[b] = Math.sqrt(norms[b]);
            rootLengths[b] = Math.sqrt(rootLengths[b]);
        }
        return entries;
    }

    /** The norm of the block's columns in f, and 1 for each of its variables if there is a Q. */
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
    public void includeAll() {
        Arrays.fill(dueAt, 0);
        Arrays.fill(dueAtRow, 0);
        scanned.assign(iterate.allBlocks);
    }

    /** Chooses the blocks to scan, and computes their v. */
    public void update() {
        if (skips) {
            measureDrift();
            scanned.clear();
            for (int b = 0; b < dueAt.length; b++) {
                if (!(dueAtRow[b] > rowDrift || dueAt[b] > drift)) {
                    scanned.add(b);
                }
            }
            if (basis != null) {
                dropByEstimate(basis);
            }
        }
        variables.clear();
        for (int k = 0; k < scanned.size(); k++) {
            for (int j = blocks.first(scanned.get(k)); j < blocks.end(scanned.get(k)); j++) {
                variables.add(j);
                v[j] = 0;
            }
        }
        for (SmoothTerm term : iterate.terms) {
            budget.spend(term.addProducts(variables, -1, term.dualPoint, v));
        }
        if (skips) {
            scheduleScanned();
        }
    }

    /** Drops the blocks that the basis proves inactive, and grows the basis once its error has forced too many scans. */
    private void dropByEstimate(ScanBasis known) {
        if (needlessScans + sift(known) >= GROWTH_SHARE * blocks.count() && known.canGrow()) {
            budget.spend(known.grow());
            needlessScans = 0;
            sift(known);
        }
    }

    /** Drops the blocks whose KKT margin exceeds the error bound, and returns the number of others whose estimated margin exceeds the reserve. */
    private int sift(ScanBasis known) {
        double[] estimates = known.estimate();
        int kept = 0;
        int doubtful = 0;
        for (int k = 0; k < scanned.size(); k++) {
            int b = scanned.get(k);
            if (isHeldAtZero(b)) {
                double margin = iterate.g.margin(b, iterate.x, estimates);
                double sure = margin - known.error(blocks.first(b), blocks.end(b), norms[b]);
                if (margin > reserve * width(b)) {
                    if (sure > 0 && !included[b]) {
                        schedule(b, sure);
                        continue;
                    }
                    doubtful++;
                }
            }
            scanned.set(kept++, b);
        }
        scanned.truncate(kept);
        return doubtful;
    }

    /** Schedules each scanned block's next scan. It also adapts the reserve, since correlated columns all have small KKT margins. */
    private void scheduleScanned() {
        int free = 0;
        int near = 0;
        for (int k = 0; k < scanned.size(); k++) {
            int b = scanned.get(k);
            if (isHeldAtZero(b)) {
                double margin = iterate.g.margin(b, iterate.x, v);
                needlessScans += margin > reserve * width(b) && !included[b] ? 1 : 0;
                near += margin > 0 && margin < reserve * width(b) ? 1 : 0;
                schedule(b, margin);
            } else {
                free++;
            }
            included[b] = false;
        }
        double wanted = Math.max(LEAST_RESERVED, free);
        reserve = near > 2 * wanted ? reserve / 2 : near < wanted ? Math.min(LARGEST_RESERVE, 1.25 * reserve) : reserve;
    }

    private boolean isHeldAtZero(int b) {
        return widths[b] >= 0 && Dense.isZero(iterate.x, blocks.first(b), blocks.end(b));
    }

    private void measureDrift() {
        double inverse = 1 / iterate.g.factor();
        double squares = 0;
        double largest = 0;
        for (int p = 0; p < previous.length; p++) {
            double[] dualPoint = iterate.terms[p].dualPoint;
            double[] last = previous[p];
            Dense.axpy(-inverse, dualPoint, last);
            squares += Dense.dot(last, last);
            largest = Math.max(largest, Dense.maxAbs(last));
            for (int i = 0; i < last.length; i++) {
                last[i] = inverse * dualPoint[i];
            }
        }
        // Rounded up, so that the sums stay bounds even when a huge dual point has made later moves smaller than their
        // last digit.
        drift = Math.nextUp(drift + Math.sqrt(squares));
        rowDrift = Math.nextUp(rowDrift + largest);
        if (!Double.isFinite(drift)) {
            drift = 0;
            rowDrift = 0;
            includeAll();
        }
    }

    private void schedule(int b, double margin) {
        double range = margin == Double.POSITIVE_INFINITY
                ? margin
                : (margin / iterate.g.factor() - reserve * widths[b]) / norms[b];
        dueAt[b] = Math.nextDown(drift + range);
        dueAtRow[b] = Math.nextDown(rowDrift + range / rootLengths[b]);
    }

    /** Has the next scan include a block, because it may move. */
    public void include(int b) {
        included[b] = true;
        dueAt[b] = 0;
        dueAtRow[b] = 0;
    }
}
