package ordinate.spark.read;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.format.SparseRows;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;

/** Collects rows, and turns them into a {@link Tile}. */
public final class TileBuilder {
    /** A narrow tile fits the second-level cache; a wide one is larger, so that its columns are not nearly empty. */
    private static final long FEWEST_ENTRIES = 1 << 17;

    private static final long MOST_ENTRIES = 1 << 21;
    private static final long ENTRIES_PER_COLUMN = 512;

    final SparseRows rows = new SparseRows();
    final DoubleList weights = new DoubleList();
    final DoubleList offsets = new DoubleList();
    final DoubleList folds = new DoubleList();
    private final LabelRule rule;
    private final List<DoubleList> labels;
    private final List<Map<String, Integer>> words;
    private final List<DoubleList> lists;

    public TileBuilder(int labelColumns, LabelRule rule) {
        this.rule = rule;
        labels = Stream.generate(DoubleList::new).limit(labelColumns).toList();
        words = Stream.<Map<String, Integer>>generate(LinkedHashMap::new)
                .limit(labelColumns)
                .toList();
        lists = Stream.concat(labels.stream(), Stream.of(weights, offsets, folds))
                .toList();
    }

    /** @param label a Double or a String */
    void addLabel(int column, Object label) {
        rule.check(label);
        Map<String, Integer> known = words.get(column);

        labels.get(column)
                .add(
                        label instanceof String word
                                ? known.computeIfAbsent(word, unseen -> known.size())
                                : (Double) label + 0.0);
    }

    public int rows() {
        return rows.rows();
    }

    boolean isFull(int width) {
        return rows.size() + rows.rows()
                >= Math.max(FEWEST_ENTRIES, Math.min(MOST_ENTRIES, ENTRIES_PER_COLUMN * width));
    }

    /** The rows so far, which are then forgotten. */
    public Tile build(int width, boolean hasIndexZero) {
        double[] cells = rows.denseColumns(width);
        int[] columns = cells.length > 0 ? new int[0] : rows.features();
        int[] ids = cells.length > 0 ? IntStream.range(0, width).toArray() : renumber(columns, width);
        ColumnBlock matrix = cells.length > 0
                ? ColumnBlock.dense(rows.rows(), width, cells)
                : ColumnBlock.ofCompressedRows(ids.length, rows.starts(), columns, rows.values());
        long checksum =
                31 * matrix.checksum() + Arrays.hashCode(ids) + words.toString().hashCode();
        for (DoubleList list : lists) {
            checksum = 31 * checksum + Arrays.hashCode(list.toArray());
        }
        Tile tile = new Tile(
                matrix,
                ids,
                width,
                hasIndexZero,
                rows.size(),
                labels.stream().map(DoubleList::toArray).toArray(double[][]::new),
                words.stream()
                        .map(known -> known.keySet().toArray(new String[0]))
                        .toArray(String[][]::new),
                Map.of(),
                weights.toArray(),
                offsets.toArray(),
                folds.toArray(),
                new long[0],
                checksum);
        clear();
        return tile;
    }

    /** The rows of a tile, with these features in the place of its own. */
    public static Tile withFeatures(Tile tile, SparseRows rows, int width) {
        int[] columns = rows.features();
        int[] ids = renumber(columns, width);
        ColumnBlock matrix = ColumnBlock.ofCompressedRows(ids.length, rows.starts(), columns, rows.values());
        long checksum = 31 * (31 * tile.checksum() + matrix.checksum()) + Arrays.hashCode(ids);
        return new Tile(
                matrix,
                ids,
                width,
                false,
                rows.size(),
                tile.labels(),
                tile.words(),
                tile.responseColumns(),
                tile.weights(),
                tile.offsets(),
                tile.folds(),
                tile.clusters(),
                checksum);
    }

    public void clear() {
        rows.clear();
        lists.forEach(DoubleList::clear);
        words.forEach(Map::clear);
    }

    /** Replaces each feature index by its rank among those in use, and returns those. */
    private static int[] renumber(int[] features, int width) {
        IntList ids = new IntList();
        if (width > 4L * features.length + 1024) {
            int[] sorted = features.clone();
            Arrays.sort(sorted);
            for (int k = 0; k < sorted.length; k++) {
                if (k == 0 || sorted[k] != sorted[k - 1]) {
                    ids.add(sorted[k]);
                }
            }
            int[] used = ids.toArray();
            Arrays.setAll(features, k -> Arrays.binarySearch(used, features[k]));
            return used;
        }
        int[] ranks = new int[width];
        for (int feature : features) {
            ranks[feature] = 1;
        }
        for (int feature = 0; feature < width; feature++) {
            if (ranks[feature] == 1) {
                ranks[feature] = ids.size();
                ids.add(feature);
            }
        }
        for (int k = 0; k < features.length; k++) {
            features[k] = ranks[features[k]];
        }
        return ids.toArray();
    }
}
