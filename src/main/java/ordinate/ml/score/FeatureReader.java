package ordinate.ml.score;

import java.io.Serializable;
import java.util.List;
import ordinate.InputException;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import ordinate.spark.read.Roles;
import ordinate.spark.read.RowReader;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Makes a row's features of the value that a UDF gets from {@link #column}. */
final class FeatureReader implements Serializable {
    private static final long serialVersionUID = 1L;

    private final transient Column column;
    private final String featuresCol;
    private final Encoding encoding;
    private final Missing missing;
    private final List<String> columns;
    private final boolean[] numeric;

    /** @param fitted the model's encoding; without one, each of {@code featureCols} is one feature */
    FeatureReader(StructType schema, Roles roles, Encoding fitted, Missing missing) {
        this.missing = missing;
        featuresCol = roles.featuresCol();
        encoding = fitted.of(roles.featureCols());
        columns = encoding.columns(roles.featureCols());
        numeric = new boolean[columns.size()];
        Column[] cells = new Column[columns.size()];
        for (int v = 0; v < cells.length; v++) {
            StructField field = Columns.find(schema, columns.get(v), "feature");
            numeric[v] = field.dataType() instanceof NumericType;
            cells[v] = CellColumns.of(field, encoding.variables().get(v).type(), "feature")
                    .as("c" + v);
        }
        if (cells.length > 0) {
            column = functions.struct(cells);
        } else {
            // Only inside a Row does an array have one type under both versions of Scala.
            Column vectors = Columns.features(schema, featuresCol, List.of());
            column = Columns.isVector(
                            Columns.find(schema, featuresCol, "features").dataType())
                    ? vectors
                    : functions.struct(vectors.as("array"));
        }
    }

    Column column() {
        return column;
    }

    /** An error about the features, with their place. */
    InputException located(InputException error) {
        return error.at(encoding.isNone() ? "column '" + featuresCol + "'" : "featureCols");
    }

    /** Null for a row that is skipped for a gap. */
    @Nullable
    Vector read(@Nullable Object value) {
        if (value instanceof Vector vector) {
            return vector;
        }
        if (value instanceof org.apache.spark.mllib.linalg.Vector old) {
            return old.asML();
        }
        if (!(value instanceof Row row) || (encoding.isNone() && row.isNullAt(0))) {
            throw RowReader.bad(featuresCol, "null");
        }
        return encoding.isNone() ? ofArray(row.getList(0)) : ofCells(row);
    }

    private Vector ofArray(List<Double> boxed) {
        double[] values = new double[boxed.size()];
        for (int j = 0; j < values.length; j++) {
            Double entry = boxed.get(j);
            if (entry == null || !Double.isFinite(entry)) {
                throw RowReader.bad(featuresCol, entry + " at index " + j);
            }
            values[j] = entry;
        }
        return Vectors.dense(values);
    }

    private @Nullable Vector ofCells(Row row) {
        double[] cells = new double[numeric.length];
        for (int v = 0; v < cells.length; v++) {
            Variable variable = encoding.variables().get(v);
            Object cell = row.get(v);
            if (variable.hasLevels()) {
                if (missing == Missing.SKIP
                        && Variable.level((String) cell, false).equals(Variable.MISSING)) {
                    return null;
                }
                cells[v] = variable.slotOfCell((String) cell, numeric[v]);
                continue;
            }
            cells[v] = cell == null ? Double.NaN : (Double) cell;
            if (Double.isNaN(cells[v]) && missing == Missing.SKIP) {
                return null;
            }
            if (Double.isInfinite(cells[v]) || (Double.isNaN(cells[v]) && Double.isNaN(variable.mean()))) {
                throw RowReader.bad(
                        columns.get(v),
                        cell
                                + (Double.isNaN(cells[v])
                                        ? "; to predict rows with missing values, fit with missing set to impute or skip"
                                        : ""));
            }
        }
        if (encoding.isIdentity()) {
            return Vectors.dense(cells);
        }
        IntList features = new IntList();
        DoubleList values = new DoubleList();
        encoding.encode(cells, (feature, value) -> {
            features.add(feature);
            values.add(value);
        });
        return new SparseVector(encoding.width(), features.toArray(), values.toArray());
    }
}
