package ordinate.solver.newton;

import ordinate.atom.Piecewise;
import ordinate.linalg.Dense;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.state.GradientScan;
import ordinate.solver.state.Iterate;

/** The blocks that the next Newton step may move: those at no kink of G, and those at a kink with the smallest KKT margins. */
public final class WorkingSet {
    /** The set at most doubles in one choice, but may always grow by this many blocks. */
    private static final int LEAST_ENTERING = 64;

    /** A block at a bound or another kink stays in play while its margin is below this share of G's slope there. */
    private static final double BOUND_SLACK = 0.25;

    final IntList chosen = new IntList();
    final IntList variables = new IntList();

    private int newViolators;

    private boolean isTruncated;

    private int entered;

    private final Iterate iterate;
    private final Blocks blocks;
    private final GradientScan scan;
    private final boolean screening;
    private final int[] chosenIn;
    private final IntList entrants = new IntList();
    private final DoubleList distances = new DoubleList();
    private int round = 1;

    public WorkingSet(Iterate iterate, GradientScan scan, boolean screening) {
        this.iterate = iterate;
        this.scan = scan;
        this.screening = screening;
        blocks = iterate.blocks;
        chosenIn = new int[blocks.count()];
    }

    /**
     * Chooses from the last scan.
     *
     * @param slack a block at 0 may enter if its margin is below this share of its kink's width
     */
    public void choose(double slack) {
        chosen.clear();
        entrants.clear();
        distances.clear();
        newViolators = 0;
        for (int k = 0; k < scan.scanned.size(); k++) {
            consider(scan.scanned.get(k), slack);
        }
        admitNearest(Math.max(LEAST_ENTERING, chosen.size()));
        chosen.sort();
        variables.clear();
        entered = 0;
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            entered += chosenIn[b] == round ? 0 : blocks.size(b);
            chosenIn[b] = round + 1;
            scan.include(b);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                variables.add(j);
            }
        }
        round++;
    }

    private void consider(int b, double slack) {
        double[] x = iterate.x;
        double margin = iterate.g.margin(b, x, scan.v);
        boolean atKink = margin > Double.NEGATIVE_INFINITY;
        newViolators += atKink && margin < 0 && chosenIn[b] != round ? 1 : 0;
        if (!screening || !atKink) {
            chosen.add(b);
        } else if (scan.width(b) > 0 && x[blocks.first(b)] == 0) {
            if (margin < slack * scan.width(b)) {
                entrants.add(b);
                distances.add(margin / (scan.norm(b) > 0 ? scan.norm(b) : scan.width(b)));
            }
        } else if (margin <= BOUND_SLACK * slopeAtKink(b)) {
            chosen.add(b);
        }
    }

    private double slopeAtKink(int b) {
        Piecewise atom = iterate.g.scalar(b);
        double at = iterate.x[blocks.first(b)];
        double slope = atom == null ? 0 : Math.min(Math.abs(atom.slopeBelow(at)), Math.abs(atom.slopeAbove(at)));
        return Double.isFinite(slope) ? iterate.g.weight(b) * slope : 0;
    }

    private void admitNearest(int most) {
        double cut = entrants.size() > most ? Dense.kthSmallest(distances.toArray(), most) : Double.POSITIVE_INFINITY;
        isTruncated = cut < 0;
        for (int k = 0; k < entrants.size(); k++) {
            if (distances.get(k) <= cut) {
                chosen.add(entrants.get(k));
            }
        }
    }

    /** The number of variables that the last choice added; 0 from the second call on. */
    int takeEntered() {
        int count = entered;
        entered = 0;
        return count;
    }

    /** The blocks that violate their KKT conditions and were not in the last choice. */
    public int newViolators() {
        return newViolators;
    }

    /** Whether the limit on the set's growth left out blocks that violate their KKT conditions. */
    public boolean isTruncated() {
        return isTruncated;
    }

    /** The number of blocks. */
    public int size() {
        return chosen.size();
    }
}
