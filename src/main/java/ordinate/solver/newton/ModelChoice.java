package ordinate.solver.newton;

import ordinate.solver.state.SmoothTerm;

/**
 * Chooses between the residual and the Gram model by what each has cost. Like a skier who rents until the fees would have
 * bought skis, it turns to the Gram matrix once that would have saved its own price, and leaves it when the savings are
 * gone.
 */
final class ModelChoice {
    /** Steps that a Gram matrix of changing curvature can be expected to serve. */
    private static final double GRAM_LIFE = 8;

    /** Passes over the working set that the residual model always gets. */
    private static final double LEAST_PASSES = 20;

    private static final double MOST_PASSES = 4000;

    /** What a step on the Gram model is first taken to cost, in passes over its matrix. */
    private static final double FIRST_GRAM_PASSES = 6;

    final ColumnCosts load;
    private final GramModel gram;
    private final boolean quadratic;

    /** What the last step of each kind cost, in passes over the working set's columns or the Gram matrix. */
    private double passes = 6;

    private double gramPasses = FIRST_GRAM_PASSES;
    private double credit;
    private double buildCost;

    ModelChoice(SmoothTerm[] terms, GramModel gram, boolean quadratic) {
        load = new ColumnCosts(terms);
        this.gram = gram;
        this.quadratic = quadratic;
    }

    /** The cost of a Gram matrix from nothing. */
    double fullBuildCost() {
        return load.gram(load.size(), load.size());
    }

    private double gramPass() {
        return load.size() * (10 + ColumnCosts.cellCost(load.size()) * load.size());
    }

    boolean prefersGram(WorkingSet set) {
        buildCost = load.size() > GramModel.MOST_VARIABLES ? Double.POSITIVE_INFINITY : gram.cost(set.variables, load);
        return buildCost + gramPasses * gramPass() <= passes * load.pass() + credit;
    }

    /** The column operations after which a residual step should give up, as the Gram model would have been cheaper. */
    double allowance() {
        double affordable = (buildCost + gramPasses * gramPass() - credit) / load.pass();
        return load.size() * Math.min(MOST_PASSES, LEAST_PASSES + Math.max(0, affordable));
    }

    /** Books a step on the Gram model whose descent cost this much, and returns what it cost besides. */
    double bookGram(double descent) {
        double cost = buildCost + descent + (quadratic ? 0 : load.pass());
        gramPasses = 0.7 * gramPasses + 0.3 * descent / Math.max(1, gramPass());
        credit = Math.max(0, Math.min(credit + passes * load.pass() - cost, 2 * fullBuildCost()));
        return cost - descent;
    }

    /** Books a step on the residual model. */
    void bookResidual(double operations, boolean converged, int entered) {
        double taken = operations / Math.max(1, load.size());
        passes = (converged ? taken : 4 * taken) + (quadratic ? 0 : 2);
        double upkeep = load.gram(Math.min(entered, load.size() / 8), load.size())
                + (quadratic ? 0 : load.pass() + fullBuildCost() / GRAM_LIFE);
        credit = Math.max(0, credit + passes * load.pass() - gramPasses * gramPass() - upkeep);
    }
}
