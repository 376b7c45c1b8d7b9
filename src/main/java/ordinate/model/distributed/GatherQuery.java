package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.loss.Response;
import ordinate.model.loss.Targets;

/** Gathers the rows that a {@link Pooling} keeps, with the weighted mean of each pool as one more row. */
final class GatherQuery extends RowQuery<GatherQuery.Gathered> {
    private static final long serialVersionUID = 1L;

    /** The indices of a row's targets. */
    private static final int LABEL = 0;

    private static final int OFFSET = 1;
    private static final int WEIGHT = 2;
    private static final int TARGETS = 3;

    /** Some kept rows. {@code places} maps the matrix's columns to those of the design. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Piece(ColumnBlock matrix, int[] places, double[][] targets) implements Serializable {}

    static final class Gathered implements Serializable {
        private static final long serialVersionUID = 1L;

        private final ArrayList<Piece> pieces = new ArrayList<>();

        /** For each pool, the weighted sums of the columns and of the targets. */
        private final double[][] featureSums;

        private final double[][] targetSums = new double[TARGETS][Pooling.POOLS];
        private long bytes;

        private Gathered(int columns) {
            featureSums = new double[Pooling.POOLS][columns];
        }
    }

    /** The kept rows and the pools, as a table to fit. */
    record Table(Features features, Targets targets) {}

    private final Pooling pooling;
    private final long limit;

    /** @param limit the most bytes of kept rows; past it they are dropped, and {@link #isComplete} is false */
    GatherQuery(Pooling pooling, long limit) {
        super(pooling.rows(), pooling.points());
        this.pooling = pooling;
        this.limit = limit;
    }

    private int columns() {
        return pooling.rows().design().columns();
    }

    @Override
    Gathered zero() {
        return new Gathered(columns());
    }

    @Override
    public long bytes() {
        return limit + (long) Double.BYTES * Pooling.POOLS * columns();
    }

    @Override
    void add(BlockScores scores, Gathered sum) {
        RowBlock block = scores.block;
        double[] weights = scores.weights(rows.sample());
        double[][] targets = {
            block.labels()[rows.sample().label()], Arrays.copyOf(block.offsets(), weights.length), weights
        };
        int[] pools = pooling.pools(scores);
        for (int i = 0; i < pools.length; i++) {
            if (pools[i] != Pooling.KEPT) {
                sum.targetSums[LABEL][pools[i]] += weights[i] * targets[LABEL][i];
                sum.targetSums[OFFSET][pools[i]] += weights[i] * targets[OFFSET][i];
                sum.targetSums[WEIGHT][pools[i]] += weights[i];
            }
        }
        int[] inPlay = IntStream.range(0, block.places().length)
                .filter(c -> rows.design().column(block.places()[c]) >= 0)
                .toArray();
        int[] columns = IntStream.of(inPlay)
                .map(c -> rows.design().column(block.places()[c]))
                .toArray();
        Matrix matrix = Matrix.picked(block.matrix(), inPlay);
        matrix.forEach((i, c, value) -> {
            if (pools[i] != Pooling.KEPT) {
                sum.featureSums[pools[i]][columns[c]] += weights[i] * value;
            }
        });
        int[] kept = IntStream.range(0, pools.length)
                .filter(i -> pools[i] == Pooling.KEPT)
                .toArray();
        if (kept.length > 0 && sum.bytes <= limit) {
            Piece piece = piece(matrix, columns, kept, targets);
            sum.pieces.add(piece);
            grow(sum, piece.matrix().bytes() + (long) Double.BYTES * TARGETS * kept.length);
        }
    }

    private static Piece piece(Matrix matrix, int[] columns, int[] kept, double[][] targets) {
        int[] slots = new int[matrix.rows()];
        Arrays.fill(slots, -1);
        for (int slot = 0; slot < kept.length; slot++) {
            slots[kept[slot]] = slot;
        }
        ColumnBlock rows = ColumnBlock.of(
                kept.length,
                matrix.columns(),
                sink -> matrix.forEach((i, c, value) -> {
                    if (slots[i] >= 0) {
                        sink.accept(slots[i], c, value);
                    }
                }));
        int[] used = IntStream.range(0, rows.columns())
                .filter(c -> rows.bytes(c) > 0)
                .toArray();
        return new Piece(
                rows.select(used),
                IntStream.of(used).map(c -> columns[c]).toArray(),
                Arrays.stream(targets).map(byRow -> RowBlock.pick(byRow, kept)).toArray(double[][]::new));
    }

    private void grow(Gathered sum, long bytes) {
        sum.bytes += bytes;
        if (sum.bytes > limit) {
            sum.pieces.clear();
        }
    }

    @Override
    Gathered merge(Gathered first, Gathered second) {
        for (int pool = 0; pool < Pooling.POOLS; pool++) {
            Dense.axpy(1, second.featureSums[pool], first.featureSums[pool]);
        }
        for (int target = 0; target < TARGETS; target++) {
            Dense.axpy(1, second.targetSums[target], first.targetSums[target]);
        }
        first.pieces.addAll(second.pieces);
        grow(first, second.bytes);
        return first;
    }

    boolean isComplete(Gathered sum) {
        return sum.bytes <= limit;
    }

    /** The table of a complete sum. */
    Table table(Gathered sum, RowData data) {
        List<Piece> pieces = new ArrayList<>(sum.pieces);
        pieces.add(means(sum));
        int[] firstRows = new int[pieces.size()];
        int rows = 0;
        for (int p = 0; p < firstRows.length; p++) {
            firstRows[p] = rows;
            rows += pieces.get(p).matrix().rows();
        }
        ColumnBlock matrix = ColumnBlock.stack(
                rows,
                columns(),
                pieces.stream().map(Piece::matrix).toList(),
                firstRows,
                pieces.stream().map(Piece::places).toArray(int[][]::new));
        double[][] targets = new double[TARGETS][];
        Arrays.setAll(
                targets,
                target -> pieces.stream()
                        .flatMapToDouble(piece -> Arrays.stream(piece.targets()[target]))
                        .toArray());
        double[] offsets = Dense.maxAbs(targets[OFFSET]) == 0 ? new double[0] : targets[OFFSET];
        return new Table(
                new Features(
                        data.curves(this.rows.design()).expand(matrix),
                        IntStream.range(0, columns())
                                .map(c -> data.ids[this.rows.design().place(c)])
                                .toArray(),
                        data.width),
                new Targets(
                        Response.of(targets[LABEL]),
                        targets[WEIGHT],
                        offsets,
                        data.classWeights().length,
                        data.weight()));
    }

    /** A row for each pool that is not empty. */
    private Piece means(Gathered sum) {
        double[] weights = sum.targetSums[WEIGHT];
        int[] pools = IntStream.range(0, Pooling.POOLS)
                .filter(pool -> weights[pool] > 0)
                .toArray();
        double[][] targets = new double[TARGETS][pools.length];
        for (int row = 0; row < pools.length; row++) {
            for (int target = 0; target < TARGETS; target++) {
                targets[target][row] =
                        sum.targetSums[target][pools[row]] / (target == WEIGHT ? 1 : weights[pools[row]]);
            }
        }
        ColumnBlock matrix = ColumnBlock.of(pools.length, columns(), sink -> {
            for (int row = 0; row < pools.length; row++) {
                for (int c = 0; c < columns(); c++) {
                    sink.accept(row, c, sum.featureSums[pools[row]][c] / weights[pools[row]]);
                }
            }
        });
        return new Piece(matrix, IntStream.range(0, columns()).toArray(), targets);
    }
}
