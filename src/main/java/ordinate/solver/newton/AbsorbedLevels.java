package ordinate.solver.newton;

import java.util.Arrays;
import java.util.Objects;
import ordinate.atom.Piecewise;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.OneHotField;
import ordinate.linalg.OneHotFields;
import ordinate.linalg.Products;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;
import org.jspecify.annotations.Nullable;

/**
 * The levels of one large one-hot field under a ridge or no penalty, as of a random or fixed effect, minimised out of a {@link GramModel}.
 * They share no row, so their block of the Hessian is a diagonal D, to which their ridge adds. With A the block of the other variables and B
 * that between the two, the model of the others has the Schur complement A − B·D⁻¹·Bᵀ for its Hessian.
 */
final class AbsorbedLevels {
    /** Fewer levels cost little in the Gram matrix itself. */
    private static final int FEWEST = 256;

    /** At this size B takes 64 MB. */
    private static final int MOST_CELLS = 1 << 23;

    /** The share of its diagonal entry in A that a variable keeps, so that rounding cannot leave one that the levels explain without curvature. */
    private static final double LEAST_REMAINDER = 1e-10;

    /** The nanoseconds of one product in B·D⁻¹·Bᵀ, and of summing a column by level over those of its product with a vector. */
    private static final double PRODUCT_COST = 0.1;

    private static final double SUM_COST = 2;

    private final Iterate iterate;
    private final Hessian hessian;
    private final ProxSum g;
    private final @Nullable OneHotField field;

    /** By variable: its block if it is a level that can be absorbed, and else −1. Empty if none is. */
    private final int[] blockOf;

    /** The working set's levels, and its other variables. */
    private final IntList levels = new IntList();

    private final IntList others = new IntList();

    /** What {@link #inverseRoots} was computed for. */
    private final IntList builtLevels = new IntList();

    private double builtFactor = Double.NaN;
    private double builtDamping;
    private boolean ridgeFollowsFactor;

    /** Tables of the field: D^−½, which is 0 outside the working set, and D^−½ times the levels' partial derivatives. */
    private double[] inverseRoots = {};

    private double[] scaledSlopes = {};

    /** The slopes of the levels that have no curvature, whose best step is infinite; 0 for the others. */
    private double[] flatSlopes = {};

    /** By slot of the Gram matrix, the table of B·D^−½. */
    private double[][] couplings = new double[0][];

    AbsorbedLevels(Iterate iterate, Hessian hessian) {
        this.iterate = iterate;
        this.hessian = hessian;
        g = iterate.g;
        OneHotFields fields = iterate.terms.length == 1 ? iterate.terms[0].fields : OneHotFields.NONE;
        int[] counts = new int[fields.count()];
        int[] blocks = new int[counts.length == 0 ? 0 : iterate.x.length];
        Arrays.fill(blocks, -1);
        for (int b = 0; counts.length > 0 && b < iterate.blocks.count(); b++) {
            int j = iterate.blocks.first(b);
            int number = fields.numberOf(j);
            Piecewise atom = g.scalar(b);
            if (number >= 0
                    && atom != null
                    && atom.isSmooth()
                    && fields.get(number).isPlainLevel(j, iterate.terms[0].peekColumn(j))) {
                blocks[j] = b;
                counts[number]++;
            }
        }
        int largest = 0;
        for (int number = 1; number < counts.length; number++) {
            largest = counts[number] > counts[largest] ? number : largest;
        }
        field = counts.length > 0 && counts[largest] >= FEWEST ? fields.get(largest) : null;
        blockOf = field == null ? new int[0] : blocks;
        for (int j = 0; j < blockOf.length; j++) {
            blockOf[j] = fields.numberOf(j) == largest ? blockOf[j] : -1;
            ridgeFollowsFactor |= blockOf[j] >= 0 && g.followsFactor(blockOf[j]) && atom(j).curvature() > 0;
        }
    }

    private Piecewise atom(int j) {
        return Objects.requireNonNull(g.scalar(blockOf[j]));
    }

    boolean isEmpty() {
        return field == null;
    }

    boolean contains(int j) {
        return blockOf.length > 0 && blockOf[j] >= 0;
    }

    /** Notes the levels among some variables, and returns the others. */
    IntList split(IntList variables) {
        if (isEmpty()) {
            return variables;
        }
        levels.clear();
        others.clear();
        for (int k = 0; k < variables.size(); k++) {
            (contains(variables.get(k)) ? levels : others).add(variables.get(k));
        }
        return others;
    }

    /** Whether D is that of the last {@link #reduce}, given that the loss's curvature is. */
    boolean isCurrent() {
        return isEmpty()
                || (builtDamping == hessian.damping()
                        && (builtFactor == g.factor() || !ridgeFollowsFactor)
                        && Arrays.equals(builtLevels.toArray(), levels.toArray()));
    }

    /** The most variables that may stay in the Gram matrix. */
    int mostOthers() {
        return field == null ? Integer.MAX_VALUE : MOST_CELLS / field.size();
    }

    /** The cost of {@link #reduce} for {@code added} rows of {@code total}, whose columns each cost so much in a product. */
    double cost(int added, int total, double columnCost) {
        return field == null
                ? 0
                : added * (SUM_COST * columnCost + PRODUCT_COST * field.size() * (total - 0.5 * added));
    }

    /** Turns the lower triangle of A into that of the Schur complement, in the rows from {@code from} on. */
    void reduce(IntList members, int from, double[][] rows, Runnable between) {
        if (field == null || (from > 0 && from == members.size())) {
            return;
        }
        SmoothTerm term = iterate.terms[0];
        double[] weights = hessian.of(0).diagonal;
        if (from == 0) {
            measureDiagonal(field, weights);
        }
        couplings = Arrays.copyOf(couplings, members.size());
        for (int slot = from; slot < members.size(); slot++) {
            between.run();
            couplings[slot] = scaled(field, field.weightedSums(term.column(members.get(slot)), weights));
            rows[slot][slot] *= 1 + LEAST_REMAINDER;
        }
        subtractProducts(from, rows, between);
    }

    private void measureDiagonal(OneHotField own, double[] weights) {
        double[] levelWeights = own.newTable();
        own.sum(weights, levelWeights);
        inverseRoots = own.newTable();
        for (int k = 0; k < levels.size(); k++) {
            int j = levels.get(k);
            double diagonal = own.weightedSquares(j, levelWeights)
                    + g.weight(blockOf[j]) * atom(j).curvature()
                    + hessian.dampingOf(j);
            inverseRoots[own.level(j)] = diagonal > 0 ? 1 / Math.sqrt(diagonal) : 0;
        }
        builtLevels.assign(levels);
        builtFactor = g.factor();
        builtDamping = hessian.damping();
    }

    /** From a vector's sums by level, its products with the levels' columns times D^−½. */
    private double[] scaled(OneHotField own, double[] sums) {
        double[] table = own.newTable();
        for (int k = 0; k < levels.size(); k++) {
            int j = levels.get(k);
            table[own.level(j)] = own.dot(j, sums) * inverseRoots[own.level(j)];
        }
        return table;
    }

    private void subtractProducts(int from, double[][] rows, Runnable between) {
        Column[] columns = new Column[couplings.length];
        for (int slot = 0; slot < columns.length; slot++) {
            columns[slot] = new Column();
            columns[slot].setDense(couplings[slot], 0, inverseRoots.length);
            columns[slot].transform(0, -1, 0);
        }
        Products products = new Products(inverseRoots.length, columns.length - from);
        double[][] vectors = products.vectors();
        for (int first = from; first < columns.length; first += vectors.length) {
            between.run();
            int batch = Math.min(vectors.length, columns.length - first);
            for (int k = 0; k < batch; k++) {
                Dense.copy(couplings[first + k], vectors[k]);
            }
            products.addTo(columns, first + batch, batch, rows, first);
        }
    }

    /** Takes minus the loss's gradient, by variable. */
    void setGradient(double[] negativeGradient) {
        if (field == null) {
            return;
        }
        scaledSlopes = field.newTable();
        flatSlopes = field.newTable();
        for (int k = 0; k < levels.size(); k++) {
            int j = levels.get(k);
            double slope = g.weight(blockOf[j]) * atom(j).slopeAbove(iterate.x[j]) - negativeGradient[j];
            scaledSlopes[field.level(j)] = slope * inverseRoots[field.level(j)];
            flatSlopes[field.level(j)] = inverseRoots[field.level(j)] == 0 ? slope : 0;
        }
    }

    /** What the levels' best step adds to the partial derivative of the variable in a slot. */
    double slopeChange(int slot) {
        return field == null ? 0 : -Dense.dot(couplings[slot], scaledSlopes);
    }

    /**
     * Sets the levels of the trial point to their best values given the other variables, and returns the decrease that the descent has not
     * counted: that of the levels' best step before the others moved.
     *
     * @param slotOf by variable, its slot in the Gram matrix
     */
    double finish(CoordinateStepper stepper, int[] slotOf) {
        if (field == null) {
            return 0;
        }
        double[] slopes = scaledSlopes.clone();
        for (int k = 0; k < others.size(); k++) {
            int j = others.get(k);
            Dense.axpy(stepper.x[j] - iterate.x[j], couplings[slotOf[j]], slopes);
        }
        for (int k = 0; k < levels.size(); k++) {
            int j = levels.get(k);
            stepper.set(j, iterate.x[j] - slopes[field.level(j)] * inverseRoots[field.level(j)]);
            if (flatSlopes[field.level(j)] != 0) {
                stepper.diverge(j, -flatSlopes[field.level(j)]);
            }
        }
        return 0.5 * Dense.dot(scaledSlopes, scaledSlopes);
    }
}
