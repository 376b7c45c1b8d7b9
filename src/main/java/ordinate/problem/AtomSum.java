package ordinate.problem;

import java.io.Serializable;
import java.util.Objects;
import java.util.function.DoublePredicate;
import ordinate.InputException;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.ProxAtom;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Matrix;
import org.jspecify.annotations.Nullable;

/** A {@link Term} that has been checked against its place in a problem. */
public final class AtomSum implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Term term;
    private final Blocks blocks;
    private final @Nullable Matrix matrix;

    /** @param place 'f', 'g' or 'h'; messages use the paper's names, such as Af and blocks_h */
    AtomSum(Term term, char place, int variables) {
        this.term = term;
        if (place == 'g' && term.matrix != null) {
            throw new InputException("g applies to x itself and takes no matrix; put the term in h");
        }
        matrix = place == 'g' || term.matrix != null ? term.matrix : Matrix.identity(variables);
        if (matrix != null && matrix.columns() != variables) {
            throw new InputException("A" + place + " is " + matrix.rows() + " x " + matrix.columns()
                    + ", but the problem has " + variables + " variables");
        }
        if (place != 'f' && (term.strands > 1 || isTilted())) {
            throw new InputException("only f can be tilted or have interleaved blocks, not " + place);
        }
        int rows = matrix == null ? variables : matrix.rows();
        blocks = term.starts != null
                ? Blocks.of(rows, term.starts, place == 'g' ? "blocks" : "blocks_" + place)
                : Blocks.interleaved(rows, term.strands == 0 ? 1 : term.strands);
        checkAtoms(place);
        check("c" + place, term.weights, blocks.count(), "blocks", c -> c >= 0, "finite and not negative");
        check("D" + place, term.scales, blocks.count(), "blocks", d -> d != 0, "finite and not zero");
        check("b" + place, term.offsets, rows, "rows", b -> true, "finite");
        check("the tilt of f", term.tilts, rows, "rows", t -> true, "finite");
    }

    private void checkAtoms(char place) {
        checkLength(String.valueOf(place), term.atoms.length, blocks.count(), "blocks");
        for (int b = 0; b < term.atoms.length; b++) {
            Atom atom = term.atoms[b];
            if (place == 'f' ? !(atom instanceof SmoothAtom) : !(atom instanceof ProxAtom)) {
                throw new InputException(place + ", block " + b + ": the atom '" + atom.name() + "' has no "
                        + (place == 'f'
                                ? "gradient, so it can serve in g or h but not in f"
                                : "prox, so it can serve in f but not in " + place));
            }
        }
        for (int b = 0; b < blocks.count(); b++) {
            if (atom(b).equals(Atoms.EXPONENTIAL_CONE) && blocks.size(b) != 3) {
                throw new InputException(
                        place + ", block " + b + ": the atom 'exponential_cone' needs 3 rows, not " + blocks.size(b));
            }
        }
    }

    private static void check(
            String name, double[] values, int count, String unit, DoublePredicate valid, String rule) {
        checkLength(name, values.length, count, unit);
        for (int k = 0; k < values.length; k++) {
            if (!Double.isFinite(values[k]) || !valid.test(values[k])) {
                throw new InputException(name + "[" + k + "] is " + values[k] + ", but must be " + rule);
            }
        }
    }

    private static void checkLength(String name, int length, int count, String unit) {
        if (length != 1 && length != count) {
            throw new InputException(
                    name + " has " + length + " entries for " + count + " " + unit + "; give one, or one for each");
        }
    }

    /** The matrix of f or h. */
    public Matrix matrix() {
        return Objects.requireNonNull(matrix, "g has no matrix");
    }

    public Blocks blocks() {
        return blocks;
    }

    /** The atom as given, whatever its weight. */
    public Atom atom(int block) {
        return term.atoms[term.atoms.length == 1 ? 0 : block];
    }

    /** The atom of a block of g or h, which is {@code zero} if the block has no weight. */
    public ProxAtom proxAtom(int block) {
        return (ProxAtom) (weight(block) == 0 ? Atoms.ZERO : atom(block));
    }

    public double weight(int block) {
        return pick(term.weights, block);
    }

    public double scale(int block) {
        return pick(term.scales, block);
    }

    public double offset(int row) {
        return pick(term.offsets, row);
    }

    public double tilt(int row) {
        return pick(term.tilts, row);
    }

    public boolean isTilted() {
        return term.tilts.length != 1 || term.tilts[0] != 0;
    }

    /** Whether this term of h is scaled with g along a path. */
    public boolean isPenalty() {
        return term.penalty;
    }

    /** Whether the factor of a path leaves this block as it is. */
    public boolean isExempt(int block) {
        return term.exempt.length > 0 && term.exempt[block];
    }

    private static double pick(double[] values, int k) {
        return values[values.length == 1 ? 0 : k];
    }
}
