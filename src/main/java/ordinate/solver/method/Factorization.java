package ordinate.solver.method;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.problem.Structure;
import ordinate.solver.interior.KktSystem;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a solve turns to the {@link InteriorPointMethod}: once its epochs have cost a share of what that is predicted to, so
 * that neither choice loses more than a fixed factor. The prediction needs the system's order, which is paid for in the same way.
 */
final class Factorization {
    /** Far fewer than the 20 or so that a solve takes, as cold epochs that have not finished by then seldom finish soon. */
    private static final double COLD_STEPS = 3;

    /** A warm start helps the epochs alone, so they get the cost of a whole interior-point solve. */
    private static final double WARM_STEPS = 25;

    /** The system is ordered after this many times what that costs, which bounds the loss if its factor turns out too large. */
    private static final double ORDERINGS = 2;

    /** Without h the epochs descend steadily, and seldom lose, so they get this many times as long. */
    private static final double PATIENCE_WITHOUT_H = 10;

    private final Structure structure;
    private double orderingCost = Double.NaN;
    private boolean ordered;
    private @Nullable KktSystem system;

    Factorization(Structure structure) {
        this.structure = structure;
    }

    /** Whether a solve that has spent this much work should turn. */
    boolean isDue(double spent, boolean warm) {
        double credit = structure.h().isEmpty() ? spent / PATIENCE_WITHOUT_H : spent;
        // Even counting the entries is not worth it before each variable has been worked on.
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
