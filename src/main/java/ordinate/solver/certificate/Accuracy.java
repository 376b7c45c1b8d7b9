package ordinate.solver.certificate;

/** Internal: what {@code OPTIMAL} asks of a certificate. Models have rules of their own. */
public interface Accuracy {
    /** The largest gap allowed at this objective. */
    double gap(double objective);

    /** The size that {@code tol} is relative to for every constraint at x, or NaN for each row's own terms. */
    default double violationScale(double[] x) {
        return Double.NaN;
    }

    /** The weight of a unit of constraint violation in the smoothed gap. It differs from 1 where the objective has been rescaled. */
    default double violationPrice() {
        return 1;
    }

    /**
     * Whether the solve only proposes a point, which is judged again in another problem. Infeasibilities within {@code tol} are then
     * good enough.
     */
    default boolean isAuxiliary() {
        return false;
    }

    /** Whether only a true duality gap will do, whatever the constraints. */
    default boolean needsBound() {
        return false;
    }

    /** What rounding adds to a gap before the point reaches the user. */
    default Rounding rounding() {
        return Rounding.NONE;
    }

    /** The rule for a general problem. */
    static Accuracy relative(double tol) {
        return objective -> tol * (1 + Math.abs(objective));
    }
}
