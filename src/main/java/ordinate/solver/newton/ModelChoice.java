package ordinate.solver.newton;

import ordinate.solver.state.SmoothTerm;

/**
 * Chooses between the residual and the Gram model by what each has cost. By the rent-or-buy rule, it turns to the Gram matrix once that
 * would have saved its own price, and leaves it when the savings are gone.
 */
final class ModelChoice {
    /** Steps that a Gram matrix of changing curvature can be expected to serve. */
    private static final double GRAM_LIFE = 8;

    /** Passes over the working set that the residual model always gets. */
    private static final double LEAST_PASSES = 20;

    /** The most passes of the residual model before a certificate, which may show the working set to be incomplete. */
    private static final double MOST_PASSES = 4000;

    /** What a step is taken to cost before one has been seen, in passes over the columns or the Gram matrix. */
    private static final double FIRST_PASSES = 6;

    /** The weight of the last step in the running mean of the cost of Gram steps. */
    private static final double SMOOTHING = 0.3;

    /** A descent that was cut short is taken to need this many times what it got. */
    private static final double UNFINISHED = 4;

    /** New curvatures cost the residual model a pass for the diagonal and one for the intercept. */
    private static final double REWEIGHTING_PASSES = 2;

    final ColumnCosts costs;
    private final GramModel gram;
    private final boolean quadratic;

    /** What the last step of each kind cost, in passes over the working set's columns or the Gram matrix. */
    private double passes = FIRST_PASSES;

    private double gramPasses = FIRST_PASSES;
    private double credit;
    private double buildCost;

    ModelChoice(SmoothTerm[] terms, GramModel gram, boolean quadratic) {
        costs = new ColumnCosts(terms);
        this.gram = gram;
        this.quadratic = quadratic;
    }

    /** Takes a new working set, and returns the cost of a pass over its columns. */
    double measure(WorkingSet set) {
        gram.expect(set.variables, costs.measure(set.variables));
        return costs.pass();
    }

    /** The cost of a Gram matrix from nothing. */
    double fullBuildCost() {
        return gram.cost(gram.size(), gram.size());
    }

    private double gramPass() {
        return gram.size() * ColumnCosts.gramMove(gram.size());
    }

    boolean prefersGram() {
        buildCost = gram.buildCost();
        return buildCost + gramPasses * gramPass() <= passes * costs.sweep() + credit;
    }

    /** The column operations after which a residual step should give up, as the Gram model would have been cheaper. */
    double allowance() {
        double affordable = (buildCost + gramPasses * gramPass() - credit) / costs.sweep();
        return costs.size() * Math.min(MOST_PASSES, LEAST_PASSES + Math.max(0, affordable));
    }

    /** Updates the cost estimates after a Gram step whose descent cost {@code descent}, and returns the step's other costs. */
    double bookGram(double descent) {
        double cost = buildCost + descent + (quadratic ? 0 : costs.pass());
        gramPasses = (1 - SMOOTHING) * gramPasses + SMOOTHING * descent / Math.max(1, gramPass());
        credit = Math.max(0, Math.min(credit + passes * costs.sweep() - cost, 2 * fullBuildCost()));
        return cost - descent;
    }

    /** Updates the cost estimates after a step on the residual model. */
    void bookResidual(double operations, boolean converged, int entered) {
        double taken = operations / Math.max(1, costs.size());
        passes = (converged ? taken : UNFINISHED * taken) + (quadratic ? 0 : REWEIGHTING_PASSES);
        double upkeep = gram.cost(Math.min(entered, (int) (gram.size() / GRAM_LIFE)), gram.size())
                + (quadratic ? 0 : costs.pass() + fullBuildCost() / GRAM_LIFE);
        credit = Math.max(0, credit + passes * costs.sweep() - gramPasses * gramPass() - upkeep);
    }
}
