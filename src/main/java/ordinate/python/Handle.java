package ordinate.python;

import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * What a {@link Call} has made. Its {@code transform} answers the requests that read it, and Spark Connect may run one
 * again whenever it plans a query.
 */
public final class Handle extends Model<Handle> implements MLWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;
    private final transient Contents contents;

    /** For {@link java.util.ServiceLoader}, through which Spark Connect finds the class of an evicted model. */
    public Handle() {
        this(new Contents("{}", List.of(), List.of()));
    }

    Handle(Contents contents) {
        this(Identifiable.randomUID("handle"), contents);
    }

    private Handle(String uid, Contents contents) {
        this.uid = uid;
        this.contents = contents;
    }

    /** Of estimators, only the descriptions are kept. */
    static Handle of(List<? extends Params> stages, List<String> warnings) {
        return new Handle(new Contents(
                Request.json(
                        Map.of("stages", stages.stream().map(Stages::describe).toList(), "warnings", warnings)),
                stages.stream()
                        .filter(Model.class::isInstance)
                        .<Model<?>>map(stage -> (Model<?>) stage)
                        .toList(),
                List.of()));
    }

    /** A description alone. */
    static Handle of(Map<String, Object> description) {
        return new Handle(new Contents(Request.json(description), List.of(), List.of()));
    }

    static Handle of(Dataset<Row> path, List<String> warnings) {
        return new Handle(new Contents(Request.json(Map.of("warnings", warnings)), List.of(), List.of(path)));
    }

    @Override
    public String uid() {
        return uid;
    }

    public Param<String> request() {
        return Request.param(this);
    }

    /** The table that is asked for, or else one cell with the {@link #answer}. */
    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        String json = getOrDefault(request());
        Request request = Request.of(json);
        return request.has("table")
                ? contents.table(request, data)
                : data.sparkSession()
                        .createDataFrame(
                                List.of(RowFactory.create(answer(json, data))), StructType.fromDDL("answer string"));
    }

    /** The value that is asked for, as JSON. A classic session calls this, and saves a query. */
    public String answer(String request, Dataset<?> data) {
        return contents.value(Request.of(request), data);
    }

    /** The model that a request is about, for the parts of PySpark that work on Java's own stages. */
    public Model<?> model(String request) {
        return contents.model(Request.of(request));
    }

    @Override
    public StructType transformSchema(StructType schema) {
        throw new UnsupportedOperationException("the schema depends on the request");
    }

    @Override
    public Handle copy(ParamMap extra) {
        return copyValues(new Handle(uid, contents), extra);
    }

    /** Spark would otherwise measure all that a DataFrame refers to, which is the whole session. */
    @Override
    public long estimatedSize() {
        return Offloaded.of(contents).bytes();
    }

    @Override
    public MLWriter write() {
        return Offloaded.writer(contents);
    }

    public static MLReader<Handle> read() {
        return Offloaded.reader();
    }
}
