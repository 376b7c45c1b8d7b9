package ordinate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.Sparks;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No flag is lost or overruled in silence. */
class ArgumentsTest {
    private static final String DIABETES = "--input examples/data/diabetes.csv --num-reg-params 3";

    @TempDir
    Path folder;

    private Dataset<Row> path(String flags) {
        Run.of("path", DIABETES, flags, "--output", folder + "/out").succeeds();
        return Sparks.session().read().parquet(folder + "/out/path");
    }

    @Test
    void listsOfNamesAddUp() {
        assertThat(Sparks.values(path("--label-cols progression --label-cols bmi"), "label"))
                .containsOnly("progression", "bmi");
    }

    @Test
    void flagsWinOverTheFilesGridAndItsRivalParameters() throws IOException {
        Path file = Files.writeString(folder.resolve("p.json"), """
                {"labelCols": ["bmi"], "paramGrid": {"elasticNetParam": [0.5, 1], "fitIntercept": [true, false]}}""");
        Dataset<Row> path = path("--label-col progression --elastic-net-param 0.3 --params " + file);
        assertThat(path.columns()).startsWith("fitIntercept", "regParam");
        assertThat(path.count()).isEqualTo(6);
    }

    @Test
    void aSettingWithoutEffectIsWarnedOfOrRefused() throws IOException {
        Path file = Files.writeString(
                folder.resolve("held.csv"), "x,held,label\n1,true,1\n2,false,3\n3,false,2\n4,true,5\n5,false,4\n");
        assertThat(Run.of("sweep --fold-col held --selection oneStandardError --input", file)
                        .err())
                .contains("no standard error");
        Run.of("sweep --loss logistic --thresholds 0.3 --input examples/data/breast-cancer.svm")
                .isRefusedWith("thresholds has 1 entries for 2 classes");
    }

    @Test
    void limitsAreNamed() throws IOException {
        Run.of("path", DIABETES, "--label-col bmi --num-reg-params 100001").isRefusedWith("100000");
        String values = IntStream.range(0, 400).mapToObj(k -> "0." + k + "1").collect(Collectors.joining(","));
        Run.of("path", DIABETES, "--grid elasticNetParam=" + values, "--grid tol=" + values)
                .isRefusedWith("limit of 100000");
        Run.of("path", DIABETES, "--label-col bmi --num-reg-params 9000 --grid tol=" + values)
                .isRefusedWith("limit of 2000000");
        String classes = IntStream.range(0, 10_001).mapToObj(k -> k + " 1:1\n").collect(Collectors.joining());
        Run.of("path --loss multinomial --input", Files.writeString(folder.resolve("many.svm"), classes))
                .isRefusedWith("10000");
    }

    @Test
    void helpListsTheFlagsAndVerboseShowsTheTrace() {
        assertThat(Run.of("sweep --help").succeeds().out()).contains("--elastic-net-param", "Exit codes");
        assertThat(Run.of("path --verbose --input", folder + "/none").err())
                .contains("matches no file", "\tat ordinate.");
    }
}
