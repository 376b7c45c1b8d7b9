package ordinate.ml;

import java.util.List;
import ordinate.ml.param.Values;
import org.apache.spark.ml.classification.ProbabilisticClassifier;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Regularized linear classification with the logistic, multinomial, hinge or squared hinge loss. With {@code regParam} set
 * it fits one model; otherwise it cross-validates a path and returns the winner. Labels may be numbers, booleans or
 * strings, and predictions come back in them.
 */
public final class OrdinateClassifier
        extends ProbabilisticClassifier<Vector, OrdinateClassifier, OrdinateClassificationModel>
        implements OrdinateEstimator<OrdinateClassifier>, MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;

    public OrdinateClassifier() {
        this(Uids.random("ordinateClassifier"));
    }

    public OrdinateClassifier(String uid) {
        this(Uids.begin(uid));
    }

    private OrdinateClassifier(Uids.Handover handover) {
        uid = handover.finish();
        Values.setDefaults(this);
        setDefault(loss(), "auto");
    }

    @Override
    public String uid() {
        return Uids.of(uid);
    }

    @Override
    public OrdinateClassificationModel fit(Dataset<?> data) {
        return Fitting.fit(List.of(this), data, OrdinateClassificationModel.class)
                .get(0);
    }

    /** Internal: MLlib declares it protected. */
    @Override
    public OrdinateClassificationModel train(Dataset<?> data) {
        return fit(data);
    }

    /** One model for each map, from one assembly of the data. */
    public List<OrdinateClassificationModel> fit(Dataset<?> data, List<ParamMap> maps) {
        return Fitting.fit(maps.stream().map(this::copy).toList(), data, OrdinateClassificationModel.class);
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.13. */
    @Override
    public scala.collection.immutable.Seq<OrdinateClassificationModel> fit(
            Dataset<?> data, scala.collection.immutable.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.12. */
    public scala.collection.Seq<OrdinateClassificationModel> fit(Dataset<?> data, scala.collection.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** The model in one row of a {@link #path} table, with this estimator's columns. */
    public OrdinateClassificationModel model(Row pathRow) {
        return (OrdinateClassificationModel) Fitting.model(this, new Trained(pathRow));
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Fitting.schema(this, schema);
    }

    @Override
    public OrdinateClassifier copy(ParamMap extra) {
        return copyValues(new OrdinateClassifier(uid), extra);
    }

    @Override
    public MLWriter write() {
        return Store.writer(this, (spark, path) -> {});
    }

    public static MLReader<OrdinateClassifier> read() {
        return Store.reader(OrdinateClassifier.class, (spark, path, uid) -> new OrdinateClassifier(uid));
    }

    public static OrdinateClassifier load(String path) {
        return read().load(path);
    }
}
