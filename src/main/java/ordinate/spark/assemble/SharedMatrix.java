package ordinate.spark.assemble;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Shared;
import org.jspecify.annotations.Nullable;

/**
 * Column blocks that are each a broadcast of their own. Broadcast this too: then an executor holds one instance, whose
 * {@link Features} all its tasks share.
 */
public final class SharedMatrix implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<Shared<FeatureBlock>> blocks;
    private final int rows;
    private final int width;
    private transient @Nullable Features features;

    public SharedMatrix(List<Shared<FeatureBlock>> blocks, int rows, int width) {
        this.blocks = List.copyOf(blocks);
        this.rows = rows;
        this.width = width;
    }

    public synchronized Features features() {
        Features known = features;
        if (known == null) {
            List<FeatureBlock> fetched = blocks.stream().map(Shared::get).toList();
            Meters.MATRIX_BYTES.set(
                    fetched.stream().mapToLong(FeatureBlock::bytes).sum());
            known = join(fetched);
            features = known;
        }
        return known;
    }

    private Features join(List<FeatureBlock> fetched) {
        int[] ids = fetched.stream()
                .flatMapToInt(block -> Arrays.stream(block.ids()))
                .toArray();
        Matrix matrix = fetched.isEmpty()
                ? ColumnBlock.dense(rows, 0, new double[0])
                : Matrix.sideBySide(fetched.stream().map(FeatureBlock::matrix).toList());
        if (IntStream.range(1, ids.length).allMatch(j -> ids[j - 1] < ids[j])) {
            return new Features(matrix, ids, width);
        }
        // Blocks that were gathered in several rounds interleave.
        long[] order = IntStream.range(0, ids.length)
                .mapToLong(j -> (long) ids[j] << 32 | j)
                .sorted()
                .toArray();
        return new Features(
                Matrix.picked(
                        matrix, Arrays.stream(order).mapToInt(key -> (int) key).toArray()),
                Arrays.stream(order).mapToInt(key -> (int) (key >> 32)).toArray(),
                width);
    }
}
