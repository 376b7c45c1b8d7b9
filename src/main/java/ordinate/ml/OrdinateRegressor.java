package ordinate.ml;

import java.util.List;
import ordinate.ml.param.Values;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.Regressor;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Regularized linear regression with the squared, Huber or quantile loss, or a deviance with a log link. With {@code regParam} set it fits one
 * model; otherwise it cross-validates a path and returns the winner.
 */
public final class OrdinateRegressor extends Regressor<Vector, OrdinateRegressor, OrdinateRegressionModel>
        implements OrdinateEstimator<OrdinateRegressor>, MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;

    public OrdinateRegressor() {
        this(Uids.random("ordinateRegressor"));
    }

    public OrdinateRegressor(String uid) {
        this(Uids.begin(uid));
    }

    private OrdinateRegressor(Uids.Handover handover) {
        uid = handover.finish();
        Values.setDefaults(this);
    }

    @Override
    public String uid() {
        return Uids.of(uid);
    }

    @Override
    public OrdinateRegressionModel fit(Dataset<?> data) {
        return Fitting.fit(List.of(this), data, OrdinateRegressionModel.class).get(0);
    }

    /** Internal: MLlib declares it protected. */
    @Override
    public OrdinateRegressionModel train(Dataset<?> data) {
        return fit(data);
    }

    /** One model for each map, from one assembly of the data. */
    public List<OrdinateRegressionModel> fit(Dataset<?> data, List<ParamMap> maps) {
        return Fitting.fit(maps.stream().map(this::copy).toList(), data, OrdinateRegressionModel.class);
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.13. */
    @Override
    public scala.collection.immutable.Seq<OrdinateRegressionModel> fit(
            Dataset<?> data, scala.collection.immutable.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.12. */
    public scala.collection.Seq<OrdinateRegressionModel> fit(Dataset<?> data, scala.collection.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** The model in one row of a {@link #path} table, with this estimator's columns. */
    public OrdinateRegressionModel model(Row pathRow) {
        return (OrdinateRegressionModel) Fitting.model(this, new Trained(pathRow));
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Fitting.schema(this, schema);
    }

    @Override
    public OrdinateRegressor copy(ParamMap extra) {
        return copyValues(new OrdinateRegressor(uid), extra);
    }

    @Override
    public MLWriter write() {
        return Store.writer(this, (spark, path) -> {});
    }

    public static MLReader<OrdinateRegressor> read() {
        return Store.reader(OrdinateRegressor.class, (spark, path, uid) -> new OrdinateRegressor(uid));
    }

    public static OrdinateRegressor load(String path) {
        return read().load(path);
    }
}
