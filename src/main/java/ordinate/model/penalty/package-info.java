/** Penalties and constraints as terms of a problem, and the regParam at which a feature enters. Not API. */
package ordinate.model.penalty;
