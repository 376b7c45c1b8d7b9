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
 * Chooses the working set (the columns in play) of one sparse fit on wide data. Only those columns take part in the Newton steps. The
 * certificate's pass multiplies the dual point with all the other columns too, and any with a KKT violation joins the set.
 *
 * <p>Usually every column that is near entering is in the set, and most have only their diagonal entry in the Hessian. That is a poor Hessian
 * for correlated columns. If the solution is sparse, the screen then switches to a set that is small enough for a whole Hessian.
 */
final class ColumnScreen {
    /** After this many steps with a partial Hessian, switch to a small working set, if the support fits in one. */
    private static final int SLOW_STEPS = 12;

    /** Also switch once {@link NewtonSteps#scale} reaches this value, a sign of correlated columns. One-hot data stays below it. */
    private static final double CORRELATED_SCALE = 8;

    /** A small working set is used only while the support is at most this fraction of {@link #maxColumns}, so that other columns can enter. */
    private static final double SUPPORT_SHARE = 0.75;

    /** A small working set has 2 × support + SPARE_VARIABLES variables. */
    private static final int SPARE_VARIABLES = 64;

    /** In multiples of the target gap: the predicted decrease below which the objective has settled, and a gap that needs many more steps. */
    private static final double SETTLED = 10;

    private static final double FAR_FROM_CERTIFIED = 3000;

    private final RowData data;
    private final ModelSpec spec;
    private final double regParam;
    private final int outputs;

    /** The most columns for which a whole Hessian is affordable. */
    private final int maxColumns;

    private final BitSet inPlay = new BitSet();
    private Candidates candidates;

    /** For each column, the regParam at which it would enter, as the last certificate found; empty before one. */
    private double[] entryRegParams = {};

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
        maxColumns = CoarseSpace.mostWholeVariables(data, outputs) / outputs;
    }

    /** Whether most columns can be expected to stay out of the model. A smoothed loss needs them all, as its rows are pooled. */
    static boolean suits(RowData data, ModelSpec spec, double regParam) {
        return data.isWide(spec)
                && regParam > 0
                && spec.penalty().mix() >= LambdaMax.LEAST_MIX
                && !spec.penalty().hasTv()
                && !Smoothing.isNeeded(data, spec.loss());
    }

    /** The gradient of the loss at a fit, with respect to all the stored columns. */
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
    static double[] entryRegParams(RowData data, ModelSpec spec, double[] stored) {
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
        double[] entryRegParams = new double[data.ids.length];
        for (int at = 0; at < byPosition.length; at++) {
            if (layout.columns[at] >= 0) {
                entryRegParams[layout.columns[at]] = byPosition[at];
            }
        }
        return entryRegParams;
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
            int wanted = Math.min(maxColumns, 2 * support.length + Math.max(1, SPARE_VARIABLES / outputs));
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

    /** Adds a design's columns to the working set: those of an anchor, which several fits share. */
    void take(StoredDesign design) {
        inPlay.or(design.placeSet());
    }

    /** A group is in play as a whole. That includes the group of a feature without entries that a constraint may move from 0. */
    private void completeGroups() {
        if (spec.penalty().hasGroups()) {
            Groups groups = new Groups(spec);
            BitSet used = new BitSet();
            inPlay.stream().forEach(place -> used.set(groups.of(data.ids[place])));
            if (spec.movesEmptyFeatures()) {
                IntStream.range(0, data.width).filter(spec::isTied).forEach(j -> used.set(groups.of(j)));
            }
            IntStream.range(0, data.ids.length)
                    .filter(place -> used.get(groups.of(data.ids[place])))
                    .forEach(inPlay::set);
        }
    }

    private boolean fits(int support) {
        return support <= SUPPORT_SHARE * maxColumns;
    }

    /** The coarse space for the working set. A penalty group can have any size, so even a small set may be too large for a whole Hessian. */
    CoarseSpace space(RowModel model) {
        if (model.layout.variables() <= (small ? CoarseSpace.MOST_VARIABLES : maxColumns * outputs)) {
            CoarseSpace whole = CoarseSpace.whole(model, true);
            if (small || model.positions() == 0 || whole.cost <= model.jobWork()) {
                return whole;
            }
        }
        return CoarseSpace.partial(model);
    }

    /** Records Xᵀy for a dual point y, and returns the largest KKT ratio outside the working set. A ratio above 1 is a violation. */
    double largestRatioOutside(double[] products) {
        entryRegParams = entryRegParams(data, spec, products);
        double largest = 0;
        for (int place = inPlay.nextClearBit(0);
                place < entryRegParams.length;
                place = inPlay.nextClearBit(place + 1)) {
            largest = Math.max(largest, entryRegParams[place]);
        }
        violated = largest > regParam;
        return largest / regParam;
    }

    /**
     * Whether to check the KKT conditions outside the working set now. True at most once, when the objective has settled but the gap is still
     * large: a violation found only by the final certificate would repeat the slow steps that close the gap.
     */
    boolean isDueForTest(NewtonSteps newton) {
        double target = newton.forecast().target();
        boolean due =
                !tested && newton.decrease() < SETTLED * target && newton.expectedGap() > FAR_FROM_CERTIFIED * target;
        tested |= due;
        return due;
    }

    /** What is to be done before the next step. */
    enum Advice {
        GO_ON,
        /** Choose a new working set at the current iterate, from the last certificate. */
        CHOOSE_HERE,
        /** Choose it from the gradient at the current iterate, which takes a pass. */
        SCAN_HERE,
        /** Choose it at the starting point: steps with a diagonal Hessian make far too many correlated columns nonzero. */
        GO_BACK
    }

    Advice advise(NewtonSteps newton, Fit start) {
        if (violated) {
            updateCandidates(entryRegParams);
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

    /** Replaces the candidates, given the {@link #entryRegParams} of all columns. */
    void updateCandidates(double[] byPlace) {
        candidates = Candidates.of(byPlace, regParam);
    }

    /** The candidates for fits down to {@code leastRegParam}, from the last certificate; null before the first. */
    @Nullable
    Candidates candidates(double leastRegParam) {
        return entryRegParams.length == 0 ? null : Candidates.of(entryRegParams, leastRegParam);
    }
}
