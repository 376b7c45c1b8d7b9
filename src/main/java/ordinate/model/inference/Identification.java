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
 * Which coefficients the rows determine. The information matrix names the suspects: directions in which it is singular, and
 * coefficients that another Newton step would still move far. One pass then tries the loss itself along each of them.
 */
final class Identification {
    /** A move is free if it changes the loss by less than this share, which is rounding. */
    private static final double FLAT = 1e-12;

    /** Or by less than this share of its column's own square, for a fit that leaves no loss. */
    private static final double CANCELLED = 1e-18;

    /** A column takes part in a direction if it has this share of it, by the columns' norms. */
    private static final double INVOLVED = 1e-6;

    /** Toward an infinite optimum every Newton step moves some score by about 1. Near a finite one the steps vanish. */
    private static final double RUNAWAY_STEP = 0.1;

    /** So many steps leave nothing of an exponential's tail, and pass far beyond the bottom of a parabola. */
    private static final double FAR = 10;

    /** A loss is level in one direction if it rises by less than this share of what it does in the other. */
    private static final double LEVEL = 0.1;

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
        List<Integer> doubtful = new ArrayList<>();
        List<double[]> moves = new ArrayList<>();
        for (int j = 0; j < regressors.size(); j++) {
            if (matrix.isSingular(j) && coefficient(j) == 0) {
                omissions.put(j, j >= regressors.firstHeld ? Omission.REFERENCE : Omission.ALIASED);
            } else if (matrix.isSingular(j)) {
                doubtful.add(j);
                moves.add(times(-coefficient(j), matrix.nullVector(j)));
                moves.add(times(coefficient(j), matrix.nullVector(j)));
            }
        }
        double[] runaway = runaway(inverse);
        boolean runs = Dense.maxAbs(runaway) > 0;
        if (runs) {
            moves.addAll(List.of(times(FAR, runaway), times(2 * FAR, runaway), times(-3 * FAR, runaway)));
        }
        double[] rises = moves.isEmpty() ? new double[0] : rows.sum(rises(regressors.regression.loss(), moves));
        for (int k = 0; k < doubtful.size(); k++) {
            judge(doubtful.get(k), moves.get(2 * k), rises[2 * k], rises[2 * k + 1]);
        }
        int first = 2 * doubtful.size();
        if (runs && levelsOff(rises[first], rises[first + 1], rises[first + 2])) {
            omit(Omission.DIVERGENT, j -> isRunning(runaway, j));
        }
    }

    /** Whether the loss is an exponential's tail along a line, from its rise far ahead, twice as far, and behind. */
    private boolean levelsOff(double far, double farther, double behind) {
        double rounding = FLAT * information.loss;
        return far <= rounding && farther - far <= rounding - LEVEL * far && LEVEL * behind > rounding;
    }

    private double coefficient(int j) {
        return regressors.regression.coefficient(regressors.features[j]);
    }

    private static double[] times(double factor, double[] vector) {
        return Arrays.stream(vector).map(entry -> factor * entry).toArray();
    }

    /** Only a likelihood with an exponential tail can fall for ever. */
    private boolean mayDiverge() {
        Loss loss = regressors.regression.loss();
        return loss.dispersion() != Loss.Dispersion.NONE && !loss.isQuadratic();
    }

    /** What a move does to the model's own coefficient of column j. */
    private double change(double[] move, int j) {
        return regressors.features[j] == Regression.INTERCEPT ? regressors.intercept(move) : move[j];
    }

    private boolean isRunning(double[] step, int j) {
        return Math.abs(change(step, j)) * information.reach[j] > RUNAWAY_STEP;
    }

    /** Newton's step, in those coefficients alone that it moves far. */
    private double[] runaway(double[][] inverse) {
        double[] step = new double[regressors.size()];
        Arrays.setAll(step, j -> mayDiverge() ? -Dense.dot(inverse[j], information.gradient) : 0);
        double[] runaway = new double[step.length];
        Arrays.setAll(runaway, j -> isRunning(step, j) ? change(step, j) : 0);
        if (regressors.hasIntercept()) {
            runaway[0] += Dense.dot(regressors.shifts, runaway);
        }
        return runaway;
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

    /** Judges a singular column by the rise of the loss along the move that puts it at 0, and along the opposite one. */
    private void judge(int j, double[] move, double toward, double away) {
        double size = Math.abs(move[j]) / matrix.scales[j];
        double rounding = FLAT * information.loss + CANCELLED * size * size;
        if (Math.abs(toward) <= rounding && Math.abs(away) <= rounding) {
            omissions.put(j, Omission.ALIASED);
            Dense.axpy(1, move, correction);
            return;
        }
        // The rows that a diverging coefficient fits have lost their curvature, but going back costs about a row's
        // weight or more.
        boolean diverges = mayDiverge()
                && toward > LEVEL * information.weight / information.rows
                && away <= Math.max(rounding, INVOLVED * Math.min(toward, information.loss));
        omit(
                diverges ? Omission.DIVERGENT : Omission.NEARLY_ALIASED,
                k -> Math.abs(change(move, k)) / matrix.scales[k] > INVOLVED * size);
    }

    private void omit(Omission reason, IntPredicate involved) {
        IntStream.range(0, regressors.size()).filter(involved).forEach(j -> omissions.putIfAbsent(j, reason));
    }
}
