package ordinate.ml.score;

import java.io.Serializable;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Shared;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A broadcast for a UDF to read in every row. In the UDF's closure, millions of coefficients or levels would be
 * deserialized and indexed again by each task. Spark drops it once no DataFrame refers to it.
 */
final class PerExecutor<T> implements Serializable {
    private static final long serialVersionUID = 1L;
    private final Shared<T> shared;
    private transient @Nullable T value;

    PerExecutor(SparkSession spark, T value) {
        shared = new Cluster(spark).broadcast(value);
    }

    T get() {
        T known = value;
        if (known == null) {
            known = shared.get();
            value = known;
        }
        return known;
    }
}
