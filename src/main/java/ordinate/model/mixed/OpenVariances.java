package ordinate.model.mixed;

import java.util.Optional;
import ordinate.model.design.Fit;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** What a {@link VarianceSearch} estimates between its fits: the variances of random effects, or the overdispersion of counts. */
interface OpenVariances {
    /**
     * What one step has found.
     *
     * @param akaike the criterion of the fit that it was taken from
     * @param isSettled whether it was small enough to be the last
     * @param start about the fit with the new values
     */
    record Step(double akaike, boolean isSettled, Fit start) {}

    /** The model with the values so far. */
    ModelSpec current();

    /** Moves the values, given the fit with the {@link #current} ones. It is empty if the likelihood has no derivatives there. */
    Pending<Optional<Step>> step(Fit fit);

    /** Forgets the steps so far, as the maximum moves with regParam. */
    default void restart() {}

    Estimate result(Fit fit, boolean isSettled);
}
