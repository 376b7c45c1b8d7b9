package ordinate.model.distributed;

import java.util.BitSet;
import java.util.stream.IntStream;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.Loss;
import ordinate.model.path.Pending;
import ordinate.model.penalty.LambdaMax;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the columns in play of one sparse fit on wide data. Only those travel and take part in the steps. The pass of a certificate
 * multiplies the dual point with all the others too, and any that violates its optimality condition is then brought into play.
 *
 * <p>Usually every column that is nearly in the model is in play, and most have only their diagonal in the Hessian. That is a poor
 * Hessian for correlated columns. If the solution is sparse, the screen then turns to a set that is small enough for a whole one.
 */
final class ColumnScreen {
    /** A partial Hessian that has not ended a solve in so many steps gives way to a small set, if one fits. */
    private static final int SLOW_STEPS = 12;

    /** So does one that has proved too small by this factor. On one-hot data it stays below that. */
    private static final double CORRELATED_SCALE = 8;

    /** The support may take this share of the variables that a Hessian has room for, so that others can enter. */
    private static final double SUPPORT_SHARE = 0.75;

    /** A small set has twice the variables of the support, and so many more. */
    private static final int SPARE_VARIABLES = 64;

    /** Multiples of the gap's target: the gain of a step that has settled, and a gap that is many steps from it. */
    private static final double SETTLED = 10;

    private static final double FAR_FROM_CERTIFIED = 3000;

    private final RowData data;
    private final ModelSpec spec;
    private final double regParam;
    private final int outputs;

    /** The columns that a whole Hessian has room for. */
    private final int room;

    private final BitSet inPlay = new BitSet();
    private Candidates candidates;

    /** For each column, the regParam at which it would enter, as the last certificate found; empty before one. */
    private double[] entries = {};

    private boolean tested;
    private boolean violated;
    private boolean small;
    private boolean hasBeenSmall;
    private int steps;

    ColumnScreen(RowData data, ModelSpec spec, double regParam, Candidates candidates) {
        this.data = data;
        this.spec = spec;
        this.regParam = regParam;
        this.candidates = candidates;
        outputs = data.outputs(spec);
        room = CoarseSpace.mostWholeVariables(data, outputs) / outputs;
    }

    /** Whether most columns can be expected to stay out of the model. A smoothed loss needs them all, as its rows are pooled. */
    static boolean suits(RowData data, ModelSpec spec, double regParam) {
        return data.isWide(spec)
                && regParam > 0
                && spec.penalty().mix() >= LambdaMax.LEAST_MIX
                && !spec.penalty().hasTv()
                && !Smoothing.isNeeded(data, spec.loss());
    }

    /** The gradient of the loss at a fit, by all the stored columns. */
    static Pending<double[]> gradient(RowData data, ModelSpec spec, Fit fit, Loss smoothed, Effort effort) {
        RowModel model = new RowModel(data, spec, data.places(fit.support()), false);
        Pending<ArraySums> sums = model.sums.derivatives(
                model.rows,
                smoothed,
                data.toStored(fit, model.rows),
                model.rows.design().whole(),
                DerivativeQuery.Second.NONE);
        return effort.charge(model, sums).map(sum -> sum.get(DerivativeQuery.GRADIENT));
    }

    /** For each column, the regParam below which this gradient would move it from 0; infinite if no penalty holds it there. */
    static double[] entries(RowData data, ModelSpec spec, double[] stored) {
        int outputs = data.outputs(spec);
        Curves curves = data.statistics.curves;
        double[] gradient = curves.isEmpty() ? stored : curves.apply(Curve::toDerivatives, stored.clone(), outputs);
        Layout layout = data.wholeLayout(spec);
        double[] byVariable = new double[layout.variables()];
        for (int at = 0; at < layout.positions(); at++) {
            for (int k = 0; k < outputs; k++) {
                byVariable[at * outputs + k] =
                        layout.columns[at] < 0 ? 0 : gradient[layout.columns[at] * outputs + k] / layout.units[at];
            }
        }
        double[] byPosition = LambdaMax.byPosition(layout, byVariable);
        double[] entries = new double[data.ids.length];
        for (int at = 0; at < byPosition.length; at++) {
            if (layout.columns[at] >= 0) {
                entries[layout.columns[at]] = byPosition[at];
            }
        }
        return entries;
    }

    /** The places of the columns for a solve from this fit. */
    int[] choose(Fit start) {
        int[] support = data.places(start.support());
        small &= fits(support.length);
        violated = false;
        if (small) {
            inPlay.clear();
        }
        IntStream.of(support).forEach(inPlay::set);
        data.statistics.curves.columns().forEach(inPlay::set);
        candidates.above(Double.MAX_VALUE).forEach(inPlay::set);
        if (spec.constraints().hasBounds() || spec.constraints().hasRows()) {
            IntStream.range(0, data.ids.length)
                    .filter(place -> spec.isTied(data.ids[place]))
                    .forEach(inPlay::set);
        }
        if (small) {
            int wanted = Math.min(room, 2 * support.length + Math.max(1, SPARE_VARIABLES / outputs));
            int[] added = candidates
                    .strongestFirst()
                    .filter(place -> !inPlay.get(place))
                    .limit(Math.max(1, wanted - inPlay.cardinality()))
                    .toArray();
            IntStream.of(added).forEach(inPlay::set);
        } else {
            candidates.above(Candidates.NEARLY * regParam).forEach(inPlay::set);
        }
        completeGroups();
        return inPlay.stream().toArray();
    }

    /** Puts the columns of a design in play, which have been chosen for several fits. */
    void take(StoredDesign design) {
        inPlay.or(design.placeSet());
    }

    private void completeGroups() {
        if (spec.penalty().hasGroups()) {
            Groups groups = new Groups(spec);
            BitSet used = new BitSet();
            inPlay.stream().forEach(place -> used.set(groups.of(data.ids[place])));
            IntStream.range(0, data.ids.length)
                    .filter(place -> used.get(groups.of(data.ids[place])))
                    .forEach(inPlay::set);
        }
    }

    private boolean fits(int support) {
        return support <= SUPPORT_SHARE * room;
    }

    /** Where the Hessian of a model on the chosen columns is formed. A group may be of any size, so even a small set may be too large. */
    CoarseSpace space(RowModel model) {
        if (model.layout.variables() <= (small ? CoarseSpace.MOST_VARIABLES : room * outputs)) {
            CoarseSpace whole = CoarseSpace.whole(model, true);
            if (small || whole.cost <= model.jobWork()) {
                return whole;
            }
        }
        return CoarseSpace.partial(model);
    }

    /** Takes in the products of a dual point with all the columns, and returns the largest KKT ratio of those that are not in play. */
    double largestRatioOutside(double[] products) {
        entries = entries(data, spec, products);
        double largest = 0;
        for (int place = inPlay.nextClearBit(0); place < entries.length; place = inPlay.nextClearBit(place + 1)) {
            largest = Math.max(largest, entries[place]);
        }
        violated = largest > regParam;
        return largest / regParam;
    }

    /**
     * Whether to test the other columns now. It is so once, if the objective has settled long before the gap: a violator that showed only
     * in the last certificate would have those slow steps taken twice.
     */
    boolean isDueForTest(NewtonSteps newton) {
        double target = newton.forecast().target();
        boolean due = !tested && newton.decrease() < SETTLED * target && newton.error() > FAR_FROM_CERTIFIED * target;
        tested |= due;
        return due;
    }

    /** What is to be done before the next step. */
    enum Advice {
        GO_ON,
        /** Choose the columns anew, at the steps' point. */
        CHOOSE_HERE,
        /** The same, but from the gradient there, which takes a pass. */
        SCAN_HERE,
        /** Choose them anew at the start. Steps on the diagonal of correlated columns let in far too many. */
        GO_BACK
    }

    Advice advise(NewtonSteps newton, Fit start) {
        if (violated) {
            see(entries);
            return Advice.CHOOSE_HERE;
        }
        if (newton.oracle.space.isWhole() || hasBeenSmall) {
            return Advice.GO_ON;
        }
        boolean goesBack = newton.scale() >= CORRELATED_SCALE && fits(start.support().length);
        boolean slow =
                ++steps > SLOW_STEPS && fits(SparsePoint.of(newton.point().x()).indices().length / outputs);
        small = goesBack || slow;
        hasBeenSmall = small;
        return goesBack ? Advice.GO_BACK : slow ? Advice.SCAN_HERE : Advice.GO_ON;
    }

    /** Chooses by these {@link #entries} from now on. */
    void see(double[] byPlace) {
        candidates = Candidates.of(byPlace, regParam);
    }

    /** What the last certificate has shown of the columns that fits down to a smaller regParam will need; null if there was none. */
    @Nullable
    Candidates candidates(double leastRegParam) {
        return entries.length == 0 ? null : Candidates.of(entries, leastRegParam);
    }
}
