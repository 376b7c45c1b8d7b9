/** The iterate: x, its images and its dual points, with the budget of a solve. Not API. */
package ordinate.solver.state;
