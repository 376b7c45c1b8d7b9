package ordinate.ml;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import ordinate.ml.param.Values;
import ordinate.ml.score.Scoring;
import ordinate.ml.summary.CoefficientTable;
import ordinate.solver.Outcome;
import ordinate.spark.read.Classes;
import ordinate.spark.result.Baselines;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** The model of an {@link OrdinateRegressor}. It predicts intercept + xβ + offset, or for a loss with a log link its exponential. */
public final class OrdinateRegressionModel extends RegressionModel<Vector, OrdinateRegressionModel>
        implements OrdinateModel, MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;
    private final Trained trained;

    OrdinateRegressionModel(String uid, Trained trained) {
        this(Uids.begin(uid), trained);
    }

    private OrdinateRegressionModel(Uids.Handover handover, Trained trained) {
        uid = handover.finish();
        this.trained = trained;
        Values.setDefaults(this);
    }

    @Override
    public String uid() {
        return Uids.of(uid);
    }

    /** β, on the data's own scale. */
    public Vector coefficients() {
        return trained.coefficients().compressed();
    }

    public double intercept() {
        return trained.fit().intercepts()[0];
    }

    @Override
    public int numFeatures() {
        return trained.predictor().width();
    }

    @Override
    public Outcome certificate() {
        return trained.fit().outcome();
    }

    @Override
    public List<String> featureNames() {
        return trained.info().featureNames();
    }

    @Override
    public Dataset<Row> scores() {
        return trained.scores(SparkSession.active());
    }

    @Override
    public Dataset<Row> table() {
        return trained.table(SparkSession.active());
    }

    @Override
    public Dataset<Row> coefficientTable() {
        return trained.provenance().coefficientTable(table());
    }

    @Override
    public Dataset<Row> effects() {
        return trained.provenance().effects(table(), Values.of(this));
    }

    @Override
    public Matrix covarianceMatrix() {
        return CoefficientTable.covarianceMatrix(trained.provenance().measured(table()));
    }

    @Override
    public Dataset<Row> coefficientPaths() {
        return Reports.coefficientPaths(trained);
    }

    @Override
    public String reportHtml() {
        return Reports.html(this, trained);
    }

    @Override
    public boolean hasSummary() {
        return trained.provenance().hasData();
    }

    @Override
    public OrdinateSummary summary() {
        return trained.provenance().summary(trained);
    }

    @Override
    public OrdinateSummary evaluate(Dataset<?> data) {
        return Provenance.evaluate(trained, data, Values.of(this));
    }

    @Override
    public void export(OutputStream out) throws IOException {
        trained.exports(this).writeJson(out);
    }

    @Override
    public String toSql() {
        return toSql("prediction");
    }

    /** As {@link #toSql()}, for {@code prediction}, or for a Cox model's {@code survival} at its {@code survivalTimes}. */
    public String toSql(String output) {
        return trained.exports(this).sql(output);
    }

    /**
     * A Cox model's cumulative hazard for a row whose prediction is 1: the {@code strataCol} if there is one, each {@code time} at which it
     * had events, and the {@code cumulativeHazard} from then on.
     */
    public Dataset<Row> baselineHazard() {
        return Baselines.table(table());
    }

    @Override
    public RegressionModel<Vector, ?> toMllib() {
        return trained.mllib(this).regression(coefficients(), intercept());
    }

    /** The prediction for one vector, with an offset of 0. */
    @Override
    public double predict(Vector features) {
        return trained.predictor().value(trained.scores(features)[0]);
    }

    /** Sets the column of vectors, in place of any {@code featureCols}. */
    @Override
    public OrdinateRegressionModel setFeaturesCol(String name) {
        clear(featureCols());
        return super.setFeaturesCol(name);
    }

    Provenance provenance() {
        return trained.provenance();
    }

    private Scoring scoring() {
        return new Scoring(
                Values.of(this),
                List.of(Classes.NONE),
                false,
                trained.info().encoding(),
                trained.row().schema());
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return scoring().schema(schema);
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return scoring().apply(data, trained.predictor());
    }

    @Override
    public OrdinateRegressionModel copy(ParamMap extra) {
        return copyValues(new OrdinateRegressionModel(uid, trained), extra).setParent(parent());
    }

    @Override
    public String toString() {
        return Trained.summary(this, trained);
    }

    @Override
    public MLWriter write() {
        return Store.writer(this, trained);
    }

    public static MLReader<OrdinateRegressionModel> read() {
        return Store.reader(
                OrdinateRegressionModel.class,
                (spark, path, uid) -> new OrdinateRegressionModel(uid, Store.trained(spark, path)));
    }

    public static OrdinateRegressionModel load(String path) {
        return read().load(path);
    }
}
