package ordinate.solver.certificate;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import ordinate.problem.Blocks;
import ordinate.problem.Structure;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Certificate.Verdict;
import ordinate.solver.function.ProxSum;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a primal and a dual point prove about a problem. Every {@link Status#OPTIMAL} comes from here, whichever method
 * proposed the points and wherever the data lies. It changes nothing that it is given.
 *
 * <p>The duality gap is summed as Fenchel-Young gaps, one for each block of f, g and h. Each is at least 0, so nothing large
 * cancels. The primal point must be feasible. The paper's smoothed gap stands in only where the dual point cannot be made so.
 */
public final class Judge {
    /** The unit roundoff, with room for the length of a sum. */
    private static final double ROUNDING = 4e-16;

    /** A gap below −max(target, CONTRADICTION · (1 + Σ|term values|)) is too negative to be rounding error. */
    private static final double CONTRADICTION = 1e-9;

    private final ProxSum g;
    private final Blocks blocks;
    private final NonsmoothTerm[] h;
    private final double constant;
    private final Accuracy accuracy;
    private final Rounding rounding;
    private final double tol;
    private final boolean hasLoss;
    private final DualShrinkage dual;
    private final Rays rays;
    private final double[] scratch;

    /**
     * @param problem whose f and Q may be left out, as the evidence holds their values and gaps; but then no ray can be checked
     * @param anchor v at the dual point nearest to 0 at which the conjugate of f is finite
     */
    public Judge(Structure problem, double[] anchor, Accuracy accuracy, double tol) {
        this.accuracy = accuracy;
        rounding = accuracy.rounding();
        this.tol = tol;
        g = new ProxSum(problem.g());
        blocks = g.blocks;
        h = problem.h().stream().map(NonsmoothTerm::new).toArray(NonsmoothTerm[]::new);
        hasLoss = !problem.f().isEmpty();
        constant = problem.constant();
        dual = new DualShrinkage(g, h, anchor);
        rays = new Rays(problem, g, h);
        scratch = new double[anchor.length];
    }

    /**
     * What a certificate would say if estimated evidence were true.
     *
     * @param furtherError what the estimate is known to leave out
     */
    public Forecast forecast(Evidence estimate, double furtherError) {
        Certificate expected = certify(estimate);
        return new Forecast(
                expected.objective(),
                expected.error() + furtherError,
                expected.target(),
                expected.primalInfeasibility(),
                expected.shrinkage());
    }

    public Certificate certify(Evidence evidence) {
        setPenaltyFactor(evidence.penaltyFactor());
        PrimalPoint primal = evaluate(evidence);
        if (primal.relativeViolation != 0) {
            return smoothed(evidence, primal, 0, true);
        }
        dual.shrink(evidence);
        int infeasible = dual.infeasibleBlocks();
        double gap = dualityGap(evidence, primal);
        if (gap <= primal.target || (infeasible == 0 && gap < INFINITY)) {
            return bound(primal, gap, gap, infeasible);
        }
        boolean needsBound = needsBound();
        Certificate smoothed = smoothed(evidence, primal, infeasible, !needsBound);
        return needsBound ? bound(primal, gap, Math.min(gap, smoothed.error()), infeasible) : smoothed;
    }

    /**
     * Whether only a true duality gap is accepted at the point last evaluated. That needs a feasible anchor. A linear cost with active
     * constraints, as in a degenerate linear program, is exempt, since projection may fail to reach a feasible dual point.
     */
    private boolean needsBound() {
        if (!dual.canShrink()) {
            return false;
        }
        if (!hasConstraints() || accuracy.needsBound()) {
            return true;
        }
        return !accuracy.isAuxiliary()
                && ((hasLoss && dual.anchorIsZero()) || Arrays.stream(h).noneMatch(term -> term.binds(tol)));
    }

    /**
     * Whether a problem's outcome also holds with further variables fixed at 0. They add nothing to the gap if the certificate's dual point
     * meets their KKT conditions.
     *
     * @param largestKktRatio the largest, over their blocks, of the dual norm of v over the weight of the block's norm in G
     */
    public static boolean extendsToZeros(double largestKktRatio) {
        return largestKktRatio <= 1;
    }

    /**
     * The outcome of a problem, from that of a relaxation with the same constraints whose objective is nowhere higher. The
     * relaxation's lower bound holds for both.
     *
     * @param excess the problem's objective at the point, less the relaxation's
     * @param target the largest gap that {@code OPTIMAL} allows
     */
    public static Outcome extendToPooledRows(Outcome relaxed, double excess, double target) {
        double gap = relaxed.gap() + Math.abs(excess);
        boolean lost = relaxed.status().isOptimal() && !(gap <= target);
        return new Outcome(
                lost ? Status.NUMERICAL_ERROR : relaxed.status(),
                relaxed.objective() + excess,
                gap,
                relaxed.primalInfeasibility(),
                relaxed.dualInfeasibility(),
                lost ? "pooled rows have changed sides" : relaxed.message(),
                relaxed.epochs(),
                relaxed.solveSeconds());
    }

    /**
     * The outcome of a blend of a fit and its relaxed refit. The blend minimises nothing itself, so it is optimal if both ends are, and has
     * the larger of their gaps.
     *
     * @param share the weight of the penalised fit; the objective is that of the end with the larger weight
     */
    public static Outcome ofBlend(Outcome penalised, Outcome refit, double share) {
        return new Outcome(
                penalised.status().isOptimal() ? refit.status() : penalised.status(),
                share < 0.5 ? refit.objective() : penalised.objective(),
                Math.max(penalised.gap(), refit.gap()),
                Math.max(penalised.primalInfeasibility(), refit.primalInfeasibility()),
                Math.max(penalised.dualInfeasibility(), refit.dualInfeasibility()),
                refit.message().isEmpty() ? penalised.message() : "in the relaxed refit, " + refit.message(),
                penalised.epochs() + refit.epochs(),
                penalised.solveSeconds() + refit.solveSeconds());
    }

    /**
     * A direction of the multipliers, with its negligible entries set to 0, if that is a Farkas ray; otherwise null.
     *
     * @param stepSizes the dual step size of each row, by which entries of the direction are compared
     * @param x a point whose size the proof must allow for
     */
    public double @Nullable [][] farkasRay(double[][] direction, double[][] stepSizes, double[] x) {
        return rays.farkasRay(direction, stepSizes, x);
    }

    /** Whether the objective falls without limit along the direction, from any feasible point. */
    public boolean descendsForever(double[] direction, double penaltyFactor) {
        setPenaltyFactor(penaltyFactor);
        return rays.descendsForever(direction);
    }

    /** For each row of one term of h, the largest violation that counts as rounding error at x. */
    public double[] allowedBreaches(int term, double[] x) {
        return h[term].allowedBreaches(x).clone();
    }

    /** Whether one term of h is known to hold a constraint. */
    public boolean constrains(int term) {
        return h[term].constrains();
    }

    /** Whether h is known to hold a constraint. */
    public boolean hasConstraints() {
        for (NonsmoothTerm term : h) {
            if (term.constrains()) {
                return true;
            }
        }
        return false;
    }

    /** The number of blocks on which no shrinkage of the dual point brings v into the domain of G*. */
    public int infeasibleBlocks(Evidence evidence) {
        setPenaltyFactor(evidence.penaltyFactor());
        dual.shrink(evidence);
        return dual.infeasibleBlocks();
    }

    /** Whether block b of v is on or outside a boundary of the domain of G* where shrinkage cannot make it feasible. */
    public boolean needsProjection(Evidence evidence, int b) {
        return dual.needsProjection(evidence, b);
    }

    /** v at the shrunk dual point. It is feasible if the evidence's certificate is a bound. */
    public double[] feasibleV(Evidence evidence) {
        infeasibleBlocks(evidence);
        return dual.feasible.clone();
    }

    private void setPenaltyFactor(double factor) {
        g.setFactor(factor);
        for (NonsmoothTerm term : h) {
            term.setPenaltyFactor(factor);
        }
    }

    /**
     * @param size the sum of the sizes of the terms' values
     * @param returnError the {@link Rounding#error} of x
     */
    private record PrimalPoint(
            double value,
            double size,
            double returnError,
            double target,
            double relativeViolation,
            double violationNorm,
            double pricedViolation) {}

    private PrimalPoint evaluate(Evidence evidence) {
        double[] x = evidence.x();
        double value = constant;
        double size = Math.abs(constant);
        for (SmoothEvidence term : evidence.smooth()) {
            value += term.value();
            size += Math.abs(term.value());
        }
        double scale = h.length == 0 ? 1 : accuracy.violationScale(x);
        double relative = 0;
        double squares = 0;
        double priced = 0;
        double magnified = 0;
        for (int p = 0; p < h.length; p++) {
            value += h[p].evaluate(x, evidence.images()[p], evidence.y()[p], scale);
            relative = Math.max(relative, h[p].relativeViolation());
            squares += h[p].squaredViolation();
            priced += h[p].pricedViolation();
        }
        for (int k = 0; k < evidence.blocks().size(); k++) {
            int b = evidence.blocks().get(k);
            value += g.value(b, x);
            relative = g.isInDomain(b, x) ? relative : INFINITY;
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                magnified += x[j] == 0 ? 0 : rounding.magnification(j) * Math.abs(x[j]);
            }
        }
        return new PrimalPoint(
                value,
                size + Math.abs(value),
                rounding.error(x, magnified),
                accuracy.gap(value),
                relative,
                Math.sqrt(squares),
                priced);
    }

    private Certificate bound(PrimalPoint primal, double gap, double error, int infeasibleBlocks) {
        return new Certificate(
                gap < 0 ? Verdict.CONTRADICTION : Verdict.BOUND,
                primal.value,
                gap < 0 ? gap : rounding.widen(gap, primal.returnError),
                0,
                0,
                dual.shrinkage(),
                error,
                primal.target,
                infeasibleBlocks,
                gap >= 0 && gap <= primal.target ? rounding.obstacle(primal.returnError) : "");
    }

    /** The gap at the shrunk dual point, with its rounding error added. It is negative only if it is so beyond rounding. */
    private double dualityGap(Evidence evidence, PrimalPoint primal) {
        double t = dual.shrinkage();
        if (Double.isNaN(t)) {
            return INFINITY;
        }
        double gap = 0;
        double dualSquares = 0;
        for (SmoothEvidence term : evidence.smooth()) {
            gap += term.gap(t);
            dualSquares += term.dualSquares();
        }
        for (int p = 0; p < h.length; p++) {
            gap += h[p].gap(evidence.y()[p], t);
        }
        double[] x = evidence.x();
        double imageSize = 0;
        for (int k = 0; k < evidence.blocks().size(); k++) {
            int b = evidence.blocks().get(k);
            gap += g.gap(b, x, dual.feasible);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                imageSize += Math.abs(x[j]) * evidence.columnNorms()[b];
            }
        }
        // Rounding in the images grows with x. Counting it keeps a point of huge, cancelling entries from passing.
        double noise = ROUNDING * imageSize * Math.sqrt(dualSquares) + dual.rounding() + primal.pricedViolation;
        if (isContradiction(gap + noise, primal)) {
            return gap;
        }
        return Double.isNaN(gap + noise) ? INFINITY : Math.max(gap, 0) + noise;
    }

    private static boolean isContradiction(double gap, PrimalPoint primal) {
        return gap < -Math.max(primal.target, CONTRADICTION * (1 + primal.size));
    }

    /**
     * The largest of the smoothed gap, Σ|y| · violation, and a bound on |primal − dual objective| that lets no errors cancel.
     *
     * @param decides false if only its {@link Certificate#error} is wanted, to steer by. A column's norm then stands for the size of its terms,
     *     which saves two passes over it
     */
    private Certificate smoothed(Evidence evidence, PrimalPoint primal, int infeasibleBlocks, boolean decides) {
        double[] x = evidence.x();
        double[] v = evidence.v();
        double fenchel = 0;
        double pricedMiss = 0;
        double squaredMiss = 0;
        double relativeMiss = 0;
        double largestDual = DualShrinkage.largestDual(evidence);
        double dualNorm = decides
                ? 0
                : Math.sqrt(evidence.smooth().stream()
                        .mapToDouble(SmoothEvidence::dualSquares)
                        .sum());
        for (int k = 0; k < evidence.blocks().size(); k++) {
            int b = evidence.blocks().get(k);
            System.arraycopy(v, blocks.first(b), scratch, blocks.first(b), blocks.size(b));
            g.projectOnConjugateDomain(b, scratch);
            fenchel += g.gap(b, x, scratch);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                double miss = Math.abs(v[j] - scratch[j]);
                pricedMiss += miss * Math.abs(x[j]);
                double relative = miss == 0
                        ? 0
                        : decides || h.length > 0
                                ? dual.relativeMiss(evidence, j, miss, scratch[j], largestDual)
                                : DualShrinkage.beyondRounding(
                                        miss, evidence.columnNorms()[b] * dualNorm + Math.abs(scratch[j]));
                relativeMiss = Math.max(relativeMiss, relative);
                squaredMiss += relative > 0 ? miss * miss : 0;
            }
        }
        double smoothedGap = squaredMiss > 0 ? smoothedPenaltyGap(evidence, Math.sqrt(squaredMiss)) : fenchel;
        for (SmoothEvidence term : evidence.smooth()) {
            double share = term.gap(1);
            fenchel += share;
            smoothedGap += share;
        }
        for (int p = 0; p < h.length; p++) {
            double share = h[p].gap(evidence.y()[p], 1);
            fenchel += share;
            smoothedGap += primal.violationNorm > 0
                    ? h[p].smoothedGap(
                            evidence.images()[p], evidence.y()[p], primal.violationNorm / accuracy.violationPrice())
                    : share;
        }
        double priced = pricedMiss + primal.pricedViolation;
        boolean contradiction = isContradiction(fenchel + priced, primal);
        double gap = contradiction ? fenchel : Math.max(smoothedGap, Math.max(fenchel, 0) + priced);
        Verdict verdict;
        if (contradiction) {
            verdict = Verdict.CONTRADICTION;
        } else if (!(primal.relativeViolation <= tol && relativeMiss <= tol)) {
            verdict = Verdict.INFEASIBLE;
        } else {
            verdict = primal.relativeViolation == 0 || accuracy.isAuxiliary()
                    ? Verdict.NEARLY_FEASIBLE
                    : Verdict.BREACHED;
        }
        return new Certificate(
                verdict,
                primal.value,
                gap,
                primal.relativeViolation,
                relativeMiss,
                1,
                gap,
                primal.target,
                infeasibleBlocks,
                "");
    }

    /** G(x) − vᵀx + the maximum over x′ of vᵀx′ − G(x′) − γ/2 · ‖x′ − x‖². */
    private double smoothedPenaltyGap(Evidence evidence, double gamma) {
        double[] x = evidence.x();
        double[] v = evidence.v();
        double gap = 0;
        for (int k = 0; k < evidence.blocks().size(); k++) {
            int b = evidence.blocks().get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                scratch[j] = x[j] + v[j] / gamma;
            }
            g.prox(b, 1 / gamma, scratch);
            gap -= g.change(b, x, scratch);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                double move = scratch[j] - x[j];
                gap += move * (v[j] - 0.5 * gamma * move);
            }
        }
        return gap;
    }
}
