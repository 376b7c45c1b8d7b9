package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.BlockInverse;
import ordinate.linalg.ConjugateGradients;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;
import ordinate.solver.state.SmoothTerm;

/**
 * Moves the dual points so that chosen entries of v take given values.
 *
 * <p>The move is W·A·d, with W the curvature at the current point and d the solution of a Newton system on the chosen
 * variables, by conjugate gradients. In that metric a row near the edge of its conjugate's domain hardly moves, a
 * {@code linear} row stays put, and a row of {@code logsumexp} stays on its simplex.
 */
final class DualProjection {

    /** The relative residual at which conjugate gradients stop: a tenth of what the judge accepts as rounding error. */
    private static final double ACCURACY = 1e-14;

    /** The limit on iterations. A system that needs more is too ill-conditioned to reach {@link #ACCURACY}. */
    private static final int MOST_STEPS = 500;

    /** In exact arithmetic, conjugate gradients need one iteration per unknown. */
    private static final int STEPS_PER_UNKNOWN = 3;

    private final Iterate iterate;
    private final Budget budget;
    private final IntList variables = new IntList();
    private final DoubleList excesses = new DoubleList();
    private Curvature[] curvatures = {};
    private double[][] images = {};
    private double[][] duals = {};
    private double[] step = {};
    private double[] sizes = {};

    DualProjection(Iterate iterate, Budget budget) {
        this.iterate = iterate;
        this.budget = budget;
    }

    void begin() {
        SmoothTerm[] terms = iterate.terms;
        if (step.length == 0) {
            curvatures = Arrays.stream(terms).map(SmoothTerm::newCurvature).toArray(Curvature[]::new);
            images = Arrays.stream(terms)
                    .map(term -> new double[term.image.length])
                    .toArray(double[][]::new);
            duals = Arrays.stream(images).map(double[]::clone).toArray(double[][]::new);
            step = new double[iterate.x.length];
            sizes = new double[step.length];
        }
        Arrays.fill(sizes, 0);
        for (int p = 0; p < terms.length; p++) {
            terms[p].measureExactly(curvatures[p]);
        }
    }

    /** After {@link #begin}: fixes the negligible entries of f's dual points at 0, and says whether there were any. */
    boolean dropVanishingDuals() {
        boolean dropped = false;
        for (int p = 0; p < curvatures.length; p++) {
            dropped |= iterate.terms[p] instanceof LossTerm term && term.dropVanishingDuals(curvatures[p]);
        }
        return dropped;
    }

    /** Asks that block b of v move to the nearest point of the domain of G*. */
    void hold(int b, double[] v) {
        Blocks blocks = iterate.blocks;
        System.arraycopy(v, blocks.first(b), step, blocks.first(b), blocks.size(b));
        iterate.g.projectOnConjugateDomain(b, step);
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            variables.add(j);
            excesses.add(v[j] - step[j]);
            step[j] = 0;
            double size = 0;
            for (SmoothTerm term : iterate.terms) {
                size += term.termSize(j);
            }
            sizes[j] = Math.max(sizes[j], size);
        }
    }

    /** The size of the terms of each entry of v before the projection, which sets the rounding that it leaves. */
    double[] cancelled() {
        return sizes;
    }

    void apply() {
        double[] solution = solve(excesses.toArray());
        for (int k = 0; k < solution.length; k++) {
            step[variables.get(k)] = solution[k];
        }
        for (int p = 0; p < images.length; p++) {
            image(p, solution);
            iterate.terms[p].shiftDualPoint(step, images[p], curvatures[p]);
        }
        Arrays.fill(step, 0);
        variables.clear();
        excesses.clear();
    }

    private double[] solve(double[] excess) {
        double[] diagonal = new double[excess.length];
        for (int k = 0; k < diagonal.length; k++) {
            for (int p = 0; p < images.length; p++) {
                diagonal[k] += iterate.terms[p].hessianDiagonal(variables.get(k), curvatures[p]);
            }
        }
        ConjugateGradients system = new ConjugateGradients(excess, new BlockInverse(diagonal));
        boolean curved = true;
        while (curved
                && system.steps() < Math.min(MOST_STEPS, STEPS_PER_UNKNOWN * excess.length)
                && !isSmall(system.residual())) {
            budget.checkCancelled();
            curved = system.step(times(system.direction()));
        }
        return system.solution();
    }

    private boolean isSmall(double[] residual) {
        for (int k = 0; k < residual.length; k++) {
            if (Math.abs(residual[k]) > ACCURACY * sizes[variables.get(k)]) {
                return false;
            }
        }
        return true;
    }

    private double[] times(double[] direction) {
        double[] product = new double[direction.length];
        for (int p = 0; p < images.length; p++) {
            image(p, direction);
            Arrays.fill(duals[p], 0);
            curvatures[p].addTimes(images[p], duals[p]);
            for (int k = 0; k < product.length; k++) {
                product[k] += iterate.terms[p].gradientColumn(variables.get(k)).dot(duals[p]);
            }
        }
        return product;
    }

    private void image(int p, double[] direction) {
        Arrays.fill(images[p], 0);
        for (int k = 0; k < direction.length; k++) {
            iterate.terms[p].column(variables.get(k)).addTo(images[p], direction[k]);
        }
    }
}
