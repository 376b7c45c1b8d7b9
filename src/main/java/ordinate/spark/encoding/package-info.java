/** A model's encoding in Spark: the columns that feed it, its saved form, and the reference levels of its fits. Not API. */
package ordinate.spark.encoding;
