package ordinate.spark.read;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.Column;
import ordinate.linalg.Matrix;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Sizes;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** LIBSVM files as a DataFrame of {@code label} and {@code features}, for scoring. */
public final class LibsvmFrames {
    private LibsvmFrames() {}

    @SuppressWarnings("ArrayRecordComponent")
    private record Seen(long rows, boolean words, long strays, int[] strayFeatures) implements Serializable {}

    /** The vectors have the model's width; features beyond it are dropped, and counted in a warning. */
    public static Dataset<Row> read(Cluster cluster, LibsvmSource source, int width, String featuresCol) {
        int base = source.givenBase();
        FallibleRdd<Tile> tiles = cluster.cache(source.read(cluster, LabelRule.CLASS));
        List<Seen> seen = cluster.stage(
                "read",
                "reading the data",
                () -> tiles.map(tile -> look(tile, (long) width + base)).collect());
        if (seen.isEmpty()) {
            throw new InputException("the input has no rows");
        }
        long strays = seen.stream().mapToLong(Seen::strays).sum();
        if (strays > 0) {
            long features = seen.stream()
                    .flatMapToInt(part -> Arrays.stream(part.strayFeatures()))
                    .distinct()
                    .count();
            cluster.listener()
                    .warn("the input has " + Sizes.count(features, "unseen feature") + " beyond the model's " + width
                            + ", with " + Sizes.count(strays, "value") + "; they are ignored");
        }
        boolean words = seen.stream().anyMatch(Seen::words);
        StructType schema = new StructType()
                .add("label", words ? DataTypes.StringType : DataTypes.DoubleType)
                .add(featuresCol, SQLDataTypes.VectorType());
        return cluster.spark().createDataFrame(tiles.unwrap(tile -> rows(tile, base, width, words)), schema);
    }

    private static Seen look(Tile tile, long end) {
        int[] strayFeatures = Arrays.stream(tile.ids()).filter(id -> id >= end).toArray();
        long[] strays = {0};
        if (strayFeatures.length > 0) {
            tile.matrix().forEach((i, j, value) -> strays[0] += tile.ids()[j] >= end ? 1 : 0);
        }
        return new Seen(tile.rows(), tile.words()[0].length > 0, strays[0], strayFeatures);
    }

    private static Iterator<Row> rows(Tile tile, int base, int width, boolean words) {
        Matrix byRow = tile.matrix().transpose();
        Column view = new Column();
        return Iterators.map(IntStream.range(0, tile.rows()).iterator(), i -> {
            byRow.load(i, view);
            int[] kept = IntStream.range(0, view.count())
                    .filter(k -> view.value(k) != 0 && tile.ids()[view.row(k)] - base < width)
                    .toArray();
            int[] indices =
                    Arrays.stream(kept).map(k -> tile.ids()[view.row(k)] - base).toArray();
            Object label = tile.label(0, i);
            return RowFactory.create(
                    words ? Classes.show(label) : label,
                    Vectors.sparse(
                            width,
                            indices,
                            Arrays.stream(kept).mapToDouble(view::value).toArray()));
        });
    }
}
