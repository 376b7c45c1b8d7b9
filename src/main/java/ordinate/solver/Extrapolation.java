package ordinate.solver;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;

/** The warm start of a path: the line through the last two solutions, kept only if the objective is lower on it. */
final class Extrapolation {
    /** The longest reach, in units of the last step. */
    private static final double FURTHEST = 2;

    private final Iterate objective;
    private final SmoothTerm[] parts;
    private final Blocks blocks;
    private final double[] previous;
    private final double[] proposal;
    private final double[][] previousImages;
    private final IntList support = new IntList();
    private final IntList involved = new IntList();
    private double previousFactor = Double.NaN;

    Extrapolation(Iterate objective) {
        this.objective = objective;
        parts = objective.parts;
        blocks = objective.blocks;
        previous = new double[objective.x.length];
        proposal = new double[previous.length];
        previousImages =
                Arrays.stream(parts).map(part -> new double[part.image.length]).toArray(double[][]::new);
    }

    void forget() {
        previousFactor = Double.NaN;
    }

    /**
     * Moves the solution for {@code last} toward that for {@code next}. Blocks at a kink stay there.
     *
     * @param seen the blocks outside which x is 0
     */
    void apply(double last, double next, IntList seen) {
        double reach = (next - last) / (last - previousFactor);
        boolean follows = reach > 0 && reach <= FURTHEST;
        previousFactor = last;
        findInvolved(seen);
        for (int p = 0; p < parts.length; p++) {
            double[] image = parts[p].image;
            double[] old = previousImages[p];
            double share = follows ? reach : 0;
            for (int i = 0; i < image.length; i++) {
                double current = image[i];
                image[i] = follows ? current + share * (current - old[i]) : current;
                old[i] = current;
            }
        }
        double penaltyChange = 0;
        for (int k = 0; k < involved.size(); k++) {
            int b = involved.get(k);
            penaltyChange += follows ? follow(b, reach) : 0;
            System.arraycopy(objective.x, blocks.first(b), previous, blocks.first(b), blocks.size(b));
        }
        if (follows) {
            double before = objective.smoothValue();
            moveTo(proposal);
            if (!(objective.smoothValue() + penaltyChange <= before)) {
                for (int p = 0; p < parts.length; p++) {
                    Dense.copy(previousImages[p], parts[p].image);
                }
                moveTo(previous);
            }
        }
    }

    /** The blocks that are nonzero in either solution. */
    private void findInvolved(IntList seen) {
        involved.clear();
        for (int k = 0; k < support.size(); k++) {
            if (isZero(support.get(k))) {
                involved.add(support.get(k));
            }
        }
        support.clear();
        for (int k = 0; k < seen.size(); k++) {
            if (!isZero(seen.get(k))) {
                support.add(seen.get(k));
                involved.add(seen.get(k));
            }
        }
    }

    private boolean isZero(int b) {
        return Dense.isZero(objective.x, blocks.first(b), blocks.end(b));
    }

    /** Sets the proposal of one block, corrects the images where it leaves the line, and returns the change of G. */
    private double follow(int b, double reach) {
        double[] x = objective.x;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            proposal[j] = x[j] + reach * (x[j] - previous[j]);
        }
        objective.g.keepOnFace(b, x, proposal);
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double deviation = proposal[j] - (x[j] + reach * (x[j] - previous[j]));
            for (int p = 0; deviation != 0 && p < parts.length; p++) {
                parts[p].column(j).addTo(parts[p].image, deviation);
            }
        }
        return objective.g.change(b, x, proposal);
    }

    private void moveTo(double[] point) {
        for (int k = 0; k < involved.size(); k++) {
            int b = involved.get(k);
            System.arraycopy(point, blocks.first(b), objective.x, blocks.first(b), blocks.size(b));
        }
        objective.evaluate();
    }
}
