package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The last small moves of a problem with h: onto the constraints, and to exact zeros. The dual points stay, so their lower bound does
 * too, and the judge measures what each move costs. A move that it refuses is taken back.
 */
final class Polish {
    /** After a failed repair, the next is tried without delay if the violation has fallen to this fraction. */
    private static final double LESSER_BREACH = 0.1;

    /** Variables below each of these shares of the largest are tried at 0, until the judge accepts one such point. */
    private static final double[] ZERO_THRESHOLDS = {1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-12};

    /** The share of the target by which exact zeros may widen the gap. Where the optimum has them, they narrow it. */
    private static final double ZEROS_SHARE = 0.01;

    /** A point rounded to zeros is repaired only if its gap and violation are within this multiple of their tolerances. */
    private static final double PROMISING = 100;

    private final Iterate iterate;
    private final DualProposal proposal;
    private final Repair repair;
    private final double tol;
    private final boolean auxiliary;

    private double failedBreach = Double.POSITIVE_INFINITY;

    /** Exponential backoff: the repairs to skip after the next failure. */
    private long backoff = 1;

    private long skipsLeft;

    Polish(Iterate iterate, DualProposal proposal, Budget budget, double tol, boolean auxiliary) {
        this.tol = tol;
        this.iterate = iterate;
        this.proposal = proposal;
        this.auxiliary = auxiliary;
        repair = new Repair(iterate, proposal.judge, budget);
    }

    /**
     * If the iterate only lacks feasibility, moves it to a feasible point nearby that settles the solve, and returns that point's
     * certificate. Otherwise the iterate and its certificate stay.
     *
     * @param last whether the solve ends here
     */
    Certificate repair(Certificate certificate, boolean last) {
        if (!certificate.needsRepair()) {
            return certificate;
        }
        if (!last && skipsLeft > 0 && certificate.primalInfeasibility() > LESSER_BREACH * failedBreach) {
            skipsLeft--;
            return certificate;
        }
        double[] feasible = repair.nearestFeasible(iterate.x);
        if (feasible != null) {
            double[] start = iterate.x.clone();
            Runnable restoreDualPoints = iterate.saveDualPoints();
            iterate.moveKeepingDualPoints(feasible);
            Certificate repaired = proposal.certify(last);
            if (repaired.isSettled()) {
                backoff = 1;
                skipsLeft = 0;
                return repaired;
            }
            proposal.undoProjection();
            iterate.moveKeepingDualPoints(start);
            restoreDualPoints.run();
        }
        failedBreach = certificate.primalInfeasibility();
        skipsLeft = backoff;
        backoff *= 2;
        return proposal.adopt(certificate);
    }

    /**
     * Sets the negligible variables of an optimal iterate to 0, and returns the certificate of where it then stands. Without h the prox of g
     * makes zeros exact, but a variable that h holds at 0 only tends there.
     */
    Certificate roundToZeros(Certificate certificate) {
        if (!certificate.isOptimal() || iterate.envelopes.length == 0 || auxiliary) {
            return certificate;
        }
        double[] start = iterate.x.clone();
        double[] sizes = sizes(start);
        double largest = Dense.maxAbs(sizes);
        double[] tried = start;
        for (double share : ZERO_THRESHOLDS) {
            double[] rounded = new double[start.length];
            Arrays.setAll(rounded, j -> sizes[j] > 0 && sizes[j] <= share * largest ? 0 : start[j]);
            for (int b = 0; b < iterate.blocks.count(); b++) {
                if (!iterate.g.isInDomain(b, rounded)) {
                    System.arraycopy(
                            start, iterate.blocks.first(b), rounded, iterate.blocks.first(b), iterate.blocks.size(b));
                }
            }
            if (!Arrays.equals(rounded, tried) && !Arrays.equals(rounded, start)) {
                tried = rounded;
                Certificate verdict = judgeAt(rounded);
                if (verdict.isOptimal()
                        && (verdict.isBound() || !certificate.isBound())
                        && verdict.gap() <= certificate.gap() + ZEROS_SHARE * certificate.target()) {
                    return proposal.adopt(verdict);
                }
            }
        }
        if (tried != start) {
            iterate.moveKeepingDualPoints(start);
        }
        return certificate;
    }

    /** How far each variable moves the terms' images, which does not depend on its unit. */
    private double[] sizes(double[] x) {
        double[] sizes = new double[x.length];
        for (SmoothTerm term : iterate.terms) {
            for (int j = 0; j < x.length; j++) {
                sizes[j] = x[j] == 0 ? 0 : Math.max(sizes[j], Math.abs(x[j]) * term.largestEntry(j));
            }
        }
        return sizes;
    }

    private Certificate judgeAt(double[] rounded) {
        iterate.moveKeepingDualPoints(rounded);
        Certificate verdict = proposal.certifyMoved();
        if (verdict.primalInfeasibility() > 0
                && verdict.primalInfeasibility() <= PROMISING * tol
                && verdict.gap() <= PROMISING * verdict.target()) {
            double[] feasible = repair.nearestFeasible(rounded);
            if (feasible != null) {
                iterate.moveKeepingDualPoints(feasible);
                return proposal.certifyMoved();
            }
        }
        return verdict;
    }
}
