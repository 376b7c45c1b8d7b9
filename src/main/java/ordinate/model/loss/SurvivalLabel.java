package ordinate.model.loss;

/** The limits on a response of survival times. */
public final class SurvivalLabel {
    /** The most strata. */
    public static final int STRATA = 1 << 19;

    private SurvivalLabel() {}
}
