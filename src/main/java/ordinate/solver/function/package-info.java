/** The functions of a problem, evaluated block by block. They hold no point. Not API. */
package ordinate.solver.function;
