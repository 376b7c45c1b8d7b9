package ordinate.bench;

import static org.apache.spark.sql.functions.col;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.param.Planner;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fits of tall tables beside MLlib's, from a cached DataFrame. Each argument is a {@link TallFit} as JSON. */
public final class BesideMllib {
    /** Each side first warms the JVM up on so many rows, for at most so many of its iterations. */
    private static final int WARM_UP_ROWS = 100_000;

    private static final int WARM_UP_SWEEP_ROWS = 20_000;
    private static final int WARM_UP_EPOCHS = 300;
    private static final int WARM_UP_ITERATIONS = 10;

    /** A fit that takes less than this is run three times, and the median counts. */
    private static final double SHORT_SECONDS = 8;

    private final SparkSession spark = Figures.session();
    private final Set<String> warmModels = new HashSet<>();
    private String table = "";
    private Dataset<Row> data;

    private BesideMllib() {}

    public static void main(String[] args) throws Exception {
        BesideMllib bench = new BesideMllib();
        Figures figures = new Figures();
        for (String json : args) {
            TallFit fit = new ObjectMapper().readValue(json, TallFit.class);
            figures.put(fit.name(), bench.run(fit));
        }
        figures.print();
        bench.spark.stop();
    }

    private Map<String, Object> run(TallFit request) {
        if (!table.equals(request.shape() + request.source())) {
            table = request.shape() + request.source();
            spark.catalog().clearCache();
            data = TallTables.read(spark, request.shape(), request.source()).cache();
            data.count();
        }
        if (warmModels.add(request.shape() + request.model())) {
            warmUp(request);
        }
        Map<String, Object> found = new LinkedHashMap<>();
        OrdinateEstimator<?> ours = request.ours();
        if (request.rule() != TallFit.Rule.ALONE) {
            Transformer[] model = new Transformer[1];
            double seconds = median(
                    () -> Figures.seconds(() -> model[0] = request.theirs().fit(data)), Double::doubleValue);
            found.put("mllib", seconds);
            if (request.rule() == TallFit.Rule.WE_GET_MLLIBS_TIME) {
                ours.setMaxSeconds(seconds);
                found.put("mllibObjective", objective((LinearSVCModel) model[0]));
            }
        }
        for (int k = 0; k < request.untimedRuns(); k++) {
            TimedFit.of(ours, request.goal(), data, false);
        }
        TimedFit fit = median(() -> TimedFit.of(ours, request.goal(), data, false), TimedFit::seconds);
        if (request.watchesHeap()) {
            found.put("heap", TimedFit.of(ours, request.goal(), data, true).heap());
        }
        found.putAll(Map.of(
                "certified", (request.rule() == TallFit.Rule.WE_GET_MLLIBS_TIME ? fit : fit.certified()).isCertified(),
                "seconds", fit.seconds(),
                "reading", fit.reading(),
                "jobs", fit.jobs(),
                "points", fit.result().summary().fits(),
                "strategy", fit.result().strategy(),
                "objective", fit.chosen("objective"),
                "gap", fit.chosen("gap")));
        return found;
    }

    private void warmUp(TallFit request) {
        boolean sweeps = request.goal() == Planner.Goal.SWEEP;
        double rows = sweeps ? WARM_UP_SWEEP_ROWS : WARM_UP_ROWS;
        Dataset<Row> small = data.sample(rows / data.count(), 1).cache();
        if (sweeps) {
            TimedFit.of(request.ours(), request.goal(), small, false);
        } else {
            request.ours().setStrategy("rows").setMaxIter(WARM_UP_EPOCHS).path(small);
        }
        if (request.rule() != TallFit.Rule.ALONE) {
            Estimator<?> brief = request.theirs();
            brief.fit(small, ParamMap.empty().put(brief.getParam("maxIter"), WARM_UP_ITERATIONS));
        }
        small.unpersist();
    }

    private static <T> T median(Supplier<T> run, ToDoubleFunction<T> seconds) {
        T first = run.get();
        return seconds.applyAsDouble(first) >= SHORT_SECONDS
                ? first
                : Stream.of(first, run.get(), run.get())
                        .sorted(Comparator.comparingDouble(seconds))
                        .toList()
                        .get(1);
    }

    /** That of a model without standardization. */
    private double objective(LinearSVCModel model) {
        double loss = model.transform(data)
                .select(
                        col("binary"),
                        functions
                                .vector_to_array(col("rawPrediction"), "float64")
                                .as("raw"))
                .selectExpr("avg(greatest(0, 1 - (2 * binary - 1) * raw[1]))")
                .head()
                .getDouble(0);
        return loss + 0.5 * model.getRegParam() * Math.pow(Vectors.norm(model.coefficients(), 2), 2);
    }
}
