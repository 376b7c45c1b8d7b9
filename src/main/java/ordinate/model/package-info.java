/** Regularized linear models. Each subpackage uses only those before it: {@code loss}, {@code spec}, {@code design},
 * {@code penalty}, {@code local}, {@code distributed}, {@code path}. Not API. */
package ordinate.model;
