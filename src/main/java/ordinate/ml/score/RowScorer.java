package ordinate.ml.score;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import ordinate.InputException;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.spark.read.Columns;
import ordinate.spark.read.RowReader;
import ordinate.spark.table.TableSpec;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Scores one row inside a UDF, from its two {@link #arguments}. A row that a fit would have dropped has no scores. */
final class RowScorer implements Serializable {
    private static final long serialVersionUID = 1L;

    private final FeatureReader features;
    private final String offsetCol;
    private final String exposureCol;
    private final boolean refusesGaps;

    RowScorer(StructType schema, TableSpec table, Encoding encoding) {
        features = new FeatureReader(schema, table.roles(), encoding, table.missing());
        offsetCol = table.roles().offsetCol();
        exposureCol = table.exposureCol();
        refusesGaps = table.missing() == Missing.ERROR;
    }

    /** The features, and then the offset and exposure, or null if there is neither. */
    Column[] arguments(StructType schema) {
        Column offset = offsetCol.isEmpty() ? lit(0.0) : Columns.number(schema, offsetCol, "offset");
        Column exposure = exposureCol.isEmpty() ? lit(1.0) : Columns.number(schema, exposureCol, "exposure");
        return new Column[] {
            features.column(),
            (offsetCol + exposureCol).isEmpty()
                    ? lit(null)
                    : functions.struct(offset.as("offset"), exposure.as("exposure"))
        };
    }

    @Nullable
    Double score(Predictor predictor, @Nullable Object value, @Nullable Row offsets) {
        double offset = offset(offsets);
        Vector vector = features.read(value);
        try {
            return vector == null || Double.isNaN(offset) ? null : predictor.score(vector, offset);
        } catch (InputException e) {
            throw features.located(e);
        }
    }

    double @Nullable [] scores(Predictor predictor, @Nullable Object value, @Nullable Row offsets) {
        double offset = offset(offsets);
        Vector vector = features.read(value);
        try {
            return vector == null || Double.isNaN(offset) ? null : predictor.scores(vector, offset);
        } catch (InputException e) {
            throw features.located(e);
        }
    }

    /** NaN for a gap. */
    private double offset(@Nullable Row offsets) {
        if (offsets == null) {
            return 0;
        }
        double exposure = number(offsets, 1, exposureCol);
        if (exposure <= 0) {
            throw RowReader.bad(exposureCol, exposure + ", but an exposure must be positive");
        }
        return number(offsets, 0, offsetCol) + Math.log(exposure);
    }

    private double number(Row row, int at, String column) {
        double number = row.isNullAt(at) ? Double.NaN : row.getDouble(at);
        if (Double.isInfinite(number) || (Double.isNaN(number) && refusesGaps)) {
            throw RowReader.bad(column, String.valueOf(row.get(at)));
        }
        return number;
    }
}
