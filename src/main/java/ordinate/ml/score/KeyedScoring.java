package ordinate.ml.score;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.ml.param.Values;
import ordinate.scoring.model.Fits;
import ordinate.scoring.model.Keys;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;

/**
 * Scores each row with its key's model. With several targets, the name of the target is one more key: the data's own
 * {@code label} column if it has one of strings, or else a new one, with a row for each.
 */
public final class KeyedScoring {
    private static final String MODEL = "ordinate_model";
    private static final String KEY = "ordinate_key_";

    private final ModelTable models;
    private final PathInfo info;
    private final Scoring scoring;

    public KeyedScoring(Values values, ModelTable models) {
        this.models = models;
        info = models.info();
        Classes first = info.classes().get(0);
        scoring = new Scoring(
                values,
                info.classes(),
                first.size() > 0
                        && (info.variesLoss(models.frame().schema())
                                || PathInfo.lossNamed(info.loss(), first).hasProbabilities()),
                info.encoding(),
                models.frame().schema());
    }

    public StructType schema(StructType input) {
        info.keys().forEach(key -> Columns.find(input, key, "key"));
        return scoring.schema(needsLabel(input) ? input.add(Tables.LABEL, DataTypes.StringType, false) : input);
    }

    private boolean needsLabel(StructType input) {
        if (!info.namesLabel() || !Columns.has(input, Tables.LABEL)) {
            return info.namesLabel();
        }
        if (info.labels().contains(Tables.LABEL)
                || !(Columns.find(input, Tables.LABEL, "label").dataType() instanceof StringType)) {
            throw new InputException(
                    "with labelCols, the column 'label' names the target to predict, but the data's holds something else; rename it");
        }
        return false;
    }

    public Dataset<Row> apply(Dataset<?> data) {
        schema(data.schema());
        Dataset<Row> rows = needsLabel(data.schema())
                ? data.withColumn(
                        Tables.LABEL,
                        functions.explode(functions.array(
                                info.labels().stream().map(functions::lit).toArray(Column[]::new))))
                : info.namesLabel() ? data.withColumn(Tables.LABEL, knownTarget()) : data.toDF();
        Optional<Keys> keys = models.hasCollation() || meetsLocalTimes(rows) ? Optional.empty() : models.keys();
        Optional<Fits> fits = keys.isPresent() ? models.fits() : Optional.empty();
        if (fits.isPresent()) {
            KeyColumns cells = new KeyColumns(rows.schema(), keys.orElseThrow());
            PerExecutor<Fits> shared = new PerExecutor<>(rows.sparkSession(), fits.orElseThrow());
            return scoring.apply(rows, cells.column(), key -> shared.get().find(cells.of(key)));
        }
        return keys.isPresent() ? joinByNumber(rows, keys.orElseThrow()) : joinByValue(rows);
    }

    /** Whether a key of an earlier release is a timestamp on one side alone, in a session outside UTC, whose zone then counts. */
    private boolean meetsLocalTimes(Dataset<Row> rows) {
        if (!info.hasLocalKeys()) {
            return false;
        }
        StructType input = rows.schema();
        ZoneId zone = DateTimeUtils.getZoneId(rows.sparkSession().conf().get("spark.sql.session.timeZone"));
        Predicate<StructField> isTimestamp = field -> field.dataType() instanceof TimestampType;
        return !zone.normalized().equals(ZoneOffset.UTC)
                && info.keys().stream()
                        .anyMatch(key -> isTimestamp.test(Columns.find(input, key, "key"))
                                != isTimestamp.test(models.frame().schema().apply(key)));
    }

    /** For coefficients that are too many for the driver: each side finds the number of its key. */
    private Dataset<Row> joinByNumber(Dataset<Row> rows, Keys keys) {
        PerExecutor<Keys> shared = new PerExecutor<>(rows.sparkSession(), keys);
        Function<StructType, Column> number = schema -> {
            KeyColumns cells = new KeyColumns(schema, keys);
            UDF1<Row, Integer> find = key -> shared.get().find(cells.of(key));
            return functions.udf(find, DataTypes.IntegerType).apply(cells.column());
        };
        Column theirs = number.apply(models.frame().schema()).as(KEY);
        return join(rows, List.of(theirs), number.apply(rows.schema()).equalTo(col(KEY)));
    }

    /** For keys under a collation, in local time, or too many for the driver: they match as Spark SQL compares them. */
    private Dataset<Row> joinByValue(Dataset<Row> rows) {
        List<String> keys = info.modelKeys();
        List<Column> columns = new ArrayList<>();
        Column matches = lit(true);
        for (int k = 0; k < keys.size(); k++) {
            StructField own = Columns.find(rows.schema(), keys.get(k), "key");
            DataType theirs = models.frame().schema().apply(keys.get(k)).dataType();
            // Keys of unlike types are compared as text; a cast to a number would make 007 and 7 one key.
            boolean alike = own.dataType().equals(theirs)
                    || (own.dataType() instanceof NumericType && theirs instanceof NumericType);
            // The model's collation counts, as only under that are its keys distinct.
            DataType text = theirs instanceof StringType ? theirs : DataTypes.StringType;
            Column model = Columns.named(keys.get(k));
            Column cell = Columns.named(own.name());
            columns.add((alike ? model : model.cast(text)).as(KEY + k));
            matches = matches.and((alike ? cell : cell.cast(text)).eqNullSafe(col(KEY + k)));
        }
        return join(rows, columns, matches);
    }

    private Dataset<Row> join(Dataset<Row> rows, List<Column> keys, Column matches) {
        Dataset<Row> table = models.fitted()
                .select(Stream.concat(
                                keys.stream(),
                                Stream.of(
                                        models.fitColumn(scoring.addsSurvival()).as(MODEL)))
                        .toArray(Column[]::new));
        List<String> labels = info.labels();
        List<Classes> classes = info.classes();
        return scoring.apply(
                        rows.join(table, matches, "left"),
                        col(MODEL),
                        fit -> fit == null
                                ? null
                                : ModelTable.predictor(fit, labels, classes).forOneRow())
                .drop(table.columns());
    }

    /** The data's {@code label}, which must name a target: an unrelated column of that name would match no model. */
    private Column knownTarget() {
        Column label = col(Tables.LABEL);
        Column refusal = functions.concat(
                lit("with labelCols, the column 'label' must name one of " + info.labels() + ", not: "), label);
        return functions
                .when(label.isNull().or(label.isin(info.labels().toArray())), label)
                .otherwise(functions.raise_error(refusal));
    }
}
