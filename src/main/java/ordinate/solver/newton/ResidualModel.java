package ordinate.solver.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.Piecewise;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.OneHotFields;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The model by the paper's residual updates: a slope or a move costs what its column's nonzeros cost.
 *
 * <p>A free variable with a full column is taken for an intercept and minimised out: every move implies the intercept's best
 * response, one number that stays outside the residual. That centres the other columns under the current weights, and sparse
 * columns stay sparse.
 */
final class ResidualModel implements QuadraticModel {
    /** The floor on a column's centred curvature, relative to its uncentred one, for columns parallel to the intercept's. */
    private static final double LEAST_REMAINDER = 1e-9;

    /** The residual of the first term, by its fields. */
    final FieldResidual fields;

    private final Iterate iterate;
    private final SmoothTerm[] terms;
    private final Hessian hessian;
    private final Curvature[] curvatures;
    private final double[][] residuals;
    private final double[][] blockSums;
    private final double[][] interceptImages;
    private final int[] measuredAt;
    private final double[] diagonals;
    private final double[] couplings;
    private final double[] centredDiagonals;
    private final float[] costs;
    private double[] dampings = {};
    private double[] dampingSlopes = {};
    private boolean damped;

    private final int intercept;

    /** The entry of the intercept's column if that is constant and there is one term with fields; otherwise 0. */
    private final double interceptEntry;

    private int interceptMeasuredAt;
    private double inverseInterceptCurvature;
    private double interceptMove;
    private double interceptGain;

    ResidualModel(Iterate iterate, Hessian hessian) {
        this.iterate = iterate;
        this.hessian = hessian;
        terms = iterate.terms;
        intercept = findIntercept(iterate);
        curvatures = new Curvature[terms.length];
        residuals =
                Arrays.stream(terms).map(term -> new double[term.image.length]).toArray(double[][]::new);
        interceptImages = intercept < 0
                ? new double[0][]
                : Arrays.stream(residuals).map(double[]::clone).toArray(double[][]::new);
        blockSums = new double[terms.length][];
        Arrays.setAll(blockSums, p -> new double[hessian.of(p).gains.length]);
        fields = terms.length == 0
                ? new FieldResidual(OneHotFields.NONE, new double[0])
                : new FieldResidual(terms[0].fields, residuals[0]);
        interceptEntry = intercept >= 0 && terms.length == 1 && terms[0].fields.count() > 0
                ? constantEntry(terms[0].column(intercept))
                : 0;
        int variables = iterate.x.length;
        measuredAt = new int[variables];
        diagonals = new double[variables];
        couplings = new double[variables];
        centredDiagonals = new double[variables];
        costs = new float[variables];
    }

    private static int findIntercept(Iterate iterate) {
        if (iterate.terms.length == 0) {
            return -1;
        }
        for (int b = iterate.blocks.count() - 1; b >= 0; b--) {
            Piecewise atom = iterate.g.scalar(b);
            if (atom != null && atom.isSmooth() && atom.curvature() == 0 && atom.slopeAbove(0) == 0) {
                int j = iterate.blocks.first(b);
                if (iterate.terms[0].peekColumn(j).count() == iterate.terms[0].image.length) {
                    return j;
                }
            }
        }
        return -1;
    }

    private static double constantEntry(Column column) {
        return IntStream.range(1, column.count()).allMatch(k -> column.value(k) == column.value(0))
                ? column.value(0)
                : 0;
    }

    /** Sets the model up at the current point. */
    void begin(WorkingSet set) {
        for (int p = 0; p < terms.length; p++) {
            curvatures[p] = hessian.of(p);
            Dense.copy(terms[p].dual, residuals[p]);
            Arrays.fill(blockSums[p], 0);
        }
        damped = hessian.damping() > 0;
        if (damped && dampings.length == 0) {
            dampings = new double[diagonals.length];
            dampingSlopes = new double[diagonals.length];
        }
        if (terms.length > 0) {
            fields.begin(curvatures[0].diagonal, hessian.version());
        }
        expect(set.chosen);
        beginIntercept();
        for (int k = 0; k < set.variables.size(); k++) {
            prepare(set.variables.get(k));
        }
    }

    private void beginIntercept() {
        interceptMove = 0;
        interceptGain = 0;
        if (intercept < 0) {
            return;
        }
        if (interceptMeasuredAt != hessian.version()) {
            for (int p = 0; p < terms.length; p++) {
                curvatures[p].times(terms[p].column(intercept), interceptImages[p]);
            }
        }
        interceptMeasuredAt = hessian.version();
        inverseInterceptCurvature = 0;
        prepare(intercept);
        if (centredDiagonals[intercept] > 0) {
            double slope = slope(intercept);
            inverseInterceptCurvature = 1 / centredDiagonals[intercept];
            interceptMove = -slope * inverseInterceptCurvature;
            interceptGain = -0.5 * slope * interceptMove;
        }
    }

    private void prepare(int j) {
        if (measuredAt[j] != hessian.version()) {
            measuredAt[j] = hessian.version();
            diagonals[j] = 0;
            couplings[j] = 0;
            costs[j] = ColumnCosts.STEP_COST;
            for (int p = 0; p < terms.length; p++) {
                costs[j] += (float) (2 * terms[p].column(j).cost());
                if (interceptEntry != 0 && fields.isExpected(j)) {
                    diagonals[j] += fields.field(j).weightedSquares(j, fields.levelWeights(j));
                    couplings[j] += interceptEntry * fields.field(j).dot(j, fields.levelWeights(j));
                    continue;
                }
                diagonals[j] += terms[p].hessianDiagonal(j, curvatures[p]);
                couplings[j] += intercept < 0 ? 0 : terms[p].gradientColumn(j).dot(interceptImages[p]);
            }
        }
        centredDiagonals[j] = Math.max(
                LEAST_REMAINDER * diagonals[j], diagonals[j] - couplings[j] * inverseInterceptCurvature * couplings[j]);
        if (damped) {
            dampings[j] = hessian.dampingOf(j);
            dampingSlopes[j] = 0;
            centredDiagonals[j] += dampings[j];
        }
    }

    /** The variable that is minimised out and must not be moved, or −1. */
    int intercept() {
        return inverseInterceptCurvature > 0 ? intercept : -1;
    }

    /** Writes the intercept's value to the trial point, and returns what its first step gained. */
    double finish(CoordinateStepper stepper) {
        if (intercept() >= 0) {
            stepper.set(intercept, iterate.x[intercept] + interceptMove);
        }
        return interceptGain;
    }

    /** Whether variable j is a level of a field on which a {@link FieldStep} is possible, and worth its pass. */
    boolean takesFieldStep(int j) {
        return interceptEntry != 0 && intercept() >= 0 && fields.isExpected(j);
    }

    /** The curvature along a shift of every score. */
    double totalWeight() {
        return 1 / (inverseInterceptCurvature * interceptEntry * interceptEntry);
    }

    double damping(int j) {
        return damped ? dampings[j] : 0;
    }

    @Override
    public void expect(IntList order) {
        fields.expect(order, iterate.blocks);
    }

    @Override
    public double slope(int j) {
        boolean open = fields.reach(j);
        double slope = couplings[j] * interceptMove + (open ? fields.dot(j) : 0);
        for (int p = open ? 1 : 0; p < terms.length; p++) {
            Column column = terms[p].gradientColumn(j);
            slope += column.dot(residuals[p]);
            if (curvatures[p].isCoupled()) {
                slope += curvatures[p].coupling(column, blockSums[p]);
            }
        }
        return damped ? slope + dampingSlopes[j] : slope;
    }

    @Override
    public double hessianDiagonal(int j) {
        return centredDiagonals[j];
    }

    @Override
    public void move(int j, double delta) {
        boolean open = fields.reach(j);
        if (open) {
            fields.move(j, delta);
        }
        for (int p = open ? 1 : 0; p < terms.length; p++) {
            Column column = terms[p].column(j);
            curvatures[p].addDiagonal(column, delta, residuals[p]);
            if (curvatures[p].isCoupled()) {
                curvatures[p].addCoupling(column, delta, blockSums[p]);
            }
        }
        interceptMove -= couplings[j] * inverseInterceptCurvature * delta;
        if (damped) {
            dampingSlopes[j] += dampings[j] * delta;
        }
    }

    @Override
    public double cost(int j) {
        return costs[j];
    }
}
