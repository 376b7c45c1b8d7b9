/** A model in forms that score without our jar: Spark SQL, and MLlib's own models. Not API. */
package ordinate.ml.export;
