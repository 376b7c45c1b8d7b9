package ordinate.ml;

import java.io.IOException;
import java.io.OutputStream;
import ordinate.ml.export.Exports;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.score.KeyedScoring;
import ordinate.ml.score.ModelTable;
import ordinate.ml.summary.CoefficientTable;
import ordinate.spark.result.Baselines;
import ordinate.spark.result.VarianceComponent;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * The models of a {@link KeyedEstimator}. They stay a DataFrame, which {@code transform} broadcasts or, if it is large, joins
 * to the data; a key without a model predicts null. With {@code labelCols}, each input row gives one row for each target, named in {@code label}.
 */
public final class KeyedModel extends Model<KeyedModel> implements MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;
    private final ModelTable models;
    private final Dataset<Row> scores;
    private final Provenance provenance;

    KeyedModel(String uid, Dataset<Row> models, Dataset<Row> scores, Provenance provenance) {
        this(uid, new ModelTable(models), scores, provenance);
    }

    private KeyedModel(String uid, ModelTable models, Dataset<Row> scores, Provenance provenance) {
        this.uid = uid;
        this.provenance = provenance;
        this.models = models;
        this.scores = scores;
        Values.setDefaults(this);
    }

    @Override
    public String uid() {
        return uid;
    }

    Provenance provenance() {
        return provenance;
    }

    /** The chosen row of the path table for each key and target. */
    public Dataset<Row> models() {
        return models.frame();
    }

    /** The {@code scores} table; it has no rows if there was no cross-validation. */
    public Dataset<Row> scores() {
        return scores;
    }

    /** The {@link OrdinateModel#coefficientTable coefficient table} of each model, after its keys. */
    public Dataset<Row> coefficientTable() {
        return provenance.coefficientTable(models());
    }

    /** The {@link OrdinateModel#effects effects} of each model, after its keys. */
    public Dataset<Row> effects() {
        return provenance.effects(models(), Values.of(this));
    }

    /**
     * The {@link OrdinateModel#covarianceMatrix covariance matrix} of each model, row by row: the keys, {@code feature}, and the vector
     * {@code covariances}, whose entries are in the order of that model's rows.
     */
    public Dataset<Row> covarianceMatrix() {
        return CoefficientTable.covariances(provenance.measured(models()));
    }

    /** The {@link OrdinateRegressionModel#baselineHazard baseline hazard} of each Cox model, after its keys. */
    public Dataset<Row> baselineHazard() {
        return Baselines.table(models());
    }

    /** The {@link OrdinateModel#varianceComponents variance components} of each model, after its keys. */
    public Dataset<Row> varianceComponents() {
        return VarianceComponent.table(models());
    }

    /** The report that the {@code sweep} command writes, as one page of HTML. A saved model has none. */
    public String reportHtml() {
        return Reports.html(provenance);
    }

    /** Writes {@link #reportHtml} to a file on this machine, in place of any that is there. */
    public void report(String path) throws IOException {
        Reports.write(reportHtml(), path);
    }

    /** As {@link OrdinateModel#export(String)}, with the model of every key that has one. */
    public void export(String path) throws IOException {
        Exports.replace(path, this::export);
    }

    /** As {@link #export(String)}, to a stream, which it leaves open. */
    public void export(OutputStream out) throws IOException {
        exports().writeJson(out);
    }

    /**
     * As {@link OrdinateModel#toSql()}, with the coefficients of every key. With {@code labelCols}, it reads the name of the
     * target from the column {@code label}.
     */
    public String toSql() {
        return toSql("prediction");
    }

    /** As {@link #toSql()}, for {@code prediction}, a classifier's {@code probability} or {@code rawPrediction}, or a Cox model's {@code survival}. */
    public String toSql(String output) {
        return exports().sql(output);
    }

    private Exports exports() {
        return new Exports(
                Values.of(this),
                models.info().encoding(),
                models().schema(),
                models.info().modelKeys(),
                models::iterator,
                models.unfittedKeys());
    }

    public Param<String> featuresCol() {
        return Settings.FEATURES_COL.bind(this);
    }

    public StringArrayParam featureCols() {
        return Settings.FEATURE_COLS.bind(this);
    }

    public Param<String> offsetCol() {
        return Settings.OFFSET_COL.bind(this);
    }

    public Param<String> exposureCol() {
        return Settings.EXPOSURE_COL.bind(this);
    }

    public Param<String> strataCol() {
        return Settings.STRATA_COL.bind(this);
    }

    public DoubleArrayParam survivalTimes() {
        return Settings.SURVIVAL_TIMES.bind(this);
    }

    public Param<String> missing() {
        return Settings.MISSING.bind(this);
    }

    public StringArrayParam missingValues() {
        return Settings.MISSING_VALUES.bind(this);
    }

    public Param<String> dateFormat() {
        return Settings.DATE_FORMAT.bind(this);
    }

    public Param<String> unseenLevels() {
        return Settings.UNSEEN_LEVELS.bind(this);
    }

    public Param<String> unseenCol() {
        return Settings.UNSEEN_COL.bind(this);
    }

    public Param<String> contributionsCol() {
        return Settings.CONTRIBUTIONS_COL.bind(this);
    }

    public Param<String> referenceLevels() {
        return Settings.REFERENCE_LEVELS.bind(this);
    }

    public Param<String> predictionCol() {
        return Settings.PREDICTION_COL.bind(this);
    }

    public Param<String> probabilityCol() {
        return Settings.PROBABILITY_COL.bind(this);
    }

    public Param<String> rawPredictionCol() {
        return Settings.RAW_PREDICTION_COL.bind(this);
    }

    public DoubleArrayParam thresholds() {
        return Settings.THRESHOLDS.bind(this);
    }

    /** Sets the column of vectors, in place of any {@code featureCols}. */
    public KeyedModel setFeaturesCol(String name) {
        clear(featureCols());
        return Settings.FEATURES_COL.setIn(this, name);
    }

    public KeyedModel setPredictionCol(String name) {
        return Settings.PREDICTION_COL.setIn(this, name);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return new KeyedScoring(Values.of(this), models).schema(schema);
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return new KeyedScoring(Values.of(this), models).apply(data);
    }

    @Override
    public KeyedModel copy(ParamMap extra) {
        return copyValues(new KeyedModel(uid, models, scores, provenance), extra)
                .setParent(parent());
    }

    @Override
    public MLWriter write() {
        return Store.writer(this, models(), scores, provenance);
    }

    /** A model of more than 16 MB reads its tables from the folder whenever it is used. */
    public static MLReader<KeyedModel> read() {
        return Store.reader(
                KeyedModel.class,
                (spark, path, uid) -> new KeyedModel(
                        uid,
                        Store.models(spark, path),
                        Store.scores(spark, path),
                        Store.restore(new Provenance(), spark, path)));
    }

    public static KeyedModel load(String path) {
        return read().load(path);
    }
}
