package ordinate.ml.export;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.score.Scoring;
import ordinate.ml.score.SurvivalColumn;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.model.Fits;
import ordinate.scoring.model.KeyedFit;
import ordinate.scoring.model.ModelWriter;
import ordinate.scoring.model.ScoringModel;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The forms of a model, keyed or not, that predict without it.
 *
 * @param values the model's, which name the columns
 * @param models the schema of its rows
 */
public record Exports(
        Values values,
        Encoding fitted,
        StructType models,
        List<String> keyCols,
        Iterable<KeyedFit> fits,
        List<List<@Nullable String>> unfittedKeys) {
    /** Writes to a stream. */
    public interface Content {
        void write(OutputStream out) throws IOException;
    }

    /** Puts a whole file in the place of any that is there, so that a service never reads a part of one. */
    public static void replace(String path, Content content) throws IOException {
        Path file = Path.of(path).toAbsolutePath();
        Files.createDirectories(file.getParent());
        Path partial = file.resolveSibling("." + UUID.randomUUID() + ".partial");
        try {
            try (OutputStream out = Files.newOutputStream(partial)) {
                content.write(out);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    public void writeJson(OutputStream out) throws IOException {
        new ModelWriter(
                        Scoring.inputs(values, fitted),
                        keyCols,
                        values.numbers(Settings.THRESHOLDS),
                        SurvivalColumn.scorer(values, models))
                .write(fits.iterator(), unfittedKeys, out);
    }

    /** The expression for {@code prediction}, {@code probability}, {@code rawPrediction} or {@code survival}. */
    public String sql(String output) {
        List<KeyedFit> all = new ArrayList<>();
        fits.forEach(all::add);
        return new SqlExport(new ScoringModel(
                        Scoring.inputs(values, fitted),
                        Fits.of(keyCols, all, unfittedKeys),
                        values.numbers(Settings.THRESHOLDS),
                        SurvivalColumn.scorer(values, models)))
                .of(output);
    }
}
