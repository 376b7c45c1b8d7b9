package ordinate.ml;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.Sparks;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A made-up table with text columns, and what R makes of it; {@code expected.R} wrote both. */
final class Policies {
    private static final String FOLDER = "src/test/resources/r/";

    private Policies() {}

    static Dataset<Row> table() {
        return Sparks.session()
                .read()
                .option("header", true)
                .schema(
                        "age int, load double, noise double, region string, sex string, weight int, exposure double, value double, "
                                + "flag int, claims int, amount double, premium double, time int, event int")
                .csv(FOLDER + "policies.csv");
    }

    /** R's numbers for one case, by the name of a coefficient or a statistic. */
    static Map<String, double[]> expected(String name) {
        return expected("expected.csv", name);
    }

    /** The same, from another file of that form. */
    static Map<String, double[]> expected(String file, String name) {
        try (Stream<String> lines = Files.lines(Path.of(FOLDER + file))) {
            return lines.map(line -> line.split(",", -1))
                    .filter(cells -> cells[0].equals(name))
                    .collect(Collectors.toMap(
                            cells -> cells[1],
                            cells -> Stream.of(cells[2].split(" "))
                                    .mapToDouble(Double::parseDouble)
                                    .toArray()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Map<String, Double> coefficients(OrdinateRegressionModel model) {
        Map<String, Double> byName = new LinkedHashMap<>();
        IntStream.range(0, model.numFeatures())
                .forEach(j -> byName.put(
                        model.featureNames().get(j), model.coefficients().apply(j)));
        return byName;
    }
}
