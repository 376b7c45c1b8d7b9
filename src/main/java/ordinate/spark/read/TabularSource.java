package ordinate.spark.read;

import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A DataFrame whose columns have roles. */
public interface TabularSource extends Source {
    Dataset<?> frame();

    Roles roles();

    /** The columns that a reader expects, in its order, followed by the keys. It checks their types. */
    List<Column> selection(LabelRule rule);

    /** Readers of the rows of {@link #select}, which have this schema. */
    TileReader.Factory readers(StructType selected, LabelRule rule);

    /** The selection, under the names c0, c1, …. */
    default Dataset<Row> select(LabelRule rule) {
        return select(frame(), selection(rule));
    }

    static Dataset<Row> select(Dataset<?> frame, List<Column> columns) {
        if (frame.isStreaming()) {
            throw new InputException("a stream cannot be fitted; fit on a batch, and transform the stream");
        }
        return frame.select(IntStream.range(0, columns.size())
                .mapToObj(k -> columns.get(k).as("c" + k))
                .toArray(Column[]::new));
    }

    @Override
    default List<LabelColumn> labels() {
        return roles().labelCols().stream()
                .map(name -> {
                    StructField field = Columns.find(frame().schema(), name, "label");
                    return new LabelColumn(
                            field.name(), field.dataType().equals(DataTypes.BooleanType), declaredClasses(field));
                })
                .toList();
    }

    private static int declaredClasses(StructField field) {
        if (!(field.dataType() instanceof NumericType)) {
            return 0;
        }
        Attribute attribute = Attribute.fromStructField(field);
        if (attribute instanceof NominalAttribute nominal
                && nominal.getNumValues().isDefined()) {
            return (Integer) nominal.getNumValues().get();
        }
        return attribute instanceof BinaryAttribute ? 2 : 0;
    }

    @Override
    default List<String> featureNames() {
        return Columns.featureNames(frame().schema(), roles().featuresCol(), roles().featureCols());
    }

    @Override
    default int indexBase(Survey survey) {
        survey.requireOneWidth(roles().featuresCol());
        return 0;
    }
}
