package ordinate.model.distributed;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Queries that share one read of the rows. They are sorted by kind, and cut into {@link QueryGroup}s once in each JVM. */
public final class QueryBatch implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A sum is held twice: in the table of its group, and on its own. */
    private static final int COPIES = 2;

    @SuppressWarnings("serial")
    private final List<RowQuery<?>> queries;

    private final int[] numbers;
    private transient @Nullable Plan plan;

    /** @param sources for each query, its place among the distinct ones, which the groups hold */
    @SuppressWarnings("ArrayRecordComponent")
    private record Plan(
            int[] sources,
            List<QueryGroup> groups,
            IdentityHashMap<double[], QueryGroup.Product> sharedVectors,
            int[] shifted) {}

    private QueryBatch(List<RowQuery<?>> all, List<Integer> chosen) {
        queries = chosen.stream().<RowQuery<?>>map(all::get).toList();
        numbers = chosen.stream().mapToInt(Integer::intValue).toArray();
    }

    /** Splits queries into batches whose sums take about {@code memory} bytes in a task at most. A larger query gets a batch to itself. */
    public static List<QueryBatch> of(List<RowQuery<?>> queries, long memory) {
        Map<Object, List<Integer>> byKind = new LinkedHashMap<>();
        IntStream.range(0, queries.size())
                .forEach(k -> byKind.computeIfAbsent(kind(queries.get(k)), unseen -> new ArrayList<>())
                        .add(k));
        List<QueryBatch> batches = new ArrayList<>();
        List<Integer> open = new ArrayList<>();
        long bytes = 0;
        for (List<Integer> alike : byKind.values()) {
            for (int at = 0; at < alike.size(); at++) {
                RowQuery<?> query = queries.get(alike.get(at));
                int capacity = QueryGroup.capacity(query.rows.design().outputs());
                // Reserve room for a whole group, so that batches end between groups where possible.
                long needed = COPIES * query.bytes() * (at % capacity == 0 ? Math.min(capacity, alike.size() - at) : 1);
                if (!open.isEmpty() && bytes + needed > memory) {
                    batches.add(new QueryBatch(queries, open));
                    open = new ArrayList<>();
                    bytes = 0;
                }
                open.add(alike.get(at));
                bytes += COPIES * query.bytes();
            }
        }
        if (!open.isEmpty()) {
            batches.add(new QueryBatch(queries, open));
        }
        return batches;
    }

    /** The key that the queries of a group share. Held-out queries are grouped by fold, as their lanes are idle on other folds' blocks. */
    private static Object kind(RowQuery<?> query) {
        StoredDesign design = query.rows.design();
        Sample sample = query.rows.sample();
        return List.of(
                query.getClass(),
                sample.heldOut() ? sample.fold() : "training",
                design.outputs(),
                IntBuffer.wrap(design.shifts().indices()),
                DoubleBuffer.wrap(design.shifts().values()));
    }

    public List<RowQuery<?>> queries() {
        return queries;
    }

    /** The index of this batch's query k in the list given to {@link #of}. */
    public int number(int k) {
        return numbers[k];
    }

    public long bytes() {
        return queries.stream().mapToLong(RowQuery::bytes).sum();
    }

    private synchronized Plan plan() {
        plan = plan != null ? plan : makePlan();
        return plan;
    }

    private Plan makePlan() {
        List<RowQuery<?>> distinct = new ArrayList<>();
        Map<Object, Integer> places = new HashMap<>();
        int[] sources = new int[queries.size()];
        for (int k = 0; k < sources.length; k++) {
            sources[k] = places.computeIfAbsent(queries.get(k).content(), unseen -> distinct.size());
            if (sources[k] == distinct.size()) {
                distinct.add(queries.get(k));
            }
        }
        return makePlan(distinct, sources);
    }

    private static Plan makePlan(List<RowQuery<?>> distinct, int[] sources) {
        IdentityHashMap<double[], QueryGroup.Product> shared = new IdentityHashMap<>();
        Set<double[]> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        BitSet shifted = new BitSet();
        for (RowQuery<?> query : distinct) {
            IntStream.of(query.rows.design().shifts().indices()).forEach(shifted::set);
            query.vectors.stream()
                    .filter(vector -> !seen.add(vector))
                    .forEach(vector ->
                            shared.computeIfAbsent(vector, own -> QueryGroup.Product.of(query.rows.design(), own)));
        }
        List<QueryGroup> groups = new ArrayList<>();
        List<HessianSums.Columns> hessianColumns = new ArrayList<>();
        int from = 0;
        while (from < distinct.size()) {
            Object kind = kind(distinct.get(from));
            int most = Math.min(
                    distinct.size(),
                    from + QueryGroup.capacity(distinct.get(from).rows.design().outputs()));
            int to = from + 1;
            while (to < most && kind(distinct.get(to)).equals(kind)) {
                to++;
            }
            groups.add(new QueryGroup(distinct.subList(from, to), shared::containsKey, hessianColumns));
            from = to;
        }
        return new Plan(sources, groups, shared, shifted.stream().toArray());
    }

    /**
     * The sum of each query over some blocks.
     *
     * @param check is called now and then, and may end the work by throwing
     */
    public List<Object> sum(Iterator<RowBlock> blocks, Runnable check) {
        Plan own = plan();
        List<QueryGroup.Sums> sums =
                own.groups.stream().map(group -> group.new Sums()).toList();
        Workspace workspace = new Workspace();
        while (blocks.hasNext()) {
            BlockScores block = new BlockScores(blocks.next().withDense(own.shifted), own.sharedVectors, workspace);
            for (QueryGroup.Sums group : sums) {
                check.run();
                group.add(block);
            }
        }
        return ofEachQuery(
                own.sources,
                sums.stream().flatMap(group -> group.finish().stream()).toList());
    }

    /** A query that repeats another gets a copy of its sum, as merging changes a sum in place. */
    private List<Object> ofEachQuery(int[] sources, List<Object> distinct) {
        List<Object> sums = new ArrayList<>();
        BitSet taken = new BitSet();
        for (int k = 0; k < sources.length; k++) {
            RowQuery<?> query = queries.get(k);
            Object sum = distinct.get(sources[k]);
            sums.add(taken.get(sources[k]) ? query.mergeSums(query.zero(), sum) : sum);
            taken.set(sources[k]);
        }
        return sums;
    }

    /** Adds the second list of sums to the first. */
    public List<Object> merge(List<Object> first, List<Object> second) {
        for (int k = 0; k < first.size(); k++) {
            first.set(k, queries.get(k).mergeSums(first.get(k), second.get(k)));
        }
        return first;
    }
}
