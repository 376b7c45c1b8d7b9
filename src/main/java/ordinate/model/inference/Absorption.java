package ordinate.model.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import ordinate.linalg.BlockInverse;
import ordinate.linalg.Column;
import ordinate.linalg.ConjugateGradients;
import ordinate.linalg.Dense;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;

/**
 * Projects the fixed effects out of the other columns, under the rows' weights W in the information. By the Frisch-Waugh-Lovell
 * theorem, the residuals give those columns the covariance that they have in the whole model.
 *
 * <p>The means of the inner levels are taken out exactly, by the operator M of each {@link LevelBlock}. The outer levels, with the
 * indicators D, solve DᵀWM·D·γ = DᵀWM·x by conjugate gradients, with one pass a step for many columns x. The residual is M(x − D·γ).
 * So a single fixed effect usually needs no iteration, and the driver holds only arrays by level, never by row.
 */
final class Absorption implements AutoCloseable {
    /** The tolerance on the squared preconditioned residual, relative to the squared norm of the projected column. */
    private static final double TOLERANCE = 1e-14;

    /** The same, relative to the squared norm of the original column, because an aliased column is projected to 0. */
    private static final double ALIASED_TOLERANCE = 1e-24;

    private static final int MOST_STEPS = 5000;

    /** The limits on outer levels × columns, for one pass and in total: 32 MB and 512 MB. */
    private static final int PASS_CELLS = 1 << 22;

    private static final int MOST_CELLS = 1 << 26;

    private final Regressors regressors;
    private final LevelCensus census;
    private final LevelPlan plan;
    private final Partitioned<LevelBlock> blocks;

    /** By column: γ, with a trailing 0 for the rows whose level is inner. */
    private final double[][] effects;

    private final double[] squaredNorms;
    private String obstacle = "";

    Absorption(Regressors regressors, Partitioned<Observed> observed) {
        this.regressors = regressors;
        int columns = regressors.size();
        census = observed.sum(LevelCensus.sum(regressors.regression.absorbed()));
        plan = LevelPlan.of(census, columns);
        blocks = plan.blocks(regressors, observed, Arrays.stream(census.rows).sum() / census.fields())
                .cached();
        effects = new double[columns][];
        squaredNorms = new double[columns];
        if ((long) plan.outer() * columns > MOST_CELLS) {
            obstacle = "the fixed effects beside the largest have too many levels for so many coefficients";
        }
        int batch = Math.max(1, PASS_CELLS / (plan.outer() + 1));
        for (int from = 0; from < columns && obstacle.isEmpty(); from += batch) {
            solve(from, Math.min(batch, columns - from));
        }
    }

    /** Why the projection failed, or empty. */
    String obstacle() {
        return obstacle;
    }

    /** The number of parameters in the fixed effects, with the intercept. */
    long rank() {
        return census.rank();
    }

    /** xᵀWx of each column, before the projection. */
    double[] squaredNorms() {
        return squaredNorms;
    }

    Partitioned<Rows> residuals() {
        double[][] solved = effects;
        return blocks.map(block -> block.residuals(solved));
    }

    /** A sum of {@code count} vectors of one length. */
    private static Sum<LevelBlock, double[][]> vectors(int count, int length, Sum.Add<double[][], LevelBlock> add) {
        return new Sum<>((long) Double.BYTES * count * length, () -> new double[count][length], add, (sums, more) -> {
            IntStream.range(0, count).forEach(k -> Dense.axpy(1, more[k], sums[k]));
            return sums;
        });
    }

    /** A vector for each column, which holds DᵀWM·x, an unused entry, xᵀWx and xᵀWM·x. One more vector holds the diagonal of DᵀWD. */
    private static Sum<LevelBlock, double[][]> rightSides(int from, int count, int outer) {
        return vectors(count + 1, outer + 3, (sums, block) -> {
            Column view = new Column();
            for (int c = 0; c < count; c++) {
                double[] values = block.column(from + c);
                view.setDense(values, 0, values.length);
                sums[c][outer + 1] += view.weightedSquares(block.weights);
                block.demean(values);
                sums[c][outer + 2] += view.weightedSquares(block.weights);
                block.addByOuter(values, sums[c]);
            }
            block.addByOuter(Dense.filled(block.rows.size(), 1), sums[count]);
        });
    }

    /** DᵀWM·D times each direction. */
    private static Sum<LevelBlock, double[][]> products(double[][] directions) {
        return vectors(directions.length, directions[0].length, (sums, block) -> {
            double[] values = new double[block.rows.size()];
            for (int c = 0; c < directions.length; c++) {
                Arrays.fill(values, 0);
                block.addOuter(1, directions[c], values);
                block.demean(values);
                block.addByOuter(values, sums[c]);
            }
        });
    }

    private void solve(int from, int count) {
        int outer = plan.outer();
        double[][] sides = blocks.sum(rightSides(from, count, outer));
        // The unused entry gets a diagonal of 0, so its unknown stays at 0.
        double[] diagonal = Arrays.copyOf(sides[count], outer + 1);
        diagonal[outer] = 0;
        List<Solve> open = new ArrayList<>();
        for (int c = 0; c < count; c++) {
            double[] rightSide = Arrays.copyOf(sides[c], outer + 1);
            Solve solve = new Solve(
                    new ConjugateGradients(rightSide, new BlockInverse(diagonal)),
                    rightSide,
                    sides[c][outer + 1],
                    sides[c][outer + 2]);
            squaredNorms[from + c] = solve.whole;
            effects[from + c] = solve.steps.solution();
            open.add(solve);
        }
        open.removeIf(Solve::isDone);
        for (int step = 0; step < MOST_STEPS && !open.isEmpty(); step++) {
            double[][] products = blocks.sum(
                    products(open.stream().map(solve -> solve.steps.direction()).toArray(double[][]::new)));
            List<Solve> unconverged = new ArrayList<>();
            for (int c = 0; c < products.length; c++) {
                if (open.get(c).steps.step(products[c]) && !open.get(c).isDone()) {
                    unconverged.add(open.get(c));
                }
            }
            open = unconverged;
        }
        if (!open.isEmpty()) {
            obstacle = "the fixed effects are so weakly connected that " + MOST_STEPS + " passes did not absorb them";
        }
    }

    /**
     * The solve for one column.
     *
     * @param whole xᵀWx
     * @param within xᵀWM·x, of which γ explains γ · rightSide
     */
    @SuppressWarnings("ArrayRecordComponent")
    private record Solve(ConjugateGradients steps, double[] rightSide, double whole, double within) {
        boolean isDone() {
            return steps.error()
                    <= Math.max(
                            ALIASED_TOLERANCE * whole, TOLERANCE * (within - Dense.dot(steps.solution(), rightSide)));
        }
    }

    /**
     * Adjusts the fixed effects in beta to cancel what a move of the columns' coefficients adds to the scores. The median level of each field stays
     * at 0.
     *
     * @return the change of the intercept
     */
    double compensate(double[] move, SortedMap<Integer, Double> beta) {
        double[] outer = new double[plan.outer() + 1];
        IntStream.range(0, move.length).forEach(j -> Dense.axpy(move[j], effects[j], outer));
        double[] inner = blocks.sum(Sum.ofNumbers(census.rows.length, (sums, block) -> {
            double[] values = block.rows.columns().times(move);
            block.addOuter(-1, outer, values);
            double[] means = block.demean(values);
            IntStream.range(0, block.innerLevels.length).forEach(k -> sums[block.innerLevels[k]] = means[k]);
        }));
        int first = regressors.regression.absorbed().get(0).from();
        double intercept = 0;
        for (int f = 0; f < census.fields(); f++) {
            int[] levels = census.present(f).toArray();
            double[] moved = IntStream.of(levels)
                    .mapToDouble(
                            level -> beta.getOrDefault(first + level, 0.0) - inner[level] - outer[plan.places()[level]])
                    .toArray();
            double median = regressors.regression.hasIntercept()
                    ? Arrays.stream(moved).sorted().toArray()[moved.length / 2]
                    : 0;
            IntStream.range(0, levels.length).forEach(k -> beta.put(first + levels[k], moved[k] - median));
            intercept += median;
        }
        return intercept;
    }

    @Override
    public void close() {
        blocks.release();
    }
}
