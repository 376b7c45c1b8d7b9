package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/** The warm start of a path: the line through the last two solutions, kept only if the objective is lower on it. */
final class Extrapolation {
    /** The longest extrapolation, as a multiple of the last change of the penalty factor. */
    private static final double FURTHEST = 2;

    private final Iterate iterate;
    private final SmoothTerm[] terms;
    private final Blocks blocks;
    private final double[] previous;
    private final double[] proposal;
    private final double[][] previousImages;

    private final IntList support = new IntList();
    private final IntList involved = new IntList();
    private double previousFactor = Double.NaN;

    Extrapolation(Iterate iterate) {
        this.iterate = iterate;
        terms = iterate.terms;
        blocks = iterate.blocks;
        previous = new double[iterate.x.length];
        proposal = new double[previous.length];
        previousImages =
                Arrays.stream(terms).map(term -> new double[term.image.length]).toArray(double[][]::new);
    }

    void forget() {
        previousFactor = Double.NaN;
    }

    /**
     * Moves the solution for {@code last} toward that for {@code next}. Blocks at a kink stay there.
     *
     * @param scanned the blocks outside which x is 0
     */
    void apply(double last, double next, IntList scanned) {
        double reach = (next - last) / (last - previousFactor);
        boolean follows = reach > 0 && reach <= FURTHEST;
        previousFactor = last;
        findInvolved(scanned);
        for (int p = 0; p < terms.length; p++) {
            if (follows) {
                terms[p].extrapolateImage(previousImages[p], reach);
            } else {
                Dense.copy(terms[p].image, previousImages[p]);
            }
        }
        double penaltyChange = 0;
        for (int k = 0; k < involved.size(); k++) {
            int b = involved.get(k);
            penaltyChange += follows ? follow(b, reach) : 0;
            System.arraycopy(iterate.x, blocks.first(b), previous, blocks.first(b), blocks.size(b));
        }
        if (follows) {
            double before = iterate.smoothValue();
            moveTo(proposal);
            if (!(iterate.smoothValue() + penaltyChange <= before)) {
                for (int p = 0; p < terms.length; p++) {
                    terms[p].setImage(previousImages[p], 0, previousImages[p]);
                }
                moveTo(previous);
            }
        }
    }

    /** The blocks that are nonzero in either solution. */
    private void findInvolved(IntList scanned) {
        involved.clear();
        for (int k = 0; k < support.size(); k++) {
            if (isZero(support.get(k))) {
                involved.add(support.get(k));
            }
        }
        support.clear();
        for (int k = 0; k < scanned.size(); k++) {
            if (!isZero(scanned.get(k))) {
                support.add(scanned.get(k));
                involved.add(scanned.get(k));
            }
        }
    }

    private boolean isZero(int b) {
        return Dense.isZero(iterate.x, blocks.first(b), blocks.end(b));
    }

    /** Sets the proposal of one block, corrects the images where it leaves the line, and returns the change of G. */
    private double follow(int b, double reach) {
        double[] x = iterate.x;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            proposal[j] = x[j] + reach * (x[j] - previous[j]);
        }
        iterate.g.keepOnFace(b, x, proposal);
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double deviation = proposal[j] - (x[j] + reach * (x[j] - previous[j]));
            if (deviation != 0) {
                for (int p = 0; p < terms.length; p++) {
                    terms[p].moveImage(j, deviation);
                }
            }
        }
        return iterate.g.change(b, x, proposal);
    }

    private void moveTo(double[] point) {
        for (int k = 0; k < involved.size(); k++) {
            iterate.setBlock(involved.get(k), point);
        }
        iterate.evaluate();
    }
}
