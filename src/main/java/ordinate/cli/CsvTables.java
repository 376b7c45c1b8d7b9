package ordinate.cli;

import static org.apache.spark.sql.functions.when;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Tables as CSV. Vectors and arrays go to a second table in long form, one row for each nonzero, which refers to the first
 * by its {@code row} column. Text that a spreadsheet would run as a formula gets an apostrophe before it.
 */
final class CsvTables {
    static final String SUFFIX = "-vectors";
    static final String ROW = "row";

    /** Apostrophes that are there already count, so that the guard can be taken off again. */
    private static final String FORMULA =
            "(?s)^(?![-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?\\z)'*(\\s*[-=+@]|[\\t\\r]).*";

    private static final Pattern FORMULA_PATTERN = Pattern.compile(FORMULA);

    /**
     * How the entries of a table's vectors are named.
     *
     * @param repeated the columns that the long table repeats, so that it can be read on its own
     * @param features empty if they have none
     * @param classes for each target; the column {@code label} says which applies, if there are several
     */
    record Names(
            List<String> repeated, List<String> features, int indexBase, List<String> targets, List<Classes> classes)
            implements Serializable {
        static Names plain(String... repeated) {
            return new Names(List.of(repeated), List.of(), 0, List.of(""), List.of(Classes.NONE));
        }
    }

    private CsvTables() {}

    static void write(Dataset<Row> table, String path, Names names) {
        List<String> vectors = Arrays.stream(table.schema().fields())
                .filter(field -> isVector(field.dataType()))
                .map(StructField::name)
                .toList();
        if (vectors.isEmpty()) {
            save(table, path);
            return;
        }
        String id = Stream.iterate(ROW, name -> name + "_")
                .filter(name -> !Columns.has(table.schema(), name))
                .findFirst()
                .orElseThrow();
        List<Column> numbered =
                new ArrayList<>(List.of(functions.monotonically_increasing_id().as(id)));
        Arrays.stream(table.columns()).map(Columns::named).forEach(numbered::add);
        // The two tables must see the same numbers.
        Dataset<Row> rows = table.select(numbered.toArray(new Column[0])).persist(StorageLevel.MEMORY_AND_DISK());
        try {
            save(
                    rows.select(Arrays.stream(rows.columns())
                            .filter(name -> !vectors.contains(name))
                            .map(Columns::named)
                            .toArray(Column[]::new)),
                    path);
            StructType schema = new StructType().add(id, DataTypes.LongType);
            for (String name : names.repeated()) {
                schema = schema.add(rows.schema().apply(name));
            }
            JavaRDD<Row> entries = rows.toJavaRDD()
                    .flatMap(row -> vectors.stream()
                            .flatMap(name -> entries(row, name, names))
                            .iterator());
            save(table.sparkSession().createDataFrame(entries, withEntry(schema)), path + SUFFIX);
        } finally {
            rows.unpersist(true);
        }
    }

    /** The schema followed by the columns of one entry, whose names are made unique. */
    static StructType withEntry(StructType schema) {
        StructType whole = schema;
        for (String name : List.of("column", "class", "index", "feature", "value")) {
            whole = whole.add(
                    entryName(schema, name),
                    name.equals("index")
                            ? DataTypes.IntegerType
                            : name.equals("value") ? DataTypes.DoubleType : DataTypes.StringType);
        }
        return whole;
    }

    static String entryName(StructType schema, String name) {
        return Columns.has(schema, name) ? name + "_" : name;
    }

    private static boolean isVector(DataType type) {
        return Columns.isVector(type)
                || (type instanceof ArrayType array && array.elementType().equals(DataTypes.DoubleType));
    }

    private static Stream<Row> entries(Row row, String column, Names names) {
        int at = row.fieldIndex(column);
        if (row.isNullAt(at)) {
            return Stream.empty();
        }
        Object value = row.get(at) instanceof org.apache.spark.mllib.linalg.Vector old ? old.asML() : row.get(at);
        SparseVector vector = (value instanceof Vector ml
                        ? ml
                        : Vectors.dense(row.<Double>getList(at).stream()
                                .mapToDouble(entry -> entry == null ? Double.NaN : entry)
                                .toArray()))
                .toSparse();
        List<Object> classes = names.classes()
                .get(names.targets().size() > 1 ? Math.max(0, names.targets().indexOf(row.<String>getAs("label"))) : 0)
                .values();
        boolean coefficients = column.equals("coefficients") && names.repeated().contains("regParam");
        int width = coefficients
                ? vector.size() / row.getList(row.fieldIndex("intercepts")).size()
                : 1;
        int outputs = vector.size() / width;
        return IntStream.range(0, vector.indices().length).mapToObj(k -> {
            int index = vector.indices()[k];
            List<@Nullable Object> values = new ArrayList<>(List.of(row.get(0)));
            names.repeated().forEach(name -> values.add(row.getAs(name)));
            String feature = !coefficients
                    ? null
                    : names.features().isEmpty()
                            ? String.valueOf(index % width + names.indexBase())
                            : names.features().get(index % width);
            values.addAll(Arrays.asList(
                    column,
                    outputs > 1 && outputs == classes.size() ? Classes.show(classes.get(index / width)) : null,
                    index,
                    feature,
                    vector.values()[k]));
            return RowFactory.create(values.toArray());
        });
    }

    private static void save(Dataset<Row> table, String path) {
        Column[] cells = Arrays.stream(table.schema().fields())
                .map(field -> {
                    Column cell = Columns.named(field.name());
                    DataType type = field.dataType();
                    boolean nested = type instanceof ArrayType || type instanceof MapType || type instanceof StructType;
                    Column text = nested
                            ? functions.to_json(cell)
                            : type.equals(DataTypes.BinaryType) ? functions.hex(cell) : cell;
                    boolean guarded = type instanceof StringType;
                    return (guarded
                                    ? when(text.rlike(FORMULA), functions.concat(functions.lit("'"), text))
                                            .otherwise(text)
                                    : text)
                            .as(FORMULA_PATTERN.matcher(field.name()).matches() ? "'" + field.name() : field.name());
                })
                .toArray(Column[]::new);
        table.select(cells)
                .write()
                .option("header", true)
                .option("escape", "\"")
                .option("ignoreLeadingWhiteSpace", false)
                .option("ignoreTrailingWhiteSpace", false)
                .csv(path);
    }

    /** Reads a table that {@link #write} wrote, with these of its columns, and takes the guards off. */
    static Dataset<Row> read(SparkSession spark, String path, StructType schema) {
        StructType flat = new StructType(Stream.of(schema.fields())
                .map(field -> field.dataType() instanceof ArrayType
                        ? DataTypes.createStructField(field.name(), DataTypes.StringType, true)
                        : field)
                .toArray(StructField[]::new));
        Dataset<Row> table = spark.read()
                .schema(flat)
                .option("header", true)
                .option("escape", "\"")
                .option("multiLine", true)
                .option("mode", "FAILFAST")
                .option("positiveInf", "Infinity")
                .option("negativeInf", "-Infinity")
                .csv(path);
        return table.select(Arrays.stream(schema.fields())
                .map(field -> {
                    Column cell = Columns.named(field.name());
                    if (field.dataType() instanceof ArrayType) {
                        return functions.from_json(cell, field.dataType()).as(field.name());
                    }
                    return field.dataType() instanceof StringType
                            ? when(cell.startsWith("'").and(cell.rlike(FORMULA)), cell.substr(2, Integer.MAX_VALUE))
                                    .otherwise(cell)
                                    .as(field.name())
                            : cell;
                })
                .toArray(Column[]::new));
    }
}
