package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.IntList;

/**
 * Lays out the intervals of groups in which rows are at risk, so that every sum over a risk set, and every sum over a row's interval, is a
 * running sum. Subtracting the rows that have not yet entered would lose all digits where those have much larger risks.
 *
 * <p>The pivot of an interval [a, b] is its member with the most trailing zero bits. It cuts the row into the <i>pieces</i> [pivot, b] and,
 * unless that is empty, [a, pivot). The pieces on one side of one pivot are nested, and form a <i>chain</i>: a <i>node</i> for each group, from
 * the farthest to the pivot. A piece joins its chain at the node of its far end, and stays to the last. This is a disjoint sparse table of
 * which only the cells in use exist. Without late entry every pivot is 0, and one chain runs back in time.
 */
final class Chains implements Serializable {
    private static final long serialVersionUID = 1L;

    /** By piece. Piece i of the first {@code rows} is the one of row i that holds its last group. */
    final int[] nodeOf;

    /** The row of each further piece. */
    final int[] splitRows;

    /** By node. */
    final int[] groupOf;

    /** The first node of each chain, with one more entry for the end. */
    final int[] starts;

    /** Row i is at risk in the groups from {@code first[i]} to {@code last[i]}, both included. */
    Chains(int[] first, int[] last, int groups) {
        int[] after = new int[groups];
        int[] before = new int[groups];
        IntList split = new IntList();
        for (int i = 0; i < first.length; i++) {
            int pivot = pivot(first[i], last[i]);
            after[pivot] = Math.max(after[pivot], last[i] - pivot + 1);
            before[pivot] = Math.max(before[pivot], pivot - first[i]);
            if (first[i] < pivot) {
                split.add(i);
            }
        }
        splitRows = split.toArray();

        IntList nodes = new IntList();
        IntList firstNodes = new IntList();
        int[] nodeAtPivot = new int[groups];
        int[] endBeforePivot = new int[groups];
        for (int pivot = 0; pivot < groups; pivot++) {
            addChain(pivot + after[pivot] - 1, -1, after[pivot], nodes, firstNodes);
            nodeAtPivot[pivot] = nodes.size() - 1;
            addChain(pivot - before[pivot], 1, before[pivot], nodes, firstNodes);
            endBeforePivot[pivot] = nodes.size();
        }
        firstNodes.add(nodes.size());
        groupOf = nodes.toArray();
        starts = firstNodes.toArray();

        nodeOf = new int[first.length + splitRows.length];
        Arrays.setAll(nodeOf, piece -> {
            int i = rowOf(piece);
            int pivot = pivot(first[i], last[i]);
            return piece == i ? nodeAtPivot[pivot] - (last[i] - pivot) : endBeforePivot[pivot] - (pivot - first[i]);
        });
    }

    private static int pivot(int first, int last) {
        return first == 0 ? 0 : last & -Integer.highestOneBit((first - 1) ^ last);
    }

    private static void addChain(int farthest, int direction, int length, IntList nodes, IntList firstNodes) {
        if (length > 0) {
            firstNodes.add(nodes.size());
        }
        for (int k = 0; k < length; k++) {
            nodes.add(farthest + direction * k);
        }
    }

    int rowOf(int piece) {
        int rows = nodeOf.length - splitRows.length;
        return piece < rows ? piece : splitRows[piece - rows];
    }

    int count() {
        return starts.length - 1;
    }
}
