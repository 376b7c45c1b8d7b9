package ordinate.ml;

import java.util.List;
import java.util.Map;
import ordinate.spark.result.Result;
import org.apache.spark.sql.Dataset;

/**
 * One call of {@code fit}, as its model remembers it.
 *
 * @param estimator a copy, which later changes to the caller's do not reach
 * @param seconds by stage
 */
record FitRecord(
        OrdinateEstimator<?> estimator,
        Dataset<?> data,
        Result result,
        Map<String, Double> seconds,
        List<String> warnings) {}
