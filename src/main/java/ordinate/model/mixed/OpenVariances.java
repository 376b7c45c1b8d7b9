package ordinate.model.mixed;

import java.util.Optional;
import ordinate.model.design.Fit;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** What a {@link VarianceSearch} estimates between its fits: the variances of random effects, or the overdispersion of counts. */
interface OpenVariances {
    /**
     * The result of one update of the estimates.
     *
     * @param akaike Akaike's criterion of the fit before the update
     * @param isSettled whether the update was small enough to count as convergence
     * @param start a warm start for the fit with the new estimates
     */
    record Step(double akaike, boolean isSettled, Fit start) {}

    /** The model with the current estimates. */
    ModelSpec current();

    /** Updates the estimates, given the fit of the {@link #current} model. Empty if the likelihood's derivatives are not finite there. */
    Pending<Optional<Step>> step(Fit fit);

    /** Discards the history of the steps, because the maximum moves with regParam. */
    default void restart() {}

    Estimate result(Fit fit, double akaike, boolean isSettled);
}
