package ordinate.scoring.model;

import org.jspecify.annotations.Nullable;

/**
 * All that a prediction depends on, which is what an exported file holds.
 *
 * @param thresholds one for each class, or none
 * @param survival null if the fits have no baseline hazard
 */
@SuppressWarnings("ArrayRecordComponent")
public record ScoringModel(
        Inputs inputs,
        Fits fits,
        double[] thresholds,
        @Nullable SurvivalScorer survival) {}
