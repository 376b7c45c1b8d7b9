package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.IntList;

/**
 * Lays out each row's interval of event times (the groups of {@link EventTimes}), so that every sum over a risk set, and every sum over a row's
 * interval, is a running sum. Subtracting the rows that have not yet entered would lose all digits where those have much larger risks.
 *
 * <p>The pivot of an interval [a, b] is its member with the most trailing zero bits. It cuts the row into the <i>pieces</i> [pivot, b] and, unless
 * that is empty, [a, pivot). The pieces on one side of one pivot are nested, and form a <i>chain</i>: a <i>node</i> for each group, from the
 * farthest to the pivot. A piece joins its chain at the node of its far end, and stays to the last. This is a disjoint sparse table of which only
 * the cells in use exist. Without late entry every pivot is 0, and one chain runs back in time.
 */
final class Chains implements Serializable {
    private static final long serialVersionUID = 1L;

    /** By row: the node of its piece from the pivot on, which is at its last group. */
    final int[] lastNodes;

    /** By row: the node of its piece before the pivot, or if it has none a spare one past all the others. Empty if no row has such a piece. */
    final int[] firstNodes;

    /** By node. */
    final int[] groupOf;

    /** The first node of each chain, with one more entry for the end. */
    final int[] starts;

    /** Row i is at risk in the groups from {@code first[i]} to {@code last[i]}, both included. */
    Chains(int[] first, int[] last, int groups) {
        int[] after = new int[groups];
        int[] before = new int[groups];
        for (int i = 0; i < first.length; i++) {
            int pivot = pivot(first[i], last[i]);
            after[pivot] = Math.max(after[pivot], last[i] - pivot + 1);
            before[pivot] = Math.max(before[pivot], pivot - first[i]);
        }

        IntList nodes = new IntList();
        IntList heads = new IntList();
        int[] nodeAtPivot = new int[groups];
        int[] endBeforePivot = new int[groups];
        for (int pivot = 0; pivot < groups; pivot++) {
            addChain(pivot + after[pivot] - 1, -1, after[pivot], nodes, heads);
            nodeAtPivot[pivot] = nodes.size() - 1;
            addChain(pivot - before[pivot], 1, before[pivot], nodes, heads);
            endBeforePivot[pivot] = nodes.size();
        }
        heads.add(nodes.size());
        groupOf = nodes.toArray();
        starts = heads.toArray();

        lastNodes = new int[first.length];
        firstNodes = new int[Arrays.stream(before).allMatch(length -> length == 0) ? 0 : first.length];
        for (int i = 0; i < first.length; i++) {
            int pivot = pivot(first[i], last[i]);
            lastNodes[i] = nodeAtPivot[pivot] - (last[i] - pivot);
            if (firstNodes.length > 0) {
                firstNodes[i] = first[i] < pivot ? endBeforePivot[pivot] - (pivot - first[i]) : groupOf.length;
            }
        }
    }

    private static int pivot(int first, int last) {
        return first == 0 ? 0 : last & -Integer.highestOneBit((first - 1) ^ last);
    }

    private static void addChain(int farthest, int direction, int length, IntList nodes, IntList heads) {
        if (length > 0) {
            heads.add(nodes.size());
        }
        for (int k = 0; k < length; k++) {
            nodes.add(farthest + direction * k);
        }
    }

    int count() {
        return starts.length - 1;
    }
}
