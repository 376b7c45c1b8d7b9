package ordinate.ml;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import ordinate.InputException;
import ordinate.ml.param.Values;
import ordinate.ml.summary.EffectTable;
import ordinate.model.path.PathSummary;
import ordinate.report.ModelFacts;
import ordinate.report.PathReport;
import ordinate.report.RunFacts;
import ordinate.report.SavedModelReport;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Source;
import ordinate.spark.result.CoefficientTraces;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** What a model shows of itself: the page that {@code sweep} writes, and the lines of a plot. */
final class Reports {
    private static final StructType PATHS = StructType.fromDDL("regParam double, feature string, coefficient double");

    private Reports() {}

    static String html(OrdinateModel model, Trained trained) {
        Optional<FitRecord> known = trained.provenance().fit();
        if (known.isEmpty()) {
            RunFacts facts = new RunFacts(
                    "model",
                    List.of(model.uid()),
                    parameters(model),
                    RunFacts.versionsOf(SparkSession.active()),
                    Map.of(),
                    List.of());
            return SavedModelReport.html(
                    facts,
                    trained.fit(),
                    trained.ownScores(),
                    ModelFacts.of(
                            trained.info(),
                            EffectTable.panels(model.effects(), trained.row()),
                            model.coefficientTable(),
                            Optional.empty()),
                    model.getMetric());
        }
        FitRecord fit = known.get();
        SparkSession spark = fit.data().sparkSession();
        try (Cluster cluster = new Cluster(spark);
                Source source = Provenance.source(cluster, fit)) {
            return html(
                    fit,
                    ModelFacts.of(
                            trained.info(),
                            EffectTable.panels(model.effects(), trained.row()),
                            model.coefficientTable(),
                            Fitting.calibrate(fit.estimator(), fit.result(), spark, source)));
        }
    }

    /** Of a {@link KeyedModel}. */
    static String html(Provenance provenance) {
        return html(
                provenance
                        .fit()
                        .orElseThrow(
                                () -> new InputException(
                                        "only the KeyedModel that fit returned has a report, as its paths are not saved; models() and scores() have the results")),
                ModelFacts.NONE);
    }

    private static String html(FitRecord fit, ModelFacts model) {
        RunFacts facts = new RunFacts(
                "model",
                List.of(fit.estimator().uid()),
                parameters(fit.estimator()),
                RunFacts.versionsOf(fit.data().sparkSession()),
                fit.seconds(),
                fit.warnings());
        return PathReport.html(facts, fit.result(), model, fit.estimator().getMetric());
    }

    private static Map<String, Object> parameters(Params stage) {
        return Values.of(stage).shown(setting -> stage.hasParam(setting.name()));
    }

    static void write(String html, String file) throws IOException {
        Path target = Path.of(file).toAbsolutePath();
        Files.createDirectories(Objects.requireNonNullElse(target.getParent(), target));
        Files.writeString(target, html);
    }

    static Dataset<Row> coefficientPaths(Trained trained) {
        List<Row> rows = new ArrayList<>();
        trained.provenance().fit().map(FitRecord::result).ifPresent(result -> {
            CoefficientTraces traces = result.traces();
            for (int k = 0; traces != null && k < traces.indices().length; k++) {
                List<PathSummary.Point> points = traces.pathSummary().points();
                String name = result.nameOf(traces, traces.indices()[k]);
                for (int point = 0; point < points.size(); point++) {
                    rows.add(RowFactory.create(points.get(point).regParam(), name, traces.values()[k][point]));
                }
            }
        });
        return SparkSession.active().createDataFrame(rows, PATHS);
    }
}
