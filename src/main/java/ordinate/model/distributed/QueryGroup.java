package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.Lanes;

/**
 * Queries of one kind whose vectors fill the {@link Lanes}. One read of a block gives all their scores, and one more all their sums
 * over the columns. A query whose fold leaves the block out is an idle lane. The group never changes, so tasks share it.
 */
final class QueryGroup {
    /** Coefficient vectors, interleaved in the layout of a {@link LaneTable}. */
    @SuppressWarnings("ArrayRecordComponent")
    record Factors(LaneTable table, double[] numbers) {
        static List<Factors> of(List<LaneTable.Lane> lanes, Function<LaneTable.Lane, double[]> vectors) {
            return chunks(lanes).stream()
                    .map(own -> LaneTable.ofNonzeros(own, vectors))
                    .map(table -> new Factors(table, table.interleave(vectors)))
                    .toList();
        }

        /** @param out where each lane's product goes; empty for an idle lane */
        void multiply(BlockScores block, Function<LaneTable.Lane, double[]> out) {
            if (setLanes(table, block, out)) {
                block.lanes.setProducts(block.selected, numbers);
            }
        }
    }

    /** The product of one vector alone. */
    record Product(List<Factors> parts, int outputs) {
        static Product of(StoredDesign design, double[] vector) {
            return new Product(Factors.of(lanes(0, 0, design).toList(), lane -> vector), design.outputs());
        }

        double[] compute(BlockScores block) {
            double[] product = new double[block.rows() * outputs];
            parts.forEach(part -> part.multiply(block, lane -> product));
            return product;
        }
    }

    private record SumTable(LaneTable table, boolean squared) {}

    private static final double[] IDLE = {};

    private final List<RowQuery<?>> queries;
    private final List<Factors> products = new ArrayList<>();
    private final List<SumTable> sumTables = new ArrayList<>();
    private final List<HessianSums> hessians;

    /** By query, the arrays of its sum that have factors. */
    private final int[][] factored;

    /** @param isShared whether a vector is left to {@link BlockScores#product} */
    QueryGroup(List<RowQuery<?>> queries, Predicate<double[]> isShared, List<HessianSums.Columns> knownColumns) {
        this.queries = queries;
        factored = new int[queries.size()][0];
        SortedMap<Integer, List<LaneTable.Lane>> vectors = new TreeMap<>();
        SortedMap<Integer, List<LaneTable.Lane>> sums = new TreeMap<>();
        Set<Integer> squared = new HashSet<>();
        for (int q = 0; q < queries.size(); q++) {
            RowQuery<?> query = queries.get(q);
            for (int item = 0; item < query.vectors.size(); item++) {
                if (!isShared.test(query.vectors.get(item))) {
                    lanes(q, item, query.rows.design())
                            .forEach(vectors.computeIfAbsent(item, unseen -> new ArrayList<>())::add);
                }
            }
            if (query instanceof ArrayQuery arrays) {
                for (ArrayQuery.ColumnSums sum : arrays.columnSums()) {
                    lanes(q, sum.array(), sum.design())
                            .forEach(sums.computeIfAbsent(sum.array(), unseen -> new ArrayList<>())::add);
                    if (sum.squared()) {
                        squared.add(sum.array());
                    }
                }
                factored[q] = IntStream.concat(
                                arrays.columnSums().stream().mapToInt(ArrayQuery.ColumnSums::array),
                                arrays.hessians().stream().mapToInt(ArrayQuery.Hessian::array))
                        .toArray();
            }
        }
        vectors.values().forEach(lanes -> products.addAll(Factors.of(lanes, this::vector)));
        sums.forEach((array, lanes) -> chunks(lanes)
                .forEach(own -> sumTables.add(new SumTable(LaneTable.ofAll(own), squared.contains(array)))));
        hessians = HessianSums.of(queries, knownColumns);
    }

    /** The most queries of a group. */
    static int capacity(int outputs) {
        return Math.max(1, Lanes.WIDTH / outputs);
    }

    private static Stream<LaneTable.Lane> lanes(int query, int item, StoredDesign design) {
        return IntStream.range(0, design.outputs()).mapToObj(output -> new LaneTable.Lane(query, item, design, output));
    }

    private static List<List<LaneTable.Lane>> chunks(List<LaneTable.Lane> lanes) {
        return IntStream.iterate(0, from -> from < lanes.size(), from -> from + Lanes.WIDTH)
                .mapToObj(from -> lanes.subList(from, Math.min(lanes.size(), from + Lanes.WIDTH)))
                .toList();
    }

    private double[] vector(LaneTable.Lane lane) {
        return queries.get(lane.query()).vectors.get(lane.item());
    }

    /** Points the block's lanes at these arrays and selects the table's columns, unless all lanes are idle. */
    private static boolean setLanes(LaneTable table, BlockScores block, Function<LaneTable.Lane, double[]> arrays) {
        block.lanes.reset(table.lanes.size(), block.rows());
        boolean any = false;
        for (int at = 0; at < table.lanes.size(); at++) {
            LaneTable.Lane lane = table.lanes.get(at);
            double[] array = arrays.apply(lane);
            block.lanes.set(at, array, lane.output() * block.rows());
            any |= array.length > 0;
        }
        if (any) {
            table.slots.select(block.block, block.selected);
        }
        return any;
    }

    /** One task's sums of the group's queries. */
    final class Sums {
        private final List<Object> sums =
                queries.stream().<Object>map(RowQuery::zero).toList();
        private final List<double[]> tables =
                sumTables.stream().map(sum -> sum.table.zeros()).toList();
        private final List<double[]> grams =
                hessians.stream().map(HessianSums::zeros).toList();
        private final boolean[] active = new boolean[queries.size()];

        /** By query and array. */
        private final double[][][] factors = Stream.of(factored)
                .map(arrays -> new double[IntStream.of(arrays).max().orElse(-1) + 1][])
                .toArray(double[][][]::new);

        @SuppressWarnings("unchecked")
        private RowQuery<Object> query(int q) {
            return (RowQuery<Object>) queries.get(q);
        }

        /** Each phase is a method of its own: the JIT would compile one method with all these loops anew for each of them, for seconds. */
        void add(BlockScores block) {
            block.startGroup();
            findActive(block);
            multiply(block);
            addRows(block);
            addColumnSums(block);
            addHessians(block);
        }

        private void findActive(BlockScores block) {
            for (int q = 0; q < active.length; q++) {
                active[q] = query(q).rows.sample().includes(block.block);
                for (int array : factored[q]) {
                    factors[q][array] = active[q]
                            ? block.lend(block.rows() * query(q).rows.design().outputs())
                            : IDLE;
                }
            }
        }

        private void multiply(BlockScores block) {
            for (Factors product : products) {
                product.multiply(
                        block,
                        lane -> active[lane.query()]
                                ? block.productBuffer(
                                        vector(lane), lane.design().outputs())
                                : IDLE);
            }
        }

        private void addRows(BlockScores block) {
            for (int q = 0; q < active.length; q++) {
                if (active[q]) {
                    block.startQuery(factors[q]);
                    query(q).add(block, sums.get(q));
                }
            }
        }

        private void addColumnSums(BlockScores block) {
            for (int t = 0; t < tables.size(); t++) {
                if (setLanes(sumTables.get(t).table, block, lane -> factors[lane.query()][lane.item()])) {
                    block.lanes.addSums(block.selected, sumTables.get(t).squared, block.ones, tables.get(t));
                }
            }
        }

        private void addHessians(BlockScores block) {
            for (int h = 0; h < grams.size(); h++) {
                hessians.get(h).add(block, factors, grams.get(h));
            }
        }

        /** The sum of each query. */
        List<Object> finish() {
            for (int t = 0; t < tables.size(); t++) {
                sumTables
                        .get(t)
                        .table
                        .separate(tables.get(t), lane -> arrays(lane.query()).get(lane.item()));
            }
            for (int h = 0; h < grams.size(); h++) {
                hessians.get(h).separate(grams.get(h), this::arrays);
            }
            IntStream.range(0, sums.size()).forEach(q -> query(q).finish(sums.get(q)));
            return sums;
        }

        private ArraySums arrays(int q) {
            return (ArraySums) sums.get(q);
        }
    }
}
