/** From fits to tables and summaries. Not API. */
package ordinate.spark.result;
