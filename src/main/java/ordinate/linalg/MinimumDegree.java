package ordinate.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A fill-reducing order for a symmetric factorization, by the approximate minimum degree of Amestoy, Davis and Duff. The
 * elimination is simulated on a quotient graph, where an eliminated node becomes an element: the clique of its neighbours.
 */
final class MinimumDegree {
    /** A node with more than this many times √size neighbours is ordered last, as updating it would take quadratic time. */
    private static final double DENSE = 10;

    private static final int[] NONE = {};

    /** For a node, its adjacent nodes; for an element, its members. Either may list nodes that are gone. */
    private final int[][] nodes;

    private final int[] nodeCounts;
    private final int[][] elements;
    private final int[] elementCounts;

    /** How many indistinguishable nodes a node stands for; 0 once it is merged or eliminated. */
    private final int[] weights;

    /** For a node, a bound on the weight of its neighbours; for an element, that of its members, or −1 once it is absorbed. */
    private final int[] degrees;

    /** For an element, the weight of its members outside the pivot's clique. */
    private final int[] outside;

    /** The nodes that one stands for, as a circular list. */
    private final int[] merged;

    // The nodes of each degree, as doubly linked lists.
    private final int[] heads;
    private final int[] next;
    private final int[] previous;

    /** Whether a node must wait until all that need not are eliminated. It is in no list until then. */
    private final boolean[] waits;

    private final long[] marks;
    private final IntList order = new IntList();
    private final IntList clique = new IntList();
    private long mark;
    private int leastDegree;
    private int remaining;
    private int linked;

    private MinimumDegree(int[][] neighbours, IntPredicate late) {
        int size = neighbours.length;
        waits = new boolean[size];
        IntStream.range(0, size).forEach(i -> waits[i] = late.test(i));
        nodes = neighbours;
        nodeCounts = Arrays.stream(nodes).mapToInt(list -> list.length).toArray();
        elements = new int[size][];
        Arrays.fill(elements, NONE);
        elementCounts = new int[size];
        weights = Arrays.stream(nodeCounts)
                .map(count -> count > DENSE * Math.sqrt(size) ? 0 : 1)
                .toArray();
        degrees = new int[size];
        outside = new int[size];
        merged = IntStream.range(0, size).toArray();
        heads = new int[size + 1];
        Arrays.fill(heads, -1);
        next = new int[size];
        previous = new int[size];
        marks = new long[size];
    }

    /**
     * The nodes in the order of their elimination, or none if the factor would have more than {@code mostEntries}.
     *
     * @param neighbours of each node, without itself; the lists are overwritten
     * @param late the nodes that must follow all others
     */
    static int[] order(int[][] neighbours, IntPredicate late, long mostEntries) {
        return new MinimumDegree(neighbours, late).eliminateAll(mostEntries);
    }

    private int[] eliminateAll(long mostEntries) {
        List<Integer> dense = new ArrayList<>();
        for (int i = 0; i < nodes.length; i++) {
            if (weights[i] == 0) {
                dense.add(i);
                continue;
            }
            for (int neighbour : nodes[i]) {
                degrees[i] += weights[neighbour];
            }
            link(i);
            remaining++;
        }
        for (long entries = 0; remaining > 0; ) {
            int pivot = nextPivot();
            int before = remaining;
            eliminate(pivot);
            entries += (long) (before - remaining) * degrees[pivot];
            if (entries > mostEntries) {
                return NONE;
            }
        }
        dense.sort(Comparator.comparingInt(i -> nodeCounts[i]));
        dense.forEach(order::add);
        return order.toArray();
    }

    private int nextPivot() {
        for (int i = 0, waiting = linked == 0 ? waits.length : 0; i < waiting; i++) {
            waits[i] = false;
            if (weights[i] > 0) {
                link(i);
            }
        }
        while (heads[leastDegree] < 0) {
            leastDegree++;
        }
        return heads[leastDegree];
    }

    private void eliminate(int pivot) {
        unlink(pivot);
        emit(pivot);
        mark++;
        clique.clear();
        addToClique(pivot);
        for (int k = 0; k < elementCounts[pivot]; k++) {
            int element = elements[pivot][k];
            addToClique(element);
            absorb(element);
        }
        measureElements();
        long[] hashes = new long[clique.size()];
        for (int k = 0; k < hashes.length; k++) {
            hashes[k] = (long) update(clique.get(k), pivot) << 32 | clique.get(k);
        }
        mergeTwins(hashes);

        int weight = 0;
        int kept = 0;
        for (int k = 0; k < clique.size(); k++) {
            weight += weights[clique.get(k)];
            if (weights[clique.get(k)] > 0) {
                clique.set(kept++, clique.get(k));
            }
        }
        clique.truncate(kept);
        nodes[pivot] = clique.toArray();
        nodeCounts[pivot] = kept;
        elements[pivot] = NONE;
        degrees[pivot] = weight;
        for (int i : nodes[pivot]) {
            degrees[i] = Math.min(degrees[i] + weight, remaining) - weights[i];
            link(i);
        }
    }

    private void addToClique(int owner) {
        for (int k = 0; k < nodeCounts[owner]; k++) {
            int i = nodes[owner][k];
            if (weights[i] > 0 && marks[i] != mark) {
                marks[i] = mark;
                clique.add(i);
                unlink(i);
            }
        }
    }

    private void absorb(int element) {
        degrees[element] = -1;
        nodes[element] = NONE;
        nodeCounts[element] = 0;
    }

    private void measureElements() {
        for (int c = 0; c < clique.size(); c++) {
            int i = clique.get(c);
            for (int k = 0; k < elementCounts[i]; k++) {
                int element = elements[i][k];
                outside[element] = (marks[element] == mark ? outside[element] : degrees[element]) - weights[i];
                marks[element] = mark;
            }
        }
    }

    /** Drops from a node's lists what the pivot's element covers, bounds its degree outside that, and returns their hash. */
    private int update(int i, int pivot) {
        long degree = 0;
        int hash = 0;
        int kept = 0;
        for (int k = 0; k < elementCounts[i]; k++) {
            int element = elements[i][k];
            if (outside[element] > 0) {
                elements[i][kept++] = element;
                degree += outside[element];
                hash += element;
            } else {
                absorb(element);
            }
        }
        if (kept == elements[i].length) {
            elements[i] = Arrays.copyOf(elements[i], 2 * kept + 2);
        }
        elements[i][kept] = pivot;
        elementCounts[i] = kept + 1;
        kept = 0;
        for (int k = 0; k < nodeCounts[i]; k++) {
            int neighbour = nodes[i][k];
            if (weights[neighbour] > 0 && marks[neighbour] != mark) {
                nodes[i][kept++] = neighbour;
                degree += weights[neighbour];
                hash += neighbour;
            }
        }
        nodeCounts[i] = kept;
        degrees[i] = (int) Math.min(degrees[i], degree);
        if (degree == 0) {
            // With no neighbour outside the clique, it follows the pivot without fill.
            emit(i);
        }
        return hash;
    }

    /** Merges the nodes of the clique that have the same neighbours. Each key is a hash above a node. */
    private void mergeTwins(long[] keys) {
        Arrays.sort(keys);
        for (int a = 0; a < keys.length; a++) {
            int i = (int) keys[a];
            for (int b = a + 1; weights[i] > 0 && b < keys.length && keys[b] >> 32 == keys[a] >> 32; b++) {
                int twin = (int) keys[b];
                if (weights[twin] > 0
                        && waits[twin] == waits[i]
                        && isSameSet(nodes, nodeCounts, i, twin)
                        && isSameSet(elements, elementCounts, i, twin)) {
                    weights[i] += weights[twin];
                    weights[twin] = 0;
                    int after = merged[i];
                    merged[i] = merged[twin];
                    merged[twin] = after;
                }
            }
        }
    }

    private boolean isSameSet(int[][] lists, int[] counts, int a, int b) {
        mark++;
        boolean same = counts[a] == counts[b];
        for (int k = 0; same && k < counts[a]; k++) {
            marks[lists[a][k]] = mark;
        }
        for (int k = 0; same && k < counts[b]; k++) {
            same = marks[lists[b][k]] == mark;
        }
        return same;
    }

    private void emit(int node) {
        int i = node;
        do {
            order.add(i);
            i = merged[i];
        } while (i != node);
        remaining -= weights[node];
        weights[node] = 0;
    }

    private void link(int i) {
        if (waits[i]) {
            return;
        }
        linked++;
        next[i] = heads[degrees[i]];
        previous[i] = -1;
        if (next[i] >= 0) {
            previous[next[i]] = i;
        }
        heads[degrees[i]] = i;
        leastDegree = Math.min(leastDegree, degrees[i]);
    }

    private void unlink(int i) {
        if (waits[i]) {
            return;
        }
        linked--;
        if (next[i] >= 0) {
            previous[next[i]] = previous[i];
        }
        if (previous[i] >= 0) {
            next[previous[i]] = next[i];
        } else {
            heads[degrees[i]] = next[i];
        }
    }
}
