package ordinate.ml;

import java.util.function.Function;
import ordinate.InputException;
import ordinate.ml.summary.Evaluation;
import ordinate.ml.summary.FittedModel;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Source;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * How well a model does on some data, under MLlib's names. Every metric is weighted, and is computed when it is first
 * asked for. One that has no meaning with the model's loss is refused.
 */
public final class OrdinateSummary {
    private final FittedModel model;
    private final SparkSession spark;
    private final Evaluation evaluation;
    private Evaluation.@Nullable Totals totals;
    private Evaluation.@Nullable Curves curves;
    private double areaUnderRoc = Double.NaN;

    OrdinateSummary(FittedModel model, SparkSession spark, Function<Cluster, Source> sources) {
        this.model = model;
        this.spark = spark;
        evaluation = new Evaluation(model, spark, sources);
    }

    private synchronized Evaluation.Totals totals() {
        if (totals == null) {
            totals = evaluation.totals();
        }
        return totals;
    }

    private Evaluation.Totals totals(String metric, boolean meaningful) {
        if (!meaningful) {
            throw new InputException(
                    metric + " has no meaning with the " + model.loss().name() + " loss");
        }
        return totals();
    }

    private boolean predictsLabels() {
        return model.loss().metrics().contains(Metric.RMSE);
    }

    /** The rows that were scored, those without weight included. */
    public long numInstances() {
        return totals().rows();
    }

    /** The epochs of the model's own solve. */
    public long totalIterations() {
        return model.fit().outcome().epochs();
    }

    public double rootMeanSquaredError() {
        return totals("rootMeanSquaredError", predictsLabels()).rmse();
    }

    public double meanAbsoluteError() {
        return totals("meanAbsoluteError", predictsLabels()).mae();
    }

    /** The share of the labels' squares that is explained: about their mean or, without an intercept, about 0. */
    public double r2() {
        return totals("r2", predictsLabels()).r2();
    }

    /** Twice the weighted sum of a loss that is a negative log-likelihood. */
    public double deviance() {
        return totals("deviance", model.loss().dispersion() != Loss.Dispersion.NONE)
                .deviance();
    }

    /** The deviance of the best model of this data with only the offsets and, if the model has one, an intercept. */
    public double nullDeviance() {
        return totals("nullDeviance", model.loss().dispersion() != Loss.Dispersion.NONE)
                .nullDeviance();
    }

    /** The share of rows whose own class has the highest score; {@code thresholds} play no part. */
    public double accuracy() {
        return totals("accuracy", model.loss().classifies()).accuracy();
    }

    /** Harrell's concordance of a Cox model. */
    public double concordance() {
        return totals("concordance", model.loss().metrics().contains(Metric.CONCORDANCE))
                .concordance();
    }

    /** The exact area, with the greater label as the positive one. */
    public synchronized double areaUnderROC() {
        requireTwoClasses("areaUnderROC");
        if (Double.isNaN(areaUnderRoc)) {
            areaUnderRoc = evaluation.areaUnderRoc();
        }
        return areaUnderRoc;
    }

    /** The ROC curve in about a thousand points: {@code FPR} and {@code TPR}. */
    public Dataset<Row> roc() {
        return spark.createDataFrame(curves("roc").roc(), StructType.fromDDL("FPR double, TPR double"));
    }

    /** The curve of {@code recall} and {@code precision}. */
    public Dataset<Row> pr() {
        return spark.createDataFrame(curves("pr").pr(), StructType.fromDDL("recall double, precision double"));
    }

    private synchronized Evaluation.Curves curves(String metric) {
        requireTwoClasses(metric);
        if (curves == null) {
            curves = evaluation.curves();
        }
        return curves;
    }

    private void requireTwoClasses(String metric) {
        if (model.classes().size() != 2) {
            throw new InputException(metric + " needs two classes, but the model has "
                    + model.classes().size());
        }
    }
}
