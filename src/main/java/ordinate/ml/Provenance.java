package ordinate.ml;

import java.io.Serializable;
import java.util.Optional;
import ordinate.InputException;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.summary.CoefficientTable;
import ordinate.ml.summary.FittedModel;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.encoding.Encoding;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.result.PathInfo;
import ordinate.spark.table.TableSource;
import ordinate.spark.table.TableSpec;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The data that a model was fitted on, for what is computed from it only when asked for. It stays in the JVM of the fit:
 * only a coefficient table that has been computed is saved.
 */
final class Provenance implements Serializable {
    private static final long serialVersionUID = 1L;

    private transient @Nullable FitRecord training;
    private transient @Nullable Dataset<Row> coefficients;
    private transient @Nullable OrdinateSummary summary;

    synchronized void fittedBy(FitRecord fit) {
        training = fit;
    }

    /** Empty for a model that was loaded, or made of a row. */
    synchronized Optional<FitRecord> fit() {
        return Optional.ofNullable(training);
    }

    synchronized boolean hasData() {
        return training != null;
    }

    synchronized void keep(Dataset<Row> coefficientTable) {
        coefficients = coefficientTable;
    }

    synchronized Optional<Dataset<Row>> keptCoefficients() {
        return Optional.ofNullable(coefficients);
    }

    /** @param models the model's rows of the path table */
    synchronized Dataset<Row> coefficientTable(Dataset<Row> models) {
        if (coefficients == null && training != null) {
            Cluster cluster = new Cluster(training.data().sparkSession());
            try (Source source = source(cluster, training)) {
                coefficients = CoefficientTable.of(models, cluster, source, Values.of(training.estimator()));
            }
        }
        return coefficients != null ? coefficients : CoefficientTable.of(models);
    }

    synchronized OrdinateSummary summary(Trained trained) {
        if (training == null) {
            throw new InputException(
                    "only the model that fit returned has a summary, as its data is not saved; use evaluate(data)");
        }
        if (summary == null) {
            summary = evaluate(trained, training.data(), Values.of(training.estimator()));
        }
        return summary;
    }

    /** @param values which name the columns */
    static OrdinateSummary evaluate(Trained trained, Dataset<?> data, Values values) {
        PathInfo info = trained.info();
        FittedModel model = FittedModel.of(trained.row(), info, values).ofOneTarget();
        TableSpec spec = values.table()
                .forEvaluation(
                        info.namesLabel()
                                ? info.labels().get(info.target(trained.row()))
                                : values.text(Settings.LABEL_COL));
        return new OrdinateSummary(
                model, data.sparkSession(), cluster -> source(cluster, data, spec, model.labelRule(), info.encoding()));
    }

    private static Source source(Cluster cluster, Dataset<?> data, TableSpec spec, LabelRule rule, Encoding fitted) {
        Encoding encoding = fitted.of(spec.roles().featureCols());
        return encoding.isIdentity() && spec.isPlain(data.schema())
                ? new FrameSource(data, spec.roles())
                : TableSource.encode(cluster, data, spec, rule, encoding);
    }

    /** The training data again, with the model's encoding. */
    static Source source(Cluster cluster, FitRecord fit) {
        PathInfo info = PathInfo.of(fit.result().models().schema());
        LabelRule rule = info.classes().get(0).size() > 0 ? LabelRule.CLASS : LabelRule.NUMBER;
        return source(cluster, fit.data(), Values.of(fit.estimator()).table(), rule, info.encoding());
    }
}
