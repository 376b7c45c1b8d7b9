package ordinate.cli;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import ordinate.spark.result.PathInfo;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands take the rows that Spark would take, from files, other sources and the catalog. */
class TablesTest {
    private static final String FIT = "path --reg-param 0 --tol 1e-12 --feature-cols a";

    /** The label is 1 + 2a where part is 0. */
    private final Dataset<Row> table = session()
            .range(0, 60, 1, 1)
            .selectExpr("id AS a", "int(id % 2) AS part", "if(id % 2 = 0, 1 + 2 * id, 0) AS label");

    @TempDir
    Path folder;

    private static String shape(Object... flags) {
        return Run.of(Stream.concat(Stream.of(FIT), Stream.of(flags)).toArray())
                .succeeds()
                .out();
    }

    @Test
    void ofAStreamingSinkOnlyWhatItCommittedIsRead() throws Exception {
        table.write().parquet(folder + "/source");
        session()
                .readStream()
                .schema(table.schema())
                .parquet(folder + "/source")
                .writeStream()
                .option("checkpointLocation", folder + "/state")
                .trigger(Trigger.AvailableNow())
                .start(folder + "/sink")
                .awaitTermination();
        try (Stream<Path> files = Files.list(folder.resolve("sink"))) {
            Path part = files.filter(file -> file.toString().endsWith(".parquet"))
                    .findFirst()
                    .orElseThrow();
            Files.copy(part, part.resolveSibling("part-of-a-failed-batch.parquet"));
        }
        assertThat(shape("--input", folder + "/sink")).contains("60 rows");
        assertThat(shape("--input", folder + "/sin*")).contains("60 rows");
    }

    @Test
    void whatSparkHidesIsSkippedUnlessItIsSpeltOut() throws IOException {
        Files.writeString(folder.resolve("a.csv"), "a,label\n1,2\n2,3\n3,5\n");
        Files.writeString(folder.resolve("b.csv._COPYING_"), "a,label\n1,2\n2,3\n");
        Files.writeString(Files.createDirectory(folder.resolve("_temporary")).resolve("_c.csv"), "a,label\n1,2\n2,3\n");
        Files.writeString(folder.resolve("_temporary/d.csv"), "a,label\n1,2\n2,3\n");
        assertThat(shape("--input", folder)).contains("3 rows");
        assertThat(shape("--input", folder + "/*")).contains("3 rows");
        assertThat(shape("--input", folder + "/_temporary/_c.csv")).contains("2 rows");
    }

    @Test
    void aPartitionColumnMayStartWithAnUnderscore() {
        table.withColumnRenamed("part", "_p").write().partitionBy("_p").parquet(folder + "/in");
        assertThat(shape("--input", folder + "/in", "--where _p=0")).contains("30 rows");
    }

    @ParameterizedTest
    @ValueSource(strings = {"orc", "json", "csv"})
    void aConditionChoosesTheRowsOfAnySource(String format) {
        table.selectExpr("a", "part", "if(part = 0, label, null) AS label")
                .write()
                .format(format)
                .option("header", true)
                .save(folder + "/in");
        shape("--input", folder + "/in", "--output", folder + "/out", List.of("--where", "PART = 0 and a >= 0"));
        assertThat(session()
                        .read()
                        .parquet(folder + "/out/path")
                        .head()
                        .<Double>getList(1)
                        .get(0))
                .isCloseTo(1, within(1e-5));
        Run.of(FIT, "--input", folder + "/in", "--input-format", format, "--where prat=0")
                .isRefusedWith("--where", "prat");
    }

    @ParameterizedTest
    @CsvSource({"_delta_log/00000000000000000000.json,delta", "metadata/v1.metadata.json,iceberg"})
    void theFilesOfATableWithALogAreNeverReadAsParquet(String log, String format) throws IOException {
        table.write().parquet(folder + "/in/data");
        Files.createDirectories(folder.resolve("in/" + log).getParent());
        Files.writeString(folder.resolve("in/" + log), "{}");
        Run.of(FIT, "--input", folder + "/in").isRefusedWith("as " + format, "--packages");
        for (String input : List.of("/in --input-format parquet", "/in/data", "/in/data/*.parquet", "")) {
            Run.of(FIT, "--input", folder + input).isRefusedWith("--input-format " + format);
        }
    }

    @Test
    void tablesComeFromTheCatalogAndGoToIt() {
        session().sql("CREATE DATABASE shop LOCATION '" + folder + "/shop'");
        try {
            table.write().saveAsTable("shop.sales");
            String input = "--input-table shop.sales --where part=0 --output-table shop.fit";
            String sweep = "sweep --feature-cols a --reg-params 1,0 --tol 1e-12 --output " + folder + "/out";
            assertThat(Run.of(sweep, input).succeeds().out()).contains("shop.fit_scores");
            assertThat(doubles(session().table("shop.fit_coefficients").sort("feature"), "coefficient"))
                    .containsExactly(new double[] {1, 2}, within(1e-4));
            Run.of("predict --model", folder + "/out", input).succeeds();
            assertThat(session()
                            .table("shop.fit_predictions")
                            .where("abs(prediction - label) < 0.001")
                            .count())
                    .isEqualTo(30);
            Run.of(FIT, input).isRefusedWith("shop.fit_path", "--overwrite");
            assertThat(PathInfo.of(session().table("shop.fit_path").schema()).featureNames())
                    .containsExactly("a");
            shape(input, "--overwrite");
            assertThat(session().table("shop.fit_path").count()).isEqualTo(1);
            assertThat(tablesIn("shop")).containsExactlyInAnyOrder("sales", "fit_path", "fit_predictions");
            table.write().saveAsTable("shop.mine_path");
            Run.of(FIT, "--input-table shop.sales --output-table shop.mine --overwrite")
                    .isRefusedWith("did not write");
            Run.of(FIT, "--input-table shop.sales --output-table shap.fit").isRefusedWith("--output-table", "shap");
            Run.of(FIT, "--input-table shop.sails").isRefusedWith("--input-table", "sails");
        } finally {
            session().sql("DROP DATABASE shop CASCADE");
        }
    }

    private static List<Object> tablesIn(String database) {
        return values(session().sql("SHOW TABLES IN " + database), "tableName");
    }

    private static void writePredictions(String expression) {
        OutputTables tables = new OutputTables(session(), "spark_catalog.night.`fit`", Command.PREDICT, true, false);
        tables.add("predictions", session().range(1).selectExpr(expression + " AS prediction"));
        tables.commit();
    }

    @Test
    void anOverwriteThatFailsOrIsKilledKeepsTheEarlierTable() {
        session().sql("CREATE DATABASE night LOCATION '" + folder + "/night'");
        try {
            writePredictions("1");
            assertThatThrownBy(() -> writePredictions("if(id > 0, 1, raise_error('no such row'))"))
                    .hasStackTraceContaining("no such row");
            assertThat(values(session().table("night.fit_predictions"), "prediction"))
                    .containsExactly(1);
            assertThat(tablesIn("night")).containsExactly("fit_predictions");

            // As a driver leaves it that dies between its two renames.
            new Catalog(session(), "night.any").create("night.fit_predictions_ordinate_staged_0", table, false);
            session().sql("ALTER TABLE night.fit_predictions RENAME TO night.fit_predictions_ordinate_previous");
            assertThatThrownBy(() -> new OutputTables(session(), "night.fit", Command.PREDICT, false, false))
                    .hasMessageContaining("add --overwrite");
            assertThat(values(session().table("night.fit_predictions"), "prediction"))
                    .containsExactly(1);
            writePredictions("2");
            assertThat(values(session().table("night.fit_predictions"), "prediction"))
                    .containsExactly(2);
            assertThat(tablesIn("night")).containsExactly("fit_predictions");
        } finally {
            session().sql("DROP DATABASE night CASCADE");
        }
    }

    @Test
    void aCatalogThatEndsWithTheCommandIsRefusedBeforeTheWork() {
        assertThatThrownBy(() -> new OutputTables(session(), "fit", Command.PATH, false, true))
                .hasMessageContainingAll("in memory", "catalogImplementation=hive");
    }
}
