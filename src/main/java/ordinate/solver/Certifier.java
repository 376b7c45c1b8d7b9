package ordinate.solver;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;

/**
 * Judges the current point. The only way to {@link Status#OPTIMAL} leads through here.
 *
 * <p>The duality gap is summed as Fenchel-Young gaps, one for each block of f, g and h; each is at least 0, so nothing
 * large cancels. Where a feasible pair of points cannot be built, the paper's smoothed gap stands in.
 */
final class Certifier {
    /** The unit roundoff, with room for the length of a sum. */
    private static final double ROUNDING = 4e-16;

    /** A projection on this many equalities or fewer is cheap enough to try at every certificate. */
    private static final int FEW_EQUALITIES = 32;

    /** A larger one is tried only when the gap without it is within this factor of the target. */
    private static final double PROMISING = 100;

    final GradientScan scan;
    final DualPoint dual;
    private final Iterate objective;
    private final Blocks blocks;
    private final Accuracy accuracy;
    private final double tol;
    private final Budget budget;
    private final Violations violations;
    private final double[] inside;
    private final double[] scratch;

    /** @param maySleep whether x stays 0 on every block that the scan has put to sleep */
    Certifier(Iterate objective, Accuracy accuracy, double tol, Budget budget, boolean maySleep) {
        this.objective = objective;
        this.accuracy = accuracy;
        this.tol = tol;
        this.budget = budget;
        blocks = objective.blocks;
        scan = new GradientScan(objective, budget, maySleep);
        dual = new DualPoint(objective, scan, budget);
        violations = new Violations(objective);
        inside = new double[objective.x.length];
        scratch = new double[objective.x.length];
    }

    /**
     * Certifies x and the parts' candidates. The images must be fresh and evaluated.
     *
     * @param last whether the solve ends here, so that the best gap is worth its cost
     */
    Certificate certify(boolean last) {
        scan.update();
        dual.forgetProjection();
        double value = value();
        double target = accuracy.gap(value);
        violations.measure(accuracy.violationScale(objective.x));
        Certificate certificate =
                violations.relative == 0 ? certifyFeasible(value, target, last) : smoothed(value, target);
        budget.report(certificate);
        return certificate;
    }

    private double value() {
        double value = objective.constant;
        for (SmoothTerm part : objective.parts) {
            value += part instanceof EnvelopeTerm envelope ? envelope.project() : part.value;
        }
        for (int k = 0; k < scan.seen.size(); k++) {
            value += objective.g.value(scan.seen.get(k), objective.x);
        }
        return value;
    }

    private Certificate certifyFeasible(double value, double target, boolean last) {
        dual.shrink();
        double gap = trueGap();
        if (gap <= target || (dual.stuck() == 0 && gap < INFINITY)) {
            return bound(value, gap, gap, target);
        }
        Certificate smoothed = smoothed(value, target);
        // Without constraints a true gap is always within reach, and nothing less will do.
        boolean boundExpected = !violations.possible() && dual.canShrink();
        boolean promising = violations.possible()
                ? smoothed.isOptimal()
                : dual.stuck() <= FEW_EQUALITIES || smoothed.gap() <= PROMISING * target;
        if (dual.stuck() > 0 && (last || promising)) {
            double projected = dual.project() ? trueGap() : INFINITY;
            if (projected < INFINITY && (projected <= target || !smoothed.isOptimal())) {
                return bound(value, projected, Math.min(projected, smoothed.error()), target);
            }
            dual.undoProjection();
            dual.shrink();
        }
        return boundExpected ? bound(value, gap, Math.min(gap, smoothed.error()), target) : smoothed;
    }

    private static Certificate bound(double value, double gap, double error, double target) {
        return new Certificate(value, gap, 0, 0, true, gap <= target && Double.isFinite(value), error, target);
    }

    private double trueGap() {
        double t = dual.shrinkage();
        if (Double.isNaN(t)) {
            return INFINITY;
        }
        double gap = 0;
        double dualSquares = 0;
        for (SmoothTerm part : objective.parts) {
            gap += part.gap(t);
            dualSquares += part instanceof EnvelopeTerm ? 0 : Dense.dot(part.candidate, part.candidate);
        }
        double[] x = objective.x;
        double imageSize = 0;
        for (int k = 0; k < scan.seen.size(); k++) {
            int b = scan.seen.get(k);
            gap += objective.g.gap(b, x, dual.feasible);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                imageSize += Math.abs(x[j]) * scan.norm(b);
            }
        }
        // Rounding in the images grows with x. Counting it keeps a point of huge, cancelling entries from passing.
        double rounding = ROUNDING * imageSize * Math.sqrt(dualSquares) + dual.rounding() + violations.weighted;
        return Double.isNaN(gap + rounding) ? INFINITY : Math.max(gap, 0) + rounding;
    }

    /**
     * The largest of the smoothed gap, Σ|y|·violation, and a bound on |primal − dual objective| that lets no errors
     * cancel.
     */
    private Certificate smoothed(double value, double target) {
        double[] x = objective.x;
        double[] v = scan.v;
        IntList seen = scan.seen;
        double fenchel = 0;
        double weighted = 0;
        double squares = 0;
        double relative = 0;
        double largestDual = dual.largestEntry();
        for (int k = 0; k < seen.size(); k++) {
            int b = seen.get(k);
            System.arraycopy(v, blocks.first(b), inside, blocks.first(b), blocks.size(b));
            objective.g.projectOnConjugateDomain(b, inside);
            fenchel += objective.g.gap(b, x, inside);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                double distance = Math.abs(v[j] - inside[j]);
                weighted += distance * Math.abs(x[j]);
                double excess = distance == 0 ? 0 : dual.relativeExcess(j, distance, inside[j], largestDual);
                relative = Math.max(relative, excess);
                squares += excess > 0 ? distance * distance : 0;
            }
        }
        double smoothedGap = squares > 0 ? smoothedPenaltyGap(Math.sqrt(squares)) : fenchel;
        for (SmoothTerm part : objective.parts) {
            double share = part.gap(1);
            fenchel += share;
            smoothedGap += violations.distance > 0 && part instanceof EnvelopeTerm envelope
                    ? envelope.smoothedGap(violations.distance / accuracy.violationPrice())
                    : share;
        }
        double gap = Math.max(smoothedGap, Math.max(0, fenchel) + weighted + violations.weighted);
        boolean optimal = gap <= target && violations.relative <= tol && relative <= tol && Double.isFinite(value);
        return new Certificate(value, gap, violations.relative, relative, false, optimal, gap, target);
    }

    /** G(x) − vᵀx + the maximum over x′ of vᵀx′ − G(x′) − γ/2 · ‖x′ − x‖². */
    private double smoothedPenaltyGap(double gamma) {
        double[] x = objective.x;
        double gap = 0;
        for (int k = 0; k < scan.seen.size(); k++) {
            int b = scan.seen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                scratch[j] = x[j] + scan.v[j] / gamma;
            }
            objective.g.prox(b, 1 / gamma, scratch);
            gap -= objective.g.change(b, x, scratch);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                double move = scratch[j] - x[j];
                gap += move * (scan.v[j] - 0.5 * gamma * move);
            }
        }
        return gap;
    }
}
