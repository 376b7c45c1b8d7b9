package ordinate.python;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.KeyedModel;
import ordinate.ml.OrdinateClassificationModel;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/** Stages to and from their descriptions: {@code type}, {@code uid}, {@code given}, {@code defaults}, and an inner {@code estimator}. */
final class Stages {
    private Stages() {}

    static Map<String, Object> describe(Params stage) {
        Map<String, Object> given = new TreeMap<>();
        Map<String, Object> defaults = new TreeMap<>();
        for (Param<?> param : stage.params()) {
            if (stage.isSet(param)) {
                given.put(param.name(), stage.get(param).get());
            }
            if (stage.hasDefault(param)) {
                defaults.put(param.name(), stage.getDefault(param).get());
            }
        }
        Map<String, Object> description = new HashMap<>(Map.of(
                "type", stage.getClass().getSimpleName(), "uid", stage.uid(), "given", given, "defaults", defaults));
        if (stage instanceof KeyedEstimator keyed) {
            description.put("estimator", describe(keyed.estimator()));
        }
        return description;
    }

    static Params estimator(Request description) {
        String uid = description.text("uid");
        return assign(
                description,
                switch (description.text("type")) {
                    case "OrdinateRegressor" -> new OrdinateRegressor(uid);
                    case "OrdinateClassifier" -> new OrdinateClassifier(uid);
                    case "KeyedEstimator" ->
                        new KeyedEstimator(uid, (OrdinateEstimator<?>) estimator(description.part("estimator")));
                    default -> throw description.mismatch();
                });
    }

    /** A copy with the described values, so that threads which share a model never see each other's. */
    static Model<?> configured(Model<?> model, Request description) {
        return assign(description, model.copy(ParamMap.empty()));
    }

    private static <T extends Params> T assign(Request description, T stage) {
        Arrays.stream(stage.params()).forEach(stage::clear);
        description.part("given").settings().forEach((setting, value) -> setting.setIn(stage, value));
        description
                .part("defaults")
                .settings()
                .forEach((setting, value) -> stage.setDefault(stage.getParam(setting.name()), value));
        return stage;
    }

    static Params load(Request request, SparkSession spark) {
        MLReader<? extends Params> reader =
                switch (request.text("type")) {
                    case "OrdinateRegressor" -> OrdinateRegressor.read();
                    case "OrdinateClassifier" -> OrdinateClassifier.read();
                    case "KeyedEstimator" -> KeyedEstimator.read();
                    case "OrdinateRegressionModel" -> OrdinateRegressionModel.read();
                    case "OrdinateClassificationModel" -> OrdinateClassificationModel.read();
                    case "KeyedModel" -> KeyedModel.read();
                    default -> throw request.mismatch();
                };
        return reader.session(spark).load(request.text("path"));
    }

    static void save(Params stage, Request request, SparkSession spark) {
        MLWriter writer = ((MLWritable) stage).write().session(spark);
        try {
            (request.get("overwrite").equals(true) ? writer.overwrite() : writer).save(request.text("path"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
