package ordinate.ml;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import ordinate.ml.export.Exports;
import ordinate.solver.Outcome;
import ordinate.spark.result.VarianceComponent;
import org.apache.spark.ml.PredictionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a regression model and a classification model share. Its Params hold the values that won, as in {@code getRegParam()}. */
public sealed interface OrdinateModel extends OrdinateParams
        permits OrdinateRegressionModel, OrdinateClassificationModel {
    /** The status of the fit, with its objective and duality gap. */
    Outcome certificate();

    /** The name of each feature; empty if the training data had none. */
    List<String> featureNames();

    /** The {@code scores} table of the cross-validation that chose this model; it has no rows if there was none. */
    Dataset<Row> scores();

    /** This model as one row of a path table. */
    Dataset<Row> table();

    /**
     * The intercept and the coefficients by name: {@code feature}, {@code coefficient}, {@code standardizedCoefficient},
     * {@code standardError}, {@code statistic}, {@code pValue}, and the 95% interval from {@code lower} to {@code upper}, with
     * {@code class} where each class has its own. Only a fit without a penalty or a constraint has errors; where they are null,
     * {@code note} says why. With {@code covariance} or {@code clusterCol}, {@code fit} computes the table. Otherwise the first call
     * reads the training data again, and a saved model has the whole table only if it was asked for before saving.
     */
    Dataset<Row> coefficientTable();

    /**
     * The {@code term}, {@code variance} and number of {@code levels} of each random effect, and a row {@code (residual)} if the loss has a
     * dispersion. It has no rows for a model without random effects.
     */
    default Dataset<Row> varianceComponents() {
        return VarianceComponent.table(table());
    }

    /**
     * The covariance of those rows of {@link #coefficientTable} that have a standard error, in their order. It is refused, with the
     * reason, if none has.
     */
    Matrix covarianceMatrix();

    /**
     * A row for each level, band or knot of each term, after one for the intercept: {@code term}, {@code level} or {@code from} and
     * {@code to}, {@code effect}, {@code relativity}, {@code weight}, and the {@code observed} and {@code predicted} means. The last
     * three come from the training data, as in {@link #coefficientTable}.
     */
    Dataset<Row> effects();

    /** Whether this model still has its training data, as the one that {@code fit} returned and its copies do. */
    boolean hasSummary();

    /** The metrics on the training data. */
    OrdinateSummary summary();

    /** The metrics on a table with the model's columns. */
    OrdinateSummary evaluate(Dataset<?> data);

    /**
     * The largest coefficients along the path that this model was chosen from: {@code regParam}, {@code feature} and
     * {@code coefficient}, for up to 60 features, the model's largest first. It has no rows for a saved model, or for a
     * fit at one regParam.
     */
    Dataset<Row> coefficientPaths();

    /**
     * The report that the {@code sweep} command writes, as one page of HTML. It reads the training data again, and refits
     * once without a part of it for the calibration plot. A saved model's has only what needs no data.
     */
    String reportHtml();

    /** Writes {@link #reportHtml} to a file on this machine, in place of any that is there. */
    default void report(String path) throws IOException {
        Reports.write(reportHtml(), path);
    }

    /**
     * Writes the model as JSON to a file on this machine, in place of any that is there. {@link ordinate.scoring.Scorer} and
     * Python's {@code ordinate.scoring} score with it, without Spark.
     */
    default void export(String path) throws IOException {
        Exports.replace(path, this::export);
    }

    /** As {@link #export(String)}, to a stream, which it leaves open. */
    void export(OutputStream out) throws IOException;

    /**
     * The prediction as one expression of Spark SQL over the columns that {@code transform} reads, which runs without
     * our jar. SQL cannot read a vector, so a {@code featuresCol} must be an array there. A gap that {@code transform}
     * would refuse gives null, if the prediction depends on it.
     */
    String toSql();

    /**
     * MLlib's own model with these coefficients. It reads vectors from {@code featuresCol}, and a classifier predicts
     * the index of the class. A model that encodes a raw table, or whose labels are not 0, 1, … or false and true, has no
     * such counterpart, and is refused.
     */
    PredictionModel<Vector, ?> toMllib();
}
