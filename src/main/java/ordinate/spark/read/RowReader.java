package ordinate.spark.read;

import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Cells;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;

/** Checks the rows of a {@link TabularSource#select selection} and collects them into tiles. */
public final class RowReader implements TileReader {
    private static final Pattern ROW = Pattern.compile("^row (\\d+)");

    /** The fields of a stored vector: its kind, size, indices and values. */
    static final int VECTOR_FIELDS = 4;

    /** What a reader has to know. */
    public record Format(Roles roles, StructType schema, LabelRule rule) implements Serializable {}

    private final Roles roles;
    private final TileBuilder builder;
    private final boolean vectors;
    private final boolean[] textLabels;
    private int width = -1;
    private int[] everyFeature = {};

    public RowReader(Format format) {
        roles = format.roles();
        builder = new TileBuilder(roles.labelCols().size(), format.rule());
        vectors = Columns.isVector(format.schema().fields()[0].dataType());
        textLabels = new boolean[roles.labelCols().size()];
        for (int k = 0; k < textLabels.length; k++) {
            textLabels[k] = format.schema().fields()[1 + k].dataType() instanceof StringType;
        }
    }

    /** A reader counts rows from the start of its tile; this makes a message count from the start of the data. */
    public static String renumber(String failure, long rowsBefore) {
        Matcher row = ROW.matcher(failure);
        return row.find()
                ? "row " + (rowsBefore + Long.parseLong(row.group(1))) + failure.substring(row.end())
                : failure;
    }

    public int rows() {
        return builder.rows();
    }

    public boolean isFull() {
        return builder.isFull(width);
    }

    @Override
    public Tile build() {
        return builder.build(width, false);
    }

    @Override
    public void reset() {
        builder.clear();
        width = -1;
    }

    @Override
    public void add(InternalRow row) {
        try {
            read(row);
        } catch (InputException e) {
            throw e.at("row " + (builder.rows() + 1));
        }
    }

    /** As {@link #add}, for a caller that counts the rows itself. */
    public void read(InternalRow row) {
        addFeatures(row);
        addTargets(row);
        builder.rows.endRow();
    }

    private void addFeatures(InternalRow row) {
        if (row.isNullAt(0)) {
            throw bad(roles.featuresCol(), "null");
        }
        InternalRow vector = vectors ? row.getStruct(0, VECTOR_FIELDS) : row;
        ArrayData values = vector.getArray(vectors ? 3 : 0);
        boolean sparse = vectors && vector.getByte(0) == 0;
        int count = values.numElements();
        int size = sparse ? vector.getInt(1) : count;
        if (width >= 0 && size != width) {
            throw unequalSizes(roles.featuresCol(), width, size);
        }
        width = size;
        if (!sparse && everyFeature.length < size) {
            everyFeature = IntStream.range(0, size).toArray();
        }
        int[] features = sparse ? vector.getArray(2).toIntArray() : everyFeature;
        for (int k = 0, previous = -1; sparse && k < count; previous = features[k++]) {
            if (features[k] <= previous || features[k] >= size) {
                throw new InputException("column '" + roles.featuresCol() + "' has a sparse vector of size " + size
                        + " with index " + features[k] + " out of place");
            }
        }
        for (int k = 0; !vectors && k < count; k++) {
            if (values.isNullAt(k)) {
                throw badFeature(roles, k, "null");
            }
        }
        double[] entries = values.toDoubleArray();
        for (int k = 0; k < count; k++) {
            if (!Double.isFinite(entries[k])) {
                throw badFeature(roles, features[k], String.valueOf(entries[k]));
            }
        }
        builder.rows.addAll(features, entries);
    }

    private void addTargets(InternalRow row) {
        int at = 1;
        for (; at <= textLabels.length; at++) {
            String name = roles.labelCols().get(at - 1);
            Object label = textLabels[at - 1] && !row.isNullAt(at)
                    ? row.getUTF8String(at).toString()
                    : (Object) number(row, at, name);
            try {
                builder.addLabel(at - 1, label);
            } catch (InputException e) {
                throw e.at("column '" + name + "'");
            }
        }
        if (!roles.weightCol().isEmpty()) {
            double weight = number(row, at, roles.weightCol());
            if (weight < 0) {
                throw bad(roles.weightCol(), weight + ", but a weight must not be negative");
            }
            builder.weights.add(weight);
        }
        if (!roles.offsetCol().isEmpty()) {
            builder.offsets.add(number(row, at + 1, roles.offsetCol()));
        }
        if (!roles.foldCol().isEmpty()) {
            double fold = number(row, at + 2, roles.foldCol());
            if (fold != (int) fold) {
                throw bad(roles.foldCol(), fold + ", but a fold is a whole number");
            }
            builder.folds.add(Math.max(-1, fold));
        }
    }

    private static double number(InternalRow row, int at, String column) {
        if (row.isNullAt(at) || !Double.isFinite(row.getDouble(at))) {
            throw bad(column, row.isNullAt(at) ? "null" : String.valueOf(row.getDouble(at)));
        }
        return row.getDouble(at) + 0.0;
    }

    public static InputException bad(String column, String value) {
        return new InputException("column '" + column + "' is " + value);
    }

    private static InputException badFeature(Roles roles, int feature, String value) {
        return roles.featureCols().isEmpty()
                ? bad(roles.featuresCol(), value + " at index " + feature)
                : bad(roles.featureCols().get(feature), value + (value.endsWith("Infinity") ? "" : Cells.GAP_ADVICE));
    }

    static InputException unequalSizes(String column, int one, int other) {
        return new InputException("column '" + column + "' has vectors of unequal size, " + one + " and " + other);
    }
}
