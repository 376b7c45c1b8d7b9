package ordinate.model.distributed;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Piecewise;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.loss.Loss;
import ordinate.problem.AtomSum;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.problem.Term;
import ordinate.solver.Outcome;
import ordinate.solver.function.ProxSum;

/**
 * A quadratic model of the loss, minimised with the exact penalty. Its Hessian is the true one H on a {@link CoarseSpace}, and the
 * diagonal d on what is orthogonal to that. For a step u on the coarse variables and δ on the others, with loadings p, it is
 *
 * <pre>
 * (u, z)ᵀH(u, z) + Σ dⱼδⱼ² − Σ D·z²,   where each field has D = Σ dⱼpⱼ² and z = Σ dⱼpⱼδⱼ / D.
 * </pre>
 *
 * A field's variables are coupled to the others only through z. So each has a closed form given the field's multiplier θ, and the
 * subproblem is in u and z alone. There z(θ), which is piecewise linear, is linearised, so each field adds a quadratic in z.
 */
final class NewtonModel {
    /** The relative ridge on the diagonal, so that rounding cannot make the model unbounded below. */
    private static final double RIDGE = 1e-10;

    /** The least curvature of a variable, as a share of what it would have if all rows had the mean curvature. */
    private static final double LEAST_CURVATURE = 1e-8;

    /** A lower limit on −dz/dθ, which is 0 while all of a field's variables are at kinks, though some may be about to leave them. */
    private static final double LEAST_FREE = 1e-3;

    /** The factor on a nonsmooth variable's part of −dz/dθ. At 1 the model could be unbounded below along a shift of the whole field. */
    private static final double MOST_FREE = 0.97;

    /** z(θ) is linearised again until its error is below FIELD_ERROR × Σ dⱼδⱼ², for at most MOST_ROUNDS rounds. */
    private static final int MOST_ROUNDS = 6;

    private static final double FIELD_ERROR = 1e-3;

    /** θ backtracks, at most MOST_BACKTRACKS times, while z passes its target by more than OVERSHOOT times the initial distance. */
    private static final double OVERSHOOT = 0.05;

    private static final int MOST_BACKTRACKS = 10;

    /** A column in fewer than this fraction of the rows changes their scores far more than the step's mean square suggests. */
    private static final double RARE = 0.01;

    private static final double GAUSSIAN_KURTOSIS = 3;

    /** The assumed ratio of the largest change of a score to the root mean square change. */
    private static final double MAX_TO_RMS = 5;

    /** A sampled diagonal entry below this fraction of the exact entry is replaced by the exact one. */
    private static final double UNDERSAMPLED = 0.6;

    /**
     * The minimiser of the model.
     *
     * @param subgradient of the penalty and the constraints at x
     * @param y the multipliers of h
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Step(double[] x, double[] subgradient, double[] y, Outcome outcome) {}

    /** Solves a quadratic subproblem from its starting point. */
    interface SubproblemSolver {
        Step solve(Problem problem);
    }

    final RowModel model;
    final CoarseSpace space;

    /** Where the Hessian was formed. */
    final Point anchor;

    private final int outputs;

    /** The number of coarse variables u. The fields' z follow them, up to {@link #size}. */
    private final int own;

    private final int size;
    private final double[] cells;
    private final double[] diagonal;
    private final double floor;

    /** The diagonal of {@link #cells} before the ridge and the floor were applied. */
    private final double[] trueDiagonal;

    private final double meanCurvature;

    /** @param diagonal of the whole Hessian; empty if all variables are coarse */
    NewtonModel(RowModel model, CoarseSpace space, Point anchor, double[] block, double[] diagonal) {
        this.anchor = anchor;
        this.model = model;
        this.space = space;
        this.diagonal = new double[diagonal.length];
        outputs = model.outputs;
        own = space.positions.length * outputs;
        size = own + space.fields * outputs;
        cells = space.cells(block);
        trueDiagonal =
                IntStream.range(0, size).mapToDouble(j -> cells[j * size + j]).toArray();
        meanCurvature = space.meanCurvature(block);
        double curvature = 0;
        double squares = 0;
        for (int j = 0; j < size; j++) {
            double meanSquare = j < own ? model.meanSquare(space.positions[j / outputs]) : 0;
            curvature += meanSquare > 0 ? cells[j * size + j] / meanSquare : 0;
            squares += meanSquare > 0 ? 1 : 0;
        }
        floor = LEAST_CURVATURE * (curvature > 0 ? curvature / squares : 1);
        for (int j = 0; j < size; j++) {
            // A sample that has missed most of a column's rows would make its step far too long.
            boolean missed = j < own
                    && diagonal.length > 0
                    && space.block.share() < 1
                    && cells[j * size + j] < UNDERSAMPLED * diagonal[space.variable(j)];
            // No floor for a coupled loss: an infimum is certified only once the vanishing risks reach rounding level.
            boolean mayVanish = !model.isAdditive() && cells[j * size + j] > 0;
            cells[j * size + j] = Math.max(
                    missed ? diagonal[space.variable(j)] : cells[j * size + j] * (1 + RIDGE),
                    j < own && !mayVanish ? floor * model.meanSquare(space.positions[j / outputs]) : 0);
        }
        setDiagonal(diagonal);
    }

    void setDiagonal(double[] next) {
        Arrays.setAll(diagonal, j -> Math.max(next[j], floor * model.meanSquare(j / outputs)));
    }

    /** The Hessian's diagonal entry for variable j. */
    double curvature(int j) {
        int direction = Arrays.binarySearch(space.positions, j / outputs);
        return direction < 0 ? diagonal[j] : cells[(direction * outputs + j % outputs) * (size + 1)];
    }

    boolean isFinite() {
        return Double.isFinite(Dense.maxAbs(cells) + Dense.maxAbs(diagonal));
    }

    /** Whether the linearised slopes at the end of a step are a good dual point: the Hessian is exact, and that of a likelihood. */
    boolean canCertifySteps() {
        return space.isExact() && model.rows.loss().dispersion() != Loss.Dispersion.NONE;
    }

    /** An entry of a whole Hessian, as the pass has summed it. */
    double exactEntry(int i, int j) {
        return i == j ? trueDiagonal[j] : cells[j * size + i];
    }

    /** The whole Hessian, without the ridge and the floor, times a vector. */
    double[] exactTimes(double[] vector) {
        double[] product = ColumnBlock.dense(size, size, cells).times(vector);
        Arrays.setAll(product, j -> product[j] - (cells[j * size + j] - trueDiagonal[j]) * vector[j]);
        return product;
    }

    /** The mean square of what a step adds to the scores, with the rows weighed by their curvature. */
    double meanSquaredMove(double[] step) {
        return Dense.dot(step, exactTimes(step)) / meanCurvature;
    }

    /**
     * Estimates the gap of the linearised slopes at the end of a step. A row's slope is off by its curvature c times s · m, where s is what
     * the step adds to its score and m is the score's distance from the anchor at the step's midpoint. That adds c · (s · m)² / 2 to the gap. Over
     * all rows s and m are taken to be Gaussian; the rows of a rare column move by its coefficient alone.
     */
    double expectedGap(double[] from, double[] to) {
        if (model.rows.loss().isQuadratic()) {
            return 0;
        }
        if (!model.isAdditive()) {
            return expectedBound(from, to);
        }
        double[] step = new double[size];
        double[] distance = new double[size];
        double rare = 0;
        for (int j = 0; j < size; j++) {
            step[j] = to[j] - from[j];
            distance[j] = from[j] + step[j] / 2 - anchor.x()[j];
            if (model.count(j / outputs) < RARE * model.data.rows()) {
                rare += trueDiagonal[j] * Math.pow(step[j] * distance[j] * model.scoreScale(j), 2) / 2;
            }
        }
        return rare + GAUSSIAN_KURTOSIS / 2 * meanCurvature * meanSquaredMove(step) * meanSquaredMove(distance);
    }

    /** Estimates the gap bound of a {@link RiskSetDual}, D/2 · zᵀHz. Infinite unless the step starts at the anchor and D &lt; 1. */
    private double expectedBound(double[] from, double[] to) {
        double[] step = new double[size];
        Dense.difference(to, from, step);
        double move = Math.max(0, meanSquaredMove(step));
        double largest = IntStream.range(0, size)
                .mapToDouble(j -> Math.abs(step[j]) * model.scoreScale(j))
                .reduce(MAX_TO_RMS * Math.sqrt(move), Math::max);
        return Arrays.equals(from, anchor.x()) && largest < 1
                ? largest / 2 * meanCurvature * move
                : Double.POSITIVE_INFINITY;
    }

    /** The model around x, with its Hessian multiplied by {@code scale}, on all the variables. It ignores the fields. */
    Quadratic around(double[] x, double value, double[] gradient, double scale) {
        Matrix hessian = ColumnBlock.of(x.length, x.length, sink -> {
            for (int j = 0, coarse = 0; j < x.length; j++) {
                if (coarse < own && space.variable(coarse) == j) {
                    for (int i = 0; i < own; i++) {
                        sink.accept(space.variable(i), j, scale * cells[coarse * size + i]);
                    }
                    coarse++;
                } else {
                    sink.accept(j, j, scale * diagonal[j]);
                }
            }
        });
        return Quadratic.around(x, value, gradient, hessian);
    }

    /**
     * Minimises the model around x plus a separable penalty.
     *
     * @param scale what the diagonal is multiplied by
     * @param withFields false to decouple z and hold every θ at 0, which gives a poorer step but always a descent direction
     */
    Step minimise(
            double[] x,
            double value,
            double[] gradient,
            double scale,
            Regulariser penalty,
            boolean withFields,
            SubproblemSolver solver) {
        Fields fields = new Fields(x, gradient, scale, penalty.g());
        double[] theta = new double[size];
        fields.move(theta);
        double[] coarse = new double[size];
        Arrays.setAll(coarse, j -> j < own ? x[space.variable(j)] : 0);
        double[] centre = coarse.clone();
        Term g = coarsePenalty(penalty.structure().g());
        for (int round = 1; ; round++) {
            double[] hessian = cells.clone();
            double[] slopes = new double[size];
            Arrays.setAll(slopes, j -> j < own ? gradient[space.variable(j)] : 0);
            double[] free = new double[size];
            for (int a = own; a < size; a++) {
                // With z = z₀ − free · (θ − θ₀), the field's term of the model has the derivative −D · (θ + z).
                double total = fields.totals[a];
                free[a] = Math.max(LEAST_FREE, fields.free[a] / total);
                hessian[a * size + a] += total * (1 / free[a] - 1 + RIDGE);
                slopes[a] = -total * (theta[a] + fields.z(a) / free[a]);
                if (!withFields) {
                    decouple(hessian, a);
                    slopes[a] = 0;
                }
            }
            Problem problem = Problem.builder(size)
                    .squares(Quadratic.around(centre, value, slopes, ColumnBlock.dense(size, size, hessian)))
                    .g(g)
                    .build();
            Step step = solver.solve(problem.startingAt(coarse, new double[0]));
            coarse = step.x();
            double error = 0;
            if (withFields) {
                error = fields.updateMultipliers(coarse, theta, free);
            }
            if (round == MOST_ROUNDS || !(error > FIELD_ERROR * fields.squares)) {
                for (int j = 0; j < own; j++) {
                    fields.next[space.variable(j)] = coarse[j];
                    fields.subgradient[space.variable(j)] = step.subgradient()[j];
                }
                return new Step(fields.next, fields.subgradient, new double[0], step.outcome());
            }
        }
    }

    private void decouple(double[] hessian, int a) {
        for (int j = 0; j < size; j++) {
            if (j != a) {
                hessian[a * size + j] = 0;
                hessian[j * size + a] = 0;
            }
        }
    }

    private Term coarsePenalty(AtomSum g) {
        Atom[] atoms = new Atom[size];
        double[] weights = new double[size];
        Arrays.setAll(atoms, j -> j < own ? g.atom(space.variable(j)) : Atoms.ZERO);
        Arrays.setAll(weights, j -> j < own ? g.weight(space.variable(j)) : 1);
        boolean[] exempt = new boolean[size];
        IntStream.range(0, own).forEach(j -> exempt[j] = g.isExempt(space.variable(j)));
        return Term.of(atoms).weight(weights).exempt(exempt);
    }

    /** The variables outside the coarse space, as functions of the fields' multipliers. Arrays by field are indexed like z. */
    private final class Fields {
        final double[] next;
        final double[] subgradient;

        /** For each field: D, D · z, and −D · dz/dθ. */
        final double[] totals = new double[size];

        final double[] sums = new double[size];
        final double[] free = new double[size];

        /** Σ dⱼδⱼ². */
        double squares;

        private final double[] x;
        private final double[] gradient;
        private final double[] curvatures;
        private final ProxSum g;

        Fields(double[] x, double[] gradient, double scale, ProxSum g) {
            this.x = x;
            this.gradient = gradient;

            this.g = g;
            next = new double[x.length];
            subgradient = new double[x.length];
            curvatures = new double[diagonal.length];
            Arrays.setAll(curvatures, j -> scale * diagonal[j] * curvatureFactor(j, scale * diagonal[j]));
        }

        /**
         * Where the curvature is exponential in the score, Newton's step s out of a flat tail is far too long. The exact one is
         * about log(1 + s), so the curvature is raised to give that.
         */
        private double curvatureFactor(int j, double curvature) {
            Piecewise atom = Objects.requireNonNull(g.scalar(j));
            double step =
                    Math.abs(atom.minimiser(curvature, x[j], gradient[j], g.weight(j)) - x[j]) * model.scoreScale(j);
            return step > 0 ? step / Math.log1p(step) : 1;
        }

        private double z(int a) {
            return sums[a] / totals[a];
        }

        /**
         * Takes a Newton step on each θ toward z(θ) = wanted, and backtracks if z overshoots. Without that, θ would oscillate
         * where variables leave their kinks along the step and make z(θ) steeper.
         *
         * @param slopes the −dz/dθ that the subproblem assumed for each field
         * @return the squared error of that linearisation, in the units of {@link #squares}
         */
        double updateMultipliers(double[] wanted, double[] theta, double[] slopes) {
            double[] start = theta.clone();
            double[] distance = new double[size];
            for (int a = own; a < size; a++) {
                distance[a] = wanted[a] - z(a);
                theta[a] -= distance[a] / slopes[a];
            }
            double[] predicted = theta.clone();
            move(theta);
            for (int round = 0; round < MOST_BACKTRACKS; round++) {
                boolean overshoots = false;
                for (int a = own; a < size; a++) {
                    double excess = (z(a) - wanted[a]) / distance[a];
                    if (excess > OVERSHOOT) {
                        // Newton's step back, or the secant's where that would pass the start.
                        double back = excess * distance[a] * totals[a] / free[a] / (start[a] - theta[a]);
                        theta[a] += (start[a] - theta[a]) * (back < 1 ? back : excess / (1 + excess));
                        overshoots = true;
                    }
                }
                if (!overshoots) {
                    break;
                }
                move(theta);
            }
            double error = 0;
            for (int a = own; a < size; a++) {
                error += Math.max(totals[a], cells[a * size + a]) * Math.pow(wanted[a] - z(a), 2)
                        + free[a] * Math.pow(theta[a] - predicted[a], 2);
            }
            return error;
        }

        void move(double[] theta) {
            Arrays.fill(totals, 0);
            Arrays.fill(sums, 0);
            Arrays.fill(free, 0);
            squares = 0;
            for (int at = 0, coarse = 0; at < space.fieldOf.length; at++) {
                if (coarse < space.positions.length && space.positions[coarse] == at) {
                    coarse++;
                    continue;
                }
                for (int k = 0; k < outputs; k++) {
                    // A variable without a field has the loading 0, so any index serves it.
                    int a = space.fieldOf[at] < 0 ? 0 : own + space.fieldOf[at] * outputs + k;
                    move(at * outputs + k, a, space.loadings[at], theta[a]);
                }
            }
        }

        private void move(int j, int a, double loading, double theta) {
            Piecewise atom = Objects.requireNonNull(g.scalar(j));
            double curvature = curvatures[j];
            double slope = gradient[j] + theta * curvature * loading;
            next[j] = atom.minimiser(curvature, x[j], slope, g.weight(j));
            double step = next[j] - x[j];
            subgradient[j] = -slope - curvature * step;
            squares += curvature * step * step;
            totals[a] += curvature * loading * loading;
            sums[a] += curvature * loading * step;
            if (loading != 0 && atom.slopeBelow(next[j]) == atom.slopeAbove(next[j])) {
                free[a] += (atom.isSmooth() ? 1 : MOST_FREE)
                        * curvature
                        * loading
                        * loading
                        * curvature
                        / (curvature + g.weight(j) * atom.curvature());
            }
        }
    }
}
