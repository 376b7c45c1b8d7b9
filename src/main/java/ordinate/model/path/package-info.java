/** The path driver: the grid, warm starts, folds, early stopping and progress, for every strategy. Not API. */
package ordinate.model.path;
