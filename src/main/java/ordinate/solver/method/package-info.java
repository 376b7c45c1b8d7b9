/** The methods, which propose points to the judge. {@code PdCd} and {@code SmartCd} are the paper's Algorithms 1 and 2;
 * {@code WorkingSetMethod} (no h) and {@code MultiplierMethod} (with h) are {@code auto}. Not API. */
package ordinate.solver.method;
