package ordinate.ml.score;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.util.ArrayList;
import java.util.List;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.ml.param.Values;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;

/**
 * Scores each row with its key's model, by a join to the table of models. With several targets, the name of the target is
 * one more key: the data's own {@code label} column if it has one of strings, or else a new one, with a row for each.
 */
public final class KeyedScoring {
    private static final String MODEL = "ordinate_model";
    private static final String KEY = "ordinate_key_";

    private final Dataset<Row> models;
    private final PathInfo info;
    private final Scoring scoring;

    public KeyedScoring(Values values, Dataset<Row> models) {
        this.models = models;
        info = PathInfo.of(models.schema());
        Classes first = info.classes().get(0);
        scoring = new Scoring(
                values,
                info.classes(),
                first.size() > 0
                        && (info.variesLoss(models.schema())
                                || PathInfo.lossNamed(info.loss(), first).hasProbabilities()),
                info.encoding());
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
        List<String> keys = info.modelKeys();
        List<Column> columns = new ArrayList<>();
        Column matches = lit(true);
        for (int k = 0; k < keys.size(); k++) {
            var own = Columns.find(rows.schema(), keys.get(k), "key");
            DataType theirs = models.schema().apply(keys.get(k)).dataType();
            // Keys of unlike types are compared as text; a cast to a number would make 007 and 7 one key.
            boolean alike = own.dataType().equals(theirs)
                    || (own.dataType() instanceof NumericType && theirs instanceof NumericType);
            // The model's collation counts, as only under that are its keys distinct.
            DataType text = theirs instanceof StringType ? theirs : DataTypes.StringType;
            columns.add((alike
                            ? Columns.named(keys.get(k))
                            : Columns.named(keys.get(k)).cast(text))
                    .as(KEY + k));
            matches = matches.and((alike
                            ? Columns.named(own.name())
                            : Columns.named(own.name()).cast(text))
                    .eqNullSafe(col(KEY + k)));
        }

        columns.add(functions
                .struct(
                        info.lossColumn(models.schema()).as("loss"),
                        info.targetColumn().as("target"),
                        col("intercepts"),
                        col(Tables.COEFFICIENTS))
                .as(MODEL));
        Dataset<Row> table = models.where(col(Tables.COEFFICIENTS).isNotNull()).select(columns.toArray(new Column[0]));
        List<String> labels = info.labels();
        List<Classes> classes = info.classes();
        return scoring.apply(
                        rows.join(table, matches, "left"),
                        col(MODEL),
                        model -> model == null
                                ? null
                                : predictor(model, classes.get(labels.indexOf(model.getString(1)))))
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

    private static Predictor predictor(Row model, Classes classes) {
        SparseVector beta = model.<Vector>getAs(3) instanceof SparseVector sparse
                ? sparse
                : model.<Vector>getAs(3).toSparse();
        double[] intercepts = model.<Double>getList(2).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
        return new Predictor(
                        PathInfo.lossNamed(model.getString(0), classes),
                        classes,
                        intercepts,
                        new SparsePoint(beta.size(), beta.indices(), beta.values()))
                .packed();
    }
}
