package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import ordinate.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LibsvmParserTest {
    private static final List<String> CLEAN = List.of("1.0 1:2.0 3:0.001", "-1.0", "2.0 2:-5.0");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1 1:2 3:0.001\n-1\n2 2:-5\n",
                "+1.0  1:2 3:1e-3 # note\n\n# comment\n-1 #\n2 2:-5.",
                "1\t1:2\t3:.001\r\n-1\r\n2\t2:-5\r\n\u001A",
                "1 1:2 3:1E-3\r-1\r2 2:-5\r",
                "\uFEFF1 qid:3 1:2 3:0.001\n-1 qid:3\n\uFEFF2 qid:4 2:-5",
                "  1 3:0.001 1:2  \n-1 7:0\n2\u00A02:\u22125\n"
            })
    void everySpellingGivesTheSameRows(String text) {
        assertThat(Samples.libsvm(Samples.bytes(text))).isEqualTo(CLEAN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "UTF-32", "X-UTF-32LE-BOM", "windows-1252"})
    void everyEncodingGivesTheSameRows(String encoding) {
        assertThat(Samples.libsvm("1 1:2 3:0.001 # Größe\r\n-1\r\n2 2:-5\r\n".getBytes(Charset.forName(encoding))))
                .isEqualTo(CLEAN);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "1 2:1 2:5|index 2 comes twice, the second time as '2:5'",
                "1 2:abc|'2:abc' is not a finite number",
                "1 2:NaN|'2:NaN' is not a finite number",
                "1 2:inf|'2:inf' is not a finite number",
                "1 2:1e999|'2:1e999' is not a finite number",
                "1 2:1d|'2:1d' is not a finite number",
                "1 2:0,5|decimal points",
                "1 2:|'2:' is not a finite number",
                "1 -2:1|'-2:1' is not index:value",
                "1 5|'5' is not index:value",
                "1 3000000000:1|past the limit of 2147483646",
                "1,3 2:1|multi-label",
                "2:1 3:1|has no label",
                "NaN 1:1|the label 'NaN'"
            })
    void aBadLineIsRefusedWithItsPlaceAndToken(String line, String message) {
        assertThatThrownBy(() -> Samples.libsvm(Samples.bytes("1 1:1\n\n" + line)))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("f, line 3: ")
                .hasMessageContaining(message);
    }

    @Test
    void anEndlessLineIsRefusedAtTheLimit() {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return '1';
            }

            @Override
            public int read(byte[] into, int at, int count) {
                Arrays.fill(into, at, at + count, (byte) '1');
                return count;
            }
        };
        assertThatThrownBy(() -> Samples.lines(endless).next())
                .hasMessage("f, line 1: the line is longer than the limit of 64 MiB");
    }

    @Property(tries = 3000, seed = "1")
    void numbersAreRoundedAsJavaRoundsThem(@ForAll long bits, @ForAll byte digits) {
        double value =
                Math.abs(digits) % 2 == 0 ? Double.longBitsToDouble(bits) : bits / Math.pow(10, Math.abs(digits) % 25);
        String text = String.format(
                Locale.ROOT,
                "%." + Math.abs(digits) % 20 + (Math.abs(value) < 1e20 ? "f" : "e"),
                Double.isFinite(value) ? value : 0);
        assertThat(Decimals.parse(text)).isEqualTo(Double.parseDouble(text));
    }

    /** Short runs of digits are read eight bytes at a time, and longer ones byte by byte. */
    @Property(tries = 1000, seed = "2")
    void entriesOfEveryLengthAreReadExactly(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        IntFunction<String> digits =
                count -> random.ints(count, 0, 10).mapToObj(String::valueOf).collect(Collectors.joining());
        String index = digits.apply(random.nextInt(1, 10));
        String value = List.of("", "-", "+").get(random.nextInt(3))
                + random.nextInt(1, 10)
                + digits.apply(random.nextInt(10))
                + (random.nextBoolean() ? "." + digits.apply(random.nextInt(11)) : "")
                + (random.nextInt(5) == 0 ? "e-3" : "");
        String text = "1 " + index + ":" + value
                + List.of("", "\n", " ", "\t", "#7", "\r\n").get(random.nextInt(6));
        SparseRows rows = new SparseRows();
        new LibsvmParser(new Lines(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "text")).next(rows);
        assertThat(rows.features()).as(text).containsExactly(Integer.parseInt(index));
        assertThat(rows.values()).as(text).containsExactly(Double.parseDouble(value));
    }

    @Test
    void otherProjectsSamplesReadAsDocumented() throws IOException {
        Path folder = Path.of("../shared/data/format");
        assumeTrue(Files.isDirectory(folder), "the shared format samples are not here");
        assertThat(Samples.libsvm(Files.readAllBytes(folder.resolve("sklearn/svmlight_classification.txt"))).stream()
                        .map(row -> row.charAt(0)))
                .containsExactly('1', '2', '3', '4', '1', '2');
        assertThat(Samples.libsvm(Files.readAllBytes(folder.resolve("xgboost/qid.txt"))))
                .hasSize(12);
        try (var files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                assertThat(ParserFuzzer.accepts("libsvm", Files.readAllBytes(file)))
                        .as("%s", file)
                        .isEqualTo(!file.toString().matches(".*svmlight_(invalid|multilabel).txt"));
            }
        }
    }
}
