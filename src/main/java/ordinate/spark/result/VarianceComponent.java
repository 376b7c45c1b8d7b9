package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import ordinate.model.loss.Loss;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.RandomEffects;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.GenericRowWithSchema;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code varianceComponents()}. A path table with random effects has those of each fit in one column.
 *
 * @param levels null for the residual
 */
public record VarianceComponent(
        String term, double variance, @Nullable Integer levels) implements Serializable {
    public static final String COLUMN = "varianceComponents";

    private static final StructType SCHEMA = new StructType()
            .add("term", DataTypes.StringType)
            .add("variance", DataTypes.DoubleType)
            .add("levels", DataTypes.IntegerType);

    static final DataType TYPE = DataTypes.createArrayType(SCHEMA);

    /**
     * Those of a model whose variances are known; none if it has no random effects.
     *
     * @param levels the number of a term's features that the training rows have
     */
    public static List<VarianceComponent> of(ModelSpec spec, ToIntFunction<ModelTerm> levels) {
        RandomEffects effects = spec.penalty().randomEffects();
        List<VarianceComponent> components = new ArrayList<>();
        for (ModelTerm term : effects.terms().list()) {
            components.add(new VarianceComponent(
                    term.name(), effects.variances()[components.size()], levels.applyAsInt(term)));
        }
        if (!effects.isEmpty() && spec.loss().dispersion() == Loss.Dispersion.ESTIMATED) {
            components.add(new VarianceComponent(RandomEffects.RESIDUAL, effects.dispersion(), null));
        }
        return components;
    }

    /** Those in a row of a path table. */
    public static List<Row> rowsOf(Row model) {
        return !areIn(model.schema()) || model.isNullAt(model.fieldIndex(COLUMN))
                ? List.of()
                : model.getAs(COLUMN) instanceof Row[] fresh ? List.of(fresh) : model.getList(model.fieldIndex(COLUMN));
    }

    private static boolean areIn(StructType path) {
        return path.getFieldIndex(COLUMN).isDefined() && path.fieldIndex(COLUMN) > path.fieldIndex("regParam");
    }

    Row toRow() {
        return new GenericRowWithSchema(new Object[] {term, variance, levels}, SCHEMA);
    }

    /** The table of some rows of a path table, after their keys. It has no rows if the models have no random effects. */
    public static Dataset<Row> table(Dataset<Row> models) {
        List<String> keys = PathInfo.of(models.schema()).modelKeys();
        Column components = areIn(models.schema())
                ? functions.col(COLUMN)
                : functions.lit(null).cast(TYPE);
        String exploded = "ordinate_component";
        // A key may have any name.
        Stream<Column> cells = Stream.of(SCHEMA.fieldNames())
                .map(name -> functions
                        .col(exploded)
                        .getField(name)
                        .as(keys.stream().anyMatch(name::equalsIgnoreCase) ? name + "_" : name));
        return models.withColumn(exploded, functions.explode(components))
                .select(Stream.concat(keys.stream().map(Columns::named), cells).toArray(Column[]::new));
    }
}
