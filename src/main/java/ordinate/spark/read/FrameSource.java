package ordinate.spark.read;

import java.util.ArrayList;
import java.util.List;
import ordinate.format.Cells;
import ordinate.scoring.encoding.Levels;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A DataFrame of numbers. Its rows are read in Spark's internal form, so no object is made for a row or a vector. */
public record FrameSource(Dataset<?> frame, Roles roles) implements TabularSource {
    @Override
    public List<Column> selection(LabelRule rule) {
        List<Column> columns =
                new ArrayList<>(List.of(Columns.features(frame.schema(), roles.featuresCol(), roles.featureCols())));
        columns.addAll(targets(frame.schema(), roles, rule));
        columns.addAll(keys(frame.schema(), roles));
        return columns;
    }

    /** The labels, weight, offset and fold, as a {@link RowReader} expects them after the features. */
    public static List<Column> targets(StructType schema, Roles roles, LabelRule rule) {
        List<Column> columns = new ArrayList<>();
        for (String name : roles.labelCols()) {
            StructField field = Columns.find(schema, name, "label");
            boolean text = field.dataType() instanceof StringType;
            if (text && !rule.classifies()) {
                throw Columns.wrongType(field, "label", "numbers" + Cells.LABEL_ADVICE);
            }
            columns.add(text ? Columns.named(field.name()) : Columns.number(schema, name, "label"));
        }
        columns.add(optional(schema, roles.weightCol(), "weight"));
        columns.add(optional(schema, roles.offsetCol(), "offset"));
        boolean flag = !roles.foldCol().isEmpty()
                && Columns.find(schema, roles.foldCol(), "fold").dataType().equals(DataTypes.BooleanType);
        columns.add(optional(schema, roles.foldCol(), "fold").minus(flag ? 1 : 0));
        return columns;
    }

    public static List<Column> keys(StructType schema, Roles roles) {
        return roles.keyCols().stream()
                .map(name -> key(Columns.find(schema, name, "key")))
                .toList();
    }

    /** Text is trimmed and normalised, as a level is. The cast gives it back its collation. */
    private static Column key(StructField field) {
        Column column = Columns.named(field.name());
        UDF1<@Nullable String, @Nullable String> normalize = text -> text == null ? null : Levels.normalized(text);
        return field.dataType() instanceof StringType
                ? functions.udf(normalize, DataTypes.StringType).apply(column).cast(field.dataType())
                : column;
    }

    private static Column optional(StructType schema, String name, String role) {
        return name.isEmpty() ? functions.lit(0.0) : Columns.number(schema, name, role);
    }

    @Override
    public TileReader.Factory readers(StructType selected, LabelRule rule) {
        RowReader.Format format = new RowReader.Format(roles, selected, rule);
        return () -> new RowReader(format);
    }

    @Override
    public FallibleRdd<Tile> read(Cluster cluster, LabelRule rule) {
        Dataset<Row> selected = select(rule);
        RowReader.Format format = new RowReader.Format(roles, selected.schema(), rule);
        return FallibleRdd.from(selected.queryExecution().toRdd().toJavaRDD(), (index, rows) -> {
            RowReader reader = new RowReader(format);
            return Iterators.untilNull(() -> {
                while (!reader.isFull() && rows.hasNext()) {
                    reader.add(rows.next());
                }
                return reader.rows() == 0 ? null : reader.build();
            });
        });
    }

    @Override
    public String describe(String failure, long rowsBefore) {
        return RowReader.renumber(failure, rowsBefore);
    }
}
