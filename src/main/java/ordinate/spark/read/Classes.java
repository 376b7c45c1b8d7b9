package ordinate.spark.read;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.LibsvmParser;
import ordinate.format.Limits;
import ordinate.format.Text;
import ordinate.scoring.model.Predictor;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;

/** The labels of a classifier in sorted order: Doubles, Booleans or Strings. A regression has none. */
public record Classes(List<Object> values) implements Serializable {
    public static final Classes NONE = new Classes(List.of());

    /** The classes that a message names. */
    private static final int LISTED = 10;

    /** More classes than this, with fewer rows for each than that, are seldom meant. */
    private static final int MANY = 20;

    private static final int FEW_ROWS = 5;

    /** How Spark's {@code OneVsRest} starts the names of its columns of 0 and 1. One is all 0 if the labels skip a number. */
    private static final String ONE_VS_REST = "mc2b$";

    /** The classes of one label column. */
    public static Classes of(Survey survey, int index, Source.LabelColumn column) {
        if (column.name().startsWith(ONE_VS_REST)) {
            return new Classes(List.of(0.0, 1.0));
        }
        Map<Object, Double> weights = survey.classWeights.isEmpty() ? Map.of() : survey.classWeights.get(index);
        String place = "the label column '" + column.name() + "'";
        if (Math.max(weights.size(), column.declaredClasses()) > Limits.CLASSES) {
            throw new InputException(place + " has more classes than the limit of " + Limits.CLASSES + ", such as "
                    + new Classes(List.copyOf(weights.keySet())).list()
                    + "; for a numeric target use a regression loss");
        }
        List<String> words = weights.keySet().stream()
                .filter(String.class::isInstance)
                .map(String.class::cast)
                .sorted()
                .toList();
        if (!words.isEmpty() && words.size() < weights.size()) {
            throw new InputException(LibsvmParser.mixedLabels(words.get(0)));
        }
        List<Object> present = weights.keySet().stream()
                .filter(label -> weights.getOrDefault(label, 0.0) > 0)
                .toList();
        if (present.size() < 2) {
            throw oneClass(
                            present.isEmpty()
                                    ? "none"
                                    : show(column.isBoolean() ? present.get(0).equals(1.0) : present.get(0)))
                    .at(place);
        }
        if (!words.isEmpty()) {
            return new Classes(List.copyOf(words));
        }
        if (column.isBoolean()) {
            return new Classes(List.of(false, true));
        }
        double[] numbers = weights.keySet().stream()
                .mapToDouble(Double.class::cast)
                .sorted()
                .toArray();
        boolean declared = Arrays.stream(numbers)
                .allMatch(label -> label == (int) label && label >= 0 && label < column.declaredClasses());
        return new Classes(
                (declared ? IntStream.range(0, column.declaredClasses()).asDoubleStream() : Arrays.stream(numbers))
                        .<Object>mapToObj(label -> label)
                        .toList());
    }

    /** Stands in for the classes of a label column of this type before its values are seen; only the type is right. */
    public static Classes unknown(DataType type) {
        return new Classes(List.of(
                type.equals(DataTypes.BooleanType)
                        ? (Object) true
                        : type instanceof StringType ? "" : (Object) Double.NaN));
    }

    /** Whether they are so many numbers, for these rows, that the label is more likely a quantity. */
    public boolean lookContinuous(long rows) {
        return size() > MANY
                && values.get(0) instanceof Double
                && (size() > rows / FEW_ROWS || values.stream().anyMatch(label -> (Double) label % 1 != 0));
    }

    /** The classes for a message. */
    public String list() {
        return values.stream()
                        .limit(LISTED)
                        .map(label -> Text.quote(show(label)))
                        .collect(Collectors.joining(", "))
                + (size() > LISTED ? ", ..." : "");
    }

    public static InputException oneClass(String label) {
        return new InputException("there is only one class, " + label + ", and a classifier needs at least two");
    }

    /** A label as a person would write it. */
    public static String show(Object label) {
        if (label instanceof Double number) {
            return number == number.longValue() ? String.valueOf(number.longValue()) : number.toString();
        }
        return label.toString();
    }

    public int size() {
        return values.size();
    }

    /** The type of a prediction. */
    public DataType type() {
        Object first = values.isEmpty() ? 0.0 : values.get(0);
        return first instanceof String
                ? DataTypes.StringType
                : first instanceof Boolean ? DataTypes.BooleanType : DataTypes.DoubleType;
    }

    /** Whether the labels are 0 … K − 1, as MLlib's are. */
    public boolean areIndices() {
        return IntStream.range(0, size()).allMatch(k -> values.get(k).equals((double) k));
    }

    /** Whether a tile's labels name these classes, and are not numbers that the model takes as they stand. */
    public boolean areLookedUpIn(Tile tile) {
        return !values.isEmpty() && !(values.get(0) instanceof Boolean) && !tile.hasTrials();
    }

    /** A tile's labels as the model takes them: the index of each class, or the numbers themselves. */
    public double[] encode(Tile tile, int column) {
        double[] labels = tile.labels()[column];
        if (!areLookedUpIn(tile)) {
            return labels;
        }
        Object[] sorted = values.toArray();
        double[] indices = new double[labels.length];
        Arrays.setAll(indices, i -> Arrays.binarySearch(sorted, tile.label(column, i)));
        if (Arrays.stream(indices).anyMatch(index -> index < 0)) {
            throw new InputException(Data.CHANGED);
        }
        return indices;
    }

    /** Refuses thresholds, if there are any, that are not one for each class. */
    public void checkThresholds(int count) {
        Predictor.checkThresholds(count, size());
    }
}
