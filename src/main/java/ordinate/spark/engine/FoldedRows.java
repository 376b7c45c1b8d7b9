package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import ordinate.linalg.Dense;
import ordinate.model.loss.ClassLabel;
import ordinate.spark.assemble.Observations;
import ordinate.spark.plan.Folds;
import org.jspecify.annotations.Nullable;

/** The observations with their folds, which are drawn once for all the tasks of a JVM that share this. */
public final class FoldedRows implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The fold that leaves out each row, or −1; and for each label column, the classes whose rows always train. */
    @SuppressWarnings("ArrayRecordComponent")
    record Assignment(int[] folds, List<List<Integer>> loneClasses) {}

    private final Supplier<Observations> rows;
    private final Folds scheme;
    private transient @Nullable Assignment assignment;

    /** @param rows serializable, if this is to be broadcast */
    public FoldedRows(Supplier<Observations> rows, Folds scheme) {
        this.rows = rows;
        this.scheme = scheme;
    }

    Folds scheme() {
        return scheme;
    }

    Observations observations() {
        return rows.get();
    }

    synchronized Assignment assignment(boolean classifies) {
        if (assignment == null) {
            int[] folds = scheme.of(rows.get(), classifies);
            double[][] labels = rows.get().labels();
            List<List<Integer>> lone = Stream.of(labels)
                    .map(own -> classifies ? loneClasses(folds, own) : List.<Integer>of())
                    .toList();
            Folds.keepInTraining(folds, labels, lone);
            assignment = new Assignment(folds, lone);
        }
        return assignment;
    }

    private List<Integer> loneClasses(int[] folds, double[] labels) {
        double[][] classWeights = new double[scheme.count() + 1][(int) Math.ceil(Dense.maxAbs(labels)) + 1];
        for (int i = 0; i < folds.length; i++) {
            ClassLabel.addWeight(
                    classWeights[folds[i] + 1], labels[i], rows.get().weights()[i]);
        }
        return Folds.loneClasses(classWeights);
    }
}
