package ordinate.spark.read;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A DataFrame. Its rows are read in Spark's internal form, so no object is made for a row or a vector. */
public record FrameSource(Dataset<?> frame, Roles roles) implements Source {
    /** The columns that a {@link RowReader} expects, in its order, followed by the keys. It checks their types. */
    public static List<Column> selection(StructType schema, Roles roles, LabelRule rule) {
        List<Column> columns = new ArrayList<>();
        columns.add(Columns.features(schema, roles.featuresCol(), roles.featureCols()));
        for (String name : roles.labelCols()) {
            StructField field = Columns.find(schema, name, "label");
            boolean text = field.dataType() instanceof StringType;
            if (text && !rule.classifies()) {
                throw Columns.wrongType(
                        field, "label", "numbers; to classify, use a loss such as logistic or multinomial");
            }
            columns.add(text ? Columns.named(field.name()) : Columns.number(schema, name, "label"));
        }
        columns.add(optional(schema, roles.weightCol(), "weight"));
        columns.add(optional(schema, roles.offsetCol(), "offset"));
        boolean flag = !roles.foldCol().isEmpty()
                && Columns.find(schema, roles.foldCol(), "fold").dataType().equals(DataTypes.BooleanType);
        columns.add(optional(schema, roles.foldCol(), "fold").minus(flag ? 1 : 0));
        roles.keyCols()
                .forEach(name -> columns.add(
                        Columns.named(Columns.find(schema, name, "key").name())));
        for (String other : roles.others()) {
            if (roles.labelCols().contains(other)
                    && Columns.match(roles.featureCols(), other).isPresent()) {
                throw new InputException("the column '" + other + "' is both a label and a feature");
            }
        }
        return columns;
    }

    private static Column optional(StructType schema, String name, String role) {
        return name.isEmpty() ? functions.lit(0.0) : Columns.number(schema, name, role);
    }

    /** The selection, under the names c0, c1, …. */
    public Dataset<Row> select(LabelRule rule) {
        if (frame.isStreaming()) {
            throw new InputException("a stream cannot be fitted; fit on a batch, and transform the stream");
        }
        List<Column> columns = selection(frame.schema(), roles, rule);
        return frame.select(IntStream.range(0, columns.size())
                .mapToObj(k -> columns.get(k).as("c" + k))
                .toArray(Column[]::new));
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
    public List<LabelColumn> labels() {
        return roles.labelCols().stream()
                .map(name -> {
                    StructField field = Columns.find(frame.schema(), name, "label");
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
    public List<String> featureNames() {
        return Columns.featureNames(frame.schema(), roles.featuresCol(), roles.featureCols());
    }

    @Override
    public int indexBase(Survey survey) {
        survey.requireOneWidth(roles.featuresCol());
        return 0;
    }

    @Override
    public String describe(String failure, long rowsBefore) {
        return RowReader.renumber(failure, rowsBefore);
    }
}
