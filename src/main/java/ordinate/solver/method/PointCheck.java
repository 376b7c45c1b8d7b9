package ordinate.solver.method;

import java.util.stream.IntStream;
import ordinate.problem.Problem;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/** Has the judge rule on points that were found elsewhere, such as through a dual problem. The problem must have no Q. */
public final class PointCheck {
    private final Iterate iterate;
    private final DualProposal proposal;

    public PointCheck(Problem problem, Options options, Accuracy accuracy) {
        iterate = new Iterate(problem.structure(), problem.initialX(), problem.initialY());
        for (EnvelopeTerm term : iterate.envelopes) {
            IntStream.range(0, term.blocks.count()).forEach(b -> term.setDualStep(b, 1));
        }
        proposal = new DualProposal(iterate, accuracy, options.tol(), new Budget(options, Monitor.NONE), false);
    }

    /**
     * The verdict on x as it is.
     *
     * @param dualPoint for each term of f and then of h; terms that it leaves out get 0
     */
    public Certificate certify(double penaltyFactor, double[] x, double[]... dualPoint) {
        iterate.setFactor(penaltyFactor);
        IntStream.range(0, x.length).forEach(j -> iterate.set(j, x[j]));
        iterate.refresh(iterate.allBlocks);
        for (int p = 0; p < iterate.terms.length; p++) {
            iterate.terms[p].setDualPoint(
                    p < dualPoint.length ? dualPoint[p] : new double[iterate.terms[p].image.length]);
        }
        return proposal.certify(true);
    }
}
