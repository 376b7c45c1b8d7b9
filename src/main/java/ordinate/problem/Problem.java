package ordinate.problem;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import ordinate.InputException;
import ordinate.atom.Atoms;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * An immutable convex problem: minimise ½xᵀQx + f + g + h + constant. A Lasso is
 *
 * <pre>{@code
 * Problem lasso = Problem.builder(a.columns())
 *         .f(Term.of(Atoms.SQUARE).matrix(a).offset(b).weight(0.5))
 *         .g(Term.of(Atoms.ABS).weight(lambda))
 *         .build();
 * }</pre>
 */
public final class Problem implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Structure structure;
    private final double[] x;
    private final double[] y;
    private final String note;

    private Problem(Structure structure, double[] x, double[] y, String note) {
        this.note = note;
        this.structure = structure;
        this.x = x;
        this.y = y;
    }

    /** Starts a problem in this many variables, the paper's N. */
    public static Builder builder(int variables) {
        return new Builder(variables);
    }

    public int variables() {
        return x.length;
    }

    /**
     * The same problem with another starting point, such as an earlier solution's. The dual point y has one value for
     * each row of h, term after term.
     */
    public Problem startingAt(double[] x, double[] y) {
        return new Problem(
                structure,
                checked("x_init", x, this.x.length, "variables"),
                checked("y_init", y, this.y.length, "rows of Ah"),
                note);
    }

    /** The paper's x_init. */
    public double[] initialX() {
        return x.clone();
    }

    /** The paper's y_init. */
    public double[] initialY() {
        return y.clone();
    }

    /** Internal: the checked terms. */
    public Structure structure() {
        return structure;
    }

    /** Internal: empty, or how this problem differs from the one that was given. */
    public String note() {
        return note;
    }

    private static double[] checked(String name, double[] values, int length, String unit) {
        if (values.length != length) {
            throw new InputException(name + " has " + values.length + " entries for " + length + " " + unit);
        }
        for (int k = 0; k < length; k++) {
            if (!Double.isFinite(values[k])) {
                throw new InputException(name + "[" + k + "] is " + values[k]);
            }
        }
        return values.clone();
    }

    /** Collects the terms. Each is checked as it is given, and an error names the term, the block and the sizes. */
    public static final class Builder {
        private final int variables;
        private final List<AtomSum> f = new ArrayList<>();
        private final List<AtomSum> h = new ArrayList<>();
        private @Nullable AtomSum g;
        private @Nullable Quadratic quadratic;
        private double constant;
        private String note = "";

        private Builder(int variables) {
            if (variables < 0) {
                throw new InputException("N is " + variables + ", but must not be negative");
            }
            this.variables = variables;
        }

        /** Sets Q, which must be symmetric and positive semi-definite, but for the rounding of its entries to six digits. */
        public Builder quadratic(Matrix q) {
            if (q.rows() != variables || q.columns() != variables) {
                throw new InputException(
                        "Q is " + q.rows() + " x " + q.columns() + ", but the problem has " + variables + " variables");
            }
            double shift = Convexity.check(q);
            note = shift == 0
                    ? ""
                    : String.format(
                            Locale.ROOT,
                            "Q is indefinite by the rounding of its entries, so its diagonal was enlarged by %.1e of itself",
                            shift);
            Matrix convex = shift == 0
                    ? q
                    : ColumnBlock.of(
                            variables,
                            variables,
                            sink -> q.forEach(
                                    (i, j, value) -> sink.accept(i, j, i == j ? (1 + shift) * value : value)));
            return squares(new Quadratic(convex, new double[variables], 0));
        }

        /** Internal: sets a Gram form, which is convex by its making and is not checked. */
        public Builder squares(Quadratic squares) {
            quadratic = squares;
            return this;
        }

        /** Adds a smooth term. */
        public Builder f(Term term) {
            return add(f, term, 'f');
        }

        /** Sets the separable term, whose blocks are also the blocks of coordinates. */
        public Builder g(Term term) {
            if (g != null) {
                throw new InputException(
                        "a problem has one g term; give it an atom for each block, or put the second in h");
            }
            g = new AtomSum(term, 'g', variables);
            return this;
        }

        /** Adds a term that is neither smooth nor separable, such as a constraint. */
        public Builder h(Term term) {
            return add(h, term, 'h');
        }

        /** Adds a constant to the objective. */
        public Builder constant(double value) {
            if (!Double.isFinite(value)) {
                throw new InputException("the objective's constant is " + value);
            }
            constant += value;
            return this;
        }

        private Builder add(List<AtomSum> terms, Term term, char place) {
            try {
                AtomSum sum = new AtomSum(term, place, variables);
                if (sum.blocks().rows() > 0) {
                    terms.add(sum);
                }
                return this;
            } catch (InputException e) {
                throw terms.isEmpty() ? e : e.at("term " + (terms.size() + 1) + " of " + place);
            }
        }

        public Problem build() {
            AtomSum separable = g != null ? g : new AtomSum(Term.of(Atoms.ZERO), 'g', variables);
            int duals = h.stream().mapToInt(sum -> sum.blocks().rows()).sum();
            Structure structure = new Structure(quadratic, List.copyOf(f), separable, List.copyOf(h), constant);
            return new Problem(structure, new double[variables], new double[duals], note);
        }
    }
}
