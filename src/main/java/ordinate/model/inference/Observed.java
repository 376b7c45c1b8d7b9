package ordinate.model.inference;

import ordinate.model.design.Features;
import ordinate.model.loss.Response;

/**
 * Some of the rows that a model was fitted on.
 *
 * @param offsets empty if there are none, as {@code clusters} may be
 */
@SuppressWarnings("ArrayRecordComponent")
public record Observed(Features features, Response response, double[] weights, double[] offsets, long[] clusters) {}
