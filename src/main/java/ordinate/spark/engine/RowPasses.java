package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import ordinate.linalg.IntList;
import ordinate.model.distributed.QueryBatch;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.RowQuery;
import ordinate.model.path.Pending;
import ordinate.model.path.Progress;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Sizing;

/**
 * Runs {@link RowWork} in shared passes over the cached blocks. A pass is one Spark job of two stages: the first sums every query over
 * the rows, and sends each sum to the executor where its work is running. The second takes the steps there, and returns the next
 * queries. So the driver only relays queries, and starts no more work at a time than memory allows.
 */
final class RowPasses {
    /** The bytes of sums that one task of the second stage takes. More are first merged in a tree. */
    private static final long RECEIVED_BYTES = 1L << 30;

    /** Work whose state was lost this many times runs on the driver, since its tasks evidently do not return to the same executor. */
    private static final int MOST_LOSSES = 2;

    private final Cluster cluster;
    private final FallibleRdd<RowBlock> blocks;
    private final Sizing sizing;
    private final Progress progress;

    RowPasses(Cluster cluster, FallibleRdd<RowBlock> blocks, Sizing sizing, Progress progress) {
        this.cluster = cluster;
        this.blocks = blocks;
        this.sizing = sizing;
        this.progress = progress;
    }

    /** The number of tasks that sum a pass. */
    int tasks() {
        return Math.min(blocks.partitions(), cluster.slots());
    }

    private List<QueryBatch> batches(List<RowQuery<?>> queries) {
        cluster.describe("a pass over the rows: " + progress.describe());
        return QueryBatch.of(queries, Math.min(sizing.passBudget(), cluster.taskResultLimit()));
    }

    private static List<Object> sum(QueryBatch batch, Iterator<RowBlock> own) {
        return batch.sum(own, Cancellation::check);
    }

    /** Runs a small amount of work on the calling thread, which saves each pass its second stage. */
    <R> List<R> runHere(List<? extends RowWork<R>> works) {
        List<R> results = new ArrayList<>();
        while (results.size() < works.size()) {
            RowWork.Channel channel = new RowWork.Channel();
            List<Pending<R>> started = new ArrayList<>();
            double share = 0;
            for (RowWork<R> work : works.subList(results.size(), works.size())) {
                share += sizing.shareOfDriver(work.load());
                if (share > 1 && !started.isEmpty()) {
                    break;
                }
                started.add(work.start(channel));
            }
            results.addAll(finishHere(Pending.all(started), channel));
        }
        return results;
    }

    private <R> R finishHere(Pending<R> started, RowWork.Channel channel) {
        Pending<R> pending = started;
        long since = System.nanoTime();
        while (pending instanceof Pending.Waiting<R> waiting) {
            Object[] sums = new Object[waiting.queries().size()];
            for (QueryBatch batch : batches(RunningWork.queries(waiting))) {
                List<Object> own = sumHere(batch);
                IntStream.range(0, own.size()).forEach(k -> sums[batch.number(k)] = own.get(k));
            }
            long now = System.nanoTime();
            channel.secondsPerQuery = (now - since) * 1e-9 / sums.length;
            since = now;
            pending = waiting.resume().apply(Arrays.asList(sums));
            channel.positions.forEach(progress::report);
            channel.positions.clear();
        }
        return pending.value();
    }

    private List<Object> sumHere(QueryBatch batch) {
        Shared<QueryBatch> shared = cluster.broadcast(batch);
        try {
            return new Reductions(cluster)
                    .reduce(
                            blocks,
                            own -> sum(shared.get(), own),
                            (first, second) -> shared.get().merge(first, second),
                            batch.bytes());
        } finally {
            cluster.release(shared);
        }
    }

    /** The results of the work, which runs on the executors. */
    <R> List<R> run(List<? extends RowWork<R>> works) {
        Shared<List<? extends RowWork<R>>> shared = cluster.broadcast(works);
        try {
            return new Run<>(works, shared).results();
        } finally {
            cluster.release(shared);
        }
    }

    /** The work that one task of the second stage carries on, and the executor that has it in memory. */
    private static final class Group<R> {
        final List<RunningWork.State<R>> states = new ArrayList<>();
        String executor = "";
    }

    private final class Run<R> {
        private final List<? extends RowWork<R>> works;
        private final Shared<List<? extends RowWork<R>>> shared;
        private final Deque<Integer> queue;
        private final List<Group<R>> groups;
        private final int[] losses;
        private final SortedMap<Integer, R> results = new TreeMap<>();
        private double secondsPerQuery;

        Run(List<? extends RowWork<R>> works, Shared<List<? extends RowWork<R>>> shared) {
            this.works = works;
            this.shared = shared;
            queue = IntStream.range(0, works.size()).boxed().collect(Collectors.toCollection(ArrayDeque::new));
            groups = Stream.generate(Group<R>::new).limit(cluster.slots()).toList();
            losses = new int[works.size()];
        }

        List<R> results() {
            for (List<Group<R>> busy = admit(); !busy.isEmpty(); busy = admit()) {
                advance(busy);
            }
            List<Integer> lost = IntStream.range(0, works.size())
                    .filter(work -> !results.containsKey(work))
                    .boxed()
                    .toList();
            List<R> rest = runHere(lost.stream().map(works::get).toList());
            IntStream.range(0, lost.size()).forEach(k -> results.put(lost.get(k), rest.get(k)));
            return List.copyOf(results.values());
        }

        /** Starts as much of the waiting work as there is room for, and returns the groups that have any. */
        private List<Group<R>> admit() {
            double share = groups.stream()
                    .flatMap(group -> group.states.stream())
                    .mapToDouble(state -> share(state.work()))
                    .sum();
            while (!queue.isEmpty() && (share == 0 || share + share(queue.peek()) <= 1)) {
                share += share(queue.peek());
                Collections.min(groups, Comparator.comparingInt(group -> group.states.size()))
                        .states
                        .add(RunningWork.State.before(queue.remove()));
            }
            return groups.stream().filter(group -> !group.states.isEmpty()).toList();
        }

        private double share(int work) {
            return sizing.shareOfCluster(works.get(work).load());
        }

        private void advance(List<Group<R>> busy) {
            long start = System.nanoTime();
            List<RowQuery<?>> queries = new ArrayList<>();
            IntList groupOf = new IntList();
            List<List<RunningWork.Order>> orders = new ArrayList<>();
            for (Group<R> group : busy) {
                List<RunningWork.Order> own = new ArrayList<>();
                for (RunningWork.State<R> state : group.states) {
                    own.add(new RunningWork.Order(
                            state.work(),
                            state.token(),
                            queries.size(),
                            state.queries().size(),
                            secondsPerQuery));
                    queries.addAll(state.queries());
                    state.queries().forEach(query -> groupOf.add(orders.size()));
                }
                orders.add(own);
            }
            Shared<Pass> pass = cluster.broadcast(new Pass(queries, batches(queries), groupOf.toArray(), orders));
            try {
                List<RunningWork.Reply<R>> replies = steps(
                        sums(pass),
                        pass,
                        shared,
                        busy.stream().map(group -> group.executor).toList());
                IntStream.range(0, busy.size()).forEach(g -> take(busy.get(g), replies.get(g)));
            } finally {
                cluster.release(pass);
            }
            secondsPerQuery = queries.isEmpty() ? secondsPerQuery : (System.nanoTime() - start) * 1e-9 / queries.size();
        }

        private void take(Group<R> group, RunningWork.Reply<R> reply) {
            group.states.clear();
            for (RunningWork.State<R> state : reply.states()) {
                state.positions().forEach(progress::report);
                if (state.result() != null) {
                    results.put(state.work(), state.result());
                } else if (!state.queries().isEmpty()) {
                    group.states.add(state);
                } else if (++losses[state.work()] < MOST_LOSSES) {
                    queue.addFirst(state.work());
                }
            }
            group.executor = group.states.isEmpty() ? "" : reply.executor();
        }
    }

    /**
     * One pass.
     *
     * @param groupOf the group that each query's sum goes to
     * @param orders by group
     */
    @SuppressWarnings("ArrayRecordComponent")
    private record Pass(
            List<RowQuery<?>> queries, List<QueryBatch> batches, int[] groupOf, List<List<RunningWork.Order>> orders)
            implements Serializable {
        /** One task's sums of a batch, by group and then by query. */
        Iterator<Reductions.Part<Map<Integer, Object>>> sum(int batch, Iterator<RowBlock> blocks) {
            List<Object> sums = RowPasses.sum(batches.get(batch), blocks);
            Map<Integer, Map<Integer, Object>> byGroup = new HashMap<>();
            for (int k = 0; k < sums.size(); k++) {
                int query = batches.get(batch).number(k);
                byGroup.computeIfAbsent(groupOf[query], group -> new HashMap<>())
                        .put(query, sums.get(k));
            }
            return Iterators.map(
                    byGroup.entrySet().iterator(), entry -> new Reductions.Part<>(entry.getKey(), entry.getValue()));
        }

        Map<Integer, Object> merge(Map<Integer, Object> first, Map<Integer, Object> second) {
            second.forEach((query, sum) -> first.merge(query, sum, queries.get(query)::mergeSums));
            return first;
        }

        long bytesOfLargestGroup() {
            long[] bytes = new long[orders.size()];
            IntStream.range(0, groupOf.length)
                    .forEach(
                            query -> bytes[groupOf[query]] += queries.get(query).bytes());
            return LongStream.of(bytes).max().orElseThrow();
        }
    }

    /** The first stage: a partition for each group, with partial sums of its queries. */
    private FallibleRdd<Map<Integer, Object>> sums(Shared<Pass> shared) {
        Pass pass = shared.get();
        int groups = pass.orders.size();
        if (pass.queries.isEmpty()) {
            return cluster.tasks(groups, groups, group -> new HashMap<>());
        }
        FallibleRdd<RowBlock> shares = new Reductions(cluster).shares(blocks);
        FallibleRdd<Reductions.Part<Map<Integer, Object>>> parts = sums(shares, shared, 0, pass.batches.size());
        return Reductions.mergeInTree(
                        parts,
                        shares.partitions(),
                        groups,
                        RECEIVED_BYTES / pass.bytesOfLargestGroup(),
                        (first, second) -> shared.get().merge(first, second))
                .shuffle(
                        groups,
                        (task, own) ->
                                Iterators.map(own, part -> new FallibleRdd.Addressed<>(part.address(), part.value())));
    }

    /** Each of these batches has tasks of its own. They are joined in halves, which keeps the lineage shallow. */
    private static FallibleRdd<Reductions.Part<Map<Integer, Object>>> sums(
            FallibleRdd<RowBlock> shares, Shared<Pass> pass, int from, int to) {
        int middle = (from + to) / 2;
        return to - from == 1
                ? shares.mapPartitions((task, own) -> pass.get().sum(from, own))
                : sums(shares, pass, from, middle).union(sums(shares, pass, middle, to));
    }

    /** The second stage. */
    private static <R> List<RunningWork.Reply<R>> steps(
            FallibleRdd<Map<Integer, Object>> sums,
            Shared<Pass> pass,
            Shared<List<? extends RowWork<R>>> works,
            List<String> executors) {
        return sums.<RunningWork.Reply<R>>mapPartitions((group, parts) -> {
                    Map<Integer, Object> totals = new HashMap<>();
                    parts.forEachRemaining(part -> pass.get().merge(totals, part));
                    return Iterators.of(RunningWork.advance(pass.get().orders.get(group), totals, works));
                })
                .placedOn(executors)
                .collect();
    }
}
