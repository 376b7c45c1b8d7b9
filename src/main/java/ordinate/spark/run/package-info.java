/** Runs plans from end to end: read, plan, fit, and collect the results. Not API. */
package ordinate.spark.run;
