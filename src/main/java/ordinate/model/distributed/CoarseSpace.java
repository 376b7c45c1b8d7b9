package ordinate.model.distributed;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.RowEntries;
import ordinate.model.loss.Loss;

/**
 * The directions in which the Hessian is formed; in all others only its diagonal is. They are all the columns, or else the intercept,
 * the commonest columns, the curves, and for each field the sum of its other columns.
 *
 * <p>A field is a run of columns of which no two share a row, such as the levels of a one-hot column. Its levels add up to the
 * intercept's column, so the loss is flat along a shift of the whole field against the intercept. A diagonal Hessian misses that direction.
 */
final class CoarseSpace {
    /** Up to this many variables, the whole Hessian is affordable: factoring it costs no more than a few Spark jobs. */
    static final int ALWAYS_WHOLE = 1024;

    /** The most variables of a dense Hessian, which takes 134 MB. */
    static final int MOST_VARIABLES = 4096;

    /** The largest fraction of the coarse directions that may be sums of a field's columns. */
    private static final double FIELD_SHARE = 0.25;

    /** A sampled Hessian may cost as much as this many passes. */
    private static final double PASSES_PER_HESSIAN = 0.5;

    /** The rows to sample per direction and output, and the entries per column. The relative error is then about 1/√100. */
    private static final double LEAST_DRAWS = 100;

    /** A column in fewer than this share of the rows is nearly orthogonal to the others, and would keep the rows from being sampled. */
    private static final double RARE = 1e-3;

    /** Costs in nanoseconds: of multiplying one pair of entries, and of sending one Hessian cell from a task. */
    private static final double PAIR_COST = 1.5;

    private static final double CELL_COST = 10;

    /** The nanoseconds per entry or score read while sampling rows. */
    private static final double DRAW_COST = 4;

    /** The fraction of PAIR_COST that a product costs in the dense kernel, and per fit when fits share it in SIMD lanes. */
    private static final double DENSE_SHARE = 0.08;

    private static final double LANE_SHARE = 0.4;

    /** Up to this many directions the sparse kernel is no slower than the dense one, and fits can share it. */
    private static final int FEW_DIRECTIONS = 6;

    /** The positions that are directions of their own, ascending. The fields' directions follow theirs. */
    final int[] positions;

    final int fields;

    /** For each position, the field that it is summed in, or −1. */
    final int[] fieldOf;

    /** For each position, its factor in that sum: the one that turns an indicator, of any scale, into ones. */
    final double[] loadings;

    final HessianBlock block;

    /** The estimated nanoseconds to form and send the block. */
    final double cost;

    /** For each coarse direction: its index in the block, and the factor from the block's units to the variables' (0 if it has no column). */
    private final int[] blockDirections;

    private final double[] scales;

    /** The curves among the block's directions. The block is in terms of their values, and {@link #cells} converts it to jumps or bends. */
    private final Curves curves;

    /** The space of a model too wide for a whole Hessian. Fields get directions only if the penalty is separable. */
    static CoarseSpace partial(RowModel model) {
        double[] counts = IntStream.range(0, model.positions())
                .mapToDouble(model::count)
                .sorted()
                .toArray();
        int directions = Math.max(1, affordable(model) / model.outputs);
        int mostFields = model.layout.spec.isSeparable() ? (int) (FIELD_SHARE * directions) : 0;
        int most = Math.min(counts.length, directions - mostFields);
        double least =
                Math.max(counts[counts.length - most], Math.min(RARE * model.data.rows(), counts[counts.length - 1]));
        IntPredicate common = at -> model.isIntercept(at) || model.count(at) > least;
        int[] chosen = IntStream.concat(
                        IntStream.range(0, model.positions()).filter(common),
                        IntStream.range(0, model.positions())
                                .filter(at -> !common.test(at) && model.count(at) == least))
                .limit(most)
                .toArray();
        IntStream curves = IntStream.range(0, model.positions()).filter(model::isOfCurve);
        return new CoarseSpace(
                model,
                IntStream.concat(IntStream.of(chosen), curves)
                        .sorted()
                        .distinct()
                        .toArray(),
                mostFields,
                true);
    }

    /** @param maySample whether the Hessian may come from a sample of the rows, if that is much cheaper */
    static CoarseSpace whole(RowModel model, boolean maySample) {
        return new CoarseSpace(model, IntStream.range(0, model.positions()).toArray(), 0, maySample);
    }

    /** The space of these positions alone, with their Hessian summed over all the rows. */
    static CoarseSpace exact(RowModel model, int[] positions) {
        return new CoarseSpace(model, positions, 0, false);
    }

    /** The largest size n whose factorization, at about n³, costs less than a pass. */
    private static int affordable(RowModel model) {
        return (int) Math.min(MOST_VARIABLES / 2, Math.cbrt(model.passCost));
    }

    /** The most variables of which a Newton model can have the whole Hessian. */
    static int mostWholeVariables(RowData data, int outputs) {
        double passCost = outputs * RowModel.ENTRY_COST * data.statistics.entries();
        return (int) Math.max(ALWAYS_WHOLE, Math.min(MOST_VARIABLES / 2, Math.cbrt(passCost)));
    }

    private CoarseSpace(RowModel model, int[] positions, int mostFields, boolean maySample) {
        this.positions = positions;
        fieldOf = new int[model.positions()];
        loadings = new double[model.positions()];
        fields = assignFields(model, mostFields);
        StoredDesign design = model.rows.design();
        // A whole space keeps columns that are constant in this fold, so that all folds have the same block.
        boolean[] own = new boolean[design.columns() + 1];
        Arrays.fill(own, isWhole());
        int[] columns = IntStream.of(positions)
                .map(model::column)
                .filter(column -> column >= 0)
                .sorted()
                .toArray();
        IntStream.of(model.curves.complete(columns)).forEach(column -> own[column] = true);
        curves = model.curves.among(
                IntStream.range(0, own.length).filter(column -> own[column]).toArray());
        int[] directionOf = new int[own.length];
        double[] factors = Dense.filled(own.length, 1);
        int directions = 0;
        for (int column = 0; column < design.columns(); column++) {
            directionOf[column] = own[column] ? directions++ : -1;
        }
        for (int at = 0; at < fieldOf.length; at++) {
            if (fieldOf[at] >= 0) {
                directionOf[model.column(at)] = directions + fieldOf[at];
                factors[model.column(at)] = loadings[at] / model.unit(at);
            }
        }
        directionOf[design.columns()] = directions + fields;
        blockDirections = new int[positions.length + fields];
        scales = new double[blockDirections.length];
        for (int a = 0; a < scales.length; a++) {
            int column = a < positions.length ? model.column(positions[a]) : -1;
            blockDirections[a] =
                    a >= positions.length ? directions + a - positions.length : column < 0 ? 0 : directionOf[column];
            scales[a] = a >= positions.length ? 1 : column < 0 ? 0 : 1 / model.unit(positions[a]);
        }

        int[] used = IntStream.range(0, design.columns())
                .filter(column -> directionOf[column] >= 0)
                .toArray();
        double[] counts = new double[directions + fields + 1];
        IntStream.of(used)
                .forEach(column -> counts[directionOf[column]] += model.data.statistics.counts[design.place(column)]);
        counts[counts.length - 1] = model.data.rows();
        // The Hessian of a coupled loss is a difference of two sums, which sampling could make indefinite.
        Cost costs = new Cost(model, counts, isWhole(), maySample && model.isAdditive());
        block = new HessianBlock(
                design.of(used),
                IntStream.of(used).map(column -> directionOf[column]).toArray(),
                IntStream.of(used).mapToDouble(column -> factors[column]).toArray(),
                counts.length,
                costs.share,
                costs.leadingShare,
                costs.dense);
        cost = costs.work + CELL_COST * model.data.passes.tasks() * block.length();
    }

    /** The cheaper kernel for a Hessian, the share of the rows that it needs, and its work. */
    private static final class Cost {
        final boolean dense;
        final double share;
        final double leadingShare;
        final double work;

        /** @param counts the entries of each direction */
        Cost(RowModel model, double[] counts, boolean isWhole, boolean maySample) {
            double rows = (double) model.data.rows();
            double perRow = Arrays.stream(counts)
                    .map(count -> Math.min(1, count / rows))
                    .sum();
            double densePairs = DENSE_SHARE * counts.length * counts.length;
            dense = densePairs < perRow * perRow && counts.length > FEW_DIRECTIONS;
            double pairs = 0.5 * (dense ? densePairs : perRow * perRow) * RowEntries.triangle(model.outputs);
            double wholeWork = PAIR_COST * rows * pairs;
            double rarest =
                    Arrays.stream(counts).filter(count -> count > 0).min().orElse(1);
            double needed = LEAST_DRAWS * Math.max(counts.length * model.outputs / rows, 1 / rarest);
            double sampled =
                    maySample ? Math.min(1, Math.max(needed, PASSES_PER_HESSIAN * model.passCost / wholeWork)) : 1;
            // Sampling only a block's first rows may miss a column; a partial Hessian then uses the exact diagonal.
            boolean fromLeadingRows = !isWhole && maySample && model.rows.loss().dispersion() != Loss.Dispersion.NONE;
            leadingShare = fromLeadingRows ? sampled : 1;
            double alone = sampled * wholeWork
                    + leadingShare
                            * (DRAW_COST * Arrays.stream(counts).sum() + DRAW_COST * model.outputs * rows)
                            * (dense ? DENSE_SHARE : 1);
            boolean shared =
                    isWhole && model.sharesColumns() && !dense && model.outputs == 1 && LANE_SHARE * wholeWork < alone;
            share = shared ? 1 : sampled;
            work = shared ? LANE_SHARE * wholeWork : alone;
        }
    }

    /** Fills in {@link #fieldOf} and returns the number of field directions. Beyond {@code most} fields, neighbours share a direction. */
    private int assignFields(RowModel model, int most) {
        Arrays.fill(fieldOf, -1);
        if (most == 0) {
            return 0;
        }
        int[] fields = model.data.statistics.fields(model.layout.spec.terms(), model.data.ids);
        int found = 0;
        int open = -1;
        for (int at = 0; at < model.layout.positions(); at++) {
            int field = model.column(at) < 0 ? -1 : fields[model.place(at)];
            if (field >= 0 && model.mean(at) != 0 && Arrays.binarySearch(positions, at) < 0) {
                found += field == open ? 0 : 1;
                open = field;
                fieldOf[at] = found - 1;
                loadings[at] = model.mean(at) / model.meanSquare(at);
            }
        }
        if (found > most) {
            int all = found;
            Arrays.setAll(fieldOf, at -> fieldOf[at] < 0 ? -1 : (int) ((long) fieldOf[at] * most / all));
        }
        return Math.min(found, most);
    }

    /** Whether every variable is coarse. */
    boolean isWhole() {
        return positions.length == fieldOf.length;
    }

    /** Whether the block is the Hessian of all the variables, on all the rows. */
    boolean isExact() {
        return isWhole() && block.share() == 1;
    }

    /** The variable that a coarse variable stands for, if it is not a field's. */
    int variable(int coarse) {
        return positions[coarse / block.outputs()] * block.outputs() + coarse % block.outputs();
    }

    /** The Hessian of the coarse variables, column after column, from the block's sum. */
    double[] cells(double[] stored) {
        double[] sum = block.byVariables(curves, stored);
        int outputs = block.outputs();
        int size = scales.length * outputs;
        double[] cells = new double[size * size];
        for (int j = 0; j < size; j++) {
            int a = j / outputs;
            for (int b = 0; b <= a; b++) {
                for (int l = 0; l < outputs; l++) {
                    double cell = scales[a]
                            * block.entry(sum, blockDirections[a], j % outputs, blockDirections[b], l)
                            * scales[b];
                    cells[j * size + b * outputs + l] = cell;
                    cells[(b * outputs + l) * size + j] = cell;
                }
            }
        }
        return cells;
    }

    /** The rows' mean curvature, summed over the outputs. */
    double meanCurvature(double[] sum) {
        int ones = block.directions() - 1;
        return IntStream.range(0, block.outputs())
                .mapToDouble(k -> block.entry(sum, ones, k, ones, k))
                .sum();
    }
}
