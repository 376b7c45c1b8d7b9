/**
 * Wald inference on an unpenalised fit. {@link ordinate.model.inference.Inference} is the entry point. It takes sums over {@code Partitioned} rows,
 * so the same code serves a table on the cluster and one key's rows in a task.
 */
package ordinate.model.inference;
