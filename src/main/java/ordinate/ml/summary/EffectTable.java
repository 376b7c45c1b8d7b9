package ordinate.ml.summary;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.model.loss.Loss;
import ordinate.model.spec.ModelTerm;
import ordinate.model.sums.Partitioned;
import ordinate.report.EffectPanel;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.FeatureNames;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.PartitionedRdd;
import ordinate.spark.cluster.Table;
import ordinate.spark.encoding.ReferenceLevels;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.read.Tile;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The {@code effects} table: a row for each level, band or knot of each term of each model. It is kept as fitted, and {@link #shown} from its reference levels. */
public final class EffectTable {
    private static final List<String> TEXTS = List.of("term", "level");
    private static final List<String> NUMBERS =
            List.of("from", "to", "effect", "relativity", "weight", "observed", "predicted");

    /** About what a row takes on its way to the driver. */
    private static final long ROW_BYTES = 200;

    /** What a task needs to make the rows of a model. */
    private record Maker(PathInfo info, Encoding encoding, boolean hasClass) implements Serializable {
        Maker(StructType models, Values values) {
            this(
                    PathInfo.of(models),
                    PathInfo.of(models).encoding().of(values.names(Settings.FEATURE_COLS)),
                    CoefficientTable.hasClass(models));
        }

        List<Row> rows(List<@Nullable Object> key, EffectSums sums) {
            FittedModel model = sums.model();
            int outputs = model.fit().intercepts().length;
            List<Row> rows = new ArrayList<>();
            for (int output = 0; output < outputs; output++) {
                List<@Nullable Object> first = new ArrayList<>(key);
                if (hasClass) {
                    first.add(
                            outputs > 1 ? Classes.show(model.classes().values().get(output)) : null);
                }
                EffectRows.of(sums, output, feature -> CoefficientTable.name(info, feature))
                        .forEach(entry -> rows.add(row(first, entry, model.loss())));
            }
            return rows;
        }

        List<Row> rows(Map<List<@Nullable Object>, FittedModel> models, Partitioned<Tile> tiles) {
            return models.entrySet().stream()
                    .flatMap(model -> rows(model.getKey(), EffectSums.of(model.getValue(), encoding, tiles)).stream())
                    .toList();
        }
    }

    private EffectTable() {}

    private static Row row(List<@Nullable Object> first, EffectRows.Entry entry, Loss loss) {
        List<@Nullable Object> cells = new ArrayList<>(first);
        cells.addAll(Arrays.asList(entry.term(), entry.level()));
        double[] totals = entry.totals();
        boolean multiplies = loss.hasLogLink() || loss.hasProbabilities() || Comparison.countsEvents(loss);
        DoubleStream.of(
                        entry.from(),
                        entry.to(),
                        entry.effect(),
                        multiplies ? Math.exp(entry.effect()) : Double.NaN,
                        totals[0],
                        totals[1] / totals[0],
                        totals[2] / totals[0])
                .forEach(number -> cells.add(Double.isNaN(number) ? null : number));
        return RowFactory.create(cells.toArray());
    }

    private static StructType schema(StructType models) {
        Map<String, DataType> own = new LinkedHashMap<>();
        TEXTS.forEach(name -> own.put(name, DataTypes.StringType));
        NUMBERS.forEach(name -> own.put(name, DataTypes.DoubleType));
        return CoefficientTable.schema(models, own);
    }

    /** The table of some rows of a path table, without the columns that need their training data. */
    public static Dataset<Row> of(Dataset<Row> models, Values values) {
        Maker maker = new Maker(models.schema(), values);
        return models.sparkSession()
                .createDataFrame(
                        models.where(functions.col(Tables.COEFFICIENTS).isNotNull())
                                .toJavaRDD()
                                .flatMap(row -> maker.rows(
                                                CoefficientTable.key(row, maker.info),
                                                EffectSums.unknown(FittedModel.of(row, maker.info), maker.encoding))
                                        .iterator()),
                        schema(models.schema()));
    }

    /** The whole table, from the source that the models were fitted on, with these values. */
    public static Dataset<Row> of(Dataset<Row> models, Cluster cluster, Source source, Values values) {
        if (models.inputFiles().length > 0) {
            cluster.listener()
                    .warn("the models are too many for the driver, so their effects have no weights or means");
            return of(models, values);
        }
        Maker maker = new Maker(models.schema(), values);
        Map<List<@Nullable Object>, FittedModel> fitted = new LinkedHashMap<>();
        models.where(functions.col(Tables.COEFFICIENTS).isNotNull())
                .collectAsList()
                .forEach(row ->
                        fitted.put(CoefficientTable.key(row, maker.info), FittedModel.of(row, maker.info, values)));
        StructType schema = schema(models.schema());
        LabelRule rule = maker.info.classes().get(0).size() > 0 ? LabelRule.CLASS : LabelRule.NUMBER;
        try (cluster) {
            return cluster.stage("summarise", "measuring the effects", () -> {
                        if (!maker.info.keys().isEmpty()) {
                            return ofKeys(
                                    maker,
                                    fitted,
                                    schema,
                                    cluster,
                                    KeyedRows.group((TabularSource) source, rule, cluster.slots()));
                        }
                        var tiles = new PartitionedRdd<>(cluster, cluster.cache(source.read(cluster, rule)));
                        return Table.of(cluster.spark(), schema, maker.rows(fitted, tiles));
                    })
                    .frame();
        }
    }

    private static Table ofKeys(
            Maker maker,
            Map<List<@Nullable Object>, FittedModel> models,
            StructType schema,
            Cluster cluster,
            FallibleRdd<KeyedRows.Group> groups) {
        var shared = cluster.broadcast(models);
        var sharedMaker = cluster.broadcast(maker);
        FallibleRdd<Table.Rows> rows = cluster.cache(groups.map(group -> {
            Tile tile = group.tile();
            Maker own = sharedMaker.get();
            return new Table.Rows(
                    0,
                    tile == null
                            ? List.of()
                            : own.rows(Statistics.modelsOf(group, shared.get(), own.info), Partitioned.of(tile)));
        }));
        List<Long> counts = rows.mapPartitions((partition, own) -> {
                    long count = 0;
                    while (own.hasNext()) {
                        count += own.next().rows().size();
                    }
                    return Iterators.of(count);
                })
                .collect();
        return Table.keep(
                cluster,
                schema,
                rows,
                counts.stream().mapToLong(count -> ROW_BYTES * count).toArray());
    }

    /** Whether a kept table is this one, and not that of the coefficients. */
    public static boolean is(Dataset<Row> table) {
        return table.schema().fields()[table.columns().length - 1].name().startsWith(NUMBERS.get(NUMBERS.size() - 1));
    }

    /** One of the table's own columns, whose name a key may have taken. */
    private static String name(Dataset<Row> table, String column) {
        return Columns.has(table.schema(), column + "_") ? column + "_" : column;
    }

    /** A kept table with each of the {@code referenceLevels} at 0, and the intercept's row moved by as much. */
    public static Dataset<Row> shown(Dataset<Row> kept, Encoding encoding, Values values) {
        Map<Integer, Integer> references = ReferenceLevels.slots(encoding, values.byName(Settings.REFERENCE_LEVELS));
        if (references.isEmpty()) {
            return kept;
        }
        Column term = Columns.named(name(kept, "term"));
        Column effect = Columns.named(name(kept, "effect"));
        Column[] model = Stream.of(kept.columns())
                .limit(kept.columns().length - TEXTS.size() - NUMBERS.size())
                .map(Columns::named)
                .toArray(Column[]::new);
        // A window needs a column to be partitioned by, which a single model does not have.
        var ofModel = Window.partitionBy(
                Stream.concat(Stream.of(model), Stream.of(term.isNull())).toArray(Column[]::new));
        Column shifted = effect;
        for (Map.Entry<Integer, Integer> reference : references.entrySet()) {
            Variable variable = encoding.variables().get(reference.getKey());
            Column isOwn = term.equalTo(variable.name());
            Column isReference = isOwn.and(
                    Columns.named(name(kept, "level")).equalTo(variable.levels().get(reference.getValue())));
            Column base = functions.coalesce(
                    functions.sum(functions.when(isReference, effect)).over(ofModel), lit(0.0));
            shifted = shifted.plus(functions
                    .when(isOwn, base.multiply(-1))
                    .when(term.equalTo(FeatureNames.INTERCEPT), base)
                    .otherwise(0.0));
        }
        String relativity = name(kept, "relativity");
        return kept.withColumn(name(kept, "effect"), shifted)
                .withColumn(relativity, functions.when(Columns.named(relativity).isNotNull(), functions.exp(effect)));
    }

    /** What the report draws of the table of one model. */
    public static List<EffectPanel> panels(Dataset<Row> table, Row model) {
        PathInfo info = PathInfo.of(model.schema());
        FittedModel fitted = FittedModel.of(model, info);
        List<String> dates = info.encoding().variables().stream()
                .filter(variable -> variable.type() == Variable.Type.DATE)
                .map(Variable::name)
                .toList();
        List<String> slopes = info.encoding().terms().list().stream()
                .filter(own -> own.kind() != ModelTerm.Kind.LEVELS)
                .map(own -> own.name())
                .toList();
        List<String> curves = info.encoding().effects().stream()
                .filter(own -> own.knots() != null)
                .map(own -> own.name(info.encoding().variables()))
                .toList();
        Column term = functions.col("term");
        // An effect for each unit of a number is not on the scale of the others.
        Column isPerUnit = functions
                .col("from")
                .isNull()
                .and(functions.col("level").equalTo(EffectRows.PER_UNIT).or(term.isin(slopes.toArray())));
        return EffectPanel.strongest(
                table.where(term.notEqual(FeatureNames.INTERCEPT).and(functions.not(isPerUnit)))
                        .collectAsList(),
                curves,
                dates,
                fitted.loss().scoresEachClass()
                        ? "share of the class"
                        : Comparison.quantity(fitted.loss(), fitted.classes()));
    }
}
