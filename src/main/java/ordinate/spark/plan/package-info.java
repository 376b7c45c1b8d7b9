/** What to fit, and which strategy is to hold the data. Not API. */
package ordinate.spark.plan;
