package ordinate.ml;

import java.util.List;
import java.util.Map;
import ordinate.ml.param.Grid;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What {@link OrdinateRegressor} and {@link OrdinateClassifier} share: the path, and the setters that convert their values.
 *
 * @param <T> the estimator's own class
 */
public sealed interface OrdinateEstimator<T extends OrdinateEstimator<T>> extends OrdinateSetters<T>
        permits OrdinateRegressor, OrdinateClassifier {
    /**
     * The path table: one row for each regParam of each grid point, key and label column. It is already computed. If it is
     * too large for the driver it is kept in the SparkContext's checkpoint folder.
     */
    default Dataset<Row> path(Dataset<?> data) {
        return Fitting.path(this, data);
    }

    /** Sets the grid to these points, as a {@code ParamGridBuilder} makes them. */
    default T setParamGrid(ParamMap... points) {
        return setParamGrid(Grid.toJson(points));
    }

    /** Sets the grid to all combinations of these values, by parameter name. */
    default T setParamGrid(Map<String, ? extends List<?>> values) {
        return setParamGrid(Grid.toJson(values));
    }

    /**
     * Has the first of the given regParams start from an earlier model, whose features are matched by name, or by position
     * if they have none. With a {@link KeyedModel}, each key starts from its own. It changes the time, never the optimum.
     */
    default T setInitialModel(Model<?> model) {
        return setInitialModel(InitialModel.describe(model));
    }
}
