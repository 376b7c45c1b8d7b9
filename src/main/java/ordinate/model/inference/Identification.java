package ordinate.model.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;

/**
 * Finds the coefficients that are aliased or have no finite optimum. The candidates are the null directions of the information matrix, and the
 * coefficients that another Newton step would still move far. One pass then evaluates the loss along each of these directions.
 */
final class Identification {
    /** A relative change of the loss below this is rounding. */
    private static final double LOSS_ROUNDING = 1e-12;

    /** So is a change below this share of the moved column's squared norm, which matters where the loss is 0. */
    private static final double SCORE_ROUNDING = 1e-18;

    /** A column is involved in a null direction if its entry, scaled by the column's norm, exceeds this share of the singular column's. */
    private static final double INVOLVED = 1e-6;

    /** Toward an infinite optimum every Newton step moves some score by about 1. Near a finite one the steps vanish. */
    private static final double DIVERGENT_STEP = 0.1;

    /** The distance, in Newton steps, at which the loss is evaluated. An exponential tail has vanished there, and a parabola has risen again. */
    private static final double FAR_STEPS = 10;

    /** The share below which one change of the loss counts as small beside another, or beside the mean weight of a row. */
    private static final double SMALL_SHARE = 0.1;

    /** By column. */
    final Map<Integer, Omission> omissions = new TreeMap<>();

    /** The move of the columns' coefficients that puts the aliased ones at 0, and changes no loss. */
    final double[] correction;

    private final Regressors regressors;
    private final Information information;
    private final SweptMatrix matrix;

    Identification(
            Regressors regressors,
            Partitioned<Rows> rows,
            Information information,
            SweptMatrix matrix,
            double[][] inverse) {
        this.regressors = regressors;
        this.information = information;
        this.matrix = matrix;
        correction = new double[regressors.size()];
        List<Integer> singular = new ArrayList<>();
        List<double[]> moves = new ArrayList<>();
        for (int j = 0; j < regressors.size(); j++) {
            if (matrix.isSingular(j) && coefficient(j) == 0) {
                omissions.put(j, j >= regressors.firstHeld ? Omission.REFERENCE : Omission.ALIASED);
            } else if (matrix.isSingular(j)) {
                singular.add(j);
                moves.add(times(-coefficient(j), matrix.nullVector(j)));
                moves.add(times(coefficient(j), matrix.nullVector(j)));
            }
        }
        double[] divergentStep = divergentStep(inverse);
        boolean hasDivergentStep = Dense.maxAbs(divergentStep) > 0;
        if (hasDivergentStep) {
            moves.addAll(List.of(
                    times(FAR_STEPS, divergentStep),
                    times(2 * FAR_STEPS, divergentStep),
                    times(-3 * FAR_STEPS, divergentStep)));
        }
        double[] rises = moves.isEmpty() ? new double[0] : rows.sum(rises(regressors.regression.loss(), moves));
        for (int k = 0; k < singular.size(); k++) {
            classify(singular.get(k), moves.get(2 * k), rises[2 * k], rises[2 * k + 1]);
        }
        int first = 2 * singular.size();
        if (hasDivergentStep && levelsOff(rises[first], rises[first + 1], rises[first + 2])) {
            omit(Omission.DIVERGENT, j -> movesFar(divergentStep, j));
        }
    }

    /** Whether the loss flattens like an exponential tail, given its rises at 1, 2 and −3 times FAR_STEPS along the Newton step. */
    private boolean levelsOff(double far, double farther, double behind) {
        double rounding = LOSS_ROUNDING * information.loss;
        return far <= rounding && farther - far <= rounding - SMALL_SHARE * far && SMALL_SHARE * behind > rounding;
    }

    private double coefficient(int j) {
        return regressors.regression.coefficient(regressors.features[j]);
    }

    private static double[] times(double factor, double[] vector) {
        return Arrays.stream(vector).map(entry -> factor * entry).toArray();
    }

    /** Only a likelihood with an exponential tail can lack a finite optimum. */
    private boolean mayDiverge() {
        Loss loss = regressors.regression.loss();
        return loss.dispersion() != Loss.Dispersion.NONE && !loss.isQuadratic();
    }

    /** The change of column j's coefficient under a move, with the centring undone for the intercept. */
    private double change(double[] move, int j) {
        return regressors.features[j] == Regression.INTERCEPT ? regressors.intercept(move) : move[j];
    }

    private boolean movesFar(double[] step, int j) {
        return Math.abs(change(step, j)) * information.largestEntries[j] > DIVERGENT_STEP;
    }

    /** The Newton step, restricted to the coefficients by which it changes some score by more than DIVERGENT_STEP. */
    private double[] divergentStep(double[][] inverse) {
        double[] step = new double[regressors.size()];
        Arrays.setAll(step, j -> mayDiverge() ? -Dense.dot(inverse[j], information.gradient) : 0);
        double[] divergentStep = new double[step.length];
        Arrays.setAll(divergentStep, j -> movesFar(step, j) ? change(step, j) : 0);
        if (regressors.hasIntercept()) {
            divergentStep[0] += Dense.dot(regressors.shifts, divergentStep);
        }
        return divergentStep;
    }

    /** By how much each move raises the loss. */
    private static Sum<Rows, double[]> rises(Loss loss, List<double[]> moves) {
        return Sum.ofNumbers(moves.size(), (sums, block) -> {
            double base = loss.total(block.response(), block.weights(), block.scores());
            for (int k = 0; k < sums.length; k++) {
                double[] scores = block.columns().times(moves.get(k));
                Dense.axpy(1, block.scores(), scores);
                double moved = loss.total(block.response(), block.weights(), scores);
                sums[k] += Double.isNaN(moved) ? Double.POSITIVE_INFINITY : moved - base;
            }
        });
    }

    /** Classifies a singular column by the rise of the loss along the null direction that takes its coefficient to 0, and along the opposite one. */
    private void classify(int j, double[] move, double toward, double away) {
        double size = Math.abs(move[j]) / matrix.scales[j];
        double rounding = LOSS_ROUNDING * information.loss + SCORE_ROUNDING * size * size;
        if (Math.abs(toward) <= rounding && Math.abs(away) <= rounding) {
            omissions.put(j, Omission.ALIASED);
            Dense.axpy(1, move, correction);
            return;
        }
        // The rows that a diverging coefficient separates have no curvature left, but moving it to 0 raises the loss by
        // about a row's weight or more.
        boolean diverges = mayDiverge()
                && toward > SMALL_SHARE * information.weight / information.rows
                && away <= Math.max(rounding, INVOLVED * Math.min(toward, information.loss));
        omit(
                diverges ? Omission.DIVERGENT : Omission.NEARLY_ALIASED,
                k -> Math.abs(change(move, k)) / matrix.scales[k] > INVOLVED * size);
    }

    private void omit(Omission reason, IntPredicate involved) {
        IntStream.range(0, regressors.size()).filter(involved).forEach(j -> omissions.putIfAbsent(j, reason));
    }
}
