package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import ordinate.model.design.Features;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.Stretch;
import ordinate.spark.assemble.SharedMatrix;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.PathSpec;

/** The broadcasts from which a task makes the {@link FoldFitter} of any path and fold. */
record FoldFitters(Shared<SharedMatrix> matrix, Shared<FoldedRows> rows, Shared<List<PathSpec>> paths)
        implements Serializable {
    FoldFitter of(int path, int fold) {
        return on(matrix.get().features(), path, fold);
    }

    FoldFitter on(Features features, int path, int fold) {
        return new FoldFitter(features, rows.get(), paths.get().get(path), fold);
    }

    List<Double> largestRegParams(Cluster cluster, List<Integer> numbers) {
        return cluster.each(numbers, path -> of(path, Stretch.ALL_ROWS).largestRegParam());
    }

    List<Estimate> estimateVariances(Cluster cluster, List<Integer> numbers) {
        return cluster.each(numbers, path -> of(path, Stretch.ALL_ROWS).estimateVariances());
    }
}
