package ordinate.problem;

import java.io.Serializable;
import ordinate.atom.Atom;
import ordinate.linalg.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * A sum Σⱼ weightⱼ · atomⱼ(scaleⱼ · (matrix · x)ⱼ − offsetⱼ) over blocks j of rows. One atom or number stands for all
 * blocks. A term is immutable: each method returns a changed copy, so terms can be shared between problems.
 */
public final class Term implements Serializable {
    private static final long serialVersionUID = 1L;

    final Atom[] atoms;

    @Nullable
    Matrix matrix;

    int @Nullable [] starts;
    int strands;
    double[] weights = {1};
    double[] scales = {1};
    double[] offsets = {0};
    double[] tilts = {0};
    boolean penalty;
    boolean[] exempt = {};

    private Term(Atom[] atoms) {
        this.atoms = atoms;
    }

    /** A term with one atom for all blocks, or one for each. */
    public static Term of(Atom... atoms) {
        return new Term(atoms.clone());
    }

    /** Af or Ah. Without one the atoms apply to x itself, as they always do in g. */
    public Term matrix(Matrix matrix) {
        Term term = copy();
        term.matrix = matrix;
        return term;
    }

    /** Where the blocks start, and last where they end: {@code 0, 2, 5} is two blocks. By default each row is one. */
    public Term blocks(int... starts) {
        Term term = copy();
        term.starts = starts.clone();
        term.strands = 0;
        return term;
    }

    /**
     * Cuts the rows of f into {@code size} equal strands, and makes block j of row j of each. That is the layout of a
     * model with several outputs, where a variable touches one strand.
     */
    public Term interleavedBlocks(int size) {
        Term term = copy();
        term.starts = null;
        term.strands = size;
        return term;
    }

    /** The weight c of each block: cf, cg or ch. A weight of 0 drops the block. */
    public Term weight(double... weights) {
        Term term = copy();
        term.weights = weights.clone();
        return term;
    }

    /** The nonzero factor of each block's argument: the paper's Dg, which f and h may have too. */
    public Term scale(double... scales) {
        Term term = copy();
        term.scales = scales.clone();
        return term;
    }

    /** What is subtracted from each row: bf, bg or bh. */
    public Term offset(double... offsets) {
        Term term = copy();
        term.offsets = offsets.clone();
        return term;
    }

    /**
     * Turns each atom φ(u) of f into φ(u) − tiltᵀu, with one number for each row. Labels that are folded into a loss
     * this way, and not given as a {@code linear} term, let the solver build a true duality gap.
     */
    public Term tilt(double... tilts) {
        Term term = copy();
        term.tilts = tilts.clone();
        return term;
    }

    /** Marks a term of h as part of the penalty, so that it is scaled with g along a path. */
    public Term asPenalty() {
        Term term = copy();
        term.penalty = true;
        return term;
    }

    /** Internal: for each block of g, whether the factor of a path leaves it as it is. Such a block must have no kink. */
    public Term exempt(boolean... blocks) {
        Term term = copy();
        term.exempt = blocks.clone();
        return term;
    }

    private Term copy() {
        Term term = new Term(atoms);
        term.matrix = matrix;
        term.starts = starts;
        term.strands = strands;
        term.weights = weights;
        term.scales = scales;
        term.offsets = offsets;
        term.tilts = tilts;
        term.penalty = penalty;
        term.exempt = exempt;
        return term;
    }
}
