/**
 * Wald inference on an unpenalised fit. {@link ordinate.model.inference.Inference} is the way in. It takes sums over {@code Partitioned}
 * rows, so one code serves a table on the cluster and a key in its task.
 */
package ordinate.model.inference;
