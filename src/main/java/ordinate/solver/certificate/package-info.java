/** The judge: the one place that decides what a pair of points or a ray proves. It sees no method and no solver state. Not API. */
package ordinate.solver.certificate;
