/** How the columns of a raw table become features: levels, dates, gaps and interactions. It is saved with a model. Not API. */
package ordinate.spark.encoding;
