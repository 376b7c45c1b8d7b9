package ordinate.python;

import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.ml.Fitting;
import ordinate.ml.ModelParts;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** The requests that make something. Each runs once, and leaves a {@link Handle} or one of MLlib's models. */
@SuppressWarnings("rawtypes")
public final class Call extends Estimator {
    private static final long serialVersionUID = 1L;

    private final String uid;

    /** For {@link java.util.ServiceLoader}, through which Spark Connect finds estimators. */
    public Call() {
        this(Identifiable.randomUID("call"));
    }

    public Call(String uid) {
        this.uid = uid;
    }

    @Override
    public String uid() {
        return uid;
    }

    public Param<String> request() {
        return Request.param(this);
    }

    @Override
    public Model fit(Dataset data) {
        Request request = Request.of(getOrDefault(request()));
        Dataset<Row> rows = ((Dataset<?>) data).toDF();
        SparkSession spark = rows.sparkSession();
        requireSharedJar(spark);
        return switch (request.text("op")) {
            case "fit" ->
                Progress.of(
                        uid,
                        spark,
                        listener -> Handle.of(
                                Fitting.fit(
                                        request.parts("stages").stream()
                                                .map(Stages::estimator)
                                                .toList(),
                                        rows,
                                        listener),
                                listener.warnings()));
            case "path" ->
                Progress.of(
                        uid,
                        spark,
                        listener -> Handle.of(
                                Fitting.path(Stages.estimator(request.part("stage")), rows, listener),
                                listener.warnings()));
            case "progress" -> Handle.of(Map.of("progress", Progress.line(request.text("call"))));
            case "model" -> Handle.of(List.of(ofPoint(Stages.estimator(request.part("stage")), rows)), List.of());
            case "load" -> Handle.of(List.of(Stages.load(request, spark)), List.of());
            case "save" -> {
                Stages.save(Stages.estimator(request.part("stage")), request, spark);
                yield new Handle();
            }
            case "mllib" -> toMllib(request.part("stage"), rows);
            default -> throw request.mismatch();
        };
    }

    /** Spark opens broadcasts, cached blocks and the results of tasks with the application's classes, never a session's. */
    private static void requireSharedJar(SparkSession spark) {
        try {
            if (spark.sharedState()
                    .jarClassLoader()
                    .loadClass(Call.class.getName())
                    .equals(Call.class)) {
                return;
            }
        } catch (ClassNotFoundException sessionsOwn) {
            // The message is the same as where the application has another copy.
        }
        throw new InputException(
                "Ordinate's jar came by addArtifacts, but Spark cannot send a session's own classes "
                        + "between its driver and its executors; start the server with the jar in --jars or --packages instead");
    }

    private static Model<?> ofPoint(Params estimator, Dataset<Row> point) {
        List<Row> rows = point.takeAsList(2);
        if (rows.size() != 1) {
            throw new InputException("a model is made of one row of a path table, but there are " + point.count());
        }
        return estimator instanceof OrdinateClassifier classifier
                ? classifier.model(rows.get(0))
                : ((OrdinateRegressor) estimator).model(rows.get(0));
    }

    private static Model<?> toMllib(Request description, Dataset<Row> table) {
        Dataset<Row> noScores = table.sparkSession().createDataFrame(List.of(), Tables.scores(new StructType()));
        Model<?> model =
                new ModelParts(description.text("type"), description.text("uid"), List.of(table, noScores)).model();
        return ((OrdinateModel) Stages.configured(model, description)).toMllib();
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return schema;
    }

    @Override
    public Call copy(ParamMap extra) {
        return copyValues(new Call(uid), extra);
    }
}
