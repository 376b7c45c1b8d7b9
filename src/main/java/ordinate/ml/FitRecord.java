package ordinate.ml;

import java.util.List;
import java.util.Map;
import ordinate.spark.result.Result;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code fit}, as its model remembers it.
 *
 * @param estimator a copy, which later changes to the caller's do not reach
 * @param coefficients null unless standard errors were asked for
 * @param seconds by stage
 */
record FitRecord(
        OrdinateEstimator<?> estimator,
        Dataset<?> data,
        Result result,
        @Nullable Dataset<Row> coefficients,
        Map<String, Double> seconds,
        List<String> warnings) {}
