package ordinate.ml;

import java.util.List;
import ordinate.InputException;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.spark.read.Columns;
import ordinate.spark.read.Roles;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Fits an estimator once for each key, and for each of its {@code labelCols} if it has those. A key that cannot be fitted
 * gets an {@code INVALID_INPUT} row and spoils nothing else.
 */
public final class KeyedEstimator extends Estimator<KeyedModel> implements MLWritable {
    private static final long serialVersionUID = 1L;
    private static final String INNER = "estimator";

    private final String uid;
    private final OrdinateEstimator<?> estimator;

    public KeyedEstimator(OrdinateEstimator<?> estimator) {
        this(Uids.random("keyed"), estimator);
    }

    public KeyedEstimator(String uid, OrdinateEstimator<?> estimator) {
        this.uid = uid;
        this.estimator = estimator;
    }

    @Override
    public String uid() {
        return uid;
    }

    /** The estimator that is fitted for each key. */
    public OrdinateEstimator<?> estimator() {
        return estimator;
    }

    public StringArrayParam keyCols() {
        return Settings.KEY_COLS.bind(this);
    }

    public String[] getKeyCols() {
        return getOrDefault(keyCols());
    }

    /** Sets the columns whose values each get a model of their own. */
    public KeyedEstimator setKeyCols(String... names) {
        return Settings.KEY_COLS.setIn(this, names);
    }

    /** The estimator with this stage's keys. */
    OrdinateEstimator<?> keyed() {
        OrdinateEstimator<?> keyed = (OrdinateEstimator<?>) estimator.copy(ParamMap.empty());
        if (isSet(keyCols())) {
            keyed.setKeyCols(getKeyCols());
        }
        Roles roles = Values.of(keyed).roles();
        if (roles.keyCols().isEmpty() && !roles.namesLabel()) {
            throw new InputException("a KeyedEstimator needs keyCols, or an estimator with labelCols");
        }
        return keyed;
    }

    @Override
    public KeyedModel fit(Dataset<?> data) {
        return Fitting.fit(List.of(this), data, KeyedModel.class).get(0);
    }

    /** One model for each map, from one shuffle of the data. */
    public List<KeyedModel> fit(Dataset<?> data, List<ParamMap> maps) {
        return Fitting.fit(maps.stream().map(this::copy).toList(), data, KeyedModel.class);
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.13. */
    @Override
    public scala.collection.immutable.Seq<KeyedModel> fit(
            Dataset<?> data, scala.collection.immutable.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** As {@link #fit(Dataset, List)}, for Scala 2.12. */
    public scala.collection.Seq<KeyedModel> fit(Dataset<?> data, scala.collection.Seq<ParamMap> maps) {
        return ScalaLists.mapAll(maps.iterator(), all -> fit(data, all));
    }

    /** The path table of every key. */
    public Dataset<Row> path(Dataset<?> data) {
        return Fitting.path(this, data);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        OrdinateEstimator<?> keyed = keyed();
        boolean addsLabel = Values.of(keyed).roles().namesLabel() && !Columns.has(schema, Tables.LABEL);
        return Fitting.schema(keyed, addsLabel ? schema.add(Tables.LABEL, DataTypes.StringType, false) : schema);
    }

    /** The extra values may be of this stage's Params or of its estimator's. */
    @Override
    public KeyedEstimator copy(ParamMap extra) {
        return copyValues(new KeyedEstimator(uid, (OrdinateEstimator<?>) estimator.copy(extra)), extra);
    }

    @Override
    public MLWriter write() {
        return Store.writer(
                this,
                (spark, path) -> ((MLWritable) estimator).write().session(spark).save(path + "/" + INNER));
    }

    public static MLReader<KeyedEstimator> read() {
        return Store.reader(KeyedEstimator.class, (spark, path, uid) -> {
            String inner = Store.entry(spark, path, INNER);
            boolean classifies = Store.className(spark, inner).equals(OrdinateClassifier.class.getName());
            return new KeyedEstimator(
                    uid,
                    classifies
                            ? OrdinateClassifier.read().session(spark).load(inner)
                            : OrdinateRegressor.read().session(spark).load(inner));
        });
    }

    public static KeyedEstimator load(String path) {
        return read().load(path);
    }
}
