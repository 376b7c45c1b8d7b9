package ordinate.solver.interior;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.problem.Quadratic;
import ordinate.problem.Structure;
import ordinate.solver.interior.Pieces.Piece;

/**
 * Mehrotra's primal-dual interior-point iteration on the {@link Pieces} of an equilibrated problem. Each finite end of a piece has
 * a slack s and a multiplier z, and their products are driven to 0 together. Each step also has a small proximal term on both
 * points, as in the method of multipliers, so dependent rows and free variables leave the {@link KktSystem} quasi-definite.
 */
public final class PredictorCorrector {
    /** The fraction-to-boundary factor of a step. */
    private static final double TO_BOUNDARY = 0.995;

    /** The weight of the proximal terms starts here, and falls tenfold with each step that is solved accurately. */
    private static final double FIRST_PROXIMAL = 1e-8;

    private static final double LEAST_PROXIMAL = 1e-13;
    private static final double MOST_PROXIMAL = 1e-4;

    /** Directions are refined until their error is this share of the point's distance from optimal. */
    private static final double ACCURATE = 1e-6;

    /** A direction with a larger relative error is computed again, with 100 times the proximal weight. */
    private static final double INACCURATE = 0.1;

    /** The trust region for a non-quadratic atom's argument, besides half its size. The curvature of exp changes by e³ over this distance. */
    private static final double TRUSTED_MOVE = 3;

    /** Stands for the infinite curvature of a fixed variable. */
    private static final double FIXED = 1e100;

    private final KktSystem system;
    private final int variables;
    private final Piece[] pieces;
    private final double[] constants;
    private final double[] linear;
    private final boolean isLinear;

    // By end: its piece, where it is, and +1 for a lower end or −1 for an upper one.
    private final int[] owners;
    private final double[] limits;
    private final double[] signs;

    private final Point point;
    private final Point step;

    // By piece: the residual of stationarity, the inverse of its curvature with the barrier's, and its move if its
    // node's multiplier stays.
    private final double[] dualResiduals;
    private final double[] inverseCurvatures;
    private final double[] ownMoves;

    // By node: (Qx + Aᵀy, Ax − the rows' values), the sum of its pieces' inverse curvatures, and the piece with the
    // largest.
    private final double[] products;
    private final double[] inverseSums;
    private final int[] flattest;

    private double proximal = FIRST_PROXIMAL;

    /** The size of the primal point over that of the dual one. The proximal weights are proximal / balance on x and proximal · balance on y. */
    private double balance;

    /** The point's distance from optimal, in the norm of the system's residuals. */
    private double distance;

    /** x and y by node, u by piece, s and z by end. */
    private final class Point {
        final double[] xy = new double[constants.length];
        final double[] u = new double[pieces.length];
        final double[] s = new double[owners.length];
        final double[] z = new double[owners.length];
    }

    public PredictorCorrector(Structure problem, double penaltyFactor, KktSystem system, Runnable between) {
        this.system = system;
        variables = system.variables();
        Pieces cut = new Pieces(problem, penaltyFactor);
        pieces = cut.toArray();
        constants = cut.constants();
        system.equilibrate(pieces);
        Arrays.setAll(pieces, k -> pieces[k].rescaled(system.unit(pieces[k].node()), system.costScale()));
        Arrays.setAll(constants, node -> constants[node] / system.unit(node));
        Quadratic quadratic = problem.quadratic();
        linear = quadratic == null ? new double[variables] : quadratic.linear().clone();
        Arrays.setAll(linear, j -> linear[j] * system.unit(j) * system.costScale());
        isLinear = quadratic == null && Arrays.stream(pieces).allMatch(piece -> piece.curvatureAt(0) == 0);

        int[] ends = IntStream.range(0, 2 * pieces.length)
                .filter(end -> Double.isFinite(limit(end)))
                .toArray();
        owners = Arrays.stream(ends).map(end -> end / 2).toArray();
        limits = Arrays.stream(ends).mapToDouble(this::limit).toArray();
        signs = Arrays.stream(ends).mapToDouble(end -> end % 2 == 0 ? 1 : -1).toArray();
        point = new Point();
        step = new Point();
        dualResiduals = new double[pieces.length];
        inverseCurvatures = new double[pieces.length];
        ownMoves = new double[pieces.length];
        products = new double[constants.length];
        inverseSums = new double[constants.length];
        flattest = new int[constants.length];
        start(between);
    }

    private double limit(int end) {
        return end % 2 == 0 ? pieces[end / 2].lower() : pieces[end / 2].upper();
    }

    /** Mehrotra's start: one Newton step from s = z = 1, after which both are shifted until they are positive and balanced. */
    private void start(Runnable between) {
        for (int e = 0; e < owners.length; e++) {
            // A distant end starts with a small multiplier, so that it does not draw the point toward itself.
            point.s[e] = Math.max(1, Math.abs(limits[e]));
            point.z[e] = 1 / point.s[e];
        }
        predict(between);
        double length = trustedLength();
        move(length, length);
        double slackShift = -1.5 * Math.min(0, Arrays.stream(point.s).min().orElse(0));
        double dualShift = -1.5 * Math.min(0, Arrays.stream(point.z).min().orElse(0));
        Arrays.setAll(point.s, e -> point.s[e] + slackShift);
        Arrays.setAll(point.z, e -> point.z[e] + dualShift);
        double half = 0.5 * Dense.dot(point.s, point.z);
        double slackSum = Arrays.stream(point.s).sum();
        double dualSum = Arrays.stream(point.z).sum();
        Arrays.setAll(point.s, e -> point.s[e] + (half > 0 ? half / dualSum : 1));
        Arrays.setAll(point.z, e -> point.z[e] + (half > 0 ? half / slackSum : 1));
    }

    /** One iteration: the affine direction, a target for s·z from how far it gets, and the corrected direction to that target. */
    public void advance(Runnable between) {
        predict(between);
        double primal = reach(point.s, step.s, 1);
        double dual = reach(point.z, step.z, 1);
        double predicted = 0;
        for (int e = 0; e < owners.length; e++) {
            predicted += (point.s[e] + primal * step.s[e]) * (point.z[e] + dual * step.z[e]);
        }
        double total = Dense.dot(point.s, point.z);
        double target = Math.pow(Math.min(1, predicted / total), 3) * total / owners.length;
        double[] targets = new double[owners.length];
        Arrays.setAll(targets, e -> target - step.s[e] * step.z[e]);
        double error = direction(targets);
        double trusted = trustedLength();
        primal = Math.min(trusted, reach(point.s, step.s, TO_BOUNDARY));
        dual = Math.min(trusted, reach(point.z, step.z, TO_BOUNDARY));
        // With curvature the dual residual depends on x, so the primal step length is capped by the dual one. The
        // reverse cap would cost hundreds of short steps where multipliers must grow by orders of magnitude.
        move(isLinear ? primal : Math.min(primal, dual), dual);
        proximal = Math.max(LEAST_PROXIMAL, error <= ACCURATE ? proximal / 10 : proximal);
    }

    /** Factors the system at the current point, and computes the affine direction, which aims at s·z = 0. */
    private void predict(Runnable between) {
        measureResiduals();
        double dualSize =
                Math.hypot(Dense.norm(point.xy, variables, constants.length), Dense.norm(point.z, 0, owners.length));
        double primalSize = 1 + Dense.norm(point.xy, 0, variables);
        balance = primalSize / (1 + dualSize);
        distance = Dense.dot(point.s, point.z) / Math.sqrt(primalSize * (1 + dualSize))
                + Math.sqrt(balance) * Dense.norm(dualResiduals, 0, pieces.length)
                + Dense.norm(products, variables, products.length) / Math.sqrt(balance);
        factor(between);
        while (!(direction(new double[owners.length]) <= INACCURATE) && proximal < MOST_PROXIMAL) {
            proximal *= 100;
            factor(between);
        }
    }

    private void measureResiduals() {
        double[] values = values(point.u);
        System.arraycopy(values, 0, point.xy, 0, variables);
        system.times(point.xy, products);
        for (int node = 0; node < values.length; node++) {
            products[node] += node < variables ? linear[node] : -values[node];
        }
        for (int k = 0; k < pieces.length; k++) {
            int node = pieces[k].node();
            dualResiduals[k] = pieces[k].slopeAt(point.u[k]) + (node < variables ? products[node] : -point.xy[node]);
        }
        for (int e = 0; e < owners.length; e++) {
            dualResiduals[owners[e]] -= signs[e] * point.z[e];
        }
    }

    private double[] values(double[] u) {
        double[] values = constants.clone();
        for (int k = 0; k < pieces.length; k++) {
            values[pieces[k].node()] += u[k];
        }
        return values;
    }

    private void factor(Runnable between) {
        Arrays.setAll(inverseCurvatures, k -> pieces[k].curvatureAt(point.u[k]) + proximal / balance);
        for (int e = 0; e < owners.length; e++) {
            inverseCurvatures[owners[e]] += point.z[e] / point.s[e];
        }
        Arrays.fill(inverseSums, 0);
        for (int k = 0; k < pieces.length; k++) {
            int node = pieces[k].node();
            inverseCurvatures[k] = 1 / inverseCurvatures[k];
            flattest[node] = inverseSums[node] == 0 || inverseCurvatures[k] > inverseCurvatures[flattest[node]]
                    ? k
                    : flattest[node];
            inverseSums[node] += inverseCurvatures[k];
        }
        double[] diagonal = new double[inverseSums.length];
        Arrays.setAll(
                diagonal,
                node -> node < variables
                        ? Math.min(FIXED, 1 / inverseSums[node])
                        : -inverseSums[node] - proximal * balance);
        system.factor(diagonal, balance, between);
    }

    /** Computes the Newton step toward these values of s·z, and returns its relative residual. */
    private double direction(double[] targets) {
        Dense.copy(dualResiduals, ownMoves);
        for (int e = 0; e < owners.length; e++) {
            step.s[e] = signs[e] * (point.u[owners[e]] - limits[e]) - point.s[e];
            ownMoves[owners[e]] -= signs[e] * multiplierMove(e, targets[e]);
        }
        double[] drifts = new double[constants.length];
        for (int k = 0; k < pieces.length; k++) {
            ownMoves[k] *= -inverseCurvatures[k];
            drifts[pieces[k].node()] += ownMoves[k];
        }
        double[] right = new double[drifts.length];
        Arrays.setAll(
                right,
                node -> node < variables
                        ? drifts[node] * Math.min(FIXED, 1 / inverseSums[node])
                        : drifts[node] - products[node]);
        double error = system.solve(right, ACCURATE * distance, step.xy) / distance;

        double[] shortfalls = Arrays.copyOf(step.xy, variables);
        for (int k = 0; k < pieces.length; k++) {
            int node = pieces[k].node();
            double multiplier = node < variables ? (step.xy[node] - drifts[node]) / inverseSums[node] : step.xy[node];
            step.u[k] = ownMoves[k] + inverseCurvatures[k] * multiplier;
            if (node < variables) {
                shortfalls[node] -= step.u[k];
            }
        }
        // Δu of a nearly flat piece suffers cancellation, so the flattest piece gets Δx minus the other pieces' Δu.
        for (int j = 0; j < variables; j++) {
            if (inverseSums[j] > 0) {
                step.u[flattest[j]] += shortfalls[j];
            }
        }
        for (int e = 0; e < owners.length; e++) {
            step.s[e] += signs[e] * step.u[owners[e]];
            step.z[e] = multiplierMove(e, targets[e]);
        }
        return error;
    }

    /** Δz of one end, from z·Δs + s·Δz = target − s·z. */
    private double multiplierMove(int e, double target) {
        return (target - point.z[e] * step.s[e]) / point.s[e] - point.z[e];
    }

    /** The ratio test: the largest step length up to 1 with values + length · moves ≥ (1 − share) · values. */
    private static double reach(double[] values, double[] moves, double share) {
        double length = 1;
        for (int e = 0; e < values.length; e++) {
            length = length * moves[e] < -share * values[e] ? -share * values[e] / moves[e] : length;
        }
        return length;
    }

    /** The largest step length up to 1 that keeps each non-quadratic atom in its trust region, which widens in the atom's flat tails. */
    private double trustedLength() {
        double length = 1;
        for (int k = 0; k < pieces.length; k++) {
            double scale = Math.abs(pieces[k].scale());
            if (scale > 0) {
                length = Math.min(length, (TRUSTED_MOVE / scale + 0.5 * Math.abs(point.u[k])) / Math.abs(step.u[k]));
            }
        }
        return length;
    }

    private void move(double primal, double dual) {
        Dense.axpy(primal, step.u, point.u);
        Dense.axpy(primal, step.s, point.s);
        Dense.axpy(dual, step.z, point.z);
        Dense.axpy(dual, step.xy, point.xy);
    }

    /**
     * The primal point, which may lie a little outside the domain of G.
     *
     * @param rounded whether each piece whose slack is below its multiplier is put on that end, which gives exact zeros
     */
    public double[] x(boolean rounded) {
        double[] u = point.u.clone();
        if (rounded) {
            for (int e = 0; e < owners.length; e++) {
                u[owners[e]] = point.s[e] < point.z[e] ? limits[e] : u[owners[e]];
            }
        }
        return primal(values(u));
    }

    /** The multipliers of the rows of f and then of h. */
    public double[] y() {
        return dual(point.xy);
    }

    /** The last direction of x, which tends to a ray if the problem is unbounded. */
    public double[] xDirection() {
        return primal(step.xy);
    }

    /** The last direction of y, which tends to a ray if the problem is infeasible. */
    public double[] yDirection() {
        return dual(step.xy);
    }

    /** For each row, the dual step size σ that is 1 in the equilibrated problem. */
    public double[] dualSteps() {
        return dual(IntStream.range(0, constants.length)
                .mapToDouble(node -> 1 / system.unit(node))
                .toArray());
    }

    private double[] primal(double[] byNode) {
        return IntStream.range(0, variables)
                .mapToDouble(j -> byNode[j] * system.unit(j))
                .toArray();
    }

    private double[] dual(double[] byNode) {
        return IntStream.range(variables, byNode.length)
                .mapToDouble(node -> byNode[node] / (system.unit(node) * system.costScale()))
                .toArray();
    }
}
