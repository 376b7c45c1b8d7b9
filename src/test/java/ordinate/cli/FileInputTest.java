package ordinate.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import ordinate.Sparks;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as people save them. In all of them the label is exactly 1 + 2a − 3b. */
class FileInputTest {
    private static final String LIBSVM = "4 1:1.5\n2 1:2 2:1\n1\n-2 2:1\n";
    private static final String CSV = "a,b,label\n1.5,0,4\n2,1,2\n0,0,1\n0,1,-2\n";

    @TempDir
    Path folder;

    private Path file(String name, byte[] bytes) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.write(folder.resolve(name), bytes);
    }

    private Path file(String name, String text) throws IOException {
        return file(name, text.getBytes(UTF_8));
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    private Vector fit(Path input, String flags) {
        Run.of("path --reg-param 0 --tol 1e-14 --overwrite --input", input, "--output", folder + "/out " + flags)
                .succeeds();
        return session().read().parquet(folder + "/out/path").head().getAs("coefficients");
    }

    private static void assertTruth(Vector coefficients) {
        assertThat(coefficients.toArray()).containsExactly(new double[] {2, -3}, within(1e-5));
    }

    static Stream<Arguments> saved() throws IOException {
        return Stream.of(
                Arguments.of(
                        "messy.svm",
                        "\uFEFF# note\r\n+4.0\tqid:3  1:15e-1 # more\r\n\r\n2 2:1 1:2\r\n1\r\n-2 2:1".getBytes(UTF_8)),
                Arguments.of("wide.svm", LIBSVM.getBytes(UTF_16)),
                Arguments.of("mac.txt", LIBSVM.replace('\n', '\r').getBytes(UTF_8)),
                Arguments.of("packed.svm.gz", gzip(LIBSVM)),
                Arguments.of(
                        "zero-based.svm",
                        LIBSVM.replace("1:", "0:").replace("2:", "1:").getBytes(UTF_8)),
                Arguments.of("clean.csv", CSV.getBytes(UTF_8)),
                Arguments.of("packed.csv.gz", gzip(CSV)),
                Arguments.of(
                        "german.csv", CSV.replace(',', ';').replace('.', ',').getBytes(UTF_8)),
                Arguments.of("excel.csv", ("\uFEFF" + CSV.replace(',', '\t').replace("\n", "\r\n")).getBytes(UTF_16LE)),
                Arguments.of(
                        "titled.CSV",
                        ("Sales of 2024,,\n\n" + CSV.replace("label", "LABEL").replace("\n0,0", "\n,,\n\n0,0"))
                                .getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("saved")
    void aFileReadsLikeTheCleanOne(String name, byte[] bytes) throws IOException {
        assertTruth(fit(file(name, bytes), ""));
    }

    @Test
    void westernTextIsReadWithAWarning() throws IOException {
        Path latin = file("latin.csv", CSV.replace("a,b", "é,Größe €").getBytes(Charset.forName("windows-1252")));
        assertThat(Run.of("path --reg-param 0 --input", latin).succeeds().err())
                .contains("warning", "latin.csv", "windows-1252");
        assertTruth(fit(latin, ""));
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251,цена",
        "windows-1250,Łódź",
        "windows-1254,yağış",
        "Shift_JIS,価格",
        "GBK,价格",
        "IBM850,année",
        "x-MacRoman,année"
    })
    void anyOtherEncodingAsksForTheFlag(String encoding, String name) throws IOException {
        Path foreign = file("foreign.csv", CSV.replace("a,b", name + ",b").getBytes(Charset.forName(encoding)));
        Run.of("path --input", foreign).isRefusedWith("foreign.csv", "--encoding");
        assertTruth(fit(foreign, "--encoding " + encoding));
    }

    @Test
    void aFolderIsReadWhole() throws IOException {
        file("parts/part-0", "4 1:1.5\n1\n");
        file("parts/part-1", "");
        file("parts/part-2", "2 1:2 2:1\n-2 2:1\n");
        file("parts/_SUCCESS", "");
        assertTruth(fit(folder.resolve("parts"), ""));
    }

    @Test
    void memoryFollowsTheColumnsInUse() throws IOException {
        Vector coefficients = fit(file("far.svm", LIBSVM.replace("2:", "2000000000:")), "");
        assertThat(coefficients.size()).isEqualTo(2_000_000_000);
        assertThat(coefficients.apply(1_999_999_999)).isCloseTo(-3, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1 2:1 2:5|2:5",
                "1 2:abc|2:abc",
                "1 2:NaN|2:NaN",
                "1 2:inf|2:inf",
                "1 3000000000:1|limit",
                "1,3 2:1|multi-label"
            })
    void aBadLineIsNamed(String line, String word) throws IOException {
        Run.of("path --input", file("bad.svm", LIBSVM + line)).isRefusedWith("bad.svm", "line 5", word);
    }

    @Test
    void otherBadInputIsNamed() throws IOException {
        byte[] packed = gzip(LIBSVM.repeat(500));
        Run.of("path --input", file("cut.svm.gz", Arrays.copyOf(packed, packed.length - 12)))
                .isRefusedWith("cut.svm.gz");
        Run.of("path --input", file("empty.svm", "# nothing\n")).isRefusedWith("no rows");
        Run.of("path --input", folder + "/absent*").isRefusedWith("absent");
        Run.of("path --input", file("text.csv", CSV + "1,many,2\n")).isRefusedWith("text.csv", "many");
        Run.of("path --input", file("ragged.csv", CSV + "1,2\n")).isRefusedWith("ragged.csv", "line 6");
        Run.of("path --input", file("fake.parquet", CSV)).isRefusedWith("fake.parquet");
        Path good = file("good.svm", LIBSVM);
        Run.of("path --elastic-net-parm 1 --input", good).isRefusedWith("--elastic-net-param");
        Run.of("path --elastic-net-param 2 --input", good).isRefusedWith("elasticNetParam", "2");
        Run.of("path --input", good, "--params", file("p.json", "{\"regParm\": 1}"))
                .isRefusedWith("p.json", "regParam");
    }

    @Test
    void scoringKeepsTheModelsWidthAndIndexBase() throws IOException {
        fit(file("zero.svm", LIBSVM.replace("1:", "0:").replace("2:", "1:")), "");
        Run run = Run.of(
                        "predict --reg-param 0 --model",
                        folder + "/out",
                        "--input",
                        file("new.svm", "0 1:1 7:5\n0\n"),
                        "--output",
                        folder + "/scored")
                .succeeds();
        assertThat(doubles(session().read().parquet(folder + "/scored/predictions"), "prediction"))
                .containsExactly(new double[] {-2, 1}, within(1e-4));
        assertThat(run.err()).contains("warning");
    }

    @Test
    void parquetInSubfoldersIsReadWhole() {
        Sparks.sample(10, 3).write().parquet(folder + "/in");
        Sparks.sample(7, 3).write().parquet(folder + "/in/more[1]");
        assertThat(Run.of("path --num-reg-params 2 --input", folder + "/in")
                        .succeeds()
                        .out())
                .contains("17 rows");
        Sparks.sample(30, 3).write().partitionBy("weight").parquet(folder + "/parted");
        assertThat(Run.of("path --num-reg-params 2 --weight-col weight --input", folder + "/parted")
                        .succeeds()
                        .out())
                .contains("30 rows");
    }

    @Test
    void aStrayLabelIsNeverTakenInSilence() throws IOException {
        Run.of("path --loss logistic --input", file("flags.csv", "x,label\n1,TRUE\n2,NA\n3,FALSE\n"))
                .isRefusedWith("flags.csv", "NA");
        assertThat(Run.of(
                                "path --loss multinomial --num-reg-params 2 --input",
                                file("typo.csv", "x,label\n1,0\n2,1\n3,l\n"))
                        .err())
                .contains("mix numbers with words");
    }

    @Test
    void anIndex0InOneFileSetsTheBaseOfAll() throws IOException {
        file("parts/a.svm", "1 1:1\n2 2:1\n");
        file("parts/b.svm", "3 0:1\n");
        assertThat(Run.of("path --num-reg-params 2 --input", folder + "/parts")
                        .succeeds()
                        .out())
                .contains("3 features", "start at 0");
        assertThat(Run.of("path --num-reg-params 2 --index-base 0 --input", folder + "/parts/a.svm")
                        .succeeds()
                        .out())
                .contains("3 features");
        Run.of("path --index-base 1 --input", folder + "/parts").isRefusedWith("b.svm");
    }
}
