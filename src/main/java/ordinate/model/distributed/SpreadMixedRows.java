package ordinate.model.distributed;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.mixed.MixedRows;
import ordinate.model.mixed.SmoothLoss;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;
import org.jspecify.annotations.Nullable;

/** Distributed rows, for estimating the variances of random effects. */
public final class SpreadMixedRows implements MixedRows {
    private final RowFitter whole;
    private final RowData data;

    /** @param whole a fitter of the model on all the rows */
    public SpreadMixedRows(RowFitter whole) {
        this.whole = whole;
        data = whole.data;
    }

    @Override
    public long rows() {
        return data.rows();
    }

    @Override
    public double totalWeight() {
        return data.weight();
    }

    @Override
    public Fit nullFit() {
        return NullFit.fit(data, whole.nullModel);
    }

    @Override
    public Pending<Double> largestRegParam(ModelSpec spec) {
        return GridStart.of(data, spec, whole.nullModel, whole.options, whole.monitor)
                .map(GridStart::regParam);
    }

    @Override
    public Pending<Fit> fit(ModelSpec spec, double regParam, Fit start) {
        return GramFitter.orElse(whole.of(spec, start)).fit(regParam);
    }

    @Override
    public Pending<double[]> mean(ModelSpec spec, Fit fit, int count, Measure measure) {
        RowLoss rows = data.loss(spec, data.places(fit.support()));
        return Pending.sum(new MeasureQuery(rows, data.toStored(fit, rows), count, measure))
                .map(sum -> sum.get(0));
    }

    @Override
    public SmoothLoss loss(ModelSpec spec, IntPredicate features) {
        int[] places = IntStream.range(0, data.ids.length)
                .filter(place -> features.test(data.ids[place]))
                .toArray();
        return new OnColumns(new RowModel(data, spec, places, false, features));
    }

    private record OnColumns(RowModel model) implements SmoothLoss {
        @Override
        public Layout layout() {
            return model.layout;
        }

        @Override
        public double[] toPoint(Fit fit) {
            return model.toPoint(fit);
        }

        @Override
        public Fit toFit(double[] x, Fit like) {
            return model.toFit(like.regParam(), x, like.outcome());
        }

        /** The Hessian's diagonal. A pass does not give a curve's entries, so they are estimated as mean square × mean curvature. */
        private double[] diagonal(double[] stored) {
            double[] diagonal = model.fromStored(stored, true);
            int ones = stored.length - model.outputs;
            Arrays.setAll(
                    diagonal,
                    j -> model.isOfCurve(j / model.outputs)
                            ? model.meanSquare(j / model.outputs) * stored[ones + j % model.outputs]
                            : diagonal[j]);
            return diagonal;
        }

        @Override
        public At at(double[] x) {
            double[] stored = model.toStored(x);
            RowLoss rows = model.rows;
            return new At() {
                private Pending<ArraySums> derivatives(boolean diagonal, @Nullable HessianBlock block) {
                    return model.sums.derivatives(
                            rows,
                            rows.loss(),
                            stored,
                            rows.design(),
                            new DerivativeQuery.Second(diagonal, block, null, 0));
                }

                @Override
                public Pending<Slopes> slopes(boolean withDiagonal) {
                    return derivatives(withDiagonal, null)
                            .map(sum -> new Slopes(
                                    sum.get(DerivativeQuery.VALUES)[0],
                                    model.fromStored(sum.get(DerivativeQuery.GRADIENT), false),
                                    withDiagonal ? diagonal(sum.get(DerivativeQuery.DIAGONAL)) : new double[0]));
                }

                @Override
                public Pending<double[]> times(double[] vector) {
                    return HessianProductQuery.times(model, rows.loss(), stored, vector, new Effort());
                }

                @Override
                public Pending<double[]> hessian(int[] positions) {
                    CoarseSpace space = CoarseSpace.exact(model, positions);
                    return derivatives(false, space.block)
                            .map(sum -> space.cells(sum.get(DerivativeQuery.MODEL_HESSIAN)));
                }

                @Override
                public Pending<Double> pearson() {
                    AdditiveLoss loss = AdditiveLoss.of(rows.loss());
                    return Pending.sum(new MeasureQuery(
                                    rows,
                                    stored,
                                    1,
                                    (k, labels, weights, scores) -> loss.pearson(labels, weights, scores)))
                            .map(sum -> sum.get(0)[0]);
                }
            };
        }
    }
}
