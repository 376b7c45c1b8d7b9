/**
 * The variances of random effects, and the overdispersion of counts. {@link ordinate.model.mixed.VarianceSearch} is the one loop that estimates
 * them, between fits that any strategy makes for it through {@link ordinate.model.mixed.MixedRows}.
 */
package ordinate.model.mixed;
