package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.atom.Piecewise;
import ordinate.linalg.BlockInverse;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.model.path.Pending;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;
import ordinate.problem.AtomSum;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.certificate.Evidence;
import ordinate.solver.certificate.Forecast;
import ordinate.solver.certificate.Judge;
import ordinate.solver.certificate.SmoothEvidence;
import ordinate.solver.function.ProxSum;
import org.jspecify.annotations.Nullable;

/**
 * Builds a dual point on the rows and submits it to the {@link Judge}. The point is the loss's slopes, linearised along a step as in
 * {@link DualQuery}. The step includes a Newton step on the free variables: those, such as an intercept, whose dual constraint is an equality,
 * which shrinking the dual point cannot satisfy.
 */
final class RowDualProposal {
    /** The least pivot of the free variables' Hessian, relative to its diagonal; their columns may be collinear. */
    private static final double LEAST_PIVOT = 1e-13;

    /** The gap is also evaluated at the factor 1 − SHRINKAGE_MARGIN × (1 − t), for the forecast shrinkage t, to bracket the judge's factor. */
    private static final double SHRINKAGE_MARGIN = 2;

    private static final double LEAST_SHRINKAGE = 1e-9;

    /** That evaluation is skipped if the bound (1 − factor) × loss is below this fraction of the target gap. */
    private static final double UNMEASURED_SHARE = 0.05;

    /** The most rounds of iterative refinement, at a pass each, while the free variables' dual residual exceeds rounding error. */
    private static final int REFINEMENTS = 2;

    /**
     * A classifier's or Cox slope is a difference of numbers near 1, so its rounding error does not shrink with it. Adding a slope of this
     * size to the term sizes makes the judge allow for that error.
     */
    private static final double LEAST_SLOPE = 1e-2;

    private final LossOracle oracle;
    private final RowModel model;
    private final Regulariser penalty;
    private final double factor;
    private final @Nullable ColumnScreen screen;
    private final Judge judge;
    private final IntList blocks;
    private final double[] columnNorms;
    private final StoredDesign sized;

    /** The variables that are free unless a bound holds them. */
    private final int[] unpenalised;

    /** The positions of the unpenalised variables. If those are too many for a Hessian: only the ones that are not per level, or none. */
    final CoarseSpace freeSpace;

    /** Whether the unpenalised variables are too many for a Hessian, so that their step is a {@link FreeMove}. */
    private final boolean isIterative;

    /**
     * @param factor what the penalty is multiplied by
     * @param screen tests the dual point on the columns that are not in play; null if there are none
     */
    RowDualProposal(
            LossOracle oracle,
            Regulariser penalty,
            double factor,
            Accuracy accuracy,
            double tol,
            @Nullable ColumnScreen screen) {
        this.oracle = oracle;
        this.penalty = penalty;
        this.factor = factor;
        this.screen = screen;
        model = oracle.model;
        ProxSum g = penalty.g();
        judge = new Judge(penalty.structure(), new double[model.layout.variables()], accuracy, tol);
        blocks = IntList.range(g.blocks.count());
        columnNorms = new double[g.blocks.count()];
        IntList found = new IntList();
        for (int b = 0; b < columnNorms.length; b++) {
            for (int j = g.blocks.first(b); j < g.blocks.end(b); j++) {
                columnNorms[b] += model.meanSquare(j / model.outputs);
            }
            columnNorms[b] = Math.sqrt(columnNorms[b]);
            Piecewise atom = g.scalar(b);
            if (atom != null && (atom.dualLower() == 0 || atom.dualUpper() == 0)) {
                found.add(g.blocks.first(b));
            }
        }
        unpenalised = found.toArray();
        int[] positions = Arrays.stream(unpenalised)
                .map(j -> j / model.outputs)
                .distinct()
                .toArray();
        // The Hessian of a fixed effect's levels is diagonal, so conjugate gradients need few passes for them.
        int[] shared = IntStream.of(positions)
                .filter(at ->
                        model.isIntercept(at) || !model.layout.spec.terms().isByLevel(model.layout.features[at]))
                .toArray();
        int most = shared.length == positions.length ? CoarseSpace.MOST_VARIABLES : CoarseSpace.ALWAYS_WHOLE;
        isIterative = (long) positions.length * model.outputs > most;
        freeSpace = CoarseSpace.exact(
                model, !isIterative ? positions : (long) shared.length * model.outputs <= most ? shared : new int[0]);
        sized = model.rows
                .design()
                .of(model.curves.complete((penalty.structure().h().isEmpty()
                                ? Arrays.stream(positions)
                                : IntStream.range(0, model.positions()))
                        .filter(at -> !model.isIntercept(at) && model.column(at) >= 0)
                        .map(model::column)
                        .sorted()
                        .toArray()));
    }

    /** What {@link #certify} is expected to say, without its pass and without the smoothing. It serves to steer, and is never reported. */
    Forecast forecast(Point point, double[] y) {
        return forecast(point.x(), point.loss(), point.gradient(), y);
    }

    private Forecast forecast(double[] x, double loss, double[] gradient, double[] y) {
        NewtonModel hessian = oracle.hessian();
        double[] v = dualResidual(gradient, y);
        double[] expected = v.clone();
        double freeError = 0;
        for (int j : unpenalised) {
            if (hessian != null && hessian.curvature(j) > 0 && isFree(j, x, v)) {
                freeError += v[j] * v[j] / hessian.curvature(j);
                expected[j] = 0;
            }
        }
        SummedLoss summed = new SummedLoss(loss, 0, Double.NaN, 0, 0, 0, gradient, 1, model.sums);
        return judge.forecast(evidence(x, expected, y, summed, new double[0]), freeError);
    }

    /** A certificate, with the primal point that it is about and the loss there. */
    @SuppressWarnings("ArrayRecordComponent")
    record Verdict(Certificate certificate, double[] x, double loss) {}

    /** The verdict on a point, which takes a pass. The point must have the Hessian on {@link #freeSpace}. */
    Pending<Verdict> certify(Point point, double[] y) {
        int size = freeSpace.positions.length * model.outputs;
        return new Attempt(
                        point,
                        point,
                        point.x(),
                        point.gradient(),
                        y,
                        (a, b) -> point.freeHessian()[a * size + b],
                        false)
                .run(0);
    }

    /**
     * The verdict on the minimiser x of a Newton model with an exact Hessian, without a pass for the gradient there. The model's own
     * gradient is that of the linearised slopes, so their gap is only of fourth order in the step.
     */
    Pending<Verdict> certifyStep(Point from, NewtonModel hessian, double[] x, double[] y) {
        double[] step = new double[x.length];
        Dense.difference(x, from.x(), step);
        double[] gradient = hessian.exactTimes(step);
        Dense.axpy(1, from.gradient(), gradient);
        BlockInverse.Cells free = (a, b) -> hessian.exactEntry(freeSpace.variable(a), freeSpace.variable(b));
        return new Attempt(hessian.anchor, from, x.clone(), gradient, y, free, true).run(0);
    }

    /** One dual point, and its refinements. */
    private final class Attempt {
        private final Point anchor;
        private final Point base;
        private final double[] x;
        private final double[] y;
        private final boolean takesStep;
        private final double shrinkage;
        private final double[] v;
        private final double[] cancelled;
        /** The unpenalised variables that no bound holds. */
        private final int[] free;

        /** For each entry of v, the sum of the absolute values of its terms, from the last pass. */
        private double[] sizes;

        private final Cholesky freeHessian = new Cholesky();
        private final @Nullable BlockInverse preconditioner;

        /** The array x itself if {@link #takesStep}, and else a step from the base. The Newton steps on the free variables are added to it. */
        private final double[] step;

        /** @param gradient the predicted product of Xᵀ with the dual point, before the step on the free variables */
        Attempt(
                Point anchor,
                Point base,
                double[] x,
                double[] gradient,
                double[] y,
                BlockInverse.Cells hessian,
                boolean takesStep) {
            this.anchor = anchor;
            this.base = base;
            this.x = x;
            this.y = y;
            this.takesStep = takesStep;
            Forecast forecast = forecast(x, base.loss(), gradient, y);
            double lost =
                    SHRINKAGE_MARGIN * (forecast.shrinkage() > 0 ? 1 - forecast.shrinkage() : 0) + LEAST_SHRINKAGE;
            shrinkage = lost * base.loss() <= UNMEASURED_SHARE * forecast.target() ? 1 : Math.max(0, 1 - lost);
            v = dualResidual(gradient, y);
            cancelled = Arrays.stream(dualResidual(base.gradient(), y))
                    .map(Math::abs)
                    .toArray();
            step = takesStep ? x : new double[x.length];
            sizes = isIterative ? expectedSizes(base.loss()) : cancelled;
            int[] coarse = IntStream.range(0, freeSpace.positions.length * model.outputs)
                    .filter(c -> hessian.get(c, c) > 0)
                    .filter(c -> Arrays.binarySearch(unpenalised, freeSpace.variable(c)) >= 0
                            && isFree(freeSpace.variable(c), x, v))
                    .toArray();
            free = (isIterative
                            ? IntStream.of(unpenalised).filter(j -> isFree(j, x, v))
                            : IntStream.of(coarse).map(freeSpace::variable))
                    .toArray();
            preconditioner = !isIterative
                    ? null
                    : FreeMove.preconditioner(
                            oracle,
                            free,
                            IntStream.of(coarse).map(freeSpace::variable).toArray(),
                            (a, b) -> hessian.get(coarse[a], coarse[b]));
            if (!isIterative) {
                double[] row = new double[coarse.length];
                for (int a = 0; a < coarse.length; a++) {
                    for (int b = 0; b <= a; b++) {
                        row[b] = hessian.get(coarse[a], coarse[b]);
                    }
                    freeHessian.append(row, LEAST_PIVOT * row[a]);
                }
            }
        }

        Pending<Verdict> run(int refinement) {
            if (preconditioner != null) {
                return FreeMove.of(oracle, anchor, free, preconditioner, v, sizes)
                        .then(move -> run(refinement, move));
            }
            double[] move = RowBlock.pick(v, free);
            freeHessian.solve(move);
            return run(refinement, move);
        }

        private Pending<Verdict> run(int refinement, double[] move) {
            for (int a = 0; a < free.length; a++) {
                step[free[a]] += move[a];
            }
            double[] stored = model.toStored(step);
            if (takesStep) {
                Dense.axpy(-1, base.stored(), stored);
            }
            StoredDesign multiplied =
                    screen == null ? model.rows.design() : model.rows.design().whole();
            DualQuery.Points points = new DualQuery.Points(anchor.stored(), base.stored(), stored, takesStep);
            return oracle.charge(model.sums.dual(model.rows, base.smoothed(), points, shrinkage, multiplied, sized))
                    .then(sum -> {
                        Certificate certificate = judge(sum, multiplied);
                        boolean isFinal = certificate.isSettled()
                                || certificate.infeasibleBlocks() == 0
                                || !Double.isFinite(sum.get(DualQuery.SCALARS)[DualQuery.GAP])
                                || free.length == 0
                                || refinement == REFINEMENTS;
                        return isFinal
                                ? Pending.done(new Verdict(certificate, x, sum.get(DualQuery.SCALARS)[DualQuery.LOSS]))
                                : run(refinement + 1);
                    });
        }

        /** The dual point is first scaled to be feasible for the columns outside the working set, so the verdict is on the whole problem. */
        private Certificate judge(ArraySums sum, StoredDesign multiplied) {
            double[] products = sum.get(DualQuery.PRODUCTS);
            double kept = screen == null ? 1 : Math.min(1, 1 / screen.largestRatioOutside(products));
            double[] scalars = sum.get(DualQuery.SCALARS);
            double[] summed = termSizes(
                    sized.carry(sum.get(DualQuery.SIZES), model.rows.design()), scalars[DualQuery.DUAL_SQUARES]);
            sizes = IntStream.range(0, summed.length)
                    .mapToDouble(j -> Math.max(Math.abs(summed[j]), cancelled[j]))
                    .toArray();
            SummedLoss loss = new SummedLoss(
                    scalars[DualQuery.LOSS],
                    scalars[DualQuery.GAP],
                    shrinkage,
                    scalars[shrinkage == 1 ? DualQuery.GAP : DualQuery.SHRUNK_GAP],
                    scalars[DualQuery.DUAL_SQUARES],
                    Math.sqrt(scalars[DualQuery.PLAIN_SQUARES] / model.data.rows() / model.outputs),
                    summed,
                    kept,
                    model.sums);
            Dense.copy(dualResidual(model.fromStored(multiplied.carry(products, model.rows.design()), false), y), v);
            return judge.certify(evidence(x, times(kept, v), times(kept, y), loss, cancelled));
        }
    }

    private static double[] times(double factor, double[] vector) {
        double[] product = new double[vector.length];
        Dense.axpy(factor, vector, product);
        return product;
    }

    /** The term sizes of v if every squared slope were {@code square}. The mean squared slope is of the order of the loss. */
    private double[] expectedSizes(double square) {
        return IntStream.range(0, model.layout.variables())
                .map(j -> j / model.outputs)
                .mapToDouble(at -> Math.sqrt(square * model.meanSquare(at) * model.count(at) / model.data.rows()))
                .toArray();
    }

    private double[] termSizes(double[] stored, double meanSquaredSlope) {
        double[] sizes = model.sizesFromStored(stored);
        Terms fixed = model.layout.spec.terms().in(ModelTerm.Role.FIXED);
        if (!fixed.list().isEmpty()) {
            // A level with one row is fitted exactly. Its slope is then 0, with the rounding error of any other row's.
            double[] typical = expectedSizes(meanSquaredSlope);
            IntStream.range(0, model.layout.positions() * model.outputs)
                    .filter(j -> fixed.contains(model.layout.features[j / model.outputs]))
                    .forEach(j -> sizes[j] += LEAST_SLOPE * typical[j]);
        }
        if (model.rows.loss().classifies() || !model.isAdditive()) {
            Arrays.setAll(sizes, j -> sizes[j] + LEAST_SLOPE * Math.sqrt(model.meanSquare(j / model.outputs)));
        }
        return sizes;
    }

    private boolean isFree(int j, double[] x, double[] v) {
        int feature = model.isIntercept(j / model.outputs) ? -1 : model.layout.features[j / model.outputs];
        Constraints limits = model.layout.spec.constraints();
        double unit = model.unit(j / model.outputs);
        return feature < 0 || !(v[j] > 0 ? x[j] >= limits.upper(feature) * unit : x[j] <= limits.lower(feature) * unit);
    }

    /** The dual residual v = −gradient − Σ Ahᵀy, which is the argument of the penalty's conjugate. */
    private double[] dualResidual(double[] gradient, double[] y) {
        double[] v = times(-1, gradient);
        double[][] byTerm = byTerm(y);
        for (int p = 0; p < byTerm.length; p++) {
            Dense.axpy(-1, penalty.structure().h().get(p).matrix().transposeTimes(byTerm[p]), v);
        }
        return v;
    }

    private double[][] byTerm(double[] y) {
        List<AtomSum> h = penalty.structure().h();
        double[][] byTerm = new double[h.size()][];
        for (int p = 0, at = 0; p < byTerm.length; at += byTerm[p++].length) {
            byTerm[p] = Arrays.copyOfRange(y, at, at + h.get(p).blocks().rows());
        }
        return byTerm;
    }

    private Evidence evidence(double[] x, double[] v, double[] y, SummedLoss loss, double[] cancelled) {
        double[][] images = penalty.structure().h().stream()
                .map(term -> term.matrix().times(x))
                .toArray(double[][]::new);
        return new Evidence(factor, x, blocks, v, List.of(loss), images, byTerm(y), columnNorms, cancelled);
    }

    /**
     * The loss as a pass has summed it. Its gap is convex in the shrinkage factor t and is known at t = 1, at t = {@code shrinkage},
     * and at t = 0, where it is at most the value, as no loss is negative. So chords bound it from above.
     *
     * @param shrinkage NaN for a forecast, which goes by {@link LossSums#gapOfShrinking}
     * @param largestDual a lower bound on the largest dual entry: their root mean square
     * @param kept the factor by which the judge's dual point is already shrunk
     */
    @SuppressWarnings("ArrayRecordComponent")
    private record SummedLoss(
            double value,
            double wholeGap,
            double shrinkage,
            double shrunkGap,
            double dualSquares,
            double largestDual,
            double[] sizes,
            double kept,
            LossSums sums)
            implements SmoothEvidence {
        @Override
        public double gap(double share) {
            double t = kept * share;
            if (Double.isNaN(shrinkage)) {
                return sums.gapOfShrinking(1 - t) * value;
            }
            if (t == 1 || t == 0) {
                return t == 1 ? wholeGap : value;
            }
            return t >= shrinkage
                    ? wholeGap + (shrunkGap - wholeGap) * (1 - t) / (1 - shrinkage)
                    : value + (shrunkGap - value) * t / shrinkage;
        }

        @Override
        public double termSize(int j) {
            return Math.abs(sizes[j]);
        }

        /** It only raises the allowance for a dual infeasibility, so 0 is safe. */
        @Override
        public double largestEntry(int j) {
            return 0;
        }
    }
}
