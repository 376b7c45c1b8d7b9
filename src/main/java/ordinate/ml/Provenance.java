package ordinate.ml;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.summary.CoefficientTable;
import ordinate.ml.summary.EffectTable;
import ordinate.ml.summary.FittedModel;
import ordinate.scoring.encoding.Encoding;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.result.PathInfo;
import ordinate.spark.table.TableSource;
import ordinate.spark.table.TableSpec;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The data that a model was fitted on, for what is computed from it only when asked for. It stays in the JVM of the fit:
 * only the tables of coefficients and effects are saved, if they have been computed.
 */
final class Provenance implements Serializable {
    private static final long serialVersionUID = 1L;

    private record Training(Dataset<?> data, Values values) {}

    private transient @Nullable FitRecord fit;
    private transient @Nullable Training training;
    private transient @Nullable Dataset<Row> coefficients;
    private transient @Nullable Dataset<Row> effects;
    private transient @Nullable OrdinateSummary summary;

    synchronized void fittedBy(FitRecord fit) {
        this.fit = fit;
        coefficients = fit.coefficients();
        fittedOn(fit.data(), Values.of(fit.estimator()));
    }

    synchronized void fittedOn(Dataset<?> data, Values values) {
        training = training != null ? training : new Training(data, values);
    }

    /** Empty for a model that was loaded, or made of a row. */
    synchronized Optional<FitRecord> fit() {
        return Optional.ofNullable(fit);
    }

    synchronized boolean hasData() {
        return training != null;
    }

    /** Takes a table of coefficients or of effects. */
    synchronized void keep(Dataset<Row> table) {
        if (EffectTable.is(table)) {
            effects = table;
        } else {
            coefficients = table;
        }
    }

    /** Those of the two tables that have been computed. */
    synchronized List<Dataset<Row>> kept() {
        return Stream.concat(Stream.ofNullable(coefficients), Stream.ofNullable(effects))
                .toList();
    }

    /** @param values the model's own, whose reference levels count */
    synchronized Dataset<Row> effects(Dataset<Row> models, Values values) {
        if (effects == null && training != null) {
            Cluster cluster = new Cluster(training.data().sparkSession());
            try (Source source = source(cluster, training, models.schema())) {
                effects = EffectTable.of(models, cluster, source, training.values());
            }
        }
        return EffectTable.shown(
                effects != null ? effects : EffectTable.of(models, values),
                PathInfo.of(models.schema()).encoding(),
                values);
    }

    /** @param models the model's rows of the path table */
    Dataset<Row> coefficientTable(Dataset<Row> models) {
        return CoefficientTable.shown(measured(models));
    }

    /** The coefficient table with its covariances. */
    synchronized Dataset<Row> measured(Dataset<Row> models) {
        if (coefficients == null && training != null) {
            Cluster cluster = new Cluster(training.data().sparkSession());
            try (Source source = source(cluster, training, models.schema())) {
                coefficients = CoefficientTable.of(models, cluster, source, training.values());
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
            summary = measure(trained, training.data(), training.values(), TableSpec::forSummary);
        }
        return summary;
    }

    /** @param values which name the columns */
    static OrdinateSummary evaluate(Trained trained, Dataset<?> data, Values values) {
        return measure(trained, data, values, TableSpec::forEvaluation);
    }

    private static OrdinateSummary measure(
            Trained trained, Dataset<?> data, Values values, BiFunction<TableSpec, String, TableSpec> ofLabel) {
        PathInfo info = trained.info();
        FittedModel model = FittedModel.of(trained.row(), info, values).ofOneTarget();
        TableSpec spec = ofLabel.apply(
                values.table(),
                info.namesLabel() ? info.labels().get(info.target(trained.row())) : values.text(Settings.LABEL_COL));
        return new OrdinateSummary(
                model, data.sparkSession(), cluster -> source(cluster, data, spec, model.labelRule(), info.encoding()));
    }

    private static Source source(Cluster cluster, Dataset<?> data, TableSpec spec, LabelRule rule, Encoding fitted) {
        Encoding encoding = fitted.of(spec.roles().featureCols());
        return spec.isPlain(data.schema(), encoding)
                ? new FrameSource(data, spec.roles())
                : TableSource.encode(cluster, data, spec, rule, encoding);
    }

    /** The training data again, with the model's encoding. */
    static Source source(Cluster cluster, FitRecord fit) {
        return source(
                cluster,
                new Training(fit.data(), Values.of(fit.estimator())),
                fit.result().models().schema());
    }

    private static Source source(Cluster cluster, Training training, StructType models) {
        PathInfo info = PathInfo.of(models);
        LabelRule rule = info.classes().get(0).size() > 0 ? LabelRule.CLASS : LabelRule.NUMBER;
        return source(cluster, training.data(), training.values().table(), rule, info.encoding());
    }
}
