package ordinate.spark.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import ordinate.InputException;
import ordinate.spark.cluster.Cluster;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** Opens files of one of Spark's formats as one table. */
public final class FileTables {
    /** Where Spark keeps a table's schema in each file's footer. */
    private static final String SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

    private FileTables() {}

    /** The table of all the files that the patterns stand for. Folders named key=value give it columns, as in Spark. */
    public static Dataset<Row> read(DataFrameReader reader, List<InputFile> files, List<String> patterns) {
        List<InputFile> filled =
                files.stream().filter(file -> file.length() > 0).toList();
        if (filled.stream().noneMatch(file -> file.path().getParent().getName().contains("="))) {
            // Given a folder, Spark would pass over its subfolders.
            return reader.load(
                    filled.stream().map(file -> InputFiles.literal(file.path())).toArray(String[]::new));
        }
        Dataset<Row> table = reader.load(patterns.toArray(new String[0]));
        int found = table.inputFiles().length;
        if (found < filled.size() || found > files.size()) {
            throw new InputException("the input has " + filled.size() + " files, but as a table partitioned by "
                    + "key=value folders it has " + found + "; give the one folder that holds those and nothing else");
        }
        return table;
    }

    /** A Parquet table that is part of a model or a problem, and so must not make Spark load a class that it names. */
    public static Dataset<Row> readPlain(SparkSession spark, List<InputFile> files, List<String> patterns) {
        Configuration conf = Cluster.hadoopConf(spark);
        InputFile first = files.stream()
                .filter(file -> file.length() > 0)
                .findFirst()
                .orElseThrow(() -> new InputException(files.get(0).label() + " is not a Parquet file"));
        return first.reading(conf, () -> {
            try (ParquetFileReader footer = ParquetFileReader.open(HadoopInputFile.fromPath(first.path(), conf))) {
                String json = footer.getFileMetaData().getKeyValueMetaData().get(SCHEMA);
                StructType schema = json == null
                        ? spark.read().parquet(InputFiles.literal(first.path())).schema()
                        : plainSchema(new ObjectMapper().readTree(json), first.label());
                return read(spark.read().format("parquet").schema(schema), files, patterns);
            }
        });
    }

    /** A stored schema, unless it names a class other than that of Spark's vectors. */
    public static StructType plainSchema(JsonNode schema, String place) {
        boolean plain = schema.findValue("serializedClass") == null
                && schema.findValuesAsText("class").stream().allMatch("org.apache.spark.ml.linalg.VectorUDT"::equals)
                && schema.findValuesAsText("pyClass").stream().allMatch("pyspark.ml.linalg.VectorUDT"::equals);
        if (!plain) {
            throw new InputException(place + " names a user-defined type, whose code would have to be run");
        }
        return (StructType) DataType.fromJson(schema.toString());
    }
}
