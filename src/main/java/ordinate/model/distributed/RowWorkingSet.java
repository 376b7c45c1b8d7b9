package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;
import org.jspecify.annotations.Nullable;

/**
 * Decides when one solve takes a working set, and which: the support of a point, and the blocks that are nearest to joining it. A
 * diagonal Hessian is a poor one for correlated columns; if the solution is sparse, the exact Hessian of these few can take its place.
 */
final class RowWorkingSet {
    /** A partial Hessian that has not ended a solve in so many steps gives way to a working set, if one fits. */
    private static final int SLOW_STEPS = 10;

    /** So does one that has proved too small by this factor. On one-hot data it stays below that. */
    private static final double CORRELATED_SCALE = 8;

    /** The support may take this share of the variables that a Hessian has room for, so that others can enter. */
    private static final double SUPPORT_SHARE = 0.75;

    /** The set has twice the variables of the support, and so many more. */
    private static final int SPARE_VARIABLES = 64;

    private static final int[] NONE = {};

    /**
     * A new working set, and the point to go on from.
     *
     * @param positions ascending; none if the solve is to go on without a set
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Change(int[] positions, Point from) {}

    private final LossOracle oracle;
    private final RowModel model;
    private final Regulariser penalty;
    private final Blocks blocks;
    private final Point start;

    /** Constraints and total variation can move a block whatever its own slope is, so with them every block is in the support. */
    private final boolean isCoupled;

    /** The positions that an exact Hessian can have. */
    private final int room;

    private int steps;
    private boolean hasGoneBack;

    RowWorkingSet(LossOracle oracle, Regulariser penalty, Point start) {
        this.oracle = oracle;
        this.penalty = penalty;
        this.start = start;
        model = oracle.model;
        blocks = penalty.g().blocks;
        room = CoarseSpace.mostWholeVariables(model) / model.outputs;
        isCoupled = penalty.duals() > 0;
    }

    /**
     * To be called before each step. It turns to a working set if a partial Hessian does poorly, and then keeps the set around the
     * support for as long as that fits.
     *
     * @param scale the factor by which the Hessian has proved too small
     */
    @Nullable
    Change beforeStep(Point point, double scale) {
        boolean slow = steps++ >= SLOW_STEPS;
        CoarseSpace space = oracle.space();
        if (space.isWorkingSet()) {
            double[] margins = margins(point);
            return isWithin(space, margins) ? null : new Change(positions(margins), point);
        }
        if (!space.isPartial() || oracle.smoothing.isNeeded()) {
            return null;
        }
        // Steps on the diagonal of correlated columns let in far too many, so the start is then the sparser point.
        boolean goesBack = scale >= CORRELATED_SCALE && !hasGoneBack;
        hasGoneBack |= goesBack;
        Point from = goesBack ? start : point;
        int[] positions = (goesBack || slow) && fits(b -> isInSupport(b, from)) ? positions(margins(from)) : NONE;
        return positions.length > 0 ? new Change(positions, from) : null;
    }

    private boolean isInSupport(int b, Point point) {
        return isCoupled || !Dense.isZero(point.x(), blocks.first(b), blocks.end(b));
    }

    /** The KKT margin of each block: negative if it would leave 0, and minus infinity in the support or without a kink. */
    private double[] margins(Point point) {
        double[] descent = Arrays.stream(point.gradient()).map(slope -> -slope).toArray();
        return IntStream.range(0, blocks.count())
                .mapToDouble(
                        b -> isInSupport(b, point) ? -INFINITY : penalty.g().margin(b, point.x(), descent))
                .toArray();
    }

    /** Whether every block that is not at rest at 0 lies in this space. */
    private boolean isWithin(CoarseSpace space, double[] margins) {
        return IntStream.range(0, margins.length)
                .filter(b -> margins[b] < 0)
                .flatMap(this::positionsOf)
                .allMatch(at -> Arrays.binarySearch(space.positions, at) >= 0);
    }

    /** The positions of the set at a point with these margins, ascending; none if the support is too large. */
    private int[] positions(double[] margins) {
        IntPredicate support = b -> margins[b] == -INFINITY;
        if (!fits(support)) {
            return NONE;
        }
        int wanted = (int) Math.min(room, 2 * countPositions(support) + Math.max(1, SPARE_VARIABLES / model.outputs));
        double cut = Dense.kthSmallest(margins, wanted * model.outputs);
        TreeSet<Integer> chosen = new TreeSet<>();
        for (int b : IntStream.range(0, margins.length)
                .filter(b -> margins[b] <= cut)
                .boxed()
                .sorted(Comparator.comparingDouble(b -> margins[b]))
                .toList()) {
            if (chosen.size() < wanted) {
                positionsOf(b).forEach(chosen::add);
            }
        }
        // The last group may be of any size.
        return (long) chosen.size() * model.outputs > CoarseSpace.MOST_VARIABLES
                ? NONE
                : chosen.stream().mapToInt(Integer::intValue).toArray();
    }

    private boolean fits(IntPredicate support) {
        return countPositions(support) <= SUPPORT_SHARE * room;
    }

    /** It counts no further than the room, as a wide solve asks at every step. */
    private long countPositions(IntPredicate ofBlocks) {
        return IntStream.range(0, blocks.count())
                .filter(ofBlocks)
                .flatMap(this::positionsOf)
                .distinct()
                .limit(room)
                .count();
    }

    private IntStream positionsOf(int b) {
        return IntStream.rangeClosed(blocks.first(b) / model.outputs, (blocks.end(b) - 1) / model.outputs);
    }
}
