/**
 * The single-threaded engine: {@link ordinate.solver.Solver}, its options and its results. This package is API. Those below it are
 * not, and each uses only those before it: {@code function}, {@code certificate}, {@code state}, {@code newton},
 * {@code interior}, {@code method}.
 */
package ordinate.solver;
