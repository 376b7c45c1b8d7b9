package ordinate.cli;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import ordinate.InputException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The tables of {@code --output-table}, in the session's catalog and in its default format.
 *
 * <p>Most catalogs drop a table before they compute the one that replaces it. So all tables are first written under
 * other names. Each earlier one then steps aside by a rename, and is dropped once all are in their places. If the driver
 * dies between two renames, the next run puts it back.
 */
final class OutputTables {
    private static final String STAGED = "_ordinate_staged_";
    private static final String PREVIOUS = "_ordinate_previous";

    private final Catalog catalog;
    private final String prefix;
    private final boolean overwrite;
    private final List<String> outdated;
    private final Map<String, Dataset<Row>> tables = new LinkedHashMap<>();

    /**
     * Refuses, before the work, names that cannot be written.
     *
     * @param ownsSession whether the session ends with the command
     */
    OutputTables(SparkSession spark, String prefix, Command command, boolean overwrite, boolean ownsSession) {
        this.prefix = prefix;
        this.overwrite = overwrite;
        List<String> own = names(command);
        catalog = new Catalog(spark, own.get(0));
        if (ownsSession && catalog.isInMemory()) {
            throw new InputException(
                    "--output-table would write to a catalog in memory, which forgets its tables when"
                            + " the command ends; use --output, or a catalog that lasts, such as --conf spark.sql.catalogImplementation=hive");
        }
        // Tables of an earlier sweep that this run does not write would not belong to its path.
        outdated =
                overwrite && (command == Command.PATH || command == Command.SWEEP) ? names(Command.SWEEP) : List.of();
        own.forEach(name -> SqlErrors.blaming("--output-table", () -> check(name)));
    }

    private List<String> names(Command command) {
        return command.tables().stream()
                .filter(table -> !table.startsWith("model"))
                .map(this::name)
                .toList();
    }

    private String name(String table) {
        return suffixed(prefix, (prefix.endsWith(".") || prefix.endsWith("_") ? "" : "_") + table);
    }

    private static String suffixed(String name, String suffix) {
        return name.endsWith("`") ? name.substring(0, name.length() - 1) + suffix + "`" : name + suffix;
    }

    static String uniqueWord() {
        return Long.toHexString(ThreadLocalRandom.current().nextLong());
    }

    private String check(String name) {
        if (!catalog.startingWith(suffixed(name, PREVIOUS)).isEmpty()) {
            settle(name);
        }
        if (catalog.exists(name)) {
            if (!catalog.isOurs(name)) {
                throw new InputException("Ordinate did not write the table " + name
                        + ", so even --overwrite leaves it; drop it, or choose another prefix");
            }
            if (!overwrite) {
                throw new InputException("the table " + name + " exists; add --overwrite to replace it");
            }
        }
        return name;
    }

    /** Puts back a table that has stepped aside, unless one of ours has taken its place. */
    private void settle(String name) {
        String previous = suffixed(name, PREVIOUS);
        if (catalog.isOurs(previous)) {
            if (!catalog.exists(name)) {
                catalog.rename(previous, name);
            } else if (catalog.isOurs(name)) {
                catalog.drop(previous);
            }
        }
    }

    void add(String table, Dataset<Row> rows) {
        tables.put(name(table), rows);
    }

    List<String> names() {
        return List.copyOf(tables.keySet());
    }

    OutputTables commit() {
        // Another run may have written a table meanwhile.
        tables.keySet().forEach(this::check);
        if (catalog.replacesAtomically()) {
            tables.forEach((name, rows) -> catalog.create(name, rows, overwrite));
        } else {
            String staged = STAGED + uniqueWord();
            try {
                tables.forEach((name, rows) -> catalog.create(suffixed(name, staged), rows, false));
                swapIn(staged);
            } finally {
                tables.keySet().forEach(name -> catalog.drop(suffixed(name, staged)));
            }
            for (String name : tables.keySet()) {
                settle(name);
                // What killed runs have left.
                catalog.startingWith(suffixed(name, STAGED)).stream()
                        .filter(catalog::isOurs)
                        .forEach(catalog::drop);
            }
        }
        outdated.stream()
                .filter(name -> !tables.containsKey(name) && catalog.isOurs(name))
                .forEach(catalog::drop);
        return this;
    }

    /** If one rename fails, those before it are undone. */
    private void swapIn(String staged) {
        Deque<Runnable> undo = new ArrayDeque<>();
        try {
            for (String name : tables.keySet()) {
                if (catalog.exists(name)) {
                    catalog.rename(name, suffixed(name, PREVIOUS));
                    undo.push(() -> catalog.rename(suffixed(name, PREVIOUS), name));
                }
                catalog.rename(suffixed(name, staged), name);
                undo.push(() -> catalog.rename(name, suffixed(name, staged)));
            }
        } catch (Exception e) {
            undo.forEach(Runnable::run);
            throw e;
        }
    }
}
