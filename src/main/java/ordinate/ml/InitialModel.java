package ordinate.ml;

import static ordinate.atom.Numbers.INFINITY;
import static org.apache.spark.sql.functions.col;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.SparsePoint;
import ordinate.ml.param.Grid;
import ordinate.model.design.Fit;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.plan.InitialFits;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code initialModel}: the folder of a saved model, or a model's nonzeros as JSON. As text it is saved,
 * and crosses to Python, like any other Param.
 */
final class InitialModel {
    private static final ObjectMapper JSON = new ObjectMapper();

    private InitialModel() {}

    /** Features without names go by their index. */
    static String describe(Model<?> model) {
        if (!(model instanceof OrdinateModel || model instanceof KeyedModel)) {
            throw new InputException("initialModel must be one of Ordinate's models, not a "
                    + model.getClass().getSimpleName());
        }
        Dataset<Row> table = model instanceof KeyedModel keyed ? keyed.models() : ((OrdinateModel) model).table();
        PathInfo info = PathInfo.of(table.schema());
        ObjectNode root =
                JSON.createObjectNode().put("named", !info.featureNames().isEmpty());
        root.putPOJO("classes", InitialFits.text(info.classes().get(0)));
        if (info.labels().size() > 1) {
            ObjectNode byLabel = root.putObject("classesByLabel");
            IntStream.range(0, info.labels().size())
                    .forEach(k -> byLabel.putPOJO(
                            info.labels().get(k),
                            InitialFits.text(info.classes().get(k))));
        }
        ArrayNode fits = root.putArray("fits");
        for (Row row : table.where(col(Tables.COEFFICIENTS).isNotNull()).collectAsList()) {
            Fit fit = Tables.fit(row);
            ObjectNode node = fits.addObject()
                    .put("width", fit.width())
                    .putPOJO("intercepts", fit.intercepts())
                    .putPOJO(
                            "key",
                            InitialFits.text(info.modelKeys().stream()
                                    .map(row::<Object>getAs)
                                    .toList()));
            ArrayNode outputs = node.putArray("coefficients");
            IntStream.range(0, fit.intercepts().length).forEach(output -> outputs.addObject());
            for (int k = 0; k < fit.nonzeros(); k++) {
                int index = fit.coefficients().indices()[k];
                int feature = index % fit.width();
                ((ObjectNode) outputs.get(index / fit.width()))
                        .put(
                                info.featureNames().isEmpty()
                                        ? String.valueOf(feature)
                                        : info.featureNames().get(feature),
                                fit.coefficients().values()[k]);
            }
        }
        return Grid.toJson(root);
    }

    /** The starts of a fit whose features have these names, or none. A feature that the earlier model lacks starts at 0. */
    static InitialFits resolve(String value, SparkSession spark, List<String> names, Consumer<String> warn) {
        if (value.isEmpty()) {
            return InitialFits.NONE;
        }
        try {
            JsonNode root = JSON.readTree(value.startsWith("{") ? value : describe(Fitting.load(spark, value)));
            boolean byName = root.required("named").asBoolean();
            if (byName && names.isEmpty()) {
                throw new InputException("its features have names, but those of the data have none");
            }
            Map<String, Integer> places = new HashMap<>();
            IntStream.range(0, byName ? names.size() : 0).forEach(j -> places.put(names.get(j), j));
            Set<String> lost = new TreeSet<>();
            Map<List<String>, Fit> fits = new HashMap<>();
            for (JsonNode node : root.required("fits")) {
                fits.put(
                        texts(node.required("key")),
                        fit(
                                node,
                                byName ? names.size() : node.required("width").asInt(),
                                byName ? places::get : Integer::valueOf,
                                lost));
            }
            if (!lost.isEmpty()) {
                warn.accept("the data lacks " + Sizes.count(lost.size(), "feature") + " of initialModel, such as "
                        + Text.quote(lost.iterator().next()));
            }
            Map<String, List<String>> byLabel = new HashMap<>();
            for (Iterator<String> labels = root.path("classesByLabel").fieldNames(); labels.hasNext(); ) {
                String label = labels.next();
                byLabel.put(label, texts(root.path("classesByLabel").get(label)));
            }
            return new InitialFits(fits, texts(root.required("classes")), byLabel);
        } catch (InputException e) {
            throw e.at("initialModel");
        } catch (JsonProcessingException | IllegalArgumentException e) {
            throw new InputException("initialModel is neither a model nor the folder of one", e);
        }
    }

    private static List<String> texts(JsonNode array) throws JsonProcessingException {
        return List.of(JSON.treeToValue(array, String[].class));
    }

    private static Fit fit(JsonNode node, int width, Function<String, @Nullable Integer> places, Set<String> lost)
            throws JsonProcessingException {
        double[] intercepts = JSON.treeToValue(node.required("intercepts"), double[].class);
        TreeMap<Integer, Double> entries = new TreeMap<>();
        for (int output = 0; output < intercepts.length; output++) {
            JsonNode own = node.required("coefficients").required(output);
            for (Iterator<String> names = own.fieldNames(); names.hasNext(); ) {
                String name = names.next();
                Integer feature = places.apply(name);
                if (feature == null) {
                    lost.add(name);
                } else {
                    entries.put(output * width + feature, own.get(name).asDouble());
                }
            }
        }
        return new Fit(
                INFINITY,
                intercepts,
                SparsePoint.of(width * intercepts.length, entries),
                Outcome.failure(Status.ITERATION_LIMIT, ""));
    }
}
