package ordinate.python;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.problem.Problem;
import ordinate.spark.Problems;
import org.apache.spark.ml.param.ParamPair;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What the Python package calls only where it has a JVM. Values cross as JSON. */
public final class Bridge {

    private Bridge() {}

    /** The value as the parameter would hold it, if it is valid. */
    public static String checked(String name, String value) {
        return Request.json(Settings.named(name).checked(Json.read(value, name)));
    }

    /** The handle of a stage that PySpark has got from Java. */
    public static Handle handle(Params stage) {
        return Handle.of(List.of(stage), List.of());
    }

    /** The estimator of this description. */
    public static Params estimator(String description) {
        return Stages.estimator(Request.of(description));
    }

    public static ParamPair<Object> pair(Params stage, String name, String value) {
        return stage.getParam(name).w(Settings.named(name).checked(Json.read(value, name)));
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
                    named.put(
                            String.valueOf(named.size()),
                            arrays.problem(Request.of(arguments).members()));
                } catch (InputException e) {
                    throw problems.size() > 1 ? e.at("problem " + named.size()) : e;
                }
            }
        }
        return Problems.solve(
                spark, named, Values.of(Request.of(options).settings()).options());
    }
}
