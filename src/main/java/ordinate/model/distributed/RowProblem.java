package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.model.path.Pending;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.certificate.Accuracy;
import org.jspecify.annotations.Nullable;

/**
 * A model's objective at one regParam, on the columns in play: what a {@link RowNewton} solve is set up from.
 *
 * @param factor what the penalty is multiplied by
 * @param screen see {@link RowDualProposal}
 */
record RowProblem(
        LossOracle oracle,
        PenaltyTerms.Strength strength,
        double factor,
        Accuracy accuracy,
        Options options,
        Monitor monitor,
        @Nullable ColumnScreen screen) {
    static RowProblem at(
            double regParam,
            LossOracle oracle,
            Accuracy accuracy,
            Options options,
            Monitor monitor,
            @Nullable ColumnScreen screen) {
        PenaltyTerms.Strength strength = regParam == 0
                ? PenaltyTerms.Strength.NONE
                : regParam == INFINITY ? PenaltyTerms.Strength.INFINITE : PenaltyTerms.Strength.FULL;
        return new RowProblem(
                oracle,
                strength,
                strength == PenaltyTerms.Strength.FULL ? regParam : 1,
                accuracy,
                options,
                monitor,
                screen);
    }

    /** A solve from x, which takes a pass to begin. */
    Pending<RowNewton> from(double[] x) {
        return oracle.evaluate(x, true, null).map(this::from);
    }

    /** A solve from a point at which the oracle has its Hessian. */
    RowNewton from(Point start) {
        Regulariser penalty = Regulariser.of(oracle.model, strength);
        RowDualProposal dual = new RowDualProposal(oracle, penalty, factor, accuracy, options.tol(), screen);
        return new RowNewton(new NewtonSteps(oracle, penalty, dual, factor, options, monitor, start), options, monitor);
    }
}
