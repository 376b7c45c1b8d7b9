package ordinate.atom;

/**
 * <i>Internal.</i> A smooth atom whose Hessian is not a diagonal plus one product, so that {@link #hessian} only approximates it, but
 * whose product with a vector is still cheap.
 */
public interface CoupledAtom extends SmoothAtom {
    /** The Hessian at one point. */
    interface HessianProduct {
        /** out += factor · Hessian · z, for a block that starts at {@code from} in both arrays. */
        void addTimes(double factor, double[] z, int from, double[] out);
    }

    /** The exact Hessian at x. It stays valid when the atom is evaluated elsewhere. */
    HessianProduct exactHessian(double[] x, int from, int to);
}
