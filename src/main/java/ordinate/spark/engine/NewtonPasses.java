package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.distributed.LossDerivatives;
import ordinate.model.distributed.SpreadFit;
import ordinate.model.distributed.SpreadModel;
import ordinate.solver.newton.Derivatives;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.plan.Folds;

/**
 * Takes {@link SpreadFit}s to their end. Each pass over the rows serves all that are still open. A whole Hessian costs
 * as much as many gradients, so a pass computes a few, evenly spaced along each path, and the fits between borrow them.
 */
final class NewtonPasses {
    /** The multiplications that a pass may spend on Hessians, however small a share of it the gradients are. */
    private static final double CHEAP_PASS = 5e9;

    /** Fits on one model, in the order of their path. */
    static final class Series {
        final SpreadModel model;
        final int label;
        final int fold;
        final List<SpreadFit> fits;

        /** The Hessian that each fit last used; those of neighbours are one array. */
        final double[][] hessians;

        /** @param hessian the exact one of a quadratic loss, or else empty */
        Series(SpreadModel model, int label, int fold, List<SpreadFit> fits, double[] hessian) {
            this.model = model;
            this.label = label;
            this.fold = fold;
            this.fits = new ArrayList<>(fits);
            hessians = new double[fits.size()][];
            Arrays.fill(hessians, hessian);
        }

        private int[] open() {
            return IntStream.range(0, fits.size())
                    .filter(k -> !fits.get(k).isDone())
                    .toArray();
        }
    }

    /** The points of one series in a pass. */
    private record Batch(SpreadModel model, int label, int fold, List<LossDerivatives.Request> requests)
            implements Serializable {}

    private record Pass(List<Batch> batches) implements RowPasses.Sums<LossDerivatives> {
        @Override
        public List<LossDerivatives> zero() {
            return batches.stream()
                    .flatMap(batch -> batch.requests().stream())
                    .map(LossDerivatives::new)
                    .toList();
        }

        @Override
        public void add(RowPasses.Rows rows, List<LossDerivatives> sums) {
            Observations own = rows.observations();
            int at = 0;
            for (Batch batch : batches) {
                Derivatives loss = batch.model()
                        .derivatives(
                                rows.features().matrix(),
                                own.labels()[batch.label()],
                                rows.weights(batch.fold(), false),
                                own.offsets());
                for (int k = 0; k < batch.requests().size(); k++) {
                    Cancellation.check();
                    sums.get(at++).add(loss, Cancellation::check);
                }
                loss.flush();
            }
        }

        @Override
        public boolean usesFolds() {
            return batches.stream().anyMatch(batch -> batch.fold() != Folds.ALL_ROWS);
        }

        @Override
        public LossDerivatives merge(LossDerivatives first, LossDerivatives second) {
            return first.merge(second);
        }
    }

    /** @param seconds the fit's share of the pass that gave the expansion */
    @SuppressWarnings("ArrayRecordComponent")
    private record Step(SpreadFit fit, LossDerivatives expansion, double[] hessian, double seconds)
            implements Serializable {
        SpreadFit take() {
            SpreadFit next = fit.advanced(expansion, hessian, seconds, Cancellation.MONITOR);
            if (next.isDone()) {
                Meters.count(next.fit().outcome());
            }
            return next;
        }
    }

    private final Cluster cluster;
    private final RowPasses passes;
    private final long rows;
    private final long memory;

    /** @param memory the bytes that the sums of one pass may take in each task */
    NewtonPasses(Cluster cluster, RowPasses passes, long rows, long memory) {
        this.cluster = cluster;
        this.passes = passes;
        this.rows = rows;
        this.memory = memory;
    }

    void finish(List<Series> all, String what) {
        while (true) {
            List<Series> open =
                    all.stream().filter(series -> series.open().length > 0).toList();
            if (open.isEmpty()) {
                break;
            }
            List<Series> served = new ArrayList<>();
            List<Batch> batches = new ArrayList<>();
            long bytes = 0;
            for (Series series : open) {
                Batch batch = batch(series, open.size());
                bytes += batch.requests().stream()
                        .mapToLong(LossDerivatives.Request::bytes)
                        .sum();
                if (batches.isEmpty() || bytes <= memory) {
                    served.add(series);
                    batches.add(batch);
                }
            }
            step(served, batches, what);
        }
    }

    private Batch batch(Series series, int rivals) {
        int[] open = series.open();
        double size = series.model.layout().variables();
        boolean exact = series.model.spec().loss().isQuadratic() && series.hessians[0].length > 0;
        double byTime =
                Math.max(4 * open.length / size, CHEAP_PASS / rivals / (0.5 * size * size * rows)) + open.length / 25.0;
        int anchors = exact
                ? 0
                : (int) Math.max(1, Math.min(open.length, Math.min(byTime, memory / 2.0 / rivals / (8 * size * size))));
        List<LossDerivatives.Request> requests = new ArrayList<>();
        long bytes = 0;
        for (int k = 0; k < open.length && (k == 0 || bytes <= memory / 2); k++) {
            boolean anchor =
                    (int) ((k + 1.0) * anchors / open.length + 0.5) > (int) ((double) k * anchors / open.length + 0.5);
            requests.add(series.fits.get(open[k]).request(anchor));
            bytes += anchor ? 0 : requests.get(k).bytes();
        }
        if (!exact && requests.stream().noneMatch(LossDerivatives.Request::wholeHessian)) {
            requests.set(0, series.fits.get(open[0]).request(true));
        }
        return new Batch(series.model, series.label, series.fold, requests);
    }

    private void step(List<Series> served, List<Batch> batches, String what) {
        List<LossDerivatives.Request> requests =
                batches.stream().flatMap(batch -> batch.requests().stream()).toList();
        long largest = requests.stream()
                .mapToLong(LossDerivatives.Request::bytes)
                .max()
                .orElse(0);
        long start = System.nanoTime();
        List<LossDerivatives> expansions = passes.run(
                "a pass over the rows for " + what + ", " + Sizes.count(requests.size(), "open fit"),
                new Pass(batches),
                requests.size(),
                largest);
        double share = (System.nanoTime() - start) * 1e-9 / requests.size();
        List<Step> steps = new ArrayList<>();
        for (int s = 0; s < served.size(); s++) {
            Series series = served.get(s);
            int[] open = series.open();
            List<LossDerivatives> own = expansions.subList(
                    steps.size(), steps.size() + batches.get(s).requests().size());
            lendHessians(series, open, own);
            for (int k = 0; k < own.size(); k++) {
                steps.add(new Step(series.fits.get(open[k]), own.get(k), series.hessians[open[k]], share));
            }
        }
        var advanced = cluster.stage("solve", "Newton steps for " + what, () -> cluster.each(steps, Step::take))
                .iterator();
        for (int s = 0; s < served.size(); s++) {
            Series series = served.get(s);
            int[] open = series.open();
            for (int k = 0; k < batches.get(s).requests().size(); k++) {
                series.fits.set(open[k], advanced.next());
            }
        }
    }

    /** Gives each fit the nearest Hessian that is finite. */
    private static void lendHessians(Series series, int[] open, List<LossDerivatives> expansions) {
        double[][] fresh = expansions.stream().map(LossDerivatives::takeHessian).toArray(double[][]::new);
        int[] anchors = IntStream.range(0, fresh.length)
                .filter(k -> fresh[k].length > 0 && Arrays.stream(fresh[k]).allMatch(Double::isFinite))
                .toArray();
        for (int k = 0; k < fresh.length && anchors.length > 0; k++) {
            int place = open[k];
            series.hessians[place] = fresh[
                    Arrays.stream(anchors)
                            .boxed()
                            .min(Comparator.comparingInt(anchor -> Math.abs(open[anchor] - place)))
                            .orElseThrow()];
        }
    }
}
