package ordinate.solver.certificate;

/**
 * The rounding errors that the {@link Evidence} does not show: those of the objective itself, and those of turning x into the point
 * that is returned. The latter grow with the size Σⱼ {@link #magnification}(j) · |xⱼ|.
 */
public interface Rounding {
    /** For a point that is returned as it is judged. */
    Rounding NONE = new Rounding() {
        @Override
        public double magnification(int j) {
            return 0;
        }

        @Override
        public double error(double[] x, double size) {
            return 0;
        }

        @Override
        public double widen(double gap, double error) {
            return gap;
        }

        @Override
        public String obstacle(double error) {
            return "";
        }
    };

    double magnification(int j);

    /** The error of returning x, given size = Σⱼ magnification(j) · |xⱼ|, in the unit that {@link #widen} and {@link #obstacle} take. */
    double error(double[] x, double size);

    /** A bound on the gap of the returned point, given that of x. */
    double widen(double gap, double error);

    /** Empty, or why rounding alone exceeds the gap that {@code OPTIMAL} allows. */
    String obstacle(double error);
}
