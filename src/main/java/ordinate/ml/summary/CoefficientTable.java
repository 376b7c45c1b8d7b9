package ordinate.ml.summary;

import static org.apache.spark.sql.functions.col;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.linalg.Dense;
import ordinate.ml.param.PerFeature;
import ordinate.ml.param.Values;
import ordinate.model.design.Fit;
import ordinate.model.inference.Omission;
import ordinate.model.inference.Regression;
import ordinate.model.inference.StandardErrors;
import ordinate.model.spec.Terms;
import ordinate.scoring.encoding.FeatureNames;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The {@code coefficients} table: a row for each coefficient of each model, by the name of its feature. As it is kept and saved, it ends
 * with each coefficient's row of the covariance matrix, which {@link #shown} leaves out.
 */
public final class CoefficientTable {
    public static final String FEATURE = "feature";
    public static final String CLASS = "class";
    public static final String COEFFICIENT = "coefficient";
    public static final String STANDARDIZED = "standardizedCoefficient";

    private static final List<String> NUMBERS =
            List.of(COEFFICIENT, STANDARDIZED, "standardError", "statistic", "pValue", "lower", "upper");
    private static final String NOTE = "note";
    private static final String COVARIANCES = "covariances";

    /** The zeros of a model with more features than this are left out. */
    static final int LISTED_IN_FULL = 10_000;

    /**
     * A table, and the models as it shows them.
     *
     * @param amended their rows of the path table with the aliased columns at 0; empty if that changes none
     */
    public record Measured(Dataset<Row> table, List<Row> amended) {}

    private CoefficientTable() {}

    /** The table of some rows of a path table, without the columns that need their training data. */
    public static Dataset<Row> of(Dataset<Row> models) {
        return table(models, PathInfo.of(models.schema()), Map.of(), "the model does not have its training data");
    }

    /** The whole table of models that are in use already, from the source that they were fitted on, with these values. */
    public static Dataset<Row> of(Dataset<Row> models, Cluster cluster, Source source, Values values) {
        return measure(models, cluster, source, values, false).table();
    }

    /** The whole table of models that have just been fitted, and can still be amended. */
    public static Measured ofNew(Dataset<Row> models, Cluster cluster, Source source, Values values) {
        return measure(models, cluster, source, values, true);
    }

    private static Measured measure(
            Dataset<Row> models, Cluster cluster, Source source, Values values, boolean amends) {
        PathInfo info = PathInfo.of(models.schema());
        if (models.inputFiles().length > 0) {
            String why = "the models are too many for the driver";
            cluster.listener().warn(why + ", so their coefficients are neither standardized nor tested");
            return new Measured(table(models, info, Map.of(), why), List.of());
        }
        Values resolved = PerFeature.resolve(values, source);
        List<Row> rows = models.collectAsList();
        Map<List<@Nullable Object>, FittedModel> fitted = new HashMap<>();
        rows.stream()
                .filter(row -> !row.isNullAt(row.fieldIndex(Tables.COEFFICIENTS)))
                .forEach(row -> fitted.put(key(row, info), FittedModel.of(row, info, resolved)));
        LabelRule rule = info.classes().get(0).size() > 0 ? LabelRule.CLASS : LabelRule.NUMBER;
        Map<List<@Nullable Object>, Statistics> statistics;
        try (cluster) {
            statistics = cluster.stage(
                    "summarise",
                    "measuring the coefficients",
                    () -> info.keys().isEmpty()
                            ? Statistics.of(fitted, cluster, source.read(cluster, rule))
                            : Statistics.ofKeys(
                                    fitted,
                                    info,
                                    cluster,
                                    KeyedRows.group((TabularSource) source, rule, cluster.slots())));
        }
        new ErrorWarnings(statistics, info).tell(cluster.listener(), values.asksForErrors(), amends);
        boolean moved = statistics.values().stream()
                .anyMatch(own -> own.errors().omissions().containsValue(Omission.ALIASED));
        return new Measured(
                table(models, info, statistics, "the training data no longer has this key"),
                !moved
                        ? List.of()
                        : rows.stream()
                                .map(row -> amended(row, statistics.get(key(row, info))))
                                .toList());
    }

    private static Row amended(Row model, @Nullable Statistics statistics) {
        return statistics == null
                ? model
                : Tables.withCoefficients(
                        model, statistics.errors().fit(), statistics.errors().baseline());
    }

    static List<@Nullable Object> key(Row row, PathInfo info) {
        List<@Nullable Object> key = new ArrayList<>();
        info.modelKeys().forEach(name -> key.add(KeyedRows.portable(row.getAs(name))));
        return key;
    }

    /** A kept table as its user sees it. One that an earlier release saved has no covariances. */
    public static Dataset<Row> shown(Dataset<Row> table) {
        return covariancesIn(table).map(table::drop).orElse(table);
    }

    /** No key is a vector, though one may have this column's name. */
    private static Optional<String> covariancesIn(Dataset<Row> table) {
        return Stream.of(table.schema().fields())
                .filter(field -> Columns.isVector(field.dataType()))
                .map(StructField::name)
                .findAny();
    }

    /** The keys, the feature and the covariances of each row of a kept table that has a standard error. */
    public static Dataset<Row> covariances(Dataset<Row> table) {
        String covariances = covariancesIn(table)
                .orElseThrow(() -> new InputException("this model was saved without its covariances; fit it again"));
        List<String> names = List.of(table.columns());
        int feature = names.indexOf(covariances) - NUMBERS.size() - 2;
        return table.where(col(covariances).isNotNull())
                .select(Stream.concat(names.stream().limit(feature + 1L), Stream.of(covariances))
                        .map(Columns::named)
                        .toArray(Column[]::new));
    }

    /** The covariance matrix in the kept table of one model. A model without standard errors is refused, with the reason. */
    public static Matrix covarianceMatrix(Dataset<Row> table) {
        List<Row> rows = covariances(table).select(COVARIANCES).collectAsList();
        if (rows.isEmpty()) {
            throw new InputException("the model has no standard errors: "
                    + table.select(NOTE).head().getString(0));
        }
        return Matrices.dense(
                rows.size(),
                rows.size(),
                Dense.join(
                        rows.stream().map(row -> row.<Vector>getAs(0).toArray()).toList()));
    }

    /** Whether any of the models may have coefficients for each class. */
    static boolean hasClass(StructType models) {
        PathInfo info = PathInfo.of(models);
        return info.classes().stream()
                .anyMatch(classes -> classes.size() > 0
                        && (info.variesLoss(models)
                                || PathInfo.lossNamed(info.loss(), classes).scoresEachClass()));
    }

    /** The models' keys, the class if they have any, and then these columns. */
    static StructType schema(StructType models, Map<String, DataType> columns) {
        Map<String, DataType> own =
                new LinkedHashMap<>(hasClass(models) ? Map.of(CLASS, DataTypes.StringType) : Map.of());
        own.putAll(columns);
        StructType schema = new StructType(PathInfo.of(models).modelKeys().stream()
                .map(name -> models.apply(name))
                .toArray(StructField[]::new));
        for (var column : own.entrySet()) {
            // A key may have any name.
            schema = schema.add(column.getKey() + (Columns.has(schema, column.getKey()) ? "_" : ""), column.getValue());
        }
        return schema;
    }

    /** @param why is the note for a model without statistics */
    private static Dataset<Row> table(
            Dataset<Row> models, PathInfo info, Map<List<@Nullable Object>, Statistics> statistics, String why) {
        boolean hasClass = hasClass(models.schema());
        Map<String, DataType> own = new LinkedHashMap<>(Map.of(FEATURE, DataTypes.StringType));
        NUMBERS.forEach(name -> own.put(name, DataTypes.DoubleType));
        own.put(NOTE, DataTypes.StringType);
        own.put(COVARIANCES, SQLDataTypes.VectorType());
        StructType schema = schema(models.schema(), own);
        return models.sparkSession()
                .createDataFrame(
                        models.where(col(Tables.COEFFICIENTS).isNotNull())
                                .toJavaRDD()
                                .flatMap(row -> rows(
                                        row,
                                        info,
                                        Objects.requireNonNullElseGet(
                                                statistics.get(key(row, info)),
                                                () -> Statistics.unknown(Tables.fit(row), why)),
                                        hasClass)),
                        schema);
    }

    private static Iterator<Row> rows(Row model, PathInfo info, Statistics statistics, boolean hasClass) {
        Fit fit = statistics.errors().fit();
        int outputs = fit.intercepts().length;
        int width = fit.width();
        int[] listed = IntStream.concat(
                        IntStream.of(Regression.INTERCEPT),
                        width <= LISTED_IN_FULL
                                ? IntStream.range(0, width)
                                : IntStream.of(FittedModel.union(fit.support(), statistics.features())))
                .toArray();
        Terms terms = info.encoding().terms();
        double criticalValue = statistics.errors().features().length == 0
                ? Double.NaN
                : new Wald(statistics.errors().degreesOfFreedom()).criticalValue();
        return IntStream.range(0, outputs * listed.length)
                .mapToObj(at -> {
                    int output = at / listed.length;
                    int feature = listed[at % listed.length];
                    List<@Nullable Object> cells = key(model, info);
                    if (hasClass) {
                        cells.add(
                                outputs > 1
                                        ? Classes.show(info.classes()
                                                .get(info.target(model))
                                                .values()
                                                .get(output))
                                        : null);
                    }
                    cells.add(name(info, feature));
                    double coefficient = feature == Regression.INTERCEPT
                            ? fit.intercepts()[output]
                            : fit.coefficients().at(output * width + feature);
                    cells.addAll(numbers(feature, coefficient, statistics, criticalValue));
                    int place = statistics.errors().place(feature);
                    cells.add(place < 0 ? statistics.errors().note(feature, terms) : null);
                    cells.add(
                            place < 0 ? null : Vectors.dense(statistics.errors().covariance()[place]));
                    return RowFactory.create(cells.toArray());
                })
                .iterator();
    }

    static String name(PathInfo info, int feature) {
        if (feature == Regression.INTERCEPT) {
            return FeatureNames.INTERCEPT;
        }
        return info.featureNames().isEmpty()
                ? String.valueOf(feature + Math.max(0, info.indexBase()))
                : info.featureNames().get(feature);
    }

    /** The {@link #NUMBERS} of one row. */
    private static List<@Nullable Double> numbers(
            int feature, double coefficient, Statistics statistics, double criticalValue) {
        StandardErrors errors = statistics.errors();
        int place = errors.place(feature);
        double error = place < 0 ? Double.NaN : Math.sqrt(errors.covariance()[place][place]);
        double statistic = coefficient / error;
        List<@Nullable Double> cells = new ArrayList<>();
        DoubleStream.of(
                        coefficient,
                        coefficient == 0 && feature != Regression.INTERCEPT
                                ? 0
                                : coefficient * statistics.deviation(feature),
                        error,
                        statistic,
                        new Wald(errors.degreesOfFreedom()).pValue(statistic),
                        coefficient - criticalValue * error,
                        coefficient + criticalValue * error)
                .forEach(number -> cells.add(Double.isNaN(number) ? null : number));
        return cells;
    }
}
