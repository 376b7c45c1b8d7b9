/** The feature matrix, its statistics, and the change of variables between a model's coefficients and a problem's x. Not API. */
package ordinate.model.design;
