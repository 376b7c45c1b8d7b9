package ordinate.atom;

import static ordinate.atom.Numbers.INFINITY;

import java.util.List;
import java.util.Locale;
import ordinate.InputException;

/** The built-in atoms, under the names that the paper's author gave them. Scalar ones are summed over their block. */
public final class Atoms {
    /** x², not halved. */
    public static final Atom SQUARE = new Parabola("square", 2, 0);
    /** x. */
    public static final Atom LINEAR = new Parabola("linear", 0, 1);
    /** 0. */
    public static final Atom ZERO = new Parabola("zero", 0, 0);
    /** |x|. */
    public static final Atom ABS = new Piecewise("abs", 0, -1, 1, -INFINITY, INFINITY);
    /** max(0, x). */
    public static final Atom MAX0X = new Piecewise("max0x", 0, 0, 1, -INFINITY, INFINITY);
    /** The Euclidean norm of the block. */
    public static final Atom NORM2 =
            new GroupNorm(1, new double[] {0}, new double[] {-INFINITY}, new double[] {INFINITY});
    /** log(1 + eˣ). */
    public static final Atom LOG1PEXP = new Log1pExp();
    /** log Σ eˣ over the block. */
    public static final Atom LOGSUMEXP = new LogSumExp();
    /** eˣ. Only the algorithm {@code auto} takes it. */
    public static final Atom EXP = new Exp();
    /** max(0, x)²/2. */
    public static final Atom HALF_SQUARED_MAX0X = new ClippedSquare("half_squared_max0x", 0, INFINITY);
    /** The constraint 0 ≤ x ≤ 1. */
    public static final Atom BOX_ZERO_ONE = new Piecewise("box_zero_one", 0, 0, 0, 0, 1);
    /** The constraint x = 0. */
    public static final Atom EQ_CONST = new Piecewise("eq_const", 0, 0, 0, 0, 0);
    /** The constraint x ≥ 0. */
    public static final Atom INEQ_CONST = new Piecewise("ineq_const", 0, 0, 0, 0, INFINITY);
    /** The constraint x₀ ≥ ‖rest of the block‖. */
    public static final Atom SECOND_ORDER_CONE = new SecondOrderCone();

    /** The constraint s · exp(r / s) ≤ t with s ≥ 0, on a block (r, s, t). */
    public static final Atom EXPONENTIAL_CONE = new ExponentialCone();

    private static final List<Atom> NAMED = List.of(
            SQUARE,
            ABS,
            MAX0X,
            NORM2,
            LINEAR,
            LOG1PEXP,
            LOGSUMEXP,
            BOX_ZERO_ONE,
            EQ_CONST,
            INEQ_CONST,
            SECOND_ORDER_CONE,
            EXPONENTIAL_CONE,
            ZERO,
            EXP,
            HALF_SQUARED_MAX0X);

    private Atoms() {}

    /** The atom of this name, in any letter case. */
    public static Atom named(String name) {
        String wanted = name.strip().toLowerCase(Locale.ROOT);
        for (Atom atom : NAMED) {
            if (atom.name().equals(wanted)) {
                return atom;
            }
        }
        throw InputException.unknown(
                "atom", name, NAMED.stream().map(Atom::name).toList());
    }

    /** x²/2 up to |x| = δ, then δ(|x| − δ/2). */
    public static Atom huber(double delta) {
        if (!(delta > 0)) {
            throw new InputException("huber needs a positive delta, not " + delta);
        }
        return new ClippedSquare("huber", -delta, delta);
    }

    /** The constraint lower ≤ x ≤ upper; either end may be infinite. */
    public static Atom interval(double lower, double upper) {
        if (!(lower <= upper) || lower == INFINITY || upper == -INFINITY) {
            throw new InputException("the interval [" + lower + ", " + upper + "] is empty");
        }
        return new Piecewise("interval", 0, 0, 0, lower, upper);
    }
}
