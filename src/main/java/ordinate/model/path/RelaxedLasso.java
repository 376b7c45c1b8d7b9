package ordinate.model.path;

import java.util.Arrays;
import java.util.TreeMap;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Outcome;
import ordinate.solver.certificate.Judge;
import org.jspecify.annotations.Nullable;

/**
 * Meinshausen's relaxed Lasso, as glmnet has it: the support of each fit is refitted without the L1 term, and the two fits are blended. An instance
 * follows one path on one fold.
 */
public final class RelaxedLasso {
    private final ModelSpec withoutL1;
    private final double ridgeShare;
    private final double blend;
    private final Fitter fitter;
    private int[] support = {};
    private @Nullable Fit refit;

    /** @param blend the share of the penalised fit; at 1 nothing is refitted */
    RelaxedLasso(ModelSpec spec, double blend, Fitter fitter) {
        this.blend = blend;
        this.fitter = fitter;
        Penalty penalty = spec.penalty();
        double ridge = 1 - penalty.mix();
        // The refit's regParam is scaled by 1 − α. With total variation, which must keep its regParam, the penalty
        // factors are scaled instead.
        ridgeShare = penalty.hasTv() ? 1 : ridge;
        double[] factors = !penalty.hasTv()
                ? penalty.net().factors()
                : IntStream.range(
                                0,
                                penalty.part(Penalty.Variation.class)
                                                .orElseThrow()
                                                .cells()
                                        + spec.terms().featuresByLevel())
                        .mapToDouble(j -> ridge * penalty.factor(j))
                        .toArray();
        withoutL1 =
                spec.with(penalty.with(new Penalty.ElasticNet(penalty.net().terms(), 0, factors, new int[0], false)));
    }

    /** The blend of a fit and its refit. It is optimal if both are, and has the larger gap and the objective of the one that counts more. */
    Pending<Fit> apply(Fit penalised) {
        if (blend == 1 || !penalised.outcome().status().isOptimal() || penalised.regParam() == 0) {
            return Pending.done(penalised);
        }
        // A level is refitted even if it is at 0, as the reference of a fixed effect is.
        int[] features = IntStream.concat(
                        IntStream.of(penalised.support())
                                .filter(j -> !withoutL1.terms().isByLevel(j)),
                        IntStream.range(penalised.width() - withoutL1.terms().featuresByLevel(), penalised.width()))
                .toArray();
        // Without any penalty left, the refit changes only with the support.
        if (refit != null && ridgeShare == 0 && Arrays.equals(features, support)) {
            return Pending.done(blend(penalised, refit.with(0, refit.outcome().withWork(0, 0))));
        }
        return fitter.refit(withoutL1, features, penalised, ridgeShare * penalised.regParam())
                .map(free -> {
                    refit = free;
                    support = features;
                    return blend(penalised, free);
                });
    }

    private Fit blend(Fit penalised, Fit free) {
        Outcome both = Judge.ofBlend(penalised.outcome(), free.outcome(), blend);
        double[] intercepts = new double[penalised.intercepts().length];
        Dense.axpy(blend, penalised.intercepts(), intercepts);
        Dense.axpy(1 - blend, free.intercepts(), intercepts);
        return new Fit(penalised.regParam(), intercepts, blend(penalised.coefficients(), free.coefficients()), both);
    }

    private SparsePoint blend(SparsePoint penalised, SparsePoint free) {
        TreeMap<Integer, Double> sums = new TreeMap<>();
        for (int k = 0; k < penalised.indices().length; k++) {
            sums.put(penalised.indices()[k], blend * penalised.values()[k]);
        }
        for (int k = 0; k < free.indices().length; k++) {
            sums.merge(free.indices()[k], (1 - blend) * free.values()[k], Double::sum);
        }
        return SparsePoint.of(penalised.size(), sums);
    }

    /** The model with bounds that hold every feature outside a support at 0. */
    public static ModelSpec confined(ModelSpec spec, int[] support, int width) {
        Constraints given = spec.constraints();
        double[] lower = new double[width];
        double[] upper = new double[width];
        for (int feature : support) {
            lower[feature] = given.lower(feature);
            upper[feature] = given.upper(feature);
        }
        return spec.with(given.withBounds(lower, upper));
    }
}
