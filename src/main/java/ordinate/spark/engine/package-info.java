/** The strategies. Each holds the data in its own form, and fits the parts of paths that the path driver asks for. Not API. */
package ordinate.spark.engine;
