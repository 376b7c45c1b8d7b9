/** Newton steps on a logarithmic barrier, each by a sparse factorization, for problems whose atoms are all scalar. Not API. */
package ordinate.solver.interior;
