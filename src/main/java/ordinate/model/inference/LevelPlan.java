package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.spec.ModelTerm;
import ordinate.model.sums.Partitioned;

/**
 * Brings the rows into {@link LevelBlock}s. The inner levels are those of the field with the most levels, except any with more rows than a block
 * holds.
 *
 * @param places by level, its place among the outer ones, or their number if it is inner or has no rows
 * @param outer the number of outer levels
 * @param blockRows the target number of rows in a block
 */
@SuppressWarnings("ArrayRecordComponent")
record LevelPlan(int innerField, int[] places, int outer, int blockRows) implements Serializable {
    /** The cells of a block. Its columns are dense after the projection, and then take 32 MB. */
    private static final int BLOCK_CELLS = 1 << 22;

    /** The most rows of a block, so that a column stays in the L2 cache. */
    private static final int MOST_ROWS = 1 << 15;

    /** A row's label, weight, score, cluster and levels. */
    private static final int BYTES_PER_ROW = 40;

    /** Rows in the shuffle, with their levels by field. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Piece(Rows rows, int[][] levels) implements Serializable {
        List<Piece> split(int[] partOf, int parts) {
            RowSplit split = new RowSplit(partOf, parts);
            List<Rows> own = rows.split(split);
            return IntStream.range(0, parts)
                    .mapToObj(part -> new Piece(
                            own.get(part),
                            Stream.of(levels)
                                    .map(field -> split.of(field, part))
                                    .toArray(int[][]::new)))
                    .toList();
        }

        static Piece join(List<Piece> pieces) {
            int[][] levels = new int[pieces.get(0).levels.length][];
            Arrays.setAll(
                    levels,
                    f -> pieces.stream()
                            .flatMapToInt(piece -> IntStream.of(piece.levels[f]))
                            .toArray());
            return new Piece(Rows.join(pieces.stream().map(Piece::rows).toList()), levels);
        }
    }

    static LevelPlan of(LevelCensus census, int columns) {
        int field = IntStream.range(0, census.fields())
                .boxed()
                .max(Comparator.comparingLong(f -> census.present(f).count()))
                .orElseThrow();
        int blockRows = Math.min(MOST_ROWS, BLOCK_CELLS / Math.max(1, columns));
        int[] places = new int[census.rows.length];
        int outer = 0;
        for (int level = 0; level < places.length; level++) {
            boolean isInner = level >= census.starts[field]
                    && level < census.starts[field + 1]
                    && census.rows[level] <= blockRows;
            places[level] = isInner || census.rows[level] == 0 ? -1 : outer++;
        }
        int none = outer;
        Arrays.setAll(places, level -> places[level] < 0 ? none : places[level]);
        return new LevelPlan(field, places, outer, blockRows);
    }

    /** Whether a level is inner. It must belong to the inner field. */
    boolean isInner(int level) {
        return places[level] == outer;
    }

    /** One shuffle, which drops the rows without weight. */
    Partitioned<LevelBlock> blocks(Regressors regressors, Partitioned<Observed> observed, long rows) {
        List<ModelTerm> fields = regressors.regression.absorbed();
        AdditiveLoss loss = AdditiveLoss.of(regressors.regression.loss());
        return observed.<Piece, LevelBlock>shuffle(
                rows * (BYTES_PER_ROW + (long) Double.BYTES * regressors.size()),
                (block, parts) -> deal(new Piece(regressors.rows(block), LevelCensus.levels(fields, block)), parts),
                pieces -> cut(Piece.join(pieces)).stream()
                        .map(piece -> new LevelBlock(piece.rows, piece.levels, this, loss))
                        .toList());
    }

    private List<Piece> deal(Piece piece, int parts) {
        int[] levels = piece.levels[innerField];
        int[] partOf = new int[levels.length];
        for (int i = 0; i < partOf.length; i++) {
            partOf[i] = piece.rows.weights()[i] > 0 ? (isInner(levels[i]) ? levels[i] : i) % parts : -1;
        }
        return piece.split(partOf, parts);
    }

    /** Cuts a partition into blocks of whole inner levels. */
    private List<Piece> cut(Piece partition) {
        int[] levels = partition.levels[innerField];
        int[] sizes = new int[places.length];
        for (int level : levels) {
            sizes[level]++;
        }
        int[] blockOfLevel = new int[places.length];
        Arrays.fill(blockOfLevel, -1);
        int[] blockOf = new int[levels.length];
        int booked = 0;
        int blocks = 0;
        for (int i = 0; i < levels.length; i++) {
            int level = levels[i];
            if (blockOfLevel[level] < 0 || !isInner(level)) {
                blockOfLevel[level] = booked / blockRows;
                blocks = blockOfLevel[level] + 1;
                booked += isInner(level) ? sizes[level] : 1;
            }
            blockOf[i] = blockOfLevel[level];
        }
        return partition.split(blockOf, blocks);
    }
}
