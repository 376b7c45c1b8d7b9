/** Fits a model on a matrix that one JVM holds. {@link ordinate.model.local.ModelFitter} is the way in. Not API. */
package ordinate.model.local;
