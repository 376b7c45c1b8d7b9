package ordinate.model.path;

import ordinate.model.design.Fit;
import ordinate.model.spec.ModelSpec;

/** One model on the training rows of one fold, wherever they lie. A {@link StretchRun} takes it along a path. */
public interface Fitter {
    /** The fit at a regParam. It starts from the last one. */
    Pending<Fit> fit(double regParam);

    /**
     * The fit of another model on the same rows.
     *
     * @param support the features that may be nonzero, ascending
     */
    Pending<Fit> refit(ModelSpec spec, int[] support, Fit start, double regParam);

    /** The score of any fit on the rows that the fold leaves out. It depends on nothing that was fitted before. */
    Pending<HeldOutScore> score(Fit fit);

    /** The training loss of the last {@link #fit}, as a share of the null model's. */
    double relativeLoss();

    /** The counted work of all fits and refits so far, in about nanoseconds. */
    double work();

    FittedStretch.HeldOut heldOut();
}
