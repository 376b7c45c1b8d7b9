package ordinate.ml.score;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.FeatureVector;
import ordinate.scoring.model.Inputs;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.RowScorer;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Gives a {@link RowScorer} the cells that a UDF gets from {@link #features} and {@link #offsets}. */
public final class FrameScorer implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Each is logged once in a JVM. */
    private static final Set<String> WARNINGS = ConcurrentHashMap.newKeySet();

    private final RowScorer scorer;
    private final boolean[] isTime;
    private final transient Column features;
    private final transient Column offsets;
    private final AtomicBoolean hasLoggedUnseen = new AtomicBoolean();

    /** Refuses a schema that lacks a column, or has one of a type that cannot mean what it did in training. */
    FrameScorer(StructType schema, Inputs inputs) {
        scorer = new RowScorer(inputs);
        List<Variable> variables = inputs.encoding().variables();
        isTime = new boolean[variables.size()];
        Column[] cells = new Column[variables.size()];
        for (int v = 0; v < cells.length; v++) {
            StructField field = Columns.find(schema, inputs.features().get(v), "feature");
            isTime[v] = CellColumns.isTime(field);
            cells[v] = CellColumns.of(field, variables.get(v), "feature").as("c" + v);
        }
        features = cells.length > 0
                ? functions.struct(cells)
                : vectors(schema, inputs.features().get(0));
        offsets = (inputs.offsetCol() + inputs.exposureCol()).isEmpty()
                ? lit(null)
                : functions.struct(
                        number(
                                schema,
                                inputs.offsetCol(),
                                inputs.encoding().offsets().offset(),
                                "offset"),
                        number(
                                schema,
                                inputs.exposureCol(),
                                inputs.encoding().offsets().exposure(),
                                "exposure"));
    }

    private static Column vectors(StructType schema, String name) {
        Column vectors = Columns.features(schema, name, List.of());
        // Only inside a Row does an array have one type under both versions of Scala.
        return Columns.isVector(Columns.find(schema, name, "features").dataType())
                ? vectors
                : functions.struct(vectors.as("array"));
    }

    private static Column number(StructType schema, String name, Variable variable, String role) {
        return (name.isEmpty() ? lit(0.0) : CellColumns.of(Columns.find(schema, name, role), variable, role)).as(role);
    }

    Inputs inputs() {
        return scorer.inputs();
    }

    Column features() {
        return features;
    }

    /** The offset and the exposure, or null if there is neither. */
    Column offsets() {
        return offsets;
    }

    /** η for each output; null for a row that is skipped. */
    double @Nullable [] scores(Predictor predictor, @Nullable Object value, @Nullable Row offsetCells) {
        return scorer.scores(predictor, new UdfCells(value, offsetCells, predictor.width()));
    }

    @Nullable
    Map<String, Double> contributions(
            Predictor predictor, @Nullable Object value, @Nullable Row offsetCells, double[] thresholds) {
        return scorer.contributions(predictor, new UdfCells(value, offsetCells, predictor.width()), thresholds);
    }

    String[] unseen(@Nullable Object value) {
        return scorer.unseen(new UdfCells(value, null, 0)).toArray(new String[0]);
    }

    /** Spark's vector for a model of this width, with a warning if it has features beyond. */
    public static FeatureVector vector(Vector vector, int width) {
        if (!(vector instanceof SparseVector sparse)) {
            return FeatureVector.dense(vector.toArray());
        }
        if (sparse.size() > width) {
            String message = "the model has " + width + " features, but a vector has " + sparse.size() + "; the "
                    + (sparse.size() - width) + " unseen features are ignored";
            if (WARNINGS.add(message)) {
                LoggerFactory.getLogger("ordinate").warn(message);
            }
        }
        return new FeatureVector(sparse.size(), sparse.indices(), sparse.values());
    }

    private final class UdfCells implements RowScorer.Cells {
        private final @Nullable Object value;
        private final @Nullable Row offsetCells;
        private final int width;

        UdfCells(@Nullable Object value, @Nullable Row offsetCells, int width) {
            this.value = value;
            this.offsetCells = offsetCells;
            this.width = width;
        }

        @Override
        public @Nullable Object feature(int place) {
            if (value instanceof Vector vector) {
                return vector(vector, width);
            }
            if (value instanceof Row row) {
                if (isTime.length > 0) {
                    return CellColumns.cell(row.get(place), isTime[place]);
                }
                return row.isNullAt(0) ? null : row.getList(0);
            }
            return value instanceof org.apache.spark.mllib.linalg.Vector old ? vector(old.asML(), width) : null;
        }

        @Override
        public @Nullable Object offset() {
            return offsetCells == null ? null : offsetCells.get(0);
        }

        @Override
        public @Nullable Object exposure() {
            return offsetCells == null ? null : offsetCells.get(1);
        }

        @Override
        public void ignored(int place) {
            if (!hasLoggedUnseen.get() && hasLoggedUnseen.compareAndSet(false, true)) {
                LoggerFactory.getLogger("ordinate")
                        .warn(scorer.describeUnseen(this, place)
                                + "; it adds 0 to the score, as will any other (see unseenLevels and unseenCol)");
            }
        }
    }
}
