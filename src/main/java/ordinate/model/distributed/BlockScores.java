package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import ordinate.linalg.Dense;
import ordinate.linalg.Lanes;
import ordinate.linalg.RowEntries;
import ordinate.linalg.SelectedColumns;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.RowLosses;
import ordinate.model.loss.SliceLoss;
import org.jspecify.annotations.Nullable;

/**
 * One block of rows during a pass: the scores that the current query needs, and intermediate results that queries share. Buffers are reused,
 * so they stay in the CPU cache.
 */
final class BlockScores {
    private record LossKey(Loss loss, int label, double labelShift) {}

    private record SliceKey(Loss loss, Sample sample, double leastWeight) {}

    /** Arrays that are lent out, and all taken back at once. */
    private static final class Pool {
        private final List<double[]> arrays = new ArrayList<>();
        private int lent;

        double[] take(int length) {
            int found = lent;
            while (found < arrays.size() && arrays.get(found).length != length) {
                found++;
            }
            if (found == arrays.size()) {
                arrays.add(new double[length]);
            }
            Collections.swap(arrays, lent, found);
            return arrays.get(lent++);
        }
    }

    /** Caches the slopes or curvatures of the last vector, since neighbouring queries start from the same anchor. */
    private static final class Memo {
        private double[] vector = {};
        private @Nullable Object kind;
        private double[] values = {};

        @SuppressWarnings("ReferenceEquality")
        double[] get(double[] of, Object as, int length, Consumer<double[]> write) {
            if (vector != of || kind != as) {
                values = values.length == length ? values : new double[length];
                write.accept(values);
                vector = of;
                kind = as;
            }
            return values;
        }
    }

    final RowBlock block;
    final double[] ones;
    final Workspace workspace;
    final Lanes lanes;
    final SelectedColumns selected;
    private final IdentityHashMap<double[], QueryGroup.Product> sharedVectors;
    private final Map<LossKey, RowLosses> losses = new HashMap<>();
    private final Map<SliceKey, SliceLoss> sliceLosses = new HashMap<>();
    private final Map<Double, double[]> weights = new HashMap<>();
    private final IdentityHashMap<double[], double[]> products = new IdentityHashMap<>();
    private final IdentityHashMap<double[], double[]> sharedProducts = new IdentityHashMap<>();
    private final IdentityHashMap<Object, RowEntries> entries = new IdentityHashMap<>();
    private final Pool ofGroup = new Pool();
    private final Pool ofQuery = new Pool();
    private final Memo slopes = new Memo();
    private final Memo curvatures = new Memo();
    private double[][] factors = {};

    /** @param sharedVectors how to multiply each vector that several queries give, which is done once and when it is first read */
    BlockScores(RowBlock block, IdentityHashMap<double[], QueryGroup.Product> sharedVectors, Workspace workspace) {
        this.block = block;
        this.sharedVectors = sharedVectors;
        this.workspace = workspace;
        lanes = workspace.lanes;
        selected = workspace.selected;
        ones = Dense.filled(block.rows(), 1);
    }

    int rows() {
        return block.rows();
    }

    /**
     * A score without its last twenty bits. Blocks add a row's terms in different orders, by which columns they hold dense, and a rank metric
     * must still find equal rows tied.
     */
    static double forRanking(double score) {
        long half = 1L << 19;
        return Double.longBitsToDouble((Double.doubleToLongBits(score) + half) & -2 * half);
    }

    void startGroup() {
        ofGroup.lent = 0;
        products.clear();
    }

    /** A buffer that is valid until the next {@link #startGroup}. */
    double[] lend(int length) {
        return ofGroup.take(length);
    }

    /** Where the group is to write the product of a vector. */
    double[] productBuffer(double[] vector, int outputs) {
        return products.computeIfAbsent(vector, unseen -> lend(rows() * outputs));
    }

    /** @param ownFactors by array of the query's sum */
    void startQuery(double[][] ownFactors) {
        ofQuery.lent = 0;
        factors = ownFactors;
    }

    /** A buffer that is valid until the next {@link #startQuery}. */
    double[] scratch(int length) {
        return ofQuery.take(length);
    }

    /** The design times one of the query's vectors, output after output and without the offsets. It must not be changed. */
    double[] product(double[] vector) {
        double[] product = products.getOrDefault(vector, sharedProducts.get(vector));
        if (product == null) {
            product = Objects.requireNonNull(sharedVectors.get(vector)).compute(this);
            sharedProducts.put(vector, product);
        }
        return product;
    }

    /** The {@link #product} plus the offsets. */
    double[] scores(double[] vector) {
        double[] scores = scratch(product(vector).length);
        Dense.copy(product(vector), scores);
        Dense.axpy(1, block.offsets(), scores, block.offsets().length);
        return scores;
    }

    /** Where the query writes the factors of the rows, for an array of its sum that the batch adds up. */
    double[] factors(int array) {
        return factors[array];
    }

    /** The row weights divided by the sample's total weight. */
    double[] weights(Sample sample) {
        return weights.computeIfAbsent(sample.total(), total -> {
            double[] shares = new double[rows()];
            Dense.axpy(1 / total, block.weights(), shares);
            return shares;
        });
    }

    RowLosses losses(RowLoss of, Loss loss) {
        return losses.computeIfAbsent(
                new LossKey(loss, of.sample().label(), of.labelShift()),
                key -> AdditiveLoss.of(loss).on(of.labels(block), block.offsets()));
    }

    /** A {@link CoupledLoss} on the sample's training rows in this time slice. */
    SliceLoss sliceLoss(RowLoss of, double leastWeight) {
        return sliceLosses.computeIfAbsent(new SliceKey(of.loss(), of.sample(), leastWeight), key -> {
            double[] own = weights(of.sample()).clone();
            int[] folds = block.sliced().folds();
            Arrays.setAll(own, i -> folds[i] == of.sample().fold() ? 0 : own[i]);
            return ((CoupledLoss) of.loss())
                    .on(block.sliced().times(), own, leastWeight / of.sample().total());
        });
    }

    /** The derivatives ℓ′ of each row's loss at a vector's scores. Read-only, and valid until the call for another vector. */
    double[] slopes(RowLosses loss, double[] vector) {
        double[] scores = product(vector);
        return slopes.get(vector, loss, scores.length, out -> loss.evaluate(scores, scratch(rows()), out));
    }

    /** As {@link #slopes}, for the {@link RowLosses#dualCurvatures}. */
    double[] dualCurvatures(RowLosses loss, double[] vector) {
        double[] scores = product(vector);
        return curvatures.get(vector, loss, scores.length, out -> loss.dualCurvatures(scores, out));
    }

    /** The block in row-major form, built once for all the Hessians with the same key. */
    RowEntries entries(Object key, Supplier<RowEntries> make) {
        return entries.computeIfAbsent(key, unseen -> make.get());
    }

    /** out = each row's numbers times its weight. */
    static void weigh(double[] byScore, double[] weights, double[] out) {
        for (int i = 0; i < weights.length; i++) {
            out[i] = weights[i] * byScore[i];
        }
        for (int at = weights.length; at < byScore.length; at += weights.length) {
            for (int i = 0; i < weights.length; i++) {
                out[at + i] = weights[i] * byScore[at + i];
            }
        }
    }
}
