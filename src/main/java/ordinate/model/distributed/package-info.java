/**
 * Fits a model on rows that no one JVM holds, from sums over them. Not API.
 *
 * <p>The features <em>in use</em> are those that some row or curve has, and a feature's <em>place</em> is its index among them. The columns
 * <em>in play</em> are a fit's working set. A <em>position</em> is a feature's index in a {@link ordinate.model.design.Layout}, and has one
 * variable for each output.
 */
package ordinate.model.distributed;
