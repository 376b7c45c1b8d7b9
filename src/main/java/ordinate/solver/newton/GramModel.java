package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The model as a dense Hessian of the variables that have been in the working set. A partial derivative is a look-up, and a coordinate update
 * costs one row. The matrix grows with the working set and is kept for as long as the curvature is. {@link AbsorbedLevels} take no part in it.
 */
final class GramModel implements QuadraticModel {
    /** At this size the matrix takes 50 MB and its factor 25 MB. */
    static final int MOST_VARIABLES = 2500;

    /** Rows kept for variables outside the working set, at a negligible cost to each move. */
    private static final int SPARE_ROWS = 64;

    private final SmoothTerm[] terms;
    private final Hessian hessian;
    private final Budget budget;
    private final HessianRows[] builders;
    private final AbsorbedLevels absorbed;
    private final IntList members = new IntList();
    private final int[] slotOf;
    private double[][] rows = new double[0][];
    private double[] slopes = {};
    private double[] dampings = {};
    private double[] products = {};

    /** The variables of the working set that are in the matrix, and the costs of their columns. */
    private IntList kept = new IntList();

    private final ColumnCosts ownCosts;
    private ColumnCosts keptCosts;
    private int builtAt;
    private int generation;

    GramModel(Iterate iterate, Hessian hessian, Budget budget) {
        this.hessian = hessian;
        this.budget = budget;
        terms = iterate.terms;
        builders = Arrays.stream(terms).map(HessianRows::new).toArray(HessianRows[]::new);
        absorbed = new AbsorbedLevels(iterate, hessian);
        ownCosts = new ColumnCosts(terms);
        keptCosts = ownCosts;
        slotOf = new int[iterate.x.length];
        Arrays.fill(slotOf, -1);
    }

    /** Takes a new working set, whose columns have these costs. */
    void expect(IntList variables, ColumnCosts costs) {
        kept = absorbed.split(variables);
        keptCosts = absorbed.isEmpty() ? costs : ownCosts.measure(kept);
    }

    /** Whether the model moves variable j by itself, so that a descent must not. */
    boolean absorbs(int j) {
        return absorbed.contains(j);
    }

    /** The variables of the working set that the matrix needs. */
    int size() {
        return kept.size();
    }

    private int mostMembers() {
        return Math.min(MOST_VARIABLES, absorbed.mostOthers());
    }

    private boolean isCurrent() {
        return builtAt == hessian.version() && absorbed.isCurrent();
    }

    /** What {@link #begin} would spend on the matrix; infinite if there is no room for it. */
    double buildCost() {
        if (size() > mostMembers()) {
            return Double.POSITIVE_INFINITY;
        }
        int missing = missing(kept);
        if (isCrowded(missing, kept)) {
            return cost(size(), size());
        }
        return cost(isCurrent() ? missing : members.size() + missing, members.size() + missing);
    }

    /** The cost of adding {@code added} rows to a matrix that then has {@code total}. */
    double cost(int added, int total) {
        return keptCosts.gram(added, total) + absorbed.cost(added, total, keptCosts.sweep() / Math.max(1, size()));
    }

    private int missing(IntList variables) {
        int missing = 0;
        for (int k = 0; k < variables.size(); k++) {
            missing += slotOf[variables.get(k)] < 0 ? 1 : 0;
        }
        return missing;
    }

    /** Whether the matrix should start anew, without the variables that have left the working set. */
    private boolean isCrowded(int missing, IntList variables) {
        // Rows of variables that have left are kept while the Hessian is unchanged; few are worth computing again.
        int room = isCurrent() ? 2 * variables.size() + SPARE_ROWS : variables.size() + variables.size() / 8;
        return members.size() + missing > Math.min(mostMembers(), room);
    }

    /**
     * Sets the model up at the current point, on the variables that it {@linkplain #expect expects}.
     *
     * @param negativeGradient minus the gradient there, if it is known; otherwise empty
     */
    void begin(IntList variables, double[] negativeGradient) {
        if (isCrowded(missing(kept), kept)) {
            for (int slot = 0; slot < members.size(); slot++) {
                slotOf[members.get(slot)] = -1;
            }
            members.clear();
            Arrays.stream(builders).forEach(HessianRows::forgetVariables);
        }
        boolean current = isCurrent();
        generation += current ? 0 : 1;
        builtAt = hessian.version();
        extend(kept, current ? members.size() : 0);
        Arrays.fill(slopes, 0);
        double[] known = negativeGradient.length > 0 ? negativeGradient : negativeGradient(variables);
        absorbed.setGradient(known);
        for (int k = 0; k < kept.size(); k++) {
            int j = kept.get(k);
            dampings[slotOf[j]] = hessian.dampingOf(j);
            slopes[slotOf[j]] = absorbed.slopeChange(slotOf[j]) - known[j];
        }
    }

    /** Writes the absorbed variables to the trial point, and returns what they add to the descent's decrease. */
    double finish(CoordinateStepper stepper) {
        return absorbed.finish(stepper, slotOf);
    }

    private double[] negativeGradient(IntList variables) {
        products = products.length > 0 ? products : new double[slotOf.length];
        for (int k = 0; k < variables.size(); k++) {
            products[variables.get(k)] = 0;
        }
        for (SmoothTerm term : terms) {
            term.addProducts(variables, -1, term.dual, products);
        }
        return products;
    }

    /** Computes the rows from {@code old} on, after the missing variables have been added. */
    private void extend(IntList variables, int old) {
        for (int k = 0; k < variables.size(); k++) {
            int j = variables.get(k);
            if (slotOf[j] < 0) {
                slotOf[j] = members.size();
                members.add(j);
            }
        }
        int size = members.size();
        if (size > old) {
            reserve(old, size);
            for (int p = 0; p < terms.length; p++) {
                builders[p].addLowerTriangle(hessian.of(p), members, old, rows, budget::checkCancelled);
            }
        }
        absorbed.reduce(members, old, rows, budget::checkCancelled);
        HessianRows.mirror(rows, old, size);
    }

    private void reserve(int old, int size) {
        if (size > slopes.length) {
            int capacity = Math.min(Math.min(MOST_VARIABLES, slotOf.length), size + size / 2 + SPARE_ROWS / 4);
            double[][] grown = new double[capacity][];
            for (int slot = 0; slot < old; slot++) {
                grown[slot] = Arrays.copyOf(rows[slot], capacity);
            }
            rows = grown;
            slopes = new double[capacity];
            dampings = new double[capacity];
        }
        for (int slot = old; slot < size; slot++) {
            if (rows[slot] == null) {
                rows[slot] = new double[slopes.length];
            }
            Arrays.fill(rows[slot], 0, slot + 1, 0);
        }
    }

    /** Changes whenever an entry does. */
    int generation() {
        return generation;
    }

    /** The cost of a sweep that visits {@code visits} blocks and moves {@code moves} of them. */
    double sweepCost(double visits, double moves) {
        return ColumnCosts.STEP_COST * visits + moves * ColumnCosts.gramMove(members.size());
    }

    /** Writes the entries of variable j with each of the others, without damping. */
    void copyRow(int j, IntList others, double[] out) {
        double[] row = rows[slotOf[j]];
        for (int k = 0; k < others.size(); k++) {
            out[k] = row[slotOf[others.get(k)]];
        }
    }

    @Override
    public double slope(int j) {
        return slopes[slotOf[j]];
    }

    @Override
    public double hessianDiagonal(int j) {
        int slot = slotOf[j];
        return Math.max(0, rows[slot][slot]) + dampings[slot];
    }

    @Override
    public void move(int j, double delta) {
        int slot = slotOf[j];
        Dense.axpy(delta, rows[slot], slopes, members.size());
        slopes[slot] += delta * dampings[slot];
    }

    @Override
    public double cost(int j) {
        return sweepCost(1, 1);
    }
}
