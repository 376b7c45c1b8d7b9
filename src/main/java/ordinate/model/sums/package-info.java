/** Sums over rows, stated without regard to where the rows are: in one task, or across a cluster. */
package ordinate.model.sums;
