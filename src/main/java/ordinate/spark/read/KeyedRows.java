package ordinate.spark.read;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Shuffles a table by its keys and reads each key's rows into one tile. */
public final class KeyedRows {
    /** Enough partitions for keys of unequal size to even out. */
    private static final int PARTITIONS_PER_SLOT = 4;

    /** One key's rows, or else what is wrong with them. */
    public record Group(
            List<@Nullable Object> key, @Nullable Tile tile, String failure) {}

    private final Iterator<InternalRow> rows;
    private final TileReader reader;
    private final DataType[] types;
    private final int firstKey;
    private @Nullable InternalRow ahead;

    private KeyedRows(Iterator<InternalRow> rows, TileReader reader, StructType schema, int keys) {
        this.rows = rows;
        this.reader = reader;
        types = Arrays.stream(schema.fields()).map(StructField::dataType).toArray(DataType[]::new);
        firstKey = types.length - keys;
        ahead = rows.hasNext() ? rows.next() : null;
    }

    public static FallibleRdd<Group> group(TabularSource source, LabelRule rule, int slots) {
        for (String name : source.roles().keyCols()) {
            StructField key = Columns.find(source.frame().schema(), name, "key");
            DataType type = key.dataType();
            if (type instanceof ArrayType
                    || type instanceof MapType
                    || type instanceof StructType
                    || type instanceof BinaryType
                    || Columns.isVector(type)) {
                throw Columns.wrongType(key, "key", "plain values such as strings, numbers or dates");
            }
        }
        Dataset<Row> selected = source.select(rule);
        int fields = selected.schema().size();
        Column[] keys = IntStream.range(fields - source.roles().keyCols().size(), fields)
                .mapToObj(k -> functions.col("c" + k))
                .toArray(Column[]::new);
        StructType schema = selected.schema();
        TileReader.Factory readers = source.readers(schema, rule);
        int keyCount = keys.length;
        double bytes =
                selected.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
        int partitions =
                (int) Math.max(PARTITIONS_PER_SLOT * slots, bytes < 1e15 ? Math.min(20_000, bytes / (128 << 20)) : 0);
        return FallibleRdd.from(
                selected.repartition(partitions, keys)
                        .sortWithinPartitions(keys)
                        .queryExecution()
                        .toRdd()
                        .toJavaRDD(),
                (partition, own) -> Iterators.untilNull(new KeyedRows(own, readers.get(), schema, keyCount)::next));
    }

    private @Nullable Group next() {
        if (ahead == null) {
            return null;
        }
        InternalRow first = ahead.copy();
        String failure = "";
        reader.reset();
        for (; ahead != null && hasSameKey(first, ahead); ahead = rows.hasNext() ? rows.next() : null) {
            try {
                if (failure.isEmpty()) {
                    reader.add(ahead);
                }
            } catch (InputException e) {
                // A row's number within its key would mean nothing to the user.
                failure = String.valueOf(
                        Objects.requireNonNullElse(e.getCause(), e).getMessage());
            }
        }
        List<@Nullable Object> key = new ArrayList<>();
        for (int k = firstKey; k < types.length; k++) {
            key.add(first.isNullAt(k) ? null : CatalystTypeConverters.convertToScala(first.get(k, types[k]), types[k]));
        }
        try {
            return new Group(key, failure.isEmpty() ? reader.build() : null, failure);
        } catch (InputException e) {
            return new Group(key, null, String.valueOf(e.getMessage()));
        }
    }

    private boolean hasSameKey(InternalRow first, InternalRow row) {
        for (int k = firstKey; k < types.length; k++) {
            if (first.isNullAt(k) != row.isNullAt(k)
                    || (!row.isNullAt(k) && !isEqual(first.get(k, types[k]), row.get(k, types[k])))) {
                return false;
            }
        }
        return true;
    }

    /** As in SQL, the two zeros are one key. */
    private static boolean isEqual(Object a, Object b) {
        return a.equals(b)
                || (a instanceof Number x && b instanceof Number y && x.doubleValue() == 0 && y.doubleValue() == 0);
    }
}
