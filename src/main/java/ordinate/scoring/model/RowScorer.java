package ordinate.scoring.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Scores one row from its cells, for {@code transform} and for the scorer without Spark. Under {@link Missing#SKIP} a bad
 * row has no scores and is never an error; a column of the wrong kind always is.
 */
public final class RowScorer implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The cells of one row. */
    public interface Cells {
        /** The cell of the column at this place among {@link Inputs#features}. */
        @Nullable
        Object feature(int place);

        @Nullable
        Object offset();

        @Nullable
        Object exposure();

        /** Told of the first feature whose level is unseen, where that adds 0. */
        default void ignored(int place) {}
    }

    private final Inputs inputs;
    private final Encoding encoding;
    private final Variable[] variables;
    private final List<String> termNames;
    private final boolean hasOffset;
    private final boolean hasExposure;
    private final boolean skips;

    /** The slot of each variable's gaps. It may be {@link Levels#UNSEEN}. */
    private final int[] gapSlots;

    public RowScorer(Inputs inputs) {
        this.inputs = inputs;
        encoding = inputs.encoding();
        variables = encoding.variables().toArray(new Variable[0]);
        termNames = encoding.effects().stream()
                .map(effect -> IntStream.of(effect.factors())
                        .mapToObj(inputs.features()::get)
                        .collect(Collectors.joining(":")))
                .toList();
        hasOffset = !inputs.offsetCol().isEmpty();
        hasExposure = !inputs.exposureCol().isEmpty();
        skips = inputs.missing() == Missing.SKIP;
        gapSlots = encoding.variables().stream()
                .mapToInt(variable -> variable.levels().indexOf(Variable.MISSING))
                .toArray();
    }

    public Inputs inputs() {
        return inputs;
    }

    /** η for each output; null for a row that is skipped. */
    public double @Nullable [] scores(Predictor predictor, Cells row) {
        double offset = hasOffset || hasExposure ? offset(row) : 0;
        if (encoding.isNone()) {
            return ofVector(predictor, row.feature(0), offset);
        }
        double[] cells = cells(row, Double.isNaN(offset));
        try {
            return cells == null ? null : predictor.scores(encoding, cells, offset);
        } catch (InputException e) {
            return skipOrThrow(e.at("featureCols"));
        }
    }

    /** The cells as {@link Encoding#encode} takes them; null for a row that is skipped. */
    private double @Nullable [] cells(Cells row, boolean lacksOffset) {
        double[] cells = new double[variables.length];
        int unseen = -1;
        boolean skipped = lacksOffset;
        for (int v = 0; v < cells.length; v++) {
            Object cell = row.feature(v);
            if (!variables[v].hasLevels()) {
                cells[v] = feature(v, cell);
                skipped |= skips && Double.isNaN(cells[v]);
                continue;
            }
            int slot = slot(v, cell);
            cells[v] = slot;
            skipped |= skips && slot == gapSlots[v] && variables[v].level(cell).equals(Variable.MISSING);
            unseen = unseen < 0 && slot == Levels.UNSEEN ? v : unseen;
        }
        return skipped || (unseen >= 0 && !ignoresUnseen(row, unseen)) ? null : cells;
    }

    /**
     * What each term adds to η, by its name; null for a row that is skipped. Where each class has a score, it is that of the
     * predicted one. A column of vectors is one term.
     */
    public @Nullable Map<String, Double> contributions(Predictor predictor, Cells row, double[] thresholds) {
        double[] scores = scores(predictor, row);
        if (scores == null) {
            return null;
        }
        int output = scores.length == 1 ? 0 : predictor.classIndex(scores, thresholds);
        if (encoding.isNone()) {
            double product = Objects.requireNonNull(ofVector(predictor, row.feature(0), 0))[output];
            return Map.of(inputs.features().get(0), product - predictor.intercepts()[output]);
        }
        double[] sums = new double[termNames.size()];
        encoding.encode(
                Objects.requireNonNull(cells(row, false)),
                (feature, value) -> sums[encoding.effectOf(feature)] += value * predictor.coefficient(output, feature));
        Map<String, Double> byName = new LinkedHashMap<>();
        for (int term = 0; term < sums.length; term++) {
            byName.merge(termNames.get(term), sums[term], Double::sum);
        }
        return byName;
    }

    /** The columns in which a row has a level that the training rows did not. A gap that skips its row is none. */
    public List<String> unseen(Cells row) {
        List<String> columns = new ArrayList<>();
        for (int v = 0; v < variables.length; v++) {
            Object cell = variables[v].hasLevels() ? row.feature(v) : null;
            if (variables[v].hasLevels()
                    && slot(v, cell) == Levels.UNSEEN
                    && !(skips && variables[v].level(cell).equals(Variable.MISSING))) {
                columns.add(inputs.features().get(v));
            }
        }
        return columns;
    }

    /** The start of a message about the unseen level of a row's feature. */
    public String describeUnseen(Cells row, int place) {
        return Variable.unseen(inputs.features().get(place), variables[place].level(row.feature(place)));
    }

    private boolean ignoresUnseen(Cells row, int place) {
        if (inputs.unseenLevels() == UnseenLevels.ERROR) {
            throw new InputException(describeUnseen(row, place) + UnseenLevels.ADVICE);
        }
        if (inputs.unseenLevels() == UnseenLevels.IGNORE) {
            row.ignored(place);
        }
        return inputs.unseenLevels() == UnseenLevels.IGNORE;
    }

    private double @Nullable [] ofVector(Predictor predictor, @Nullable Object cell, double offset) {
        String column = inputs.features().get(0);
        if (cell == null) {
            return skipOrThrow(bad(column, "null"));
        }
        FeatureVector vector;
        try {
            vector = FeatureVector.of(cell);
        } catch (InputException e) {
            throw e.at(place(column));
        }
        try {
            return Double.isNaN(offset) ? null : predictor.scores(vector, offset);
        } catch (InputException e) {
            return skipOrThrow(e.at(place(column)));
        }
    }

    private double @Nullable [] skipOrThrow(InputException error) {
        if (skips) {
            return null;
        }
        throw error;
    }

    private int slot(int v, @Nullable Object cell) {
        try {
            return variables[v].slot(cell);
        } catch (InputException e) {
            throw e.at(place(inputs.features().get(v)));
        }
    }

    private double feature(int v, @Nullable Object cell) {
        double number = number(variables[v], inputs.features().get(v), cell);
        if (Double.isNaN(number) && !skips && Double.isNaN(variables[v].mean())) {
            throw bad(
                    inputs.features().get(v),
                    cell + "; to predict rows with missing values, fit with missing set to impute or skip");
        }
        return number;
    }

    /** The offset plus the logarithm of the exposure; NaN if the row is skipped. */
    private double offset(Cells row) {
        double exposure =
                hasExposure ? required(encoding.offsets().exposure(), inputs.exposureCol(), row.exposure()) : 1;
        if (exposure <= 0 && !skips) {
            throw bad(inputs.exposureCol(), exposure + ", but an exposure must be positive");
        }
        double offset = hasOffset ? required(encoding.offsets().offset(), inputs.offsetCol(), row.offset()) : 0;
        return exposure > 0 ? offset + Math.log(exposure) : Double.NaN;
    }

    private double required(Variable variable, String column, @Nullable Object cell) {
        double number = number(variable, column, cell);
        if (Double.isNaN(number) && inputs.missing() == Missing.ERROR) {
            throw bad(column, String.valueOf(cell));
        }
        return number;
    }

    /** A finite number, or NaN for a gap and for a bad cell that is skipped. */
    private double number(Variable variable, String column, @Nullable Object cell) {
        double number;
        try {
            number = variable.number(cell);
        } catch (InputException e) {
            if (skips && variable.takesKindOf(cell)) {
                return Double.NaN;
            }
            throw e.at(place(column));
        }
        if (Double.isInfinite(number) && !skips) {
            throw bad(column, String.valueOf(cell));
        }
        return Double.isInfinite(number) ? Double.NaN : number;
    }

    private static String place(String column) {
        return "column '" + column + "'";
    }

    private static InputException bad(String column, String value) {
        return new InputException(place(column) + " is " + value);
    }
}
