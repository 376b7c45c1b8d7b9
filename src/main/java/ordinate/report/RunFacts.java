package ordinate.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.Version;
import org.apache.spark.sql.SparkSession;

/** What every report says about its run. */
public record RunFacts(
        String command,
        List<String> inputs,
        Map<String, Object> parameters,
        Map<String, Object> versions,
        Map<String, Double> seconds,
        List<String> warnings) {
    /** The versions of Ordinate, Spark and Java that are running. */
    public static Map<String, Object> versionsOf(SparkSession spark) {
        Map<String, Object> versions = new LinkedHashMap<>();
        versions.put("ordinate", Version.CURRENT);
        versions.put("spark", spark.version());
        versions.put("java", System.getProperty("java.version"));
        return versions;
    }
}
