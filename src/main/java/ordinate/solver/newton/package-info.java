/** A proximal Newton step: quadratic models, coordinate descent on them, factorizations and the line search. Not API. */
package ordinate.solver.newton;
