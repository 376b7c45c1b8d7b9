package ordinate.model.penalty;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.GroupNorm;
import ordinate.atom.Piecewise;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.design.Layout;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Monotone;
import ordinate.model.spec.Penalty;
import ordinate.problem.Problem;
import ordinate.problem.Term;

/** Compiles a model's penalty at regParam 1, with its bounds and constraints, to the g and h of a problem. */
public final class PenaltyTerms {
    /** How much of the penalty to compile. */
    public enum Strength {
        /** All of it, to be scaled by regParam. */
        FULL,
        /** The bounds, the constraints and the random effects alone: regParam 0. */
        NONE,
        /** The limit of a huge regParam: each penalised coefficient is held as near 0 as its bounds allow. */
        INFINITE
    }

    private static final Atom HALF_SQUARE = new Piecewise("random effect", 1, 0, 0, -INFINITY, INFINITY);

    private final Layout layout;
    private final ModelSpec spec;
    private final Strength strength;
    private final Atom elasticNet;
    private final double totalWeight;
    private final BitSet exempt = new BitSet();
    private final List<Atom> atoms = new ArrayList<>();
    private final DoubleList weights = new DoubleList();
    private final IntList starts = new IntList();

    private PenaltyTerms(Layout layout, Strength strength, double totalWeight) {
        this.totalWeight = totalWeight;
        this.layout = layout;
        this.strength = strength;
        spec = layout.spec;
        elasticNet = new Piecewise(
                "elastic net",
                1 - spec.penalty().mix(),
                -spec.penalty().mix(),
                spec.penalty().mix(),
                -INFINITY,
                INFINITY);
    }

    /** Adds the penalty. The loss has been divided by {@code totalWeight}, that of the training rows. */
    public static void addTo(Problem.Builder problem, Layout layout, Strength strength, double totalWeight) {
        problem.g(new PenaltyTerms(layout, strength, totalWeight).separable());
        if (strength == Strength.FULL && layout.spec.penalty().hasTv()) {
            problem.h(TotalVariation.term(layout));
        }
        if (strength != Strength.INFINITE && layout.spec.constraints().hasRows()) {
            problem.h(constraints(layout, constraintMatrix(layout)));
        }
    }

    /** Whether a large enough regParam draws the feature to 0. */
    public static boolean isPenalised(ModelSpec spec, Groups groups, int feature) {
        return groups.weight(feature) > 0
                || (spec.penalty().hasTv() && !spec.terms().isByLevel(feature));
    }

    private Term separable() {
        starts.add(0);
        for (int from = 0, to; from < layout.positions(); from = to) {
            to = groupEnd(layout, from);
            double norm =
                    layout.unscaled[from] ? 0 : spec.penalty().mix() * layout.groups.weight(layout.features[from]);
            double prior = priorCurvature(layout, from, totalWeight);
            if (prior > 0) {
                addPrior(prior);
            } else if (strength == Strength.FULL && norm > 0 && isJoint(layout, from, to)) {
                addGroup(from, to, norm);
            } else {
                for (int at = from; at < to; at++) {
                    addScalars(at, norm);
                }
            }
        }
        if (spec.fitIntercept()) {
            for (int k = 0; k < layout.outputs; k++) {
                add(Atoms.ZERO, 1, 1);
            }
        }
        boolean[] unscaled = new boolean[exempt.isEmpty() ? 0 : atoms.size()];
        exempt.stream().forEach(block -> unscaled[block] = true);
        return Term.of(atoms.toArray(new Atom[0]))
                .weight(weights.toArray())
                .blocks(starts.toArray())
                .exempt(unscaled);
    }

    /** The second derivative of a random effect's prior by the variables at a position; 0 at any other position. */
    public static double priorCurvature(Layout layout, int at, double totalWeight) {
        return layout.spec.penalty().randomEffects().precision(layout.features[at])
                / totalWeight
                / layout.units[at]
                / layout.units[at];
    }

    private void addPrior(double curvature) {
        for (int k = 0; k < layout.outputs; k++) {
            exempt.set(atoms.size());
            add(HALF_SQUARE, curvature, 1);
        }
    }

    /** The position after the last of the group that starts at {@code from}. */
    static int groupEnd(Layout layout, int from) {
        int to = from + 1;
        while (layout.spec.penalty().hasGroups()
                && !layout.unscaled[from]
                && to < layout.positions()
                && !layout.unscaled[to]
                && layout.groups.of(layout.features[to]) == layout.groups.of(layout.features[from])) {
            to++;
        }
        return to;
    }

    /** Whether the group's variables share one norm. */
    static boolean isJoint(Layout layout, int from, int to) {
        return (layout.spec.penalty().hasGroups() || layout.spec.penalty().groupOutputs())
                && (to - from) * layout.outputs > 1;
    }

    private void addScalars(int at, double norm) {
        int feature = layout.features[at];
        double lower = lower(at);
        double upper = upper(at);
        double factor = layout.unscaled[at] ? 0 : spec.penalty().factor(feature);
        Atom atom;
        double weight = 1;
        if (strength == Strength.INFINITE && !layout.unscaled[at] && isPenalised(spec, layout.groups, feature)) {
            atom = Atoms.interval(clip(0, lower, upper), clip(0, lower, upper));
        } else if (strength != Strength.FULL) {
            atom = spec.constraints().hasBounds() ? Atoms.interval(lower, upper) : Atoms.ZERO;
        } else if (spec.constraints().hasBounds() || spec.penalty().hasGroups()) {
            atom = new Piecewise("elastic net", ridge(at), -norm, norm, lower, upper);
        } else {
            atom = elasticNet;
            weight = factor;
        }
        for (int k = 0; k < layout.outputs; k++) {
            add(atom, weight, 1);
        }
    }

    private void addGroup(int from, int to, double norm) {
        add(
                new GroupNorm(
                        norm,
                        byVariable(from, to, this::ridge),
                        byVariable(from, to, this::lower),
                        byVariable(from, to, this::upper)),
                1,
                (to - from) * layout.outputs);
    }

    private double[] byVariable(int from, int to, IntToDoubleFunction byPosition) {
        int count = to - from == 1 ? 1 : (to - from) * layout.outputs;
        return IntStream.range(0, count)
                .mapToDouble(k -> byPosition.applyAsDouble(from + k / layout.outputs))
                .toArray();
    }

    private double ridge(int at) {
        return netCurvature(layout, at);
    }

    /** The second derivative of the elastic net, at regParam 1, by the variables at a position. */
    public static double netCurvature(Layout layout, int at) {
        Penalty penalty = layout.spec.penalty();
        return layout.unscaled[at] ? 0 : (1 - penalty.mix()) * penalty.factor(layout.features[at]);
    }

    private double lower(int at) {
        return spec.constraints().lower(layout.features[at]) * layout.units[at];
    }

    private double upper(int at) {
        return spec.constraints().upper(layout.features[at]) * layout.units[at];
    }

    private void add(Atom atom, double weight, int size) {
        atoms.add(atom);
        weights.add(weight);
        starts.add(starts.get(starts.size() - 1) + size);
    }

    /** The limits of the linear constraints on each output's coefficients, applied to the rows of a matrix. */
    public static Term constraints(Layout layout, Matrix matrix) {
        ModelSpec spec = layout.spec;
        int count = spec.constraints().matrix().length;
        Atom rising = Atoms.interval(0, INFINITY);
        Atom[] intervals = IntStream.range(0, matrix.rows())
                .mapToObj(row -> row >= count * layout.outputs
                        ? rising
                        : Atoms.interval(
                                spec.constraints().rowLower(row % count),
                                spec.constraints().rowUpper(row % count)))
                .toArray(Atom[]::new);
        return Term.of(intervals).matrix(matrix);
    }

    /** The rows of the linear constraints by the layout's variables, output after output, and then those of the monotone curves. */
    public static Matrix constraintMatrix(Layout layout) {
        ModelSpec spec = layout.spec;
        int count = spec.constraints().matrix().length;
        int monotone =
                spec.constraints().monotone().stream().mapToInt(Monotone::rows).sum();
        return ColumnBlock.of(count * layout.outputs + monotone, layout.variables(), sink -> {
            for (int j = 0; j < layout.positions() * layout.outputs; j++) {
                int at = j / layout.outputs;
                for (int row = 0; row < count; row++) {
                    sink.accept(
                            j % layout.outputs * count + row,
                            j,
                            spec.constraints().matrix()[row][layout.features[at]] / layout.units[at]);
                }
            }
            if (monotone > 0) {
                addMonotone(layout, count, sink);
            }
        });
    }

    /** Adds the rows of the monotone curves, whose models have one output. A variable without a position is 0. */
    private static void addMonotone(Layout layout, int firstRow, Matrix.EntrySink sink) {
        int[] positionOf = layout.positionsByFeature();
        int row = firstRow;
        for (Monotone monotone : layout.spec.constraints().monotone()) {
            for (int k = 0; k < monotone.rows(); k++, row++) {
                for (int j = 0; j < monotone.curve().size(); j++) {
                    int at = positionOf[monotone.curve().first() + j];
                    if (at >= 0) {
                        sink.accept(row, at, monotone.entry(k, j) / layout.units[at]);
                    }
                }
            }
        }
    }
}
