package ordinate.ml;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import ordinate.InputException;
import ordinate.ml.param.Values;
import ordinate.ml.score.Scoring;
import ordinate.ml.summary.CoefficientTable;
import ordinate.scoring.model.Predictor;
import ordinate.solver.Outcome;
import ordinate.spark.read.Classes;
import org.apache.spark.ml.classification.ClassificationModel;
import org.apache.spark.ml.classification.ProbabilisticClassificationModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import scala.Tuple3;

/** The model of an {@link OrdinateClassifier}. With a hinge loss it has no probabilities, and no such column. */
public final class OrdinateClassificationModel
        extends ProbabilisticClassificationModel<Vector, OrdinateClassificationModel>
        implements OrdinateModel, MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;
    private final Trained trained;

    OrdinateClassificationModel(String uid, Trained trained) {
        this(Uids.begin(uid), trained);
    }

    private OrdinateClassificationModel(Uids.Handover handover, Trained trained) {
        uid = handover.finish();
        this.trained = trained;
        Values.setDefaults(this);
    }

    @Override
    public String uid() {
        return Uids.of(uid);
    }

    /** The labels in sorted order, which is that of the scores and probabilities: Doubles, Booleans or Strings. */
    public List<Object> classes() {
        return trained.predictor().classes();
    }

    /** β of a model with one score, which is that of the greater label. */
    public Vector coefficients() {
        requireOneScore("coefficientMatrix");
        return trained.coefficients().compressed();
    }

    /** The intercept of a model with one score. */
    public double intercept() {
        requireOneScore("interceptVector");
        return trained.fit().intercepts()[0];
    }

    private void requireOneScore(String instead) {
        if (trained.fit().intercepts().length > 1) {
            throw new InputException("a multinomial model has a score for each class; use " + instead);
        }
    }

    /** One row of coefficients for each score. */
    public Matrix coefficientMatrix() {
        SparseVector all = trained.coefficients();
        int width = numFeatures();
        int[] starts = new int[trained.fit().intercepts().length + 1];
        Arrays.setAll(starts, row -> (int) Arrays.stream(all.indices())
                .filter(index -> index / width < row)
                .count());
        return new SparseMatrix(
                starts.length - 1,
                width,
                starts,
                Arrays.stream(all.indices()).map(index -> index % width).toArray(),
                all.values(),
                true);
    }

    /** One intercept for each score. */
    public Vector interceptVector() {
        return Vectors.dense(trained.fit().intercepts().clone());
    }

    @Override
    public int numFeatures() {
        return trained.predictor().width();
    }

    @Override
    public int numClasses() {
        return classes().size();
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

    /** As {@link #toSql()}, for {@code prediction}, or for {@code probability} or {@code rawPrediction} as an array. */
    public String toSql(String output) {
        return trained.exports(this).sql(output);
    }

    @Override
    public ClassificationModel<Vector, ?> toMllib() {
        return trained.mllib(this).classifier(coefficientMatrix(), interceptVector());
    }

    @Override
    public Vector predictRaw(Vector features) {
        return Vectors.dense(Predictor.raw(trained.scores(features)));
    }

    /** Internal: MLlib declares it protected. */
    @Override
    public Vector raw2probabilityInPlace(Vector raw) {
        return Vectors.dense(trained.predictor().probabilities(raw.toArray()));
    }

    /** The predicted label of one vector, with an offset of 0. */
    public Object predictLabel(Vector features) {
        return classes().get(classIndex(features));
    }

    /** The predicted label if the labels are numbers, and otherwise its index in {@link #classes}. */
    @Override
    public double predict(Vector features) {
        int index = classIndex(features);
        return classes().get(index) instanceof Double label ? label : index;
    }

    private int classIndex(Vector features) {
        return trained.predictor()
                .classIndex(predictRaw(features).toArray(), isDefined(thresholds()) ? getThresholds() : new double[0]);
    }

    /** Sets the column of vectors, in place of any {@code featureCols}. */
    @Override
    public OrdinateClassificationModel setFeaturesCol(String name) {
        clear(featureCols());
        return super.setFeaturesCol(name);
    }

    Provenance provenance() {
        return trained.provenance();
    }

    private Scoring scoring() {
        return new Scoring(
                Values.of(this),
                List.of(new Classes(classes())),
                trained.predictor().loss().hasProbabilities(),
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

    /** Internal: Java cannot inherit this method of Spark's, whose Scala signature has a type that Java lacks. */
    @Override
    @SuppressWarnings({"rawtypes", "unchecked"})
    public Tuple3 findSummaryModel() {
        return super.findSummaryModel();
    }

    @Override
    public OrdinateClassificationModel copy(ParamMap extra) {
        return copyValues(new OrdinateClassificationModel(uid, trained), extra).setParent(parent());
    }

    @Override
    public String toString() {
        return Trained.summary(this, trained);
    }

    @Override
    public MLWriter write() {
        return Store.writer(this, trained);
    }

    public static MLReader<OrdinateClassificationModel> read() {
        return Store.reader(
                OrdinateClassificationModel.class,
                (spark, path, uid) -> new OrdinateClassificationModel(uid, Store.trained(spark, path)));
    }

    public static OrdinateClassificationModel load(String path) {
        return read().load(path);
    }
}
