package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.solver.state.Iterate;

/** The mean of the primal-dual points since the last restart. The iterates oscillate around the solution, so their mean is often closer. */
final class ErgodicAverage {
    private final Iterate iterate;
    private final double[] sumX;
    private final double[] sumY;
    private final double[] currentX;
    private final double[] currentY;
    private long count;

    ErgodicAverage(Iterate iterate) {
        this.iterate = iterate;
        sumX = new double[iterate.x.length];
        sumY = new double[iterate.multipliers()];
        currentX = new double[sumX.length];
        currentY = new double[sumY.length];
    }

    void clear() {
        Arrays.fill(sumX, 0);
        Arrays.fill(sumY, 0);
        count = 0;
    }

    /** Adds the iterate's x and multipliers. */
    void add() {
        iterate.copyMultipliers(currentY);
        Dense.axpy(1, iterate.x, sumX);
        Dense.axpy(1, currentY, sumY);
        count++;
    }

    boolean isEmpty() {
        return count == 0;
    }

    /** Moves the iterate to the mean, and evaluates it there. Returns false if there is none. */
    boolean visit() {
        if (isEmpty()) {
            return false;
        }
        Dense.copy(iterate.x, currentX);
        iterate.copyMultipliers(currentY);
        iterate.moveTo(mean(sumX), mean(sumY));
        iterate.refresh(iterate.allBlocks);
        return true;
    }

    /** Undoes {@link #visit}. Returns whether that had moved the iterate. */
    boolean leave() {
        if (isEmpty()) {
            return false;
        }
        iterate.moveTo(currentX, currentY);
        iterate.refresh(iterate.allBlocks);
        return true;
    }

    private double[] mean(double[] sum) {
        double[] mean = new double[sum.length];
        Dense.axpy(1.0 / count, sum, mean);
        return mean;
    }
}
