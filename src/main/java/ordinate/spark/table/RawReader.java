package ordinate.spark.table;

import java.io.Serializable;
import java.util.Iterator;
import ordinate.InputException;
import ordinate.scoring.encoding.Encoding;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.RowReader;
import ordinate.spark.read.Tile;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a raw table into {@link Block}s: its fields by a {@link CellReader}, and the rest as any table's. */
final class RawReader {
    /** @param targets the labels, weights and any vectors of the same rows; null if there are no rows, or they were not read */
    record Block(CellBlock cells, @Nullable Tile targets) implements Serializable {}

    private final CellReader cells;
    private final RowReader targets;
    private final boolean readsVectors;
    private long read;

    RawReader(TableLayout layout, StructType selected, LabelRule rule, Encoding given) {
        cells = new CellReader(layout, selected, given);
        readsVectors = layout.variables() == 0;
        targets = new RowReader(new RowReader.Format(layout.targetRoles(), selected, rule));
    }

    /** The blocks of a partition. An error names its row, counted from the partition's start. */
    Iterator<Block> blocks(Iterator<InternalRow> rows) {
        return Iterators.untilNull(() -> {
            long before = read;
            while (!cells.isFull() && !(readsVectors && targets.isFull()) && rows.hasNext()) {
                add(rows.next());
            }
            return read == before ? null : build();
        });
    }

    /** The cells alone, without the rows that are refused: with keys, those spoil only their own key's fit, later. */
    Iterator<Block> validCells(Iterator<InternalRow> rows) {
        return Iterators.untilNull(() -> {
            if (!rows.hasNext()) {
                return null;
            }
            while (!cells.isFull() && rows.hasNext()) {
                InternalRow row = rows.next();
                try {
                    cells.add(row);
                } catch (InputException refused) {
                    // The row is met again when its key is read.
                }
            }
            return build();
        });
    }

    void add(InternalRow row) {
        read++;
        try {
            if (cells.add(row)) {
                targets.read(row);
            }
        } catch (InputException e) {
            throw e.at("row " + read);
        }
    }

    Block build() {
        return new Block(cells.build(), targets.rows() == 0 ? null : targets.build());
    }

    /** Forgets the rows so far, and the size of their vectors. */
    void reset() {
        cells.build();
        targets.reset();
    }
}
