package ordinate.cli;

import java.util.function.Supplier;
import ordinate.InputException;
import org.apache.spark.sql.AnalysisException;

/** Spark SQL's refusals of what a flag says, which are bad usage and not failures. */
final class SqlErrors {
    private SqlErrors() {}

    static <T> T blaming(String flag, Supplier<T> work) {
        try {
            return work.get();
        } catch (Exception e) {
            // Scala throws these checked exceptions without declaring them.
            if (e instanceof AnalysisException || e instanceof ClassNotFoundException) {
                String reason = String.valueOf(e.getMessage())
                        .strip()
                        .lines()
                        .findFirst()
                        .orElse("");
                throw new InputException(
                        flag + ": " + reason
                                + (reason.contains("data source")
                                        ? " (spark-submit's --packages or --jars adds a source)"
                                        : ""),
                        e);
            }
            throw e;
        }
    }
}
