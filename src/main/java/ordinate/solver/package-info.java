/**
 * The single-threaded engine. {@link ordinate.solver.Solver} picks a method; every method works on one
 * {@code Iterate} and ends only when the {@code Certifier} says so.
 *
 * <ul>
 *   <li>{@code PdCd} and {@code SmartCd} are the paper's Algorithms 1 and 2.
 *   <li>{@code WorkingSetMethod} (no h) and {@code MultiplierMethod} (with h) are {@code auto}. Both repeat a
 *       {@code NewtonStep}, which runs coordinate {@code Descent} on a quadratic model.
 * </ul>
 */
package ordinate.solver;
