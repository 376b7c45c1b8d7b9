package ordinate.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.problem.Problem;
import ordinate.spark.Problems;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamPair;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What the Python package calls. Values cross as JSON, so Python knows no parameter by name. */
public final class Bridge {
    private static final JsonMapper JSON =
            JsonMapper.builder().disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS).build();

    private Bridge() {}

    /** The stage's Params as {@code docs}, {@code given} and {@code defaults}, each by name. */
    public static String describe(Params stage) throws JsonProcessingException {
        Map<String, String> docs = new TreeMap<>();
        Map<String, Object> given = new TreeMap<>();
        Map<String, Object> defaults = new TreeMap<>();
        for (Param<?> param : stage.params()) {
            docs.put(param.name(), param.doc());
            if (stage.isSet(param)) {
                given.put(param.name(), stage.get(param).get());
            }
            if (stage.hasDefault(param)) {
                defaults.put(param.name(), stage.getDefault(param).get());
            }
        }
        return JSON.writeValueAsString(Map.of("docs", docs, "given", given, "defaults", defaults));
    }

    /** The value as the parameter would hold it, if it is valid. */
    public static String checked(String name, String value) throws JsonProcessingException {
        return JSON.writeValueAsString(Settings.named(name).checked(Json.read(value, name)));
    }

    /** A model as the value of {@code initialModel}. */
    public static String initialModel(Model<?> model) {
        return new OrdinateRegressor().setInitialModel(model).getInitialModel();
    }

    public static ParamPair<Object> pair(Params stage, String name, String value) {
        return stage.getParam(name).w(Settings.named(name).checked(Json.read(value, name)));
    }

    /** Makes these the only values that are set in the stage. */
    public static void assign(Params stage, String values) {
        Arrays.stream(stage.params()).forEach(stage::clear);
        settings(values).forEach((setting, value) -> setting.setIn(stage, value));
    }

    /**
     * Solves problems whose arrays are in a file on this machine; Py4J would send them as Base64 text.
     *
     * @param problems the paper's arguments for each, as {@link ArrayFile} reads them
     * @return the solutions table, in which each problem is named by its place
     */
    public static Dataset<Row> solve(SparkSession spark, List<String> problems, String file, String options)
            throws IOException {
        Map<String, Problem> named = new LinkedHashMap<>();
        try (ArrayFile arrays = new ArrayFile(Path.of(file))) {
            for (String arguments : problems) {
                try {
                    named.put(String.valueOf(named.size()), arrays.problem(object(arguments)));
                } catch (InputException e) {
                    throw problems.size() > 1 ? e.at("problem " + named.size()) : e;
                }
            }
        }
        return Problems.solve(spark, named, Values.of(settings(options)).options());
    }

    private static Map<Setting, Object> settings(String json) {
        Map<Setting, Object> values = new LinkedHashMap<>();
        object(json)
                .forEach((name, value) ->
                        values.put(Settings.named(name), Settings.named(name).checked(value)));
        return values;
    }

    private static Map<String, Object> object(String json) {
        return Json.members((Map<?, ?>) Json.read(json, "the arguments"));
    }
}
