package ordinate.ml.score;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.scoring.model.Keys;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The key columns of a table as one struct, and the typed cells in its values. */
final class KeyColumns implements Serializable {
    private static final long serialVersionUID = 1L;

    private final transient Column column;
    private final boolean[] isTime;

    /** For a table to score, whose columns must be of types that can find these keys. */
    KeyColumns(StructType schema, Keys keys) {
        this(schema, keys.columns());
        for (int k = 0; k < isTime.length; k++) {
            CellColumns.checkKey(Columns.find(schema, keys.columns().get(k), "key"), keys.values(k));
        }
    }

    KeyColumns(StructType schema, List<String> names) {
        List<StructField> fields =
                names.stream().map(name -> Columns.find(schema, name, "key")).toList();
        isTime = new boolean[fields.size()];
        for (int k = 0; k < isTime.length; k++) {
            isTime[k] = CellColumns.isTime(fields.get(k));
        }
        column = functions.struct(IntStream.range(0, fields.size())
                .mapToObj(k -> CellColumns.typed(fields.get(k)).as("k" + k))
                .toArray(Column[]::new));
    }

    Column column() {
        return column;
    }

    IntFunction<@Nullable Object> of(@Nullable Row key) {
        return k -> key == null ? null : CellColumns.cell(key.get(k), isTime[k]);
    }

    /** The {@link Keys#text} of each cell. */
    List<@Nullable String> texts(Row key) {
        return IntStream.range(0, isTime.length)
                .mapToObj(of(key))
                .map(Keys::text)
                .toList();
    }
}
