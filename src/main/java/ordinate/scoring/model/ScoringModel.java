package ordinate.scoring.model;

/**
 * All that a prediction depends on, which is what an exported file holds.
 *
 * @param thresholds one for each class, or none
 */
@SuppressWarnings("ArrayRecordComponent")
public record ScoringModel(Inputs inputs, Fits fits, double[] thresholds) {}
