package ordinate.spark.read;

import java.sql.Date;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Shuffles a table by its keys and reads each key's rows into one tile. */
public final class KeyedRows {
    /** Enough partitions for keys of unequal size to even out. */
    private static final int PARTITIONS_PER_SLOT = 4;

    /** Every selection has a column each for the features, the weight, the offset and the fold. */
    private static final int OTHER_COLUMNS = 4;

    /** A key's memory is looked at whenever it has grown by so many entries. */
    private static final long CHECKED_ENTRIES = 1 << 14;

    /**
     * One key's rows, or else what is wrong with them.
     *
     * @param key its values, which are {@link #portable}
     * @param content a hash of the rows as they were selected, which is the same in any order
     */
    public record Group(
            List<@Nullable Object> key,
            long rows,
            long content,
            @Nullable Tile tile,
            String failure) {}

    private final Iterator<InternalRow> rows;
    private final TileReader.Factory readers;
    private final DataType[] types;
    private final int firstKey;
    private final List<Comparator<Object>> orders;
    private TileReader reader;
    private @Nullable InternalRow ahead;

    private KeyedRows(Iterator<InternalRow> rows, TileReader.Factory readers, StructType schema, int keys) {
        this.rows = rows;
        this.readers = readers;
        reader = readers.get();
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) KeyMemory::release);
        types = Arrays.stream(schema.fields()).map(StructField::dataType).toArray(DataType[]::new);
        firstKey = types.length - keys;
        orders = Arrays.stream(types)
                .skip(firstKey)
                .<Comparator<Object>>map(TypeUtils::getInterpretedOrdering)
                .toList();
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
        int wanted =
                (int) Math.max(PARTITIONS_PER_SLOT * slots, bytes < 1e15 ? Math.min(1 << 14, bytes / (128 << 20)) : 0);
        // A power of two, by which the tasks of another cluster find their keys in a checkpoint.
        int partitions = Integer.highestOneBit(2 * wanted - 1);
        return FallibleRdd.from(
                selected.repartition(partitions, keys)
                        .sortWithinPartitions(keys)
                        .queryExecution()
                        .toRdd()
                        .toJavaRDD(),
                (partition, own) -> Iterators.untilNull(new KeyedRows(own, readers, schema, keyCount)::next));
    }

    /** A key's value as any JVM understands it. Spark makes a date or a timestamp for the time zone of the JVM that asks. */
    public static @Nullable Object portable(@Nullable Object value) {
        if (value instanceof Date date) {
            return LocalDate.ofEpochDay(DateTimeUtils.fromJavaDate(date));
        }
        return value instanceof Timestamp time
                ? DateTimeUtils.microsToInstant(DateTimeUtils.fromJavaTimestamp(time))
                : value;
    }

    private @Nullable Group next() {
        KeyMemory.release(TaskContext.get());
        if (ahead == null) {
            return null;
        }
        @Nullable Object[] key = keyOf(ahead.copy());
        String failure = "";
        long count = 0;
        long content = 0;
        long entries = 0;
        long checked = 0;
        boolean fits = true;
        for (; ahead != null && joins(key, ahead); ahead = rows.hasNext() ? rows.next() : null) {
            count++;
            entries += entries(ahead);
            // A sort's rows are always in this binary form, which Spark itself compares byte by byte.
            UnsafeRow bytes = (UnsafeRow) ahead;
            content += XXH64.hashUnsafeBytes(bytes.getBaseObject(), bytes.getBaseOffset(), bytes.getSizeInBytes(), 0);
            if (entries - checked >= CHECKED_ENTRIES) {
                checked = entries;
                Cancellation.check();
                // The rest of a key that is too large is only counted, for the message.
                fits = fits && KeyMemory.reserve(count, entries, 1);
            }
            if (fits && failure.isEmpty()) {
                failure = add(ahead);
            }
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (int k = 0; k < key.length; k++) {
            values.add(portable(CatalystTypeConverters.convertToScala(key[k], types[firstKey + k])));
        }
        try {
            KeyMemory.require(values, count, entries, 1);
            return new Group(values, count, content, failure.isEmpty() ? reader.build() : null, failure);
        } catch (InputException e) {
            return new Group(values, count, content, null, String.valueOf(e.getMessage()));
        } finally {
            if (checked > 0) {
                // The reader's lists have grown, and would stay so during the fit.
                reader = readers.get();
            } else {
                reader.reset();
            }
        }
    }

    /** What is wrong with a row; empty if it has been read. */
    private String add(InternalRow row) {
        try {
            reader.add(row);
            return "";
        } catch (InputException e) {
            // A row's number within its key would mean nothing to the user.
            return String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
        }
    }

    /** The values of the vector or array that starts a row, and its labels and raw cells. */
    private int entries(InternalRow row) {
        int cells = firstKey - OTHER_COLUMNS;
        if (row.isNullAt(0)) {
            return cells;
        }
        ArrayData values = types[0] instanceof ArrayType
                ? row.getArray(0)
                : row.getStruct(0, RowReader.VECTOR_FIELDS).getArray(RowReader.VECTOR_FIELDS - 1);
        return cells + values.numElements();
    }

    private @Nullable Object[] keyOf(InternalRow row) {
        @Nullable Object[] key = new Object[orders.size()];
        for (int k = 0; k < key.length; k++) {
            key[k] = row.isNullAt(firstKey + k) ? null : row.get(firstKey + k, types[firstKey + k]);
        }
        return key;
    }

    /**
     * Whether a row has this key, as the shuffle and a join would judge. If so, the key takes the row's spelling where
     * that sorts first, such as US for us under a collation, so that it does not depend on the order of the rows.
     */
    private boolean joins(@Nullable Object[] key, InternalRow row) {
        @Nullable Object[] own = keyOf(row);
        for (int k = 0; k < key.length; k++) {
            if ((key[k] == null || own[k] == null)
                    ? !Objects.equals(key[k], own[k])
                    : orders.get(k).compare(key[k], own[k]) != 0) {
                return false;
            }
        }
        for (int k = 0; k < key.length; k++) {
            if (!Objects.equals(key[k], own[k]) && String.valueOf(own[k]).compareTo(String.valueOf(key[k])) < 0) {
                key[k] = keyOf(row.copy())[k];
            }
        }
        return true;
    }
}
