/** Reads a raw table: one pass keeps its cells and learns its levels, and tiles are then made from those cells. Not API. */
package ordinate.spark.table;
