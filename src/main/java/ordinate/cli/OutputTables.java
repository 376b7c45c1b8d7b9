package ordinate.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.Version;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The tables of {@code --output-table}, in the session's catalog and in its default format. */
final class OutputTables {
    /** The table property by which {@code --overwrite} knows what it may replace. */
    private static final String MARK = "ordinate.version";

    private final SparkSession spark;
    private final String prefix;
    private final boolean overwrite;
    private final Map<String, Dataset<Row>> tables = new LinkedHashMap<>();

    /** Refuses, before the work, names that cannot be written. */
    OutputTables(SparkSession spark, String prefix, List<String> tables, boolean overwrite) {
        this.spark = spark;
        this.prefix = prefix;
        this.overwrite = overwrite;
        tables.stream().map(this::name).forEach(name -> SqlErrors.blaming("--output-table", () -> check(name)));
    }

    private String name(String table) {
        return prefix.endsWith("`")
                ? prefix.substring(0, prefix.length() - 1) + "_" + table + "`"
                : prefix + (prefix.endsWith(".") || prefix.endsWith("_") ? "" : "_") + table;
    }

    private String check(String name) {
        if (spark.catalog().tableExists(name)) {
            if (spark.sql("SHOW TBLPROPERTIES " + name).collectAsList().stream()
                    .noneMatch(row -> MARK.equals(row.get(0)))) {
                throw new InputException("Ordinate did not write the table " + name
                        + ", so even --overwrite leaves it; drop it, or choose another prefix");
            }
            if (!overwrite) {
                throw new InputException("the table " + name + " exists; add --overwrite to replace it");
            }
        }
        // Up to the last dot that is not between backticks.
        String namespace = name.replaceFirst("\\.?(`([^`]|``)*`|[^.`]*)$", "");
        if (!namespace.isEmpty()) {
            spark.sql("SHOW TABLES IN " + namespace + " LIKE 'ordinate'").collectAsList();
        }
        return name;
    }

    void add(String table, Dataset<Row> rows) {
        tables.put(name(table), rows);
    }

    List<String> names() {
        return List.copyOf(tables.keySet());
    }

    /** Writes one table after another; a catalog has no transaction over several. */
    OutputTables commit() {
        tables.forEach((name, rows) -> {
            rows.write()
                    .mode(overwrite ? "overwrite" : "errorifexists")
                    .option("overwriteSchema", overwrite)
                    .saveAsTable(name);
            spark.sql("ALTER TABLE " + name + " SET TBLPROPERTIES ('" + MARK + "' = '" + Version.CURRENT + "')");
        });
        return this;
    }
}
