package ordinate.ml.summary;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.ml.param.PerFeature;
import ordinate.ml.param.Values;
import ordinate.model.design.Fit;
import ordinate.scoring.encoding.FeatureNames;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.read.Tile;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The {@code coefficients} table: a row for each coefficient of each model, by the name of its feature. */
public final class CoefficientTable {

    public static final String FEATURE = "feature";
    public static final String CLASS = "class";
    public static final String COEFFICIENT = "coefficient";
    public static final String STANDARDIZED = "standardizedCoefficient";

    /** The zeros of a model with more features than this are left out. */
    private static final int LISTED_IN_FULL = 10_000;

    /** What the training rows say of one model. The deviations are those of its support; empty without the rows. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Statistics(double[] deviations, StandardErrors errors) implements Serializable {
        static final Statistics UNKNOWN = new Statistics(new double[0], StandardErrors.NONE);

        /** Of a model whose rows are all in one tile. */
        static Statistics of(FittedModel model, FeatureMoments moments, Tile tile) {
            return new Statistics(
                    moments.deviations(model),
                    StandardErrors.existFor(model)
                            ? StandardErrors.of(
                                    model,
                                    moments,
                                    StandardErrors.sum(model, moments).over(tile))
                            : StandardErrors.NONE);
        }
    }

    private CoefficientTable() {}

    /** The table of some rows of a path table, without the columns that need their training data. */
    public static Dataset<Row> of(Dataset<Row> models) {
        return table(models, PathInfo.of(models.schema()), Map.of());
    }

    /** The whole table, from the source that the models were fitted on, with these values. */
    public static Dataset<Row> of(Dataset<Row> models, Cluster cluster, Source source, Values values) {
        PathInfo info = PathInfo.of(models.schema());
        if (models.inputFiles().length > 0) {
            cluster.listener()
                    .warn(
                            "the models are too many for the driver, so their coefficients are neither standardized nor tested");
            return table(models, info, Map.of());
        }
        Values resolved = PerFeature.resolve(values, source);
        Map<List<@Nullable Object>, FittedModel> fitted = new HashMap<>();
        models.where(col(Tables.COEFFICIENTS).isNotNull())
                .collectAsList()
                .forEach(row -> fitted.put(key(row, info), FittedModel.of(row, info, resolved)));
        LabelRule rule = info.classes().get(0).size() > 0 ? LabelRule.CLASS : LabelRule.NUMBER;
        try (cluster) {
            return table(
                    models,
                    info,
                    cluster.stage(
                            "summarise",
                            "measuring the coefficients",
                            () -> info.keys().isEmpty()
                                    ? measure(fitted, cluster, source.read(cluster, rule))
                                    : measureKeys(
                                            fitted,
                                            info,
                                            cluster,
                                            KeyedRows.group((TabularSource) source, rule, cluster.slots()))));
        }
    }

    /** One pass takes the moments for all the models. Those that have standard errors share further passes. */
    private static Map<List<@Nullable Object>, Statistics> measure(
            Map<List<@Nullable Object>, FittedModel> fitted, Cluster cluster, FallibleRdd<Tile> read) {
        List<Map.Entry<List<@Nullable Object>, FittedModel>> tested = fitted.entrySet().stream()
                .filter(entry -> StandardErrors.existFor(entry.getValue()))
                .toList();
        FallibleRdd<Tile> tiles = tested.isEmpty() ? read : cluster.cache(read);
        FeatureMoments moments = new Reductions(cluster).sum(tiles, FeatureMoments.sum(fitted.values()));
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        fitted.forEach(
                (key, model) -> statistics.put(key, new Statistics(moments.deviations(model), StandardErrors.NONE)));
        new Reductions(cluster)
                .sums(
                        tiles,
                        tested.stream()
                                .map(entry -> StandardErrors.sum(entry.getValue(), moments))
                                .toList(),
                        StandardErrors.PASS_BYTES,
                        (sums, k) -> {
                            FittedModel model = tested.get(k).getValue();
                            statistics.put(
                                    tested.get(k).getKey(),
                                    new Statistics(moments.deviations(model), StandardErrors.of(model, moments, sums)));
                        });
        return statistics;
    }

    private static Map<List<@Nullable Object>, Statistics> measureKeys(
            Map<List<@Nullable Object>, FittedModel> fitted,
            PathInfo info,
            Cluster cluster,
            FallibleRdd<KeyedRows.Group> groups) {
        var shared = cluster.broadcast(fitted);
        List<String> labels = info.namesLabel() ? info.labels() : List.of();
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        groups.map(group -> measureKey(shared.get(), labels, group)).collect().forEach(statistics::putAll);
        return statistics;
    }

    /** @param labels empty if the models' keys do not name their label */
    private static Map<List<@Nullable Object>, Statistics> measureKey(
            Map<List<@Nullable Object>, FittedModel> fitted, List<String> labels, KeyedRows.Group group) {
        Map<List<@Nullable Object>, FittedModel> own = new HashMap<>();
        for (int k = 0; k < Math.max(1, labels.size()); k++) {
            List<@Nullable Object> key = new ArrayList<>(group.key());
            if (!labels.isEmpty()) {
                key.add(labels.get(k));
            }
            if (fitted.containsKey(key)) {
                own.put(key, fitted.get(key));
            }
        }
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        Tile tile = group.tile();
        if (tile != null) {
            FeatureMoments moments = FeatureMoments.sum(own.values()).over(tile);
            own.forEach((key, model) -> statistics.put(key, Statistics.of(model, moments, tile)));
        }
        return statistics;
    }

    private static List<@Nullable Object> key(Row row, PathInfo info) {
        List<@Nullable Object> key = new ArrayList<>();
        info.modelKeys().forEach(name -> key.add(KeyedRows.portable(row.getAs(name))));
        return key;
    }

    private static Dataset<Row> table(
            Dataset<Row> models, PathInfo info, Map<List<@Nullable Object>, Statistics> statistics) {
        boolean hasClass = info.classes().stream()
                .anyMatch(classes -> classes.size() > 0
                        && (info.variesLoss(models.schema())
                                || PathInfo.lossNamed(info.loss(), classes).scoresEachClass()));
        StructType schema = new StructType(info.modelKeys().stream()
                .map(name -> models.schema().apply(name))
                .toArray(StructField[]::new));
        List<String> texts = hasClass ? List.of(CLASS, FEATURE) : List.of(FEATURE);
        for (String name : Stream.concat(
                        texts.stream(), Stream.of(COEFFICIENT, STANDARDIZED, "standardError", "statistic", "pValue"))
                .toList()) {
            // A key may have any name.
            schema = schema.add(
                    Columns.has(schema, name) ? name + "_" : name,
                    texts.contains(name) ? DataTypes.StringType : DataTypes.DoubleType);
        }
        return models.sparkSession()
                .createDataFrame(
                        models.where(col(Tables.COEFFICIENTS).isNotNull())
                                .toJavaRDD()
                                .flatMap(row -> rows(
                                        row,
                                        info,
                                        statistics.getOrDefault(key(row, info), Statistics.UNKNOWN),
                                        hasClass)),
                        schema);
    }

    private static Iterator<Row> rows(Row model, PathInfo info, Statistics statistics, boolean hasClass) {
        Fit fit = Tables.fit(model);
        int outputs = fit.intercepts().length;
        int width = fit.width();
        int[] indices = fit.coefficients().indices();
        int[] support = fit.support();
        int[] listed = IntStream.concat(
                        IntStream.of(-1), width <= LISTED_IN_FULL ? IntStream.range(0, width) : IntStream.of(support))
                .toArray();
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
                    if (feature < 0) {
                        cells.addAll(
                                numbers(FeatureNames.INTERCEPT, fit.intercepts()[output], support.length, statistics));
                    } else {
                        int entry = Arrays.binarySearch(indices, output * width + feature);
                        String name = info.featureNames().isEmpty()
                                ? String.valueOf(feature + Math.max(0, info.indexBase()))
                                : info.featureNames().get(feature);
                        cells.addAll(numbers(
                                name,
                                entry < 0 ? 0 : fit.coefficients().values()[entry],
                                Arrays.binarySearch(support, feature),
                                statistics));
                    }
                    return RowFactory.create(cells.toArray());
                })
                .iterator();
    }

    /** @param place in the support; its length for the intercept, and negative outside it */
    private static List<@Nullable Object> numbers(String name, double coefficient, int place, Statistics statistics) {
        double[] errors = statistics.errors.errors();
        double error = place >= 0 && place < errors.length ? errors[place] : Double.NaN;
        double statistic = coefficient / error;
        List<@Nullable Object> cells = new ArrayList<>(List.of(name, coefficient));
        DoubleStream.of(
                        place < 0
                                ? 0
                                : place < statistics.deviations.length
                                        ? coefficient * statistics.deviations[place]
                                        : Double.NaN,
                        error,
                        statistic,
                        Double.isNaN(statistic) ? statistic : statistics.errors.pValue(statistic))
                .forEach(number -> cells.add(Double.isNaN(number) ? null : number));
        return cells;
    }
}
