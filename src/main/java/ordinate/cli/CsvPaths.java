package ordinate.cli;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import ordinate.spark.read.Columns;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Reads a path table back from the two tables that {@link CsvTables} made of it. */
final class CsvPaths {
    private CsvPaths() {}

    /** @param width the number of features */
    static Dataset<Row> read(SparkSession spark, String path, String vectorsPath, StructType schema, int width) {
        String id = "ordinate_row";
        StructType scalars = new StructType().add(id, DataTypes.LongType);
        StructType repeated = scalars;
        for (StructField field : schema.fields()) {
            scalars = field.name().equals("intercepts") || field.name().equals(Tables.COEFFICIENTS)
                    ? scalars
                    : scalars.add(field);
            repeated =
                    schema.fieldIndex(field.name()) <= schema.fieldIndex("regParam") ? repeated.add(field) : repeated;
        }
        StructType entries = CsvTables.withEntry(repeated);
        StructType before = repeated;
        Column entry = functions.struct(Stream.of("column", "index", "value")
                .map(name -> Columns.named(CsvTables.entryName(before, name)))
                .toArray(Column[]::new));
        Dataset<Row> vectors = CsvTables.read(spark, vectorsPath, entries)
                .groupBy(id)
                .agg(functions.collect_list(entry).as("ordinate_entries"));
        PathInfo info = PathInfo.of(schema);

        UDF1<Row, Row> rebuild = row -> rebuild(row, info, width);
        StructType both =
                new StructType().add(schema.apply("intercepts")).add(Tables.COEFFICIENTS, SQLDataTypes.VectorType());
        Column parts = functions.struct(col("ordinate_entries"), info.lossColumn(schema), info.targetColumn());
        // A key that could not be fitted has no regParam, and must not become a model of zeros.
        Column rebuilt = functions.when(
                col("regParam").isNotNull(), functions.udf(rebuild, both).apply(parts));
        return CsvTables.read(spark, path, scalars)
                .join(vectors, id, "left")
                .select(Arrays.stream(schema.fields())
                        .map(field -> (both.getFieldIndex(field.name()).isDefined()
                                        ? rebuilt.getField(field.name())
                                        : Columns.named(field.name()))
                                .as(field.name(), field.metadata()))
                        .toArray(Column[]::new));
    }

    private static Row rebuild(Row row, PathInfo info, int width) {
        var classes = info.classes().get(info.labels().indexOf(row.getString(2)));
        int outputs = PathInfo.lossNamed(row.getString(1), classes).scoresEachClass() ? classes.size() : 1;
        List<Row> entries = row.isNullAt(0)
                ? List.of()
                : row.<Row>getList(0).stream()
                        .sorted(Comparator.comparingInt(entry -> entry.getInt(1)))
                        .toList();
        double[] intercepts = new double[outputs];
        entries.stream()
                .filter(entry -> entry.getString(0).equals("intercepts"))
                .forEach(entry -> intercepts[entry.getInt(1)] = entry.getDouble(2));
        List<Row> beta = entries.stream()
                .filter(entry -> entry.getString(0).equals(Tables.COEFFICIENTS))
                .toList();
        return RowFactory.create(
                intercepts,
                Vectors.sparse(
                        width * outputs,
                        beta.stream().mapToInt(entry -> entry.getInt(1)).toArray(),
                        beta.stream().mapToDouble(entry -> entry.getDouble(2)).toArray()));
    }
}
