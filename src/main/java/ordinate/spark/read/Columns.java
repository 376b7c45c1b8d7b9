package ordinate.spark.read;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import ordinate.InputException;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Finds columns by name and checks their types. A name is never parsed, so it may hold dots, spaces and backticks. */
public final class Columns {
    private Columns() {}

    public static Column named(String name) {
        return functions.col("`" + name.replace("`", "``") + "`");
    }

    /** The name as it is among {@code names}: the same, or else the only one that differs in letter case. */
    public static Optional<String> match(List<String> names, String name) {
        if (names.contains(name)) {
            return Optional.of(name);
        }
        List<String> alike = names.stream().filter(name::equalsIgnoreCase).toList();
        return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
    }

    public static boolean has(StructType schema, String name) {
        return match(Arrays.asList(schema.fieldNames()), name).isPresent();
    }

    /**
     * The column of this name, or an error that suggests a near one.
     *
     * @param role what the column is wanted as, for the message
     */
    public static StructField find(StructType schema, String name, String role) {
        if (schema.getFieldIndex(name).isDefined()) {
            return schema.apply(name);
        }
        List<String> names = Arrays.asList(schema.fieldNames());
        return schema.apply(
                match(names, name).orElseThrow(() -> InputException.unknown(role + " column", name, names)));
    }

    public static boolean isNumber(DataType type) {
        return type instanceof NumericType || type.equals(DataTypes.BooleanType);
    }

    /** Whether it is a vector of {@code ml} or of {@code mllib}; both are stored alike. */
    public static boolean isVector(DataType type) {
        return type.equals(SQLDataTypes.VectorType()) || type instanceof org.apache.spark.mllib.linalg.VectorUDT;
    }

    /** A numeric, decimal or boolean column, as doubles. */
    public static Column number(StructType schema, String name, String role) {
        StructField field = find(schema, name, role);
        if (!isNumber(field.dataType())) {
            throw wrongType(field, role, "numbers");
        }
        return named(field.name()).cast(DataTypes.DoubleType);
    }

    /** The feature column that a parameter names. */
    public static String feature(List<String> features, String name, String parameter) {
        return match(features, name)
                .orElseThrow(
                        () -> new InputException(InputException.unknown("feature column", name, features)
                                                .getMessage() + " (a column must also be in featureCols)")
                                .at(parameter));
    }

    /** The features as one column: a vector, or an array of doubles. */
    public static Column features(StructType schema, String featuresCol, List<String> featureCols) {
        if (!featureCols.isEmpty()) {
            return functions.array(featureCols.stream()
                    .map(name -> number(schema, name, "feature"))
                    .toArray(Column[]::new));
        }
        if (featuresCol.equals(Roles.DEFAULT_FEATURES_COL) && !has(schema, featuresCol)) {
            throw new InputException(
                    InputException.unknown("features column", featuresCol, List.of(schema.fieldNames()))
                                    .getMessage() + " (name plain columns in featureCols)");
        }
        StructField field = find(schema, featuresCol, "features");
        if (field.dataType() instanceof ArrayType array && isNumber(array.elementType())) {
            return named(field.name()).cast(DataTypes.createArrayType(DataTypes.DoubleType));
        }
        if (!isVector(field.dataType())) {
            throw wrongType(field, "features", "vectors or arrays of numbers (name plain columns in featureCols)");
        }
        return named(field.name());
    }

    /** The names of the features, from the columns or from the vector's metadata; empty if there are none. */
    public static List<String> featureNames(StructType schema, String featuresCol, List<String> featureCols) {
        if (!featureCols.isEmpty()) {
            return featureCols.stream()
                    .map(name -> find(schema, name, "feature").name())
                    .toList();
        }
        StructField field = find(schema, featuresCol, "features");
        if (!field.dataType().equals(SQLDataTypes.VectorType())
                || AttributeGroup.fromStructField(field).attributes().isEmpty()) {
            return List.of();
        }
        Attribute[] attributes =
                AttributeGroup.fromStructField(field).attributes().get();
        boolean named =
                Arrays.stream(attributes).anyMatch(attribute -> attribute.name().isDefined());
        return !named
                ? List.of()
                : IntStream.range(0, attributes.length)
                        .mapToObj(j -> attributes[j].name().isDefined()
                                ? attributes[j].name().get()
                                : String.valueOf(j))
                        .toList();
    }

    public static InputException wrongType(StructField field, String role, String wanted) {
        return new InputException("the " + role + " column '" + field.name() + "' holds "
                + field.dataType().simpleString() + ", not " + wanted);
    }
}
