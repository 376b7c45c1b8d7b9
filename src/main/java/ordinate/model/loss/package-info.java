/** The losses, one class each, with the null model and the metrics that follow from a loss. Not API. */
package ordinate.model.loss;
