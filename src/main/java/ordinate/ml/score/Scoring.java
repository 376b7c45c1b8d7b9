package ordinate.ml.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.model.Inputs;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.SurvivalScorer;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.Roles;
import ordinate.spark.table.TableSpec;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Adds the prediction columns to a DataFrame, batch or stream. An output whose name is empty is left out. */
public final class Scoring {
    /** Finds a row's predictor in the value of the model column; null if it has none. */
    public interface Lookup extends Serializable {
        @Nullable
        Predictor find(@Nullable Row model);
    }

    private static final DataType NAMES = DataTypes.createArrayType(DataTypes.StringType, false);

    private static final DataType SHARES = DataTypes.createMapType(DataTypes.StringType, DataTypes.DoubleType, false);

    private final Values values;
    private final Encoding encoding;
    private final StructType models;
    private final double[] thresholds;
    private final DataType predictionType;

    /** The raw prediction, the probability and the prediction, in the order of {@link #predict}'s row; then the unseen columns, the survival and the contributions. */
    private final List<StructField> outputs;

    /**
     * @param classes of each target that may be predicted; those of a regression are empty
     * @param probabilities whether there is a probability column
     * @param models the schema of the model's rows
     */
    public Scoring(Values values, List<Classes> classes, boolean probabilities, Encoding encoding, StructType models) {
        this.models = models;
        this.values = values;
        this.encoding = encoding;
        thresholds = values.numbers(Settings.THRESHOLDS);
        Classes first = classes.get(0);
        predictionType = first.type();
        if (classes.stream().anyMatch(other -> !other.type().equals(predictionType))) {
            throw new InputException(
                    "the label columns are of different types, so their predictions cannot share a column");
        }
        boolean uniform = classes.stream().distinct().count() == 1 && first.size() > 1;
        String raw = first.size() > 0 ? values.text(Settings.RAW_PREDICTION_COL) : "";
        String probability = probabilities ? values.text(Settings.PROBABILITY_COL) : "";
        Metadata sized = uniform ? new AttributeGroup("scores", first.size()).toMetadata() : Metadata.empty();
        Metadata nominal = uniform && first.areIndices()
                ? NominalAttribute.defaultAttr().withNumValues(first.size()).toMetadata()
                : Metadata.empty();
        outputs = List.of(
                new StructField(raw, SQLDataTypes.VectorType(), true, sized),
                new StructField(probability, SQLDataTypes.VectorType(), true, sized),
                new StructField(values.text(Settings.PREDICTION_COL), predictionType, true, nominal),
                new StructField(values.text(Settings.UNSEEN_COL), NAMES, true, Metadata.empty()),
                new StructField(
                        addsSurvival() ? SurvivalScorer.OUTPUT : "", SurvivalColumn.TYPE, true, Metadata.empty()),
                new StructField(values.text(Settings.CONTRIBUTIONS_COL), SHARES, true, Metadata.empty()));
    }

    boolean addsSurvival() {
        return values.numbers(Settings.SURVIVAL_TIMES).length > 0;
    }

    private Column survival(StructType input, FrameScorer scorer, Column model, Lookup lookup, SparkSession spark) {
        return addsSurvival()
                ? new SurvivalColumn(input, values, models).of(scorer, model, lookup, spark)
                : functions.lit(null);
    }

    /** The columns that a model with these Params and this encoding reads. */
    public static Inputs inputs(Values values, Encoding fitted) {
        TableSpec table = values.table();
        Roles roles = table.roles();
        Encoding encoding = fitted.of(roles.featureCols());
        // A model of vectors stores no encoding, so its Params say which offsets and exposures are missing.
        CellFormat numbers = table.cells().numberFormat();
        return new Inputs(
                encoding.isNone() ? encoding.with(Encoding.Offsets.of(numbers, numbers)) : encoding,
                encoding.isNone() ? List.of(roles.featuresCol()) : encoding.columns(roles.featureCols()),
                roles.offsetCol(),
                table.exposureCol(),
                table.missing(),
                table.unseenLevels());
    }

    /** The schema with the outputs, once the inputs have been checked. */
    public StructType schema(StructType input) {
        new FrameScorer(input, inputs(values, encoding));
        if (addsSurvival()) {
            new SurvivalColumn(input, values, models);
        }
        return withOutputs(input);
    }

    /** The schema with the outputs. */
    public StructType withOutputs(StructType input) {
        StructType schema = input;
        for (StructField output : outputs) {
            if (!output.name().isEmpty()) {
                if (Columns.has(schema, output.name())) {
                    throw new InputException("the output column '" + output.name()
                            + "' exists already; drop it, or give the output another name");
                }
                schema = schema.add(output);
            }
        }
        return schema;
    }

    /**
     * The data with the prediction columns added, where each row has a model of its own.
     *
     * @param model the column that {@code lookup} reads
     */
    public Dataset<Row> apply(Dataset<?> data, Column model, Lookup lookup) {
        withOutputs(data.schema());
        FrameScorer scorer = new FrameScorer(data.schema(), inputs(values, encoding));
        StructType result = new StructType()
                .add("o0", SQLDataTypes.VectorType())
                .add("o1", SQLDataTypes.VectorType())
                .add("o2", predictionType);
        PerExecutor<FrameScorer> shared = new PerExecutor<>(data.sparkSession(), scorer);
        double[] cuts = thresholds;
        UDF3<Object, Row, Row, @Nullable Row> function = (features, offsets, own) -> {
            Predictor predictor = lookup.find(own);
            double[] scores = predictor == null ? null : shared.get().scores(predictor, features, offsets);
            return predictor == null || scores == null ? null : predict(predictor, scores, cuts);
        };
        return addOutputs(
                data,
                functions.udf(function, result).apply(scorer.features(), scorer.offsets(), model),
                all -> List.of(
                        all.getField("o0"),
                        all.getField("o1"),
                        all.getField("o2"),
                        unseen(scorer, shared),
                        survival(data.schema(), scorer, model, lookup, data.sparkSession()),
                        contributions(scorer, shared, model, lookup)));
    }

    private static Column unseen(FrameScorer scorer, PerExecutor<FrameScorer> shared) {
        UDF1<@Nullable Object, String[]> function = features -> shared.get().unseen(features);
        return functions.udf(function, NAMES).apply(scorer.features());
    }

    private Column contributions(FrameScorer scorer, PerExecutor<FrameScorer> shared, Column model, Lookup lookup) {
        double[] cuts = thresholds;
        UDF3<Object, Row, Row, @Nullable Map<String, Double>> function = (features, offsets, own) -> {
            Predictor predictor = lookup.find(own);
            return predictor == null ? null : shared.get().contributions(predictor, features, offsets, cuts);
        };
        return functions.udf(function, SHARES).apply(scorer.features(), scorer.offsets(), model);
    }

    private static Row predict(Predictor predictor, double[] scores, double[] thresholds) {
        if (predictor.classes().isEmpty()) {
            return RowFactory.create(null, null, predictor.value(scores[0]));
        }
        double[] raw = Predictor.raw(scores);
        Vector probabilities = predictor.loss().hasProbabilities() ? Vectors.dense(predictor.probabilities(raw)) : null;
        return RowFactory.create(Vectors.dense(raw), probabilities, predictor.label(raw, thresholds));
    }

    /** For a model that is the same in every row. Each output is a function of the scores, so one that is not used costs nothing. */
    public Dataset<Row> apply(Dataset<?> data, Predictor predictor) {
        predictor.checkThresholds(thresholds);
        withOutputs(data.schema());
        FrameScorer scorer = new FrameScorer(data.schema(), inputs(values, encoding));
        scorer.inputs().checkWidth(predictor.width());
        PerExecutor<FrameScorer> sharedScorer = new PerExecutor<>(data.sparkSession(), scorer);
        PerExecutor<Predictor> shared = new PerExecutor<>(data.sparkSession(), predictor);
        boolean regresses = predictor.classes().isEmpty();
        boolean several = predictor.outputs() > 1;
        UDF2<Object, Row, @Nullable Object> function = (features, offsets) -> {
            double[] scores = sharedScorer.get().scores(shared.get(), features, offsets);
            if (scores == null) {
                return null;
            }
            return several
                    ? Vectors.dense(scores)
                    : (Object) (regresses ? shared.get().value(scores[0]) : scores[0]);
        };
        Column scores = functions
                .udf(function, several ? SQLDataTypes.VectorType() : DataTypes.DoubleType)
                .apply(scorer.features(), scorer.offsets());
        double[] cuts = thresholds;
        return addOutputs(
                data,
                scores,
                own -> List.of(
                        several ? own : ofRaw(own, SQLDataTypes.VectorType(), Vectors::dense),
                        ofRaw(
                                own,
                                SQLDataTypes.VectorType(),
                                raw -> Vectors.dense(shared.get().probabilities(raw))),
                        regresses
                                ? own
                                : ofRaw(own, predictionType, raw -> shared.get().label(raw, cuts)),
                        unseen(scorer, sharedScorer),
                        survival(data.schema(), scorer, functions.lit(null), none -> shared.get(), data.sparkSession()),
                        contributions(scorer, sharedScorer, functions.lit(null), none -> shared.get())));
    }

    /** A function of the raw prediction, from a column of one score or of a vector of them. */
    private static Column ofRaw(Column scores, DataType type, FallibleRdd.Task<double[], Object> output) {
        UDF1<@Nullable Object, @Nullable Object> function = value -> value == null
                ? null
                : output.apply(
                        value instanceof Double score ? new double[] {-score, score} : ((Vector) value).toArray());
        return functions.udf(function, type).apply(scores);
    }

    /** Adds the outputs that have names. The predictions all derive from one column that is computed once. */
    private Dataset<Row> addOutputs(Dataset<?> data, Column common, Function<Column, List<Column>> derive) {
        String temporary = "ordinate_" + UUID.randomUUID().toString().replace('-', '_');
        List<Column> derived = derive.apply(functions.col(temporary));
        List<Column> columns = new ArrayList<>(List.of(functions.col("*")));
        for (int k = 0; k < outputs.size(); k++) {
            StructField output = outputs.get(k);
            if (!output.name().isEmpty()) {
                columns.add(derived.get(k).as(output.name(), output.metadata()));
            }
        }
        return data.withColumn(temporary, common)
                .select(columns.toArray(new Column[0]))
                .drop(temporary);
    }
}
