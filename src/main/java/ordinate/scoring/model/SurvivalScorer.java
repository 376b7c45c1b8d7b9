package ordinate.scoring.model;

import java.io.Serializable;
import ordinate.InputException;
import ordinate.model.loss.BaselineHazard;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Turns a row's score into its chances to outlive some times, with the {@link BaselineHazard} of its fit and stratum.
 *
 * @param times the model's {@code survivalTimes}, which may be none
 * @param strata the column whose slots number the curves; null if there is one stratum
 */
@SuppressWarnings("ArrayRecordComponent")
public record SurvivalScorer(double[] times, @Nullable Variable strata, UnseenLevels unseenLevels)
        implements Serializable {
    /** The name of the output. */
    public static final String OUTPUT = "survival";

    /** The error for asking a model without a baseline hazard. */
    public static InputException noBaseline() {
        return new InputException("this model has no baseline hazard, which only a fit with the cox loss keeps;"
                + " a row of a path has none, nor has a model that Ordinate 0.2 saved");
    }

    /** This scorer, which must have times. */
    public SurvivalScorer withOwnTimes() {
        if (times.length == 0) {
            throw new InputException("the model has no survivalTimes");
        }
        return this;
    }

    /** This scorer at other times. */
    public SurvivalScorer at(double[] others) {
        for (double time : others) {
            if (!(time >= 0 && Double.isFinite(time))) {
                throw new InputException("a survival time must be finite and not negative, not " + time);
            }
        }
        return new SurvivalScorer(others, strata, unseenLevels);
    }

    /** The chance at each time; null for a stratum that the fit has not seen, which has no baseline to fall back on. */
    public double @Nullable [] chances(Predictor predictor, double score, @Nullable Object stratum) {
        BaselineHazard.Curve curve = predictor.baseline().curve(slot(stratum));
        if (curve == null) {
            return null;
        }
        double[] chances = new double[times.length];
        for (int k = 0; k < chances.length; k++) {
            chances[k] = Math.exp(-Math.exp(curve.logHazard(times[k]) + score));
        }
        return chances;
    }

    private int slot(@Nullable Object cell) {
        if (strata == null) {
            return 0;
        }
        int slot;
        try {
            slot = strata.slot(cell);
        } catch (InputException e) {
            throw e.at("column '" + strata.name() + "'");
        }
        if (slot == Levels.UNSEEN && unseenLevels == UnseenLevels.ERROR) {
            throw new InputException(Variable.unseen(strata.name(), strata.level(cell)) + UnseenLevels.ADVICE);
        }
        return slot;
    }
}
