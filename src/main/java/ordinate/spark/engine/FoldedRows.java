package ordinate.spark.engine;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import ordinate.spark.assemble.Observations;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import org.jspecify.annotations.Nullable;

/** The observations with their folds, which are drawn once for all the tasks of a JVM that share this. */
public final class FoldedRows implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The fold that leaves out each row, or −1. */
    @SuppressWarnings("ArrayRecordComponent")
    record Assignment(int[] folds, List<Integer> loneClasses) {}

    private final Supplier<Observations> rows;
    private final Folds scheme;
    private transient @Nullable Map<Integer, Assignment> byLabel;

    /** @param rows serializable, if this is to be broadcast */
    public FoldedRows(Supplier<Observations> rows, Folds scheme) {
        this.rows = rows;
        this.scheme = scheme;
    }

    Observations observations() {
        return rows.get();
    }

    synchronized Assignment assignment(PathSpec spec) {
        byLabel = byLabel != null ? byLabel : new HashMap<>();
        return byLabel.computeIfAbsent(spec.label(), label -> {
            int[] folds = scheme.balanced(rows.get(), label, spec.classes() > 0);
            double[] labels = rows.get().labels()[label];
            double[][] classWeights = new double[scheme.count() + 1][spec.classes()];
            for (int i = 0; spec.classes() > 0 && i < folds.length; i++) {
                classWeights[folds[i] + 1][(int) labels[i]] += rows.get().weights()[i];
            }
            List<Integer> lone = Folds.loneClasses(classWeights);
            Folds.keepInTraining(folds, labels, lone);
            return new Assignment(folds, lone);
        });
    }
}
