package ordinate.spark.result;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.loss.BaselineHazard;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.SurvivalScorer;
import ordinate.spark.encoding.EncodingJson;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The column in which a chosen model keeps its {@link BaselineHazard}. The levels of the strata ride in its metadata. */
public final class Baselines {
    public static final String COLUMN = "baselineHazard";

    private static final String STRATA = "strata";
    private static final DataType NUMBERS = DataTypes.createArrayType(DataTypes.DoubleType, false);
    private static final DataType TYPE = DataTypes.createArrayType(new StructType()
            .add("stratum", DataTypes.IntegerType)
            .add("times", NUMBERS)
            .add("logHazards", NUMBERS));

    /** A time and a hazard. */
    private static final long BYTES_PER_STEP = 16;

    private Baselines() {}

    /** @param strata null if there is one stratum */
    static StructField field(@Nullable Variable strata) {
        MetadataBuilder metadata = new MetadataBuilder().putBoolean(COLUMN, true);
        if (strata != null) {
            metadata.putStringArray(
                    STRATA, EncodingJson.write(Encoding.ofEach(List.of(strata))).toArray(new String[0]));
        }
        return new StructField(COLUMN, TYPE, true, metadata.build());
    }

    /** Whether a table of models has the column, and not just a key of its name. */
    public static boolean areIn(StructType models) {
        return models.getFieldIndex(COLUMN).isDefined()
                && models.apply(COLUMN).metadata().contains(COLUMN);
    }

    /** The column of the strata, with its levels; null if the models have one stratum, or no baseline. */
    public static @Nullable Variable strata(StructType models) {
        if (!areIn(models) || !models.apply(COLUMN).metadata().contains(STRATA)) {
            return null;
        }
        return EncodingJson.read(List.of(models.apply(COLUMN).metadata().getStringArray(STRATA)))
                .variables()
                .get(0);
    }

    static Row[] cell(BaselineHazard baseline) {
        return baseline.curves().stream()
                .map(curve -> RowFactory.create(curve.stratum(), curve.times(), curve.logHazards()))
                .toArray(Row[]::new);
    }

    /** The baseline in a row of a table of models. */
    public static BaselineHazard of(Row model) {
        return areIn(model.schema()) ? at(model, model.fieldIndex(COLUMN)) : BaselineHazard.NONE;
    }

    /** The baseline in a cell of this column, which may be null. */
    public static BaselineHazard at(Row row, int at) {
        if (row.isNullAt(at)) {
            return BaselineHazard.NONE;
        }
        List<Row> curves = row.get(at) instanceof Row[] plain ? Arrays.asList(plain) : row.getList(at);
        return new BaselineHazard(curves.stream()
                .map(curve ->
                        new BaselineHazard.Curve(curve.getInt(0), Tables.numbers(curve, 1), Tables.numbers(curve, 2)))
                .toList());
    }

    /** The memory of a cell that has not been through Spark; 0 for any other value. */
    static long bytes(@Nullable Object cell) {
        return cell instanceof Row[] curves
                ? BYTES_PER_STEP
                        * Arrays.stream(curves)
                                .mapToLong(curve -> 1L + Tables.numbers(curve, 1).length)
                                .sum()
                : 0;
    }

    /** The memory of each model's baseline. */
    public static Column bytes(StructType models) {
        return areIn(models)
                ? functions
                        .expr("aggregate(" + COLUMN + ", 0L, (steps, curve) -> steps + 1 + size(curve.times))")
                        .multiply(BYTES_PER_STEP)
                : functions.lit(0L);
    }

    /** The table that users see: the models' keys, the stratum, {@code time} and {@code cumulativeHazard}. */
    public static Dataset<Row> table(Dataset<Row> models) {
        if (!areIn(models.schema())) {
            throw SurvivalScorer.noBaseline();
        }
        List<String> keys = PathInfo.of(models.schema()).modelKeys();
        Variable strata = strata(models.schema());
        StructType steps =
                new StructType().add("time", DataTypes.DoubleType).add("cumulativeHazard", DataTypes.DoubleType);
        List<StructField> fields = new ArrayList<>();
        keys.forEach(key -> fields.add(models.schema().apply(key)));
        if (strata != null) {
            fields.add(DataTypes.createStructField(strata.name(), DataTypes.StringType, true));
        }
        fields.addAll(List.of(steps.fields()));
        StructType schema = new StructType();
        for (StructField field : fields) {
            // A key or the strata may have any name.
            schema =
                    schema.add(Columns.has(schema, field.name()) ? field.name() + "_" : field.name(), field.dataType());
        }
        return models.sparkSession()
                .createDataFrame(models.toJavaRDD().flatMap(model -> steps(model, keys, strata)), schema);
    }

    private static Iterator<Row> steps(Row model, List<String> keys, @Nullable Variable strata) {
        return of(model).curves().stream()
                .flatMap(curve -> IntStream.range(0, curve.times().length).mapToObj(k -> {
                    List<@Nullable Object> cells = new ArrayList<>();
                    keys.forEach(key -> cells.add(model.getAs(key)));
                    if (strata != null) {
                        cells.add(strata.levels().get(curve.stratum()));
                    }
                    cells.addAll(List.of(curve.times()[k], Math.exp(curve.logHazards()[k])));
                    return RowFactory.create(cells.toArray());
                }))
                .iterator();
    }
}
