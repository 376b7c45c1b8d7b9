package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;

/**
 * The support of a point, and the blocks that are nearest to joining it. A diagonal Hessian is a poor one for correlated
 * columns; if the solution is sparse, the exact Hessian of these few can take its place.
 */
final class RowWorkingSet {
    /** The support may take this share of the variables that a Hessian has room for, so that others can enter. */
    private static final double SUPPORT_SHARE = 0.75;

    /** The set has twice the variables of the support, and so many more. */
    private static final int SPARE_VARIABLES = 64;

    private final RowModel model;
    private final Blocks blocks;

    /** The KKT margin of each block: negative if it would leave 0, and minus infinity in the support. */
    private final double[] margins;

    RowWorkingSet(RowModel model, Penalised penalty, Point point) {
        this.model = model;
        blocks = penalty.g().blocks;
        double[] x = point.x();
        double[] descent = Arrays.stream(point.gradient()).map(slope -> -slope).toArray();
        margins = new double[blocks.count()];
        // Constraints and total variation can move a block whatever its own slope is.
        boolean coupled = penalty.duals() > 0;
        Arrays.setAll(
                margins,
                b -> coupled || !Dense.isZero(x, blocks.first(b), blocks.end(b))
                        ? -INFINITY
                        : penalty.g().margin(b, x, descent));
    }

    /** Whether every block that is not at rest at 0 lies in this space. */
    boolean isWithin(CoarseSpace space) {
        return IntStream.range(0, margins.length)
                .filter(b -> margins[b] < 0)
                .flatMap(this::positionsOf)
                .allMatch(at -> Arrays.binarySearch(space.positions, at) >= 0);
    }

    /** The positions of the set, ascending; none if the support is too large. */
    int[] positions() {
        int room = CoarseSpace.mostWholeVariables(model) / model.outputs;
        long support = IntStream.range(0, margins.length)
                .filter(b -> margins[b] == -INFINITY)
                .flatMap(this::positionsOf)
                .distinct()
                .limit(room)
                .count();
        if (support > SUPPORT_SHARE * room) {
            return new int[0];
        }
        int wanted = (int) Math.min(room, 2 * support + Math.max(1, SPARE_VARIABLES / model.outputs));
        TreeSet<Integer> chosen = new TreeSet<>();
        for (int b : leastMargins(wanted * model.outputs)) {
            if (chosen.size() < wanted) {
                positionsOf(b).forEach(chosen::add);
            }
        }
        // The last group may be of any size.
        return (long) chosen.size() * model.outputs > CoarseSpace.MOST_VARIABLES
                ? new int[0]
                : chosen.stream().mapToInt(Integer::intValue).toArray();
    }

    /** So many blocks, by rising margin. */
    private List<Integer> leastMargins(int count) {
        Comparator<Integer> byMargin = Comparator.comparingDouble(b -> margins[b]);
        PriorityQueue<Integer> least = new PriorityQueue<>(byMargin.reversed());
        for (int b = 0; b < margins.length; b++) {
            least.add(b);
            if (least.size() > count) {
                least.remove();
            }
        }
        return least.stream().sorted(byMargin).toList();
    }

    private IntStream positionsOf(int b) {
        return IntStream.rangeClosed(blocks.first(b) / model.outputs, (blocks.end(b) - 1) / model.outputs);
    }
}
