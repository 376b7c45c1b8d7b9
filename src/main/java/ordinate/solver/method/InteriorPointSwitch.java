package ordinate.solver.method;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.problem.Structure;
import ordinate.solver.interior.KktSystem;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a solve switches to the {@link InteriorPointMethod}: once its epochs have cost a fixed multiple of the predicted cost of an
 * interior-point step. The prediction needs a symbolic factorization of the KKT system, which is deferred by the same rule.
 */
final class InteriorPointSwitch {
    /** The epochs' allowance from a cold start, in interior-point steps. A solve takes about 20, but epochs that need more than 3 seldom end soon. */
    private static final double COLD_STEPS = 3;

    /** The allowance from a warm start, which helps only the epochs: the cost of a whole interior-point solve. */
    private static final double WARM_STEPS = 25;

    /** The KKT system is ordered once the epochs have cost this multiple of the ordering, which is wasted if the factor is too large. */
    private static final double ORDERINGS = 2;

    /** The factor on all allowances without h, where coordinate descent is seldom the slower method. */
    private static final double PATIENCE_WITHOUT_H = 10;

    private final Structure structure;
    private double orderingCost = Double.NaN;
    private boolean ordered;
    private @Nullable KktSystem system;

    InteriorPointSwitch(Structure structure) {
        this.structure = structure;
    }

    /** Whether a solve whose epochs have cost {@code spent} should switch. */
    boolean isDue(double spent, boolean warm) {
        double credit = structure.h().isEmpty() ? spent / PATIENCE_WITHOUT_H : spent;
        // orderingCost() reads every column, so a lower bound on it is tested first.
        if (credit < KktSystem.ORDERING_COST * structure.g().blocks().rows() || credit < ORDERINGS * orderingCost()) {
            return false;
        }
        KktSystem known = system();
        return known != null && credit >= (warm ? WARM_STEPS : COLD_STEPS) * known.stepCost();
    }

    private double orderingCost() {
        orderingCost = Double.isNaN(orderingCost) ? KktSystem.orderingCost(structure) : orderingCost;
        return orderingCost;
    }

    /** Null if the problem does not suit the method. */
    @Nullable
    KktSystem system() {
        if (!ordered && orderingCost() < INFINITY) {
            system = KktSystem.of(structure);
            ordered = true;
        }
        return system;
    }
}
