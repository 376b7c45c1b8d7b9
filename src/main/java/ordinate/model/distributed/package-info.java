/** Fits a model on rows that no one JVM holds, from sums over them. Not API. */
package ordinate.model.distributed;
