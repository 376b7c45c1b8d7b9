/** A fitted model as every scorer holds it, the way from a row's cells to its scores, and the exported JSON. Not API. */
package ordinate.scoring.model;
