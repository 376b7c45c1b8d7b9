/** The iterate: x, its images and its dual candidates, with the budget of a solve. Not API. */
package ordinate.solver.state;
