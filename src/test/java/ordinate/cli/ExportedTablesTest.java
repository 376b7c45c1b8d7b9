package ordinate.cli;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CSV files as databases, SAS, Excel and R export them. */
class ExportedTablesTest {
    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Run fit(String table, String flags) throws IOException {
        return Run.of(
                "path --reg-param 0 --tol 1e-14 --overwrite --input",
                file("train.txt", table),
                "--output",
                (folder + "/out " + flags).strip());
    }

    private double[] coefficients() {
        return session()
                .read()
                .parquet(folder + "/out/path")
                .head()
                .<Vector>getAs("coefficients")
                .toArray();
    }

    @Test
    void amountsDatesAndDurationsAreTheirNumbers() throws IOException {
        // The label is 100 rate + price / 100 + 3 (days since 2021-03-01) + 24 wait.
        fit("""
                rate;price;start;wait;label
                0%;0,00 €;01MAR2021;0:00:00;0 €
                12,5%;0;01MAR2021;0:00:00;12,50 €
                0%;1.200,00 €;01MAR2021;0:00:00;12 €
                0%;0;3/14/2021 12:00 PM;0:00:00;40,50 €
                0%;(100,00 €);2021-03-01 00:00:00 UTC;1 days 02:30:00;25,50 €
                NULL;NULL;\\N;.;#DIV/0!
                """, "--missing skip").succeeds();
        assertThat(coefficients()).containsExactly(new double[] {100, 0.01, 3, 24}, within(1e-5));
    }

    @Test
    void aColumnThatIsMostlyMissingIsStillNumbers() throws IOException {
        String table = "age,label\n20,10\n30,15\n" + "NULL,7\n".repeat(9);
        fit(table, "").isRefusedWith("line 4", "'NULL'", "impute");
        fit(table, "--missing impute").succeeds();
        assertThat(coefficients()).containsExactly(new double[] {0.5, 7 - 12.5}, within(1e-5));
        fit(table.replace("NULL", "-999"), "--missing impute --missing-values=-999")
                .succeeds();
        assertThat(coefficients()).containsExactly(new double[] {0.5, 7 - 12.5}, within(1e-5));
    }

    @Test
    void aDateFarDownTheFileSettlesTheOrderOfAll() throws IOException {
        String early = "day,label\n" + "1/2/2020,1\n2/2/2020,2\n".repeat(20_000);
        fit(early, "").isRefusedWith("line 2", "'1/2/2020'", "--date-format");
        fit(early + "20/2/2020,20\n", "").succeeds();
        assertThat(coefficients()).containsExactly(new double[] {1}, within(1e-5));
        fit("day,label\n1/2/2020,0\n2/2/2020,62\n", "--date-format MM/dd/yyyy").succeeds();
        assertThat(coefficients()).containsExactly(new double[] {2}, within(1e-5));
    }

    @Test
    void predictReadsAFileAsTheTrainingFileWasRead() throws IOException {
        // The label is the days since 2020-02-01 + size / 1000, and 50 more in the region NA.
        String table = """
                day;size;region;label
                1/2/2020;0;EU;0
                21/2/2020;0;EU;20
                1/2/2020;1.500,0;EU;1,5
                1/2/2020;0;NA;50
                1/2/2020;0;;0
                """;
        fit(table, "--missing-values NULL").succeeds();
        assertThat(predict("id;day;size;region\n1;3/2/2020;2.000;NA\n", "")).isCloseTo(54, within(1e-4));
        assertThat(predict("id,day,size,region\n1,3/2/2020,0.0,?\n", "--date-format M/d/yyyy --missing-values ?"))
                .isCloseTo(30, within(1e-4));
        fit("rate\tsize\tlabel\n0%\t0\t0\n2,5%\t0\t5\n0%\t1000\t1\n", "").succeeds();
        assertThat(predict("id\trate\tsize\n1\t10%\t3.000\n", "")).isCloseTo(23, within(1e-4));
    }

    @Test
    void predictPointsOutInputThatItMayReadOtherwiseThanMeant() throws IOException {
        fit("size;kind;label\n0;a;0\n1.500,0;a;1,5\n-1;b;7\n2;b;4\n", "--missing impute --missing-values=-1")
                .succeeds();
        String stray = "id;size;kind\n4.1;1.200;a\n";
        assertThat(runPredict(stray, "").err()).contains("--csv-decimal").doesNotContain("still takes");
        assertThat(runPredict(stray, "--csv-decimal comma --missing-values NA").err())
                .contains("still takes the number -1")
                .doesNotContain("--csv-decimal");
        assertThat(runPredict("0 1:35 2:1\n", "--input-format libsvm").err()).contains("encoded features");
    }

    private double predict(String table, String flags) throws IOException {
        runPredict(table, flags);
        return doubles(session().read().parquet(folder + "/scored/predictions"), "prediction")[0];
    }

    private Run runPredict(String table, String flags) throws IOException {
        return Run.of(
                        "predict --reg-param 0 --overwrite --model",
                        folder + "/out",
                        "--input",
                        file("new.csv", table),
                        "--output",
                        (folder + "/scored " + flags).strip())
                .succeeds();
    }

    @ParameterizedTest
    @ValueSource(strings = {" ", "\t", ","})
    void theRowNamesOfRAreSkipped(String separator) throws IOException {
        String table = "\"a\" \"label\"\n\"1\" 5 10\n\"2\" 3 6\n\"3\" 4 8\n";
        assertThat(fit(table.replace(" ", separator), "").succeeds().err()).contains("row's name");
        assertThat(coefficients()).containsExactly(new double[] {2}, within(1e-5));
    }

    @Test
    void anOpenQuoteDoesNotSwallowTheRowsAfterIt() throws IOException {
        String start = "label,x,note\n1,1,a\n2,2,b\n";
        fit(start + "3,3,\"big\n40,4,c\n", "--feature-cols x").isRefusedWith("'big'", "still open");
        fit(start + "3,3,\"", "--feature-cols x").isRefusedWith("still open");
        fit(start + "3,3,\"big\n40,4,c\"", "--feature-cols x").succeeds();
        assertThat(coefficients()).containsExactly(new double[] {1}, within(1e-5));
    }

    @Test
    void aLaterFileWithAnExtraCellIsNotShifted() throws IOException {
        Path later = file("zzz.txt", "label,x\n4,40,7\n5,50,8\n");
        fit("label,x\n1,10\n2,20\n", "--input " + later).isRefusedWith("zzz.txt", "one cell more");
    }

    @Test
    void decimalCommasBetweenCommasArePointedOut() throws IOException {
        String table = "label,x,tags\n1,1.459,\"1,3\"\n2,1.629,\"2,4\"\n";
        assertThat(fit(table, "--feature-cols x").succeeds().err()).contains("1.250 as 1250", "--csv-decimal");
    }

    @Test
    void aRowOfTotalsAndALevelWithAnotherSpaceArePointedOut() throws IOException {
        String table = "town,label\nBad Ems,1\nBad\u00A0Ems,2\nBad Ems,3\nTotal,6\n";
        assertThat(fit(table + ",\n", "").succeeds().err()).contains("line 5 looks like a row of totals", "spacing");
        assertThat(fit(table + "Bonn,4\n", "").succeeds().err()).doesNotContain("totals");
    }

    @Test
    void aWrongEncodingIsNamed() throws IOException {
        Path odd = Files.write(
                folder.resolve("odd.csv"), "g,label\na\u008D,1\nb,2\n".getBytes(StandardCharsets.ISO_8859_1));
        Run.of("path --encoding windows-1252 --input", odd).isRefusedWith("not valid windows-1252", "ISO-8859-1");
    }
}
