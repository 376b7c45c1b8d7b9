package ordinate.ml;

import ordinate.InputException;
import ordinate.ml.param.Planner;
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
    private static final String INNER = "/estimator";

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

    private OrdinateEstimator<?> keyed() {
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
        OrdinateEstimator<?> keyed = keyed();

        return ((KeyedModel) Fitting.fitted(keyed, Fitting.run(keyed, Planner.Goal.MODEL, data), uid)).setParent(this);
    }

    /** The path table of every key. */
    public Dataset<Row> path(Dataset<?> data) {
        return keyed().path(data);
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
                (spark, path) -> ((MLWritable) estimator).write().session(spark).save(path + INNER));
    }

    public static MLReader<KeyedEstimator> read() {
        return Store.reader(KeyedEstimator.class, (spark, path, uid) -> {
            boolean classifies = Store.className(spark, path + INNER).equals(OrdinateClassifier.class.getName());
            return new KeyedEstimator(
                    uid,
                    classifies
                            ? OrdinateClassifier.read().session(spark).load(path + INNER)
                            : OrdinateRegressor.read().session(spark).load(path + INNER));
        });
    }

    public static KeyedEstimator load(String path) {
        return read().load(path);
    }
}
