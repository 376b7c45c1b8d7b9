package ordinate.ml;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.ml.export.Exports;
import ordinate.ml.export.MllibExport;
import ordinate.ml.param.Values;
import ordinate.ml.score.FrameScorer;
import ordinate.ml.score.ModelTable;
import ordinate.model.design.Fit;
import ordinate.scoring.model.KeyedFit;
import ordinate.scoring.model.Predictor;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** All that a single model holds: a row of a path table, and the scores that chose it. */
final class Trained implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Row row;
    private final StructType scoreSchema;
    private final List<Row> scores;
    private final Fit fit;
    private final PathInfo info;
    private final Provenance provenance = new Provenance();
    private final Predictor predictor;

    Trained(Row row, StructType scoreSchema, List<Row> scores) {
        if (row.schema() == null) {
            throw new InputException("this is not a row of a path table: it has no schema");
        }
        this.row = row;
        this.scoreSchema = scoreSchema;
        this.scores = List.copyOf(scores);
        info = PathInfo.of(row.schema());
        predictor = ModelTable.predictor(row, info);
        fit = Tables.fit(row);
    }

    /** A row that no cross-validation chose. */
    Trained(Row row) {
        this(row, Tables.scores(new StructType()), List.of());
    }

    Row row() {
        return row;
    }

    Provenance provenance() {
        return provenance;
    }

    Fit fit() {
        return fit;
    }

    Predictor predictor() {
        return predictor;
    }

    PathInfo info() {
        return info;
    }

    /** All the coefficients, output after output. */
    SparseVector coefficients() {
        return new SparseVector(
                fit.coefficients().size(),
                fit.coefficients().indices().clone(),
                fit.coefficients().values().clone());
    }

    Exports exports(Params model) {
        List<KeyedFit> fits = List.of(new KeyedFit(List.of(), predictor));
        return new Exports(Values.of(model), info.encoding(), row.schema(), List.of(), fits, List.of());
    }

    /** η for one vector, with an offset of 0. */
    double[] scores(Vector features) {
        return predictor.scores(FrameScorer.vector(features, predictor.width()), 0);
    }

    MllibExport mllib(Params model) {
        return new MllibExport(predictor, info.encoding(), Values.of(model));
    }

    Dataset<Row> table(SparkSession spark) {
        return spark.createDataFrame(List.of(row), row.schema());
    }

    Dataset<Row> scores(SparkSession spark) {
        return spark.createDataFrame(scores, scoreSchema);
    }

    /** Sets a model's Params to the values that this fit was made with. */
    void describeIn(Params model) {
        Values.ofRow(row, info).forEach((setting, value) -> setting.setIn(model, value));
    }

    static String summary(Params model, Trained trained) {
        Fit fit = trained.fit;
        return model.getClass().getSimpleName() + ": uid=" + model.uid() + ", loss="
                + trained.predictor.loss().name() + ", regParam=" + fit.regParam() + ", nonzeros=" + fit.nonzeros()
                + ", status=" + fit.outcome().status();
    }

    /** The scores of the path that this fit is on. The columns before {@code regParam} tell the paths apart. */
    List<Row> ownScores() {
        int tags = scoreSchema.fieldIndex("regParam");
        return scores.stream()
                .filter(score -> IntStream.range(0, tags).allMatch(k -> Objects.equals(score.get(k), row.get(k))))
                .toList();
    }
}
