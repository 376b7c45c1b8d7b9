package ordinate.cli;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import ordinate.Version;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;

/** The catalog that some tables go to. They are written by SQL, which marks a table as ours in the step that creates it. */
final class Catalog {
    /** The table property by which {@code --overwrite} knows what it may replace. */
    private static final String MARK = "ordinate.version";

    private static final String OF_SESSION = "spark_catalog";
    private static final String PLUGIN = "spark.sql.catalog.";

    /** The formats that a plug-in for the session's catalog takes over. It leaves the others to Spark. */
    private static final List<String> TRANSACTIONAL = List.of("delta", "iceberg");

    private final SparkSession spark;
    private final boolean isOfSession;
    private final Optional<Class<?>> plugin;
    private final String format;

    /** That of a table with this name. */
    Catalog(SparkSession spark, String table) {
        this.spark = spark;
        String first = table.replaceFirst("^(?:`([^`]*)`|([^.`]*))\\..*", "$1$2");
        boolean isNamed = first.equals(OF_SESSION)
                || spark.conf().getOption(PLUGIN + first).isDefined();
        String name = isNamed && !first.equals(table) ? first : spark.catalog().currentCatalog();
        isOfSession = name.equals(OF_SESSION);
        plugin = plugin(spark.sessionState().conf().getConfString(PLUGIN + name, "builtin"));
        format = spark.conf().get("spark.sql.sources.default");
    }

    private static Optional<Class<?>> plugin(String name) {
        try {
            return Optional.of(Class.forName(name, false, Thread.currentThread().getContextClassLoader()));
        } catch (ClassNotFoundException builtIn) {
            return Optional.empty();
        }
    }

    /** Whether its tables are forgotten when the session ends. */
    boolean isInMemory() {
        return isOfSession
                && spark.conf().get("spark.sql.catalogImplementation").equals("in-memory")
                && plugin.map(DelegatingCatalogExtension.class::isAssignableFrom)
                        .orElse(true);
    }

    /** Whether a table that is being replaced stays as it is until all the new rows have been written. */
    boolean replacesAtomically() {
        return plugin.filter(StagingTableCatalog.class::isAssignableFrom).isPresent()
                && (!isOfSession || TRANSACTIONAL.contains(format.toLowerCase(Locale.ROOT)));
    }

    boolean exists(String table) {
        return spark.catalog().tableExists(table);
    }

    /** Whether a table exists, and Ordinate wrote it. */
    boolean isOurs(String table) {
        return exists(table)
                && spark.sql("SHOW TBLPROPERTIES " + table).collectAsList().stream()
                        .anyMatch(row -> MARK.equals(row.get(0)));
    }

    /** What comes before the last dot that is not between backticks. */
    private static String namespace(String table) {
        return table.replaceFirst("\\.?(`([^`]|``)*`|[^.`]*)$", "");
    }

    private static String lastPart(String table) {
        return namespace(table).isEmpty()
                ? table
                : table.substring(namespace(table).length() + 1);
    }

    /** The tables whose names start as this one's does. Its namespace must exist. */
    List<String> startingWith(String table) {
        String namespace = namespace(table);
        String start = lastPart(table).replaceAll("^`|`$", "").replace("``", "`");
        return spark.sql("SHOW TABLES" + (namespace.isEmpty() ? "" : " IN " + namespace)).collectAsList().stream()
                .map(row -> row.<String>getAs("tableName"))
                .filter(name -> name.regionMatches(true, 0, start, 0, start.length()))
                .map(name -> (namespace.isEmpty() ? "" : namespace + ".") + "`" + name.replace("`", "``") + "`")
                .toList();
    }

    /** @param replaces needs {@link #replacesAtomically} */
    void create(String table, Dataset<Row> rows, boolean replaces) {
        String view = "ordinate_" + OutputTables.uniqueWord();
        rows.createOrReplaceTempView(view);
        try {
            spark.sql("CREATE %sTABLE %s USING `%s` TBLPROPERTIES ('%s' = '%s') AS SELECT * FROM %s"
                    .formatted(replaces ? "OR REPLACE " : "", table, format, MARK, Version.CURRENT, view));
        } finally {
            spark.catalog().dropTempView(view);
        }
    }

    /** Within one namespace. A catalog that cannot rename, such as AWS Glue's, gets a copy. */
    void rename(String from, String to) {
        try {
            spark.sql("ALTER TABLE " + from + " RENAME TO " + lastPart(to));
        } catch (Exception e) {
            if (!exists(from) || exists(to)) {
                throw e;
            }
            create(to, spark.table(from), false);
            drop(from);
        }
    }

    void drop(String table) {
        spark.sql("DROP TABLE IF EXISTS " + table);
    }
}
