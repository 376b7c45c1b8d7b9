package ordinate.scoring;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.Inputs;
import ordinate.scoring.model.ModelReader;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.RowScorer;
import ordinate.scoring.model.ScoringModel;
import ordinate.scoring.model.SurvivalScorer;
import org.jspecify.annotations.Nullable;

/**
 * Scores raw rows with a model that {@code export} or {@code sweep} has written, by the code that {@code transform} runs.
 * It needs neither Spark nor Scala, and any number of threads may share one.
 *
 * <p>A row maps each of {@link #columns} to null, a {@code String}, a {@code Number}, a {@code Boolean}, or a date or time
 * of {@code java.time}. Text is read as the training file's was. A vector is a {@code double[]}, a {@code float[]}, a
 * {@code List} of numbers, or a {@code Map} from index to number. Other entries of the row are ignored.
 */
public final class Scorer {
    private final ScoringModel model;
    private final Inputs inputs;
    private final RowScorer scorer;

    /**
     * All that is predicted for a row.
     *
     * @param value what {@link Scorer#predict} gives; if it is null, the next three are empty
     * @param classes the labels in sorted order; none for a regression
     * @param probability of each class; none for a regression or a hinge loss
     * @param rawPrediction the score of each class; none for a regression
     * @param unseen the columns in which the row has a level that the training rows did not
     */
    public record Prediction(
            @Nullable Object value,
            List<Object> classes,
            List<Double> probability,
            List<Double> rawPrediction,
            List<String> unseen) {}

    private Scorer(ScoringModel model) {
        this.model = model;
        inputs = model.inputs();
        scorer = new RowScorer(inputs);
    }

    /**
     * Reads an exported model. That runs no code, and loads no class that the file names.
     *
     * @throws InputException if the file is damaged, or is of a newer format
     */
    public static Scorer load(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return load(in, file.toString());
        }
    }

    /**
     * As {@link #load(Path)}, from a stream, which it closes.
     *
     * @param name what messages call the stream
     */
    public static Scorer load(InputStream in, String name) throws IOException {
        return new Scorer(ModelReader.read(in, name));
    }

    /** The columns that a row must have: the keys, the features, the offset and the exposure; with {@code survivalTimes}, also the strata. */
    public List<String> columns() {
        SurvivalScorer survival = model.survival();
        Variable strata = survival == null || survival.times().length == 0 ? null : survival.strata();
        return Stream.of(
                        model.fits().keys().columns().stream(),
                        inputs.columns().stream(),
                        Stream.ofNullable(strata).map(Variable::name))
                .flatMap(names -> names)
                .distinct()
                .toList();
    }

    /**
     * The prediction: a Double for a regression, and the label for a classifier. It is null for a key without a model, and
     * for a row that the model's {@code missing} or {@code unseenLevels} skips.
     *
     * @throws InputException for a row that {@code transform} would refuse, or that lacks a column
     */
    public @Nullable Object predict(Map<String, ?> row) {
        Predictor predictor = predictor(row);
        double[] scores = predictor == null ? null : scorer.scores(predictor, new MapCells(inputs, row));
        return predictor == null || scores == null ? null : predictor.prediction(scores, model.thresholds());
    }

    /** As {@link #predict}, with the probabilities and the unseen levels. */
    public Prediction score(Map<String, ?> row) {
        MapCells cells = new MapCells(inputs, row);
        Predictor predictor = predictor(row);
        double[] scores = predictor == null ? null : scorer.scores(predictor, cells);
        if (predictor == null || scores == null) {
            return new Prediction(null, List.of(), List.of(), List.of(), scorer.unseen(cells));
        }
        double[] raw = predictor.classes().isEmpty() ? new double[0] : Predictor.raw(scores);
        return new Prediction(
                predictor.prediction(scores, model.thresholds()),
                predictor.classes(),
                predictor.loss().hasProbabilities() ? boxed(predictor.probabilities(raw)) : List.of(),
                boxed(raw),
                scorer.unseen(cells));
    }

    /**
     * A Cox model's chances that the row outlives some times, or if none are given its own {@code survivalTimes}. They are null where
     * {@link #predict} is, and for a stratum that the training rows did not have.
     */
    public double @Nullable [] survival(Map<String, ?> row, double... times) {
        SurvivalScorer own = model.survival();
        if (own == null) {
            throw SurvivalScorer.noBaseline();
        }
        SurvivalScorer survival = times.length == 0 ? own.withOwnTimes() : own.at(times);
        Variable strata = survival.strata();
        Predictor predictor = predictor(row);
        double[] scores = predictor == null ? null : scorer.scores(predictor, new MapCells(inputs, row));
        return predictor == null || scores == null
                ? null
                : survival.chances(predictor, scores[0], strata == null ? null : cell(row, strata.name()));
    }

    /**
     * What each column or interaction adds to the row's score, as in {@code contributionsCol}. It is empty for a row without a
     * prediction.
     */
    public Map<String, Double> contributions(Map<String, ?> row) {
        Predictor predictor = predictor(row);
        Map<String, Double> byTerm = predictor == null
                ? null
                : scorer.contributions(predictor, new MapCells(inputs, row), model.thresholds());
        return byTerm == null ? Map.of() : byTerm;
    }

    private static List<Double> boxed(double[] numbers) {
        Double[] boxed = new Double[numbers.length];
        for (int k = 0; k < boxed.length; k++) {
            boxed[k] = numbers[k];
        }
        return List.of(boxed);
    }

    private @Nullable Predictor predictor(Map<String, ?> row) {
        List<String> keys = model.fits().keys().columns();
        return model.fits().find(k -> cell(row, keys.get(k)));
    }

    /** A column that is not there is refused: taken for a gap, a misspelt name would go unnoticed. */
    private static @Nullable Object cell(Map<String, ?> row, String column) {
        Object cell = row.get(column);
        if (cell == null && !row.containsKey(column)) {
            throw InputException.unknown("column", column, row.keySet());
        }
        return cell;
    }

    private record MapCells(Inputs inputs, Map<String, ?> row) implements RowScorer.Cells {
        @Override
        public @Nullable Object feature(int place) {
            return cell(row, inputs.features().get(place));
        }

        @Override
        public @Nullable Object offset() {
            return cell(row, inputs.offsetCol());
        }

        @Override
        public @Nullable Object exposure() {
            return cell(row, inputs.exposureCol());
        }
    }
}
