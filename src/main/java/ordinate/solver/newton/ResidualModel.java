package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The model by the paper's residual updates: a slope or a move costs what its column's nonzeros cost.
 *
 * <p>A free variable with a full column, such as an intercept, is the pivot. It is minimised out: every move carries
 * the pivot's best answer with it, as one number that stays outside the residual. That centres the other columns under
 * the current weights, and sparse columns stay sparse.
 */
final class ResidualModel implements QuadraticModel {
    /** What is left of a column's stiffness when it is parallel to the pivot's. */
    private static final double LEAST_REMAINDER = 1e-9;

    private final Iterate iterate;
    private final SmoothTerm[] terms;
    private final Hessian hessian;
    private final Curvature[] curvatures;
    private final double[][] residuals;
    private final double[][] blockSums;
    private final double[][] pivotImages;
    private final int[] measuredAt;
    private final double[] diagonals;
    private final double[] couplings;
    private final double[] stiffnesses;
    private final float[] costs;
    private double[] dampings = {};
    private double[] dampingPulls = {};
    private boolean damped;

    private final int pivot;
    private int pivotMeasuredAt;
    private double pivotCompliance;
    private double pivotMove;
    private double pivotGain;

    ResidualModel(Iterate iterate, Hessian hessian) {
        this.iterate = iterate;
        this.hessian = hessian;
        terms = iterate.terms;
        pivot = findPivot(iterate);
        curvatures = new Curvature[terms.length];
        residuals =
                Arrays.stream(terms).map(part -> new double[part.image.length]).toArray(double[][]::new);
        pivotImages = pivot < 0
                ? new double[0][]
                : Arrays.stream(residuals).map(double[]::clone).toArray(double[][]::new);
        blockSums = new double[terms.length][];
        Arrays.setAll(blockSums, p -> new double[hessian.of(p).gains.length]);
        int variables = iterate.x.length;
        measuredAt = new int[variables];
        diagonals = new double[variables];
        couplings = new double[variables];
        stiffnesses = new double[variables];
        costs = new float[variables];
    }

    private static int findPivot(Iterate iterate) {
        for (int b = iterate.blocks.count() - 1; b >= 0 && iterate.terms.length > 0; b--) {
            Piecewise atom = iterate.g.scalar(b);
            if (atom != null && atom.isSmooth() && atom.curvature() == 0 && atom.slopeAbove(0) == 0) {
                int j = iterate.blocks.first(b);
                if (iterate.terms[0].peek(j).count() == iterate.terms[0].image.length) {
                    return j;
                }
            }
        }
        return -1;
    }

    /** Sets the model up at the current point. */
    void begin(IntList variables) {
        for (int p = 0; p < terms.length; p++) {
            curvatures[p] = hessian.of(p);
            Dense.copy(terms[p].dual, residuals[p]);
            Arrays.fill(blockSums[p], 0);
        }
        damped = hessian.damping() > 0;
        if (damped && dampings.length == 0) {
            dampings = new double[diagonals.length];
            dampingPulls = new double[diagonals.length];
        }
        beginPivot();
        for (int k = 0; k < variables.size(); k++) {
            prepare(variables.get(k));
        }
    }

    private void beginPivot() {
        pivotMove = 0;
        pivotGain = 0;
        if (pivot < 0) {
            return;
        }
        for (int p = 0; pivotMeasuredAt != hessian.version() && p < terms.length; p++) {
            curvatures[p].times(terms[p].column(pivot), pivotImages[p]);
        }
        pivotMeasuredAt = hessian.version();
        pivotCompliance = 0;
        prepare(pivot);
        if (stiffnesses[pivot] > 0) {
            double slope = slope(pivot);
            pivotCompliance = 1 / stiffnesses[pivot];
            pivotMove = -slope * pivotCompliance;
            pivotGain = -0.5 * slope * pivotMove;
        }
    }

    private void prepare(int j) {
        if (measuredAt[j] != hessian.version()) {
            measuredAt[j] = hessian.version();
            diagonals[j] = 0;
            couplings[j] = 0;
            costs[j] = 20;
            for (int p = 0; p < terms.length; p++) {
                costs[j] += (float) (2 * terms[p].column(j).cost());
                diagonals[j] += terms[p].stiffness(j, curvatures[p]);
                couplings[j] += pivot < 0 ? 0 : terms[p].probe(j).dot(pivotImages[p]);
            }
        }
        stiffnesses[j] =
                Math.max(LEAST_REMAINDER * diagonals[j], diagonals[j] - couplings[j] * pivotCompliance * couplings[j]);
        if (damped) {
            dampings[j] = hessian.dampingOf(j);
            dampingPulls[j] = 0;
            stiffnesses[j] += dampings[j];
        }
    }

    /** The variable that is minimised out and must not be moved, or −1. */
    int pivot() {
        return pivotCompliance > 0 ? pivot : -1;
    }

    /** Applies the pivot's move to the trial point, and returns what its first step gained. */
    double finish(double[] stepper) {
        if (pivot() >= 0) {
            stepper[pivot] = iterate.x[pivot] + pivotMove;
        }
        return pivotGain;
    }

    @Override
    public double slope(int j) {
        double slope = couplings[j] * pivotMove;
        for (int p = 0; p < terms.length; p++) {
            Column probe = terms[p].probe(j);
            slope += probe.dot(residuals[p]);
            if (curvatures[p].isCoupled()) {
                slope += curvatures[p].coupling(probe, blockSums[p]);
            }
        }
        return damped ? slope + dampingPulls[j] : slope;
    }

    @Override
    public double stiffness(int j) {
        return stiffnesses[j];
    }

    @Override
    public void move(int j, double delta) {
        for (int p = 0; p < terms.length; p++) {
            Column column = terms[p].column(j);
            curvatures[p].addDiagonal(column, delta, residuals[p]);
            if (curvatures[p].isCoupled()) {
                curvatures[p].addCoupling(column, delta, blockSums[p]);
            }
        }
        pivotMove -= couplings[j] * pivotCompliance * delta;
        if (damped) {
            dampingPulls[j] += dampings[j] * delta;
        }
    }

    @Override
    public double cost(int j) {
        return costs[j];
    }
}
