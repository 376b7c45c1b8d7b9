package ordinate.python;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import ordinate.ml.KeyedModel;
import ordinate.ml.ModelParts;
import ordinate.ml.OrdinateClassificationModel;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.OrdinateSummary;
import ordinate.model.design.Fit;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The models or the path table behind a {@link Handle}, and the answers to requests about them. */
final class Contents {
    /** The stages' descriptions and the warnings, as JSON. */
    final String description;

    final List<Model<?>> models;

    /** The path table; or the coefficient paths of models that were evicted, and so have forgotten their fits. */
    private final List<Dataset<Row>> paths;

    private record Evaluation(String id, OrdinateSummary summary) {}

    /** The last one is kept, as its metrics come from one pass but are asked for one by one. */
    private volatile @Nullable Evaluation evaluation;

    Contents(String description, List<Model<?>> models, List<Dataset<Row>> paths) {
        this.description = description;
        this.models = models;
        this.paths = paths;
    }

    List<Dataset<Row>> paths() {
        return !paths.isEmpty()
                ? paths
                : models.stream()
                        .filter(OrdinateModel.class::isInstance)
                        .map(model -> ((OrdinateModel) model).coefficientPaths())
                        .toList();
    }

    Model<?> model(Request request) {
        return Stages.configured(models.get(request.number("index")), request.part("stage"));
    }

    /** A request that names the {@code estimator} comes with the training data, which an evicted model has lost. */
    private Model<?> model(Request request, Dataset<?> data) {
        Model<?> model = model(request);
        if (request.has("estimator")) {
            ModelParts.remind(model, Stages.estimator(request.part("estimator")), data);
        }
        return model;
    }

    Dataset<Row> table(Request request, Dataset<?> data) {
        if (request.text("table").equals("path")) {
            return paths.get(0);
        }
        Model<?> model = model(request, data);
        return switch (request.text("table")) {
            case "transform" -> model.transform(data);
            case "models" -> model instanceof KeyedModel keyed ? keyed.models() : ((OrdinateModel) model).table();
            case "scores" -> model instanceof KeyedModel keyed ? keyed.scores() : ((OrdinateModel) model).scores();
            case "coefficientTable" ->
                model instanceof KeyedModel keyed
                        ? keyed.coefficientTable()
                        : ((OrdinateModel) model).coefficientTable();
            case "effects" -> model instanceof KeyedModel keyed ? keyed.effects() : ((OrdinateModel) model).effects();
            case "baselineHazard" ->
                model instanceof KeyedModel keyed
                        ? keyed.baselineHazard()
                        : ((OrdinateRegressionModel) model).baselineHazard();
            case "varianceComponents" ->
                model instanceof KeyedModel keyed
                        ? keyed.varianceComponents()
                        : ((OrdinateModel) model).varianceComponents();
            case "covarianceMatrix" -> ((KeyedModel) model).covarianceMatrix();
            case "coefficientPaths" -> paths().get(request.number("index"));
            case "roc" -> summary(model, request, data).roc();
            case "pr" -> summary(model, request, data).pr();
            default -> throw request.mismatch();
        };
    }

    String value(Request request, Dataset<?> data) {
        return request.text("value").equals("description")
                ? description
                : Request.json(value(model(request, data), request, data));
    }

    private Object value(Model<?> model, Request request, Dataset<?> data) {
        return switch (request.text("value")) {
            case "fit" -> fit((OrdinateModel) model);
            case "covarianceMatrix" ->
                ((OrdinateModel) model).covarianceMatrix().toArray();
            case "text" -> model.toString();
            case "initialModel" ->
                new OrdinateRegressor().setInitialModel(model).getInitialModel();
            case "report" ->
                model instanceof KeyedModel keyed ? keyed.reportHtml() : ((OrdinateModel) model).reportHtml();
            case "sql" -> sql(model, request.text("output"));
            case "export" -> exported(model);
            case "mllib" -> Stages.describe(((OrdinateModel) model).toMllib());
            case "predict" ->
                model instanceof OrdinateClassificationModel classifier
                        ? classifier.predictLabel(features(request))
                        : (Object) ((OrdinateRegressionModel) model).predict(features(request));
            case "predictRaw" ->
                ((OrdinateClassificationModel) model)
                        .predictRaw(features(request))
                        .toArray();
            case "predictProbability" ->
                ((OrdinateClassificationModel) model)
                        .predictProbability(features(request))
                        .toArray();
            case "save" -> {
                Stages.save(model, request, data.sparkSession());
                yield true;
            }
            default -> metric(summary(model, request, data), request);
        };
    }

    private static String sql(Model<?> model, String output) {
        if (model instanceof KeyedModel keyed) {
            return keyed.toSql(output);
        }
        return model instanceof OrdinateClassificationModel classifier
                ? classifier.toSql(output)
                : ((OrdinateRegressionModel) model).toSql(output);
    }

    /** Python writes the file, as it may be on another machine. */
    private static String exported(Model<?> model) {
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        try {
            if (model instanceof KeyedModel keyed) {
                keyed.export(json);
            } else {
                ((OrdinateModel) model).export(json);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return json.toString(StandardCharsets.UTF_8);
    }

    private static Map<String, Object> fit(OrdinateModel model) {
        Fit fit = Tables.fit(model.table().head());
        Map<String, Object> facts = new HashMap<>(Map.of(
                "width", fit.width(),
                "indices", fit.coefficients().indices(),
                "values", fit.coefficients().values(),
                "intercepts", fit.intercepts(),
                "featureNames", model.featureNames()));
        if (model instanceof OrdinateClassificationModel classifier) {
            facts.put("classes", classifier.classes());
        }
        return facts;
    }

    private static Vector features(Request request) {
        double[] values = (double[]) request.get("values");
        return !request.has("indices")
                ? Vectors.dense(values)
                : Vectors.sparse(
                        request.number("size"),
                        Arrays.stream((double[]) request.get("indices"))
                                .mapToInt(index -> (int) index)
                                .toArray(),
                        values);
    }

    private OrdinateSummary summary(Model<?> model, Request request, Dataset<?> data) {
        if (request.has("estimator")) {
            return ((OrdinateModel) model).summary();
        }
        Evaluation last = evaluation;
        if (last == null || !last.id().equals(request.text("evaluation"))) {
            last = new Evaluation(request.text("evaluation"), ((OrdinateModel) model).evaluate(data));
            evaluation = last;
        }
        return last.summary();
    }

    private static Object metric(OrdinateSummary summary, Request request) {
        return switch (request.text("value")) {
            case "numInstances" -> summary.numInstances();
            case "totalIterations" -> summary.totalIterations();
            case "rootMeanSquaredError" -> summary.rootMeanSquaredError();
            case "meanAbsoluteError" -> summary.meanAbsoluteError();
            case "r2" -> summary.r2();
            case "deviance" -> summary.deviance();
            case "nullDeviance" -> summary.nullDeviance();
            case "accuracy" -> summary.accuracy();
            case "concordance" -> summary.concordance();
            case "areaUnderROC" -> summary.areaUnderROC();
            default -> throw request.mismatch();
        };
    }
}
