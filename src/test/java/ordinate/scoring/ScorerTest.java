package ordinate.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.scoring.model.KeyedFit;
import ordinate.scoring.model.ModelReader;
import ordinate.scoring.model.ModelWriter;
import ordinate.scoring.model.ScoringModel;
import org.junit.jupiter.api.Test;

/** A frozen file of the first version, against sums made by hand. */
class ScorerTest {
    static final Path FILE = Path.of("src/test/resources/saved/export-1.json");

    private static InputStream stream(String json) {
        return new ByteArrayInputStream(json.getBytes(UTF_8));
    }

    private static Scorer edited(String from, String to) throws IOException {
        assertThat(Files.readString(FILE)).contains(from);
        return Scorer.load(stream(Files.readString(FILE).replace(from, to)), "my.json");
    }

    private static Map<String, Object> row(Object shop, Object share, Object town, Object day, Object years) {
        Map<String, Object> row = new HashMap<>();
        row.put("shop", shop);
        row.put("share", share);
        row.put("town", town);
        row.put("day", day);
        row.put("years", years);
        return row;
    }

    private static void assertPredicts(Scorer scorer, Map<String, Object> row, double expected) {
        assertThat((Double) scorer.predict(row)).isCloseTo(expected, within(1e-12));
    }

    @Test
    void aRowIsScoredInAnyOfItsSpellings() throws IOException {
        Scorer scorer = Scorer.load(FILE);
        assertThat(scorer.columns()).containsExactly("shop", "share", "town", "day", "years");
        double mean = 2 * Math.exp(-1 + 2 * 0.5 + 0.3 + 0.01 * 31 - 0.5);
        assertPredicts(scorer, row(7, 0.5f, "Köln", LocalDate.of(1970, 2, 1), 2), mean);
        assertPredicts(scorer, row(" 7.0", "50,0 %", " Ko\u0308ln", "1/2/1970", "2"), mean);
        assertPredicts(scorer, row(7L, 0.5, "Köln", Instant.parse("1970-02-01T00:00:00Z"), 2.0), mean);
        assertPredicts(scorer, row(7, 0.5, "Köln", java.sql.Date.valueOf("1970-02-01"), 2.0), mean);
        assertPredicts(scorer, row(7, -999, "Köln", null, 1), Math.exp(-1 + 0.5 + 0.5 + 0.3 + 0.1 - 0.25 + 0.125));
        assertPredicts(scorer, row(7, 1, 1.5f, null, 1), Math.exp(-1 + 2 + 0.2 + 0.1 + 1));
        assertPredicts(scorer, row(7, 0, "?", null, 1), Math.exp(-1 + 0.1 + 0.1));
        assertPredicts(scorer, row(null, 0, "Köln", null, 1), 7);
        assertThat(scorer.predict(row(8, 0, "Köln", null, 1))).isNull();
    }

    @Test
    void anUnseenLevelFollowsItsParameter() throws IOException {
        Map<String, Object> row = row(null, 0, "köln", null, 1);
        assertThat(Scorer.load(FILE).score(row))
                .isEqualTo(new Scorer.Prediction(4.0, List.of(), List.of(), List.of(), List.of("town")));
        assertThat(edited("\"ignore\"", "\"skip\"").predict(row)).isNull();
        assertThatThrownBy(() -> edited("\"ignore\"", "\"error\"").predict(row))
                .hasMessageContainingAll("'town'", "'köln'", "unseenLevels");
    }

    @Test
    void aBadRowFollowsMissingAndAWrongTypeIsAlwaysRefused() throws IOException {
        Scorer strict = Scorer.load(FILE);
        Scorer skipping = edited("\"impute\"", "\"skip\"");
        Map.of(
                        "'years'", row(7, 0, "A", "1/2/1970", 0),
                        "'share'", row(7, "85", "A", "1/2/1970", 1),
                        "'day'", row(7, 0, "A", "31/2/1970", 1),
                        "Infinity", row(7, Double.POSITIVE_INFINITY, "A", "1/2/1970", 1))
                .forEach((cause, row) -> {
                    assertThatThrownBy(() -> strict.predict(row)).hasMessageContaining(cause);
                    assertThat(skipping.predict(row)).isNull();
                });
        Map.of(
                        "'day': it holds numbers", row(7, 0, "A", 19700201, 1),
                        "'share': it holds dates", row(7, LocalDate.EPOCH, "A", "1/2/1970", 1),
                        "'town': it holds booleans", row(7, 0, true, "1/2/1970", 1),
                        "'shop': it holds dates", row(LocalDate.EPOCH, 0, "A", "1/2/1970", 1),
                        "did you mean 'yeras'", Map.<String, Object>of("shop", 7, "yeras", 1))
                .forEach((cause, row) ->
                        assertThatThrownBy(() -> skipping.predict(row)).hasMessageContaining(cause));
    }

    @Test
    void theWriterStillWritesThisForm() throws IOException {
        String frozen = Files.readString(FILE);
        ScoringModel model = ModelReader.read(stream(frozen), "");
        List<KeyedFit> fits = List.of(
                new KeyedFit(List.of("7"), model.fits().predictors().get(0)),
                new KeyedFit(
                        Arrays.asList((String) null), model.fits().predictors().get(1)));
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        new ModelWriter(model.inputs(), List.of("shop"), model.thresholds(), null)
                .write(fits.iterator(), List.of(), written);
        assertThat(Json.read(written.toString(UTF_8), ""))
                .usingRecursiveComparison()
                .isEqualTo(Json.read(frozen, ""));
    }

    @Test
    void addedMembersAreIgnored() throws IOException {
        assertPredicts(edited("\"link\"", "\"note\": [1], \"link\""), row(null, 0, "Köln", null, 1), 7);
    }

    /** Each line of the list has a text, its replacement and a part of the message. Python's test reads it too. */
    @Test
    void aDamagedFileIsRefusedByName() throws IOException {
        for (String line : Files.readAllLines(Path.of("src/test/resources/damaged-exports.txt"))) {
            String[] parts = line.split(" \\| ", -1);
            assertThatThrownBy(() -> edited(parts[0], parts[1]))
                    .as(line)
                    .isInstanceOf(InputException.class)
                    .hasMessageContainingAll("my.json", parts[2]);
        }
        String whole = Files.readString(FILE).strip();
        for (int length = 0; length < whole.length(); length++) {
            InputStream cut = stream(whole.substring(0, length));
            assertThatThrownBy(() -> Scorer.load(cut, "my.json"))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("my.json");
        }
    }
}
