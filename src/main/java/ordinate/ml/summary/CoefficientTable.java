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

        static Statistics of(FittedModel model, Pass<Tile> tiles) {
            FeatureMoments moments = FeatureMoments.of(model, tiles);
            return new Statistics(moments.deviations(), StandardErrors.of(model, tiles, moments.means()));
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

    private static Map<List<@Nullable Object>, Statistics> measure(
            Map<List<@Nullable Object>, FittedModel> fitted, Cluster cluster, FallibleRdd<Tile> tiles) {
        boolean onePass = fitted.size() == 1 && fitted.values().stream().noneMatch(FittedModel::testable);
        Pass<Tile> pass = Pass.over(onePass ? tiles : cluster.cache(tiles));
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        fitted.forEach((key, model) -> statistics.put(key, Statistics.of(model, pass)));
        return statistics;
    }

    private static Map<List<@Nullable Object>, Statistics> measureKeys(
            Map<List<@Nullable Object>, FittedModel> fitted,
            PathInfo info,
            Cluster cluster,
            FallibleRdd<KeyedRows.Group> groups) {
        var shared = cluster.broadcast(fitted);
        List<String> labels = info.labels();
        boolean namesLabel = info.namesLabel();
        return Pass.over(groups)
                .<Map<List<@Nullable Object>, Statistics>>sum(
                        HashMap::new,
                        (statistics, group) -> {
                            for (String label : labels) {
                                List<@Nullable Object> key = new ArrayList<>(group.key());
                                key.addAll(namesLabel ? List.of(label) : List.of());
                                FittedModel model = shared.get().get(key);
                                Tile tile = group.tile();
                                if (model != null && tile != null) {
                                    statistics.put(key, Statistics.of(model, Pass.of(tile)));
                                }
                            }
                        },
                        (statistics, more) -> {
                            statistics.putAll(more);
                            return statistics;
                        });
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
