/**
 * The paper's problem: minimise ½xᵀQx + Σ c·f(Af·x − b) + Σ c·g(Dg·x − b) + Σ c·h(Ah·x − b).
 * {@link ordinate.problem.Problem}, its builder and {@link ordinate.problem.Term} are API; the rest is internal: their
 * checked form, which the solver reads.
 */
package ordinate.problem;
