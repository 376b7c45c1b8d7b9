package ordinate.spark.read;

import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.Map;
import java.util.Optional;
import ordinate.format.CellFormat;
import ordinate.format.Json;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;

/** Carries the format in which a column's text was read, in the column's metadata, from a reader to the model. */
public final class ColumnFormats {
    private static final String KEY = "ordinate.format";
    private static final JsonMapper JSON = new JsonMapper();

    private ColumnFormats() {}

    public static Metadata metadata(CellFormat format) {
        return new MetadataBuilder()
                .putString(KEY, JSON.valueToTree(format.toMap()).toString())
                .build();
    }

    public static Optional<CellFormat> of(StructField column) {
        if (!column.metadata().contains(KEY)) {
            return Optional.empty();
        }
        return Optional.of(CellFormat.fromMap(
                JSON.convertValue(Json.read(column.metadata().getString(KEY), column.name()), Map.class)));
    }
}
