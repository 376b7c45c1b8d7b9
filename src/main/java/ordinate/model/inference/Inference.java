package ordinate.model.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import ordinate.linalg.Curve;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;
import org.jspecify.annotations.Nullable;

/** Finds the {@link StandardErrors} of some models of one table. */
public final class Inference {
    /** A common shift of the scores below this cannot bring exp(η) near overflow. */
    private static final double FAR_SCORE = 100;

    /** The bytes of a row's response and risk sets, and the share of a heap that gathered rows may take. */
    private static final long GATHERED_PER_ROW = 300;

    private static final double GATHERED_SHARE = 0.6;

    /**
     * A model whose standard errors are wanted.
     *
     * @param means and {@code deviations}: the weighted moments of its {@link Regression#candidates}
     * @param reader extracts the model's rows from a block
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Subject<E>(
            Regression regression, double[] means, double[] deviations, Partitioned.Step<E, Observed> reader) {}

    private final Regressors regressors;
    private final Regression regression;
    private final Partitioned<Rows> rows;
    private final Information information;

    /** Null without fixed effects to absorb. */
    private final @Nullable Absorption absorption;

    private Inference(
            Regressors regressors, Partitioned<Rows> rows, Information information, @Nullable Absorption absorption) {
        this.regressors = regressors;
        this.rows = rows;
        this.information = information;
        this.absorption = absorption;
        regression = regressors.regression;
    }

    /** The errors of each model. Those whose information is a plain sum over the blocks share the passes for it. */
    public static <E> List<StandardErrors> of(List<Subject<E>> subjects, Partitioned<E> blocks) {
        Map<Integer, StandardErrors> errors = new TreeMap<>();
        List<Sum<E, Information>> sums = new ArrayList<>();
        List<Consumer<Information>> waiting = new ArrayList<>();
        for (int k = 0; k < subjects.size(); k++) {
            int place = k;
            Regression regression = subjects.get(k).regression();
            Regressors regressors = new Regressors(
                    regression, subjects.get(k).means(), subjects.get(k).deviations());
            Partitioned.Step<E, Observed> reader = subjects.get(k).reader();
            Partitioned.Step<E, Rows> step = block -> regressors.rows(reader.apply(block));
            if (regressors.size() > 2 * Regression.MOST_COEFFICIENTS) {
                errors.put(
                        place,
                        StandardErrors.none(
                                regression.fit(), "the rows have too many features whose coefficients are 0"));
            } else if (!regression.absorbed().isEmpty()) {
                errors.put(place, absorbing(regressors, blocks.map(reader)));
            } else if (regression.loss() instanceof CoupledLoss) {
                errors.put(place, ofGathered(regressors, blocks.map(step)));
            } else {
                sums.add(Information.sum(regressors).after(step));
                waiting.add(information ->
                        errors.put(place, new Inference(regressors, blocks.map(step), information, null).errors()));
            }
        }
        blocks.sums(sums, (information, k) -> waiting.get(k).accept(information));
        return List.copyOf(errors.values());
    }

    private static StandardErrors absorbing(Regressors regressors, Partitioned<Observed> observed) {
        try (Absorption absorption = new Absorption(regressors, observed)) {
            if (!absorption.obstacle().isEmpty()) {
                return StandardErrors.none(regressors.regression.fit(), absorption.obstacle());
            }
            Partitioned<Rows> rows = absorption.residuals();
            return new Inference(regressors, rows, rows.sum(Information.sum(regressors)), absorption).errors();
        }
    }

    /** A {@link CoupledLoss} needs all the rows in one block. They are gathered on an executor, so the driver never holds them. */
    private static StandardErrors ofGathered(Regressors regressors, Partitioned<Rows> parts) {
        long perRow =
                GATHERED_PER_ROW + (regressors.regression.isSandwich() ? 2L * Double.BYTES * regressors.size() : 0);
        double heaps = parts.sum(Sum.<Rows>ofNumbers(
                1,
                (share, block) -> share[0] +=
                        (double) block.bytes(perRow) / Runtime.getRuntime().maxMemory()))[0];
        if (heaps > GATHERED_SHARE) {
            return StandardErrors.none(
                    regressors.regression.fit(),
                    "the " + regressors.regression.loss().name()
                            + " loss needs all the rows on one executor for them, which would take "
                            + (int) Math.ceil(heaps / GATHERED_SHARE) + " times the spark.executor.memory");
        }
        Partitioned<Rows> rows = parts.gather(block -> block.with(RowSplit.stored(block.columns())), Rows::join)
                .cached();
        try {
            return new Inference(regressors, rows, rows.sum(Information.sum(regressors)), null).errors();
        } finally {
            rows.release();
        }
    }

    private StandardErrors errors() {
        SweptMatrix matrix = new SweptMatrix(
                information.bread, absorption == null ? information.bread.diagonal() : absorption.squaredNorms());
        double[][] bread = matrix.inverse();
        Identification identification = new Identification(regressors, rows, information, matrix, bread);
        Map<Integer, Omission> omissions = omissions(identification);
        Fit fit = corrected(identification.correction);
        Sandwich sandwich = sandwich(matrix.rank() + (absorption == null ? 0 : absorption.rank()));
        int[] tested = IntStream.range(0, sandwich.obstacle().isEmpty() ? regressors.size() : 0)
                .filter(j -> !identification.omissions.containsKey(j)
                        && !regression.terms().isByLevel(regressors.features[j]))
                .boxed()
                .sorted(Comparator.comparingInt(j -> regressors.features[j]))
                .mapToInt(Integer::intValue)
                .toArray();
        return new StandardErrors(
                fit,
                baseline(fit, identification.correction),
                IntStream.of(tested).map(j -> regressors.features[j]).toArray(),
                sandwich.covariance(
                        IntStream.of(tested).mapToObj(this::contrast).toArray(double[][]::new), bread),
                sandwich.degreesOfFreedom(),
                sandwich.clusters(),
                omissions,
                sandwich.obstacle());
    }

    private Sandwich sandwich(long parameters) {
        if (regression.covariance() != Covariance.CLUSTERED) {
            return new Sandwich(regression, information, parameters, information.meat, 0);
        }
        ClusterScores.Meat meat =
                ClusterScores.meat(rows, regression.loss(), regressors.size(), information.entries + information.rows);
        return new Sandwich(regression, information, parameters, meat.gram, meat.clusters);
    }

    /** The model's own coefficient of column j, as a combination of those of the centred columns. */
    private double[] contrast(int j) {
        double[] contrast = new double[regressors.size()];
        if (regressors.features[j] == Regression.INTERCEPT) {
            Dense.axpy(-1, regressors.shifts, contrast);
        }
        contrast[j] = 1;
        return contrast;
    }

    /** By feature, the reason why it has no standard error. */
    private Map<Integer, Omission> omissions(Identification identification) {
        Map<Integer, Omission> omissions = new TreeMap<>();
        IntStream.of(regressors.references).forEach(feature -> omissions.put(feature, Omission.REFERENCE));
        identification.omissions.forEach((j, reason) -> omissions.put(regressors.features[j], reason));
        omissions.keySet().removeIf(regression.terms()::isByLevel);
        if (!regressors.hasIntercept()) {
            omissions.put(Regression.INTERCEPT, regression.hasIntercept() ? Omission.ABSORBED : Omission.NO_INTERCEPT);
        }
        return omissions;
    }

    /** The baseline hazard of the corrected fit. Shifting all the scores of a stratum leaves the partial likelihood unchanged, but not the hazard. */
    private BaselineHazard baseline(Fit corrected, double[] move) {
        if (!(regression.loss() instanceof CoupledLoss coupled) || Dense.maxAbs(move) == 0) {
            return BaselineHazard.NONE;
        }
        double level = corrected.intercepts()[0] - regression.fit().intercepts()[0] - regressors.intercept(move);
        return rows.map(block -> {
                    double[] scores = block.columns().times(move);
                    Arrays.setAll(scores, i -> scores[i] + block.scores()[i] + level);
                    return coupled.baseline(block.response(), block.weights(), scores);
                })
                .sum(new Sum<BaselineHazard, List<BaselineHazard>>(
                        0, ArrayList::new, List::add, (some, more) -> some.isEmpty() ? more : some))
                .get(0);
    }

    /** The fit with its aliased columns at exactly 0. The other coefficients, the intercept and the fixed effects absorb the change. */
    private Fit corrected(double[] move) {
        Fit fit = regression.fit();
        if (Dense.maxAbs(move) == 0) {
            return fit;
        }
        SortedMap<Integer, Double> beta = new TreeMap<>();
        for (int k = 0; k < fit.nonzeros(); k++) {
            beta.put(fit.coefficients().indices()[k], fit.coefficients().values()[k]);
        }
        for (int j = regressors.hasIntercept() ? 1 : 0; j < move.length; j++) {
            beta.merge(regressors.features[j], move[j], Double::sum);
        }
        regression.terms().curves().list().forEach(curve -> moveEmptyKnots(curve, move, beta));
        double level = regressors.intercept(move);
        // A loss that ignores the intercept has one only to keep its predictions finite.
        boolean keepsLevel = regression.hasIntercept() || fit.intercepts()[0] != 0 || Math.abs(level) > FAR_SCORE;
        double intercept = fit.intercepts()[0] + (keepsLevel ? level : 0);
        if (absorption != null) {
            intercept += absorption.compensate(move, beta);
        }
        return new Fit(fit.regParam(), new double[] {intercept}, SparsePoint.of(fit.width(), beta), fit.outcome());
    }

    /** A knot or band without rows has no column. It moves with a neighbour that has rows, so that the curve keeps its shape there. */
    private void moveEmptyKnots(Curve curve, double[] move, SortedMap<Integer, Double> beta) {
        NavigableMap<Integer, Double> moves = new TreeMap<>();
        IntStream.of(regressors.references).forEach(feature -> moves.put(feature, 0.0));
        IntStream.range(0, move.length).forEach(j -> moves.put(regressors.features[j], move[j]));
        NavigableMap<Integer, Double> own = moves.subMap(curve.first(), true, curve.end(), false);
        if (own.isEmpty()) {
            return;
        }
        for (int knot = curve.first(); knot < curve.end(); knot++) {
            if (!own.containsKey(knot)) {
                Map.Entry<Integer, Double> neighbour = knot < own.firstKey() ? own.firstEntry() : own.floorEntry(knot);
                beta.merge(knot, neighbour.getValue(), Double::sum);
            }
        }
    }
}
