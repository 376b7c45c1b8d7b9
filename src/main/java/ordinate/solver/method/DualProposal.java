package ordinate.solver.method;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Dense;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.certificate.Evidence;
import ordinate.solver.certificate.Judge;
import ordinate.solver.certificate.SmoothEvidence;
import ordinate.solver.state.Budget;
import ordinate.solver.state.GradientScan;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;
import org.jspecify.annotations.Nullable;

/**
 * Submits an iterate and its dual points to the {@link Judge}. Where shrinkage cannot make the dual points feasible, it projects them and
 * submits them again.
 */
final class DualProposal {
    /** A projection on this many equalities or fewer is cheap enough to try at every certificate. */
    private static final int FEW_EQUALITIES = 32;

    /** A larger projection is tried only when the certificate's error is within this factor of the gap target. */
    private static final double PROMISING = 100;

    /** A projection can push further blocks out of the domain of G*, and then needs another. */
    private static final int PROJECTIONS = 3;

    private static final double[] NONE = {};

    final GradientScan scan;
    final Judge judge;

    private final Iterate iterate;
    private final Budget budget;
    private final DualProjection projection;
    private final List<SmoothEvidence> smooth;
    private final double[][] images;
    private final double[][] y;
    private final boolean auxiliary;
    private Runnable unproject = () -> {};
    private boolean projected;
    private double shrinkage = 1;

    /** @param maySkip whether x stays 0 on every block that the scan skips */
    DualProposal(Iterate iterate, Accuracy accuracy, double tol, Budget budget, boolean maySkip) {
        this.iterate = iterate;
        this.budget = budget;
        auxiliary = accuracy.isAuxiliary();
        scan = new GradientScan(iterate, budget, maySkip);
        projection = new DualProjection(iterate, budget);
        smooth = Arrays.stream(iterate.terms)
                .filter(SmoothEvidence.class::isInstance)
                .map(SmoothEvidence.class::cast)
                .toList();
        images = Arrays.stream(iterate.envelopes).map(term -> term.image).toArray(double[][]::new);
        y = Arrays.stream(iterate.envelopes).map(term -> term.dualPoint).toArray(double[][]::new);
        double[] anchor = new double[iterate.x.length];
        for (SmoothTerm term : iterate.terms) {
            double[] own = term.anchor();
            if (own != null) {
                Dense.axpy(-1, term.gradientMatrix.transposeTimes(own), anchor);
            }
        }
        judge = new Judge(iterate.structure, anchor, accuracy, tol);
    }

    Evidence evidence() {
        return new Evidence(
                iterate.g.factor(),
                iterate.x,
                scan.scanned,
                scan.v,
                smooth,
                images,
                y,
                scan.norms(),
                projected ? projection.cancelled() : NONE);
    }

    /**
     * The verdict on x and the terms' dual points. The images must be fresh and evaluated.
     *
     * @param last whether the solve ends here, so that the best gap is worth its cost
     */
    Certificate certify(boolean last) {
        scan.update();
        projected = false;
        Certificate certificate = judge.certify(evidence());
        if (certificate.infeasibleBlocks() > 0
                && !(certificate.isBound() && certificate.isSettled())
                && (last || isPromising(certificate))) {
            certificate = project(certificate);
        }
        budget.report(certificate);
        return adopt(certificate);
    }

    /** The verdict on an x that has moved since {@link #certify}, with the dual points as that left them. */
    Certificate certifyMoved() {
        return judge.certify(evidence());
    }

    /** Records the certificate's shrinkage for {@link #dualPoint}, and returns the certificate. */
    Certificate adopt(Certificate certificate) {
        shrinkage = certificate.shrinkage();
        return certificate;
    }

    private boolean isPromising(Certificate certificate) {
        return judge.hasConstraints()
                ? certificate.isOptimal() || (certificate.isBound() && certificate.error() <= certificate.target())
                : certificate.infeasibleBlocks() <= FEW_EQUALITIES
                        || certificate.error() <= PROMISING * certificate.target();
    }

    /**
     * The certificate of the projected dual points if it is a true bound, even one that misses the target; otherwise {@code before}. An
     * auxiliary solve never gives up an optimal certificate for one that is not.
     */
    private Certificate project(Certificate before) {
        unproject = iterate.saveDualPoints();
        projected = true;
        projection.begin();
        Certificate after = projectedBound();
        if (after == null) {
            projection.begin();
            if (projection.dropVanishingDuals()) {
                scan.update();
                after = projectedBound();
            }
        }
        if (after != null && (after.isOptimal() || !before.isOptimal() || !auxiliary)) {
            return after.withErrorAtMost(before.error());
        }
        undoProjection();
        return before;
    }

    /** Projects the dual points, and returns their certificate if it is a finite bound. */
    private @Nullable Certificate projectedBound() {
        Evidence evidence = evidence();
        for (int round = 0; round < PROJECTIONS; round++) {
            for (int k = 0; k < scan.scanned.size(); k++) {
                if (judge.needsProjection(evidence, scan.scanned.get(k))) {
                    projection.hold(scan.scanned.get(k), scan.v);
                }
            }
            projection.apply();
            scan.update();
            if (judge.infeasibleBlocks(evidence) == 0) {
                Certificate certificate = judge.certify(evidence);
                return certificate.isBound() && certificate.gap() < INFINITY ? certificate : null;
            }
        }
        return null;
    }

    /** Brings back the dual points and their scan, if they have been projected. */
    void undoProjection() {
        if (!projected) {
            return;
        }
        projected = false;
        unproject.run();
        scan.update();
    }

    /** The dual point of the last certificate, for each term of f and then of h. */
    double[][] dualPoint() {
        double t = Double.isNaN(shrinkage) ? 1 : shrinkage;
        double[][] point = new double[iterate.terms.length][];
        for (int p = 0; p < point.length; p++) {
            double[] anchor = iterate.terms[p].anchor();
            point[p] = new double[iterate.terms[p].dualPoint.length];
            Dense.axpy(t, iterate.terms[p].dualPoint, point[p]);
            if (anchor != null) {
                Dense.axpy(1 - t, anchor, point[p]);
            }
        }
        return point;
    }
}
