package ordinate.ml.score;

import static org.apache.spark.sql.functions.col;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import ordinate.format.Limits;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.scoring.model.Fits;
import ordinate.scoring.model.KeyedFit;
import ordinate.scoring.model.Keys;
import ordinate.scoring.model.Predictor;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.Classes;
import ordinate.spark.result.Baselines;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a path table that make a keyed model. What of them fits the driver is collected when it is first asked for,
 * and kept: a row that finds its fit in a broadcast pays only for its own features, while a join copies the whole fit to it.
 */
public final class ModelTable implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The fits are kept if they take no more than this share of the driver's heap, and no more than so many bytes. */
    private static final int HEAP_SHARE = 8;

    private static final long MOST_BYTES = 256L << 20;
    private static final long BYTES_PER_FIT = 400;
    private static final long BYTES_PER_NONZERO = 12;

    private record Collected(Optional<Keys> keys, Optional<Fits> fits) {}

    private final Dataset<Row> frame;
    private final long room;
    private transient @Nullable PathInfo info;
    private transient @Nullable Collected collected;

    public ModelTable(Dataset<Row> frame) {
        this(frame, Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE));
    }

    /** @param room the bytes that the fits may take */
    ModelTable(Dataset<Row> frame, long room) {
        this.frame = frame;
        this.room = room;
    }

    /** The predictor in a row of a path table. */
    public static Predictor predictor(Row row, PathInfo info) {
        Fit fit = Tables.fit(row);
        return new Predictor(
                        info.lossOf(row),
                        info.classes().get(info.target(row)).values(),
                        fit.intercepts(),
                        fit.coefficients())
                .with(Baselines.of(row));
    }

    /** The predictor in a value of {@link #fitColumn}, given each label column and its classes. */
    static Predictor predictor(Row fit, List<String> labels, List<Classes> classes) {
        Classes own = classes.get(labels.indexOf(fit.getString(1)));
        SparseVector beta = fit.<Vector>getAs(3) instanceof SparseVector sparse
                ? sparse
                : fit.<Vector>getAs(3).toSparse();
        double[] intercepts =
                fit.<Double>getList(2).stream().mapToDouble(Double::doubleValue).toArray();
        return new Predictor(
                        PathInfo.lossNamed(fit.getString(0), own),
                        own.values(),
                        intercepts,
                        new SparsePoint(beta.size(), beta.indices(), beta.values()))
                .with(Baselines.at(fit, 4));
    }

    public Dataset<Row> frame() {
        return frame;
    }

    public synchronized PathInfo info() {
        if (info == null) {
            info = PathInfo.of(frame.schema());
        }
        return info;
    }

    /** The rows of the keys that could be fitted. */
    Dataset<Row> fitted() {
        return frame.where(isFitted());
    }

    private static Column isFitted() {
        return col(Tables.COEFFICIENTS).isNotNull();
    }

    /** All that a row's predictor is made of, with its baseline hazard if that is wanted and there is one. */
    Column fitColumn(boolean withBaseline) {
        return functions.struct(
                info().lossColumn(frame.schema()).as("loss"),
                info().targetColumn().as("target"),
                col("intercepts"),
                col(Tables.COEFFICIENTS),
                withBaseline && Baselines.areIn(frame.schema())
                        ? col(Baselines.COLUMN)
                        : functions.lit(null).cast("int"));
    }

    /** Whether a key is text that is compared other than byte by byte. */
    boolean hasCollation() {
        return info().keys().stream()
                .map(key -> frame.schema().apply(key).dataType())
                .anyMatch(type -> type instanceof StringType && !type.equals(DataTypes.StringType));
    }

    /** Empty if they are too many for the driver. */
    Optional<Keys> keys() {
        return collected().keys();
    }

    /** Empty if they are too large for the driver. */
    Optional<Fits> fits() {
        return collected().fits();
    }

    private synchronized Collected collected() {
        if (collected == null) {
            collected = collect();
        }
        return collected;
    }

    private Collected collect() {
        Column bytes = col("nonzeros").multiply(BYTES_PER_NONZERO).plus(Baselines.bytes(frame.schema()));
        Row size = frame.select(isFitted().as("fitted"), bytes.as("bytes"))
                .selectExpr("count(1)", "nvl(sum(if(fitted, bytes, 0)), 0L)", "count_if(not fitted)")
                .head();
        boolean holdsFits = BYTES_PER_FIT * size.getLong(0) + size.getLong(1) <= room;
        if (!holdsFits && size.getLong(0) > Limits.levels() / 2) {
            return new Collected(Optional.empty(), Optional.empty());
        }
        List<List<@Nullable String>> unfitted = size.getLong(2) == 0 ? List.of() : unfittedKeys();
        if (!holdsFits) {
            return new Collected(
                    Optional.of(new Keys(info().modelKeys(), keysOf(fitted()), unfitted)), Optional.empty());
        }
        KeyColumns cells = keyColumns();
        List<KeyedFit> all = fitted().select(cells.column(), fitColumn(true)).collectAsList().stream()
                .map(row -> keyedFit(row, cells))
                .toList();
        Fits fits = Fits.of(info().modelKeys(), all, unfitted);
        return new Collected(Optional.of(fits.keys()), Optional.of(fits));
    }

    /** The keys that could not be fitted. */
    public List<List<@Nullable String>> unfittedKeys() {
        return keysOf(frame.where(functions.not(isFitted())));
    }

    private List<List<@Nullable String>> keysOf(Dataset<Row> rows) {
        KeyColumns cells = keyColumns();
        return rows.select(cells.column()).collectAsList().stream()
                .map(row -> cells.texts(row.getStruct(0)))
                .toList();
    }

    private KeyColumns keyColumns() {
        return new KeyColumns(frame.schema(), info().modelKeys());
    }

    private KeyedFit keyedFit(Row row, KeyColumns cells) {
        return new KeyedFit(
                cells.texts(row.getStruct(0)), predictor(row.getStruct(1), info().labels(), info().classes()));
    }

    /** The fits, with one partition at a time on the driver. */
    public Iterator<KeyedFit> iterator() {
        KeyColumns cells = keyColumns();
        return Iterators.map(
                fitted().select(cells.column(), fitColumn(true)).toLocalIterator(), row -> keyedFit(row, cells));
    }
}
