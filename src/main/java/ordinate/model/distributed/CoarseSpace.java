package ordinate.model.distributed;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The directions in which the Hessian is formed; in all others only its diagonal is. They are the intercept, the commonest columns,
 * and for each field the sum of its other columns; or else a {@link RowWorkingSet}.
 *
 * <p>A field is a run of columns of which no two share a row, such as the levels of a one-hot column. Its levels add up to the
 * intercept's column, so the loss is flat along a shift of the whole field against the intercept. A diagonal cannot know that.
 */
final class CoarseSpace {
    /** Up to this many variables, all are coarse: a factorization then costs no more than a few Spark jobs do. */
    private static final int ALWAYS_WHOLE = 1024;

    /** The most variables of a dense Hessian, which takes 134 MB. */
    static final int MOST_VARIABLES = 4096;

    /** The share of the directions that fields may take. */
    private static final double FIELD_SHARE = 0.25;

    /** A sampled Hessian may cost as much as this many passes. */
    private static final double PASSES_PER_HESSIAN = 0.5;

    /** Rows to draw for each direction and output, and entries for each column; either leaves an error of about a tenth. */
    private static final double LEAST_DRAWS = 100;

    /** About the nanoseconds of one product of a pair of entries. */
    private static final double PAIR_COST = 1.5;

    /** A product in dense columns costs about this share of that. */
    private static final double DENSE_SHARE = 0.08;

    /** The positions that are directions of their own, ascending. The fields' directions follow theirs. */
    final int[] positions;

    final int fields;

    /** For each position, the field that it is summed in, or −1. */
    final int[] fieldOf;

    /** For each position, its factor in that sum: the one that turns an indicator, of any scale, into ones. */
    final double[] loadings;

    final HessianBlock block;

    /** The counted work of the block. */
    final double cost;

    private final Purpose purpose;

    private enum Purpose {
        MODEL,
        WORKING_SET,
        CERTIFICATE
    }

    /** The space for a Newton model. Fields are summed only if the penalty takes each variable alone. */
    static CoarseSpace forModel(RowModel model) {
        if (model.layout.variables() <= mostWholeVariables(model)) {
            return new CoarseSpace(model, IntStream.range(0, model.positions()).toArray(), 0, Purpose.MODEL);
        }
        int directions = Math.max(1, affordable(model) / model.outputs);
        int mostFields = model.layout.spec.isSeparable() ? (int) (FIELD_SHARE * directions) : 0;
        double[] counts = IntStream.range(0, model.positions())
                .mapToDouble(model::count)
                .sorted()
                .toArray();
        double least = counts[counts.length - (directions - mostFields)];
        IntPredicate common = at -> model.isIntercept(at) || model.count(at) > least;
        int[] chosen = IntStream.concat(
                        IntStream.range(0, model.positions()).filter(common),
                        IntStream.range(0, model.positions())
                                .filter(at -> !common.test(at) && model.count(at) == least))
                .limit(directions - mostFields)
                .sorted()
                .toArray();
        return new CoarseSpace(model, chosen, mostFields, Purpose.MODEL);
    }

    /** The cube of the size is the cost of a factorization, which is to stay below that of a pass. */
    private static int affordable(RowModel model) {
        return (int) Math.min(MOST_VARIABLES / 2, Math.cbrt(model.passCost));
    }

    /** The most variables of which a Newton model has the whole Hessian. */
    static int mostWholeVariables(RowModel model) {
        return Math.max(ALWAYS_WHOLE, affordable(model));
    }

    /** The space for a Newton model that moves these positions alone. */
    static CoarseSpace ofWorkingSet(RowModel model, int[] positions) {
        return new CoarseSpace(model, positions, 0, Purpose.WORKING_SET);
    }

    /** These positions alone, on all the rows. */
    static CoarseSpace exact(RowModel model, int[] positions) {
        return new CoarseSpace(model, positions, 0, Purpose.CERTIFICATE);
    }

    private CoarseSpace(RowModel model, int[] positions, int mostFields, Purpose purpose) {
        this.purpose = purpose;
        boolean forModel = purpose != Purpose.CERTIFICATE;
        this.positions = positions;
        fieldOf = new int[model.positions()];
        loadings = new double[model.positions()];
        fields = findFields(model, mostFields);
        int[] directionOf = new int[model.rows.design().columns() + 1];
        double[] storedLoadings = new double[directionOf.length];
        double[] counts = new double[positions.length + fields];
        Arrays.fill(directionOf, -1);
        for (int at = 0, own = 0; at < model.positions(); at++) {
            boolean isOwn = own < positions.length && positions[own] == at;
            int direction = isOwn ? own++ : fieldOf[at] < 0 ? -1 : positions.length + fieldOf[at];
            if (direction >= 0 && model.column(at) >= 0) {
                directionOf[model.column(at)] = direction;
                storedLoadings[model.column(at)] = (isOwn ? 1 : loadings[at]) / model.unit(at);
                counts[direction] += model.count(at);
            }
        }
        double rows = (double) model.data.rows();
        double perRow =
                Arrays.stream(counts).map(count -> Math.min(1, count / rows)).sum();
        double densePairs = DENSE_SHARE * counts.length * counts.length;
        double pairs = 0.5 * Math.min(perRow * perRow, densePairs);
        double wholeCost = PAIR_COST * rows * pairs * model.outputs * (model.outputs + 1) / 2;
        double rarest = Arrays.stream(counts).filter(count -> count > 0).min().orElse(1);
        double needed = LEAST_DRAWS * Math.max(counts.length * model.outputs / rows, 1 / rarest);
        double share = forModel ? Math.min(1, Math.max(needed, PASSES_PER_HESSIAN * model.passCost / wholeCost)) : 1;
        block = new HessianBlock(
                directionOf,
                storedLoadings,
                counts.length,
                model.outputs,
                share,
                densePairs < perRow * perRow,
                forModel);
        // Drawing the rows looks at every entry.
        cost = share * wholeCost
                + 0.5
                        * model.outputs
                        * RowModel.ENTRY_COST
                        * Arrays.stream(counts).sum();
    }

    /** Fills in {@link #fieldOf}. With more fields than allowed, neighbours share one. */
    private int findFields(RowModel model, int most) {
        Arrays.fill(fieldOf, -1);
        int[] previous = model.data.statistics().previous();
        int found = 0;
        boolean open = false;
        for (int at = 0, start = 0; most > 0 && at < model.layout.positions(); at++) {
            int column = model.column(at);
            if (column >= 0 && previous[column] >= start) {
                start = column;
                open = false;
            }
            if (column >= 0 && model.mean(at) != 0 && Arrays.binarySearch(positions, at) < 0) {
                found += open ? 0 : 1;
                open = true;
                fieldOf[at] = found - 1;
                loadings[at] = model.mean(at) / model.meanSquare(at);
            }
        }
        for (int at = 0; found > most && at < fieldOf.length; at++) {
            fieldOf[at] = fieldOf[at] < 0 ? -1 : (int) ((long) fieldOf[at] * most / found);
        }
        return Math.min(found, most);
    }

    /** Whether every variable is coarse. */
    boolean isWhole() {
        return positions.length == fieldOf.length;
    }

    boolean isWorkingSet() {
        return purpose == Purpose.WORKING_SET;
    }

    /** Whether some variables that may move have only their diagonal. */
    boolean isPartial() {
        return !isWhole() && !isWorkingSet();
    }

    /** Whether the block is the Hessian of all variables that may move, on all the rows. */
    boolean isExact() {
        return !isPartial() && block.share() == 1;
    }

    /** The gradient that a step follows. Outside a working set it is 0, so the penalty holds those variables at 0. */
    double[] restrict(double[] gradient) {
        if (!isWorkingSet()) {
            return gradient;
        }
        double[] restricted = new double[gradient.length];
        for (int coarse = 0; coarse < positions.length * block.outputs(); coarse++) {
            restricted[variable(coarse)] = gradient[variable(coarse)];
        }
        return restricted;
    }

    /** The variable that a variable of the block stands for, if it is not a field's. */
    int variable(int coarse) {
        return positions[coarse / block.outputs()] * block.outputs() + coarse % block.outputs();
    }
}
