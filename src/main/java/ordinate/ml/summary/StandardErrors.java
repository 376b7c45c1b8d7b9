package ordinate.ml.summary;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.Products;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.spark.cluster.Sum;
import ordinate.spark.read.Tile;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;

/**
 * Wald standard errors of an unpenalised fit. With a likelihood they come from Fisher's information, times Pearson's
 * estimate of the dispersion where that is not known; without one, from the sandwich estimator.
 *
 * @param errors of the model's support and then of its intercept, if it has one; NaN for a coefficient that is not identified
 * @param degreesOfFreedom of the t statistics; infinite for z statistics
 */
@SuppressWarnings("ArrayRecordComponent")
record StandardErrors(double[] errors, double degreesOfFreedom) implements Serializable {
    static final StandardErrors NONE = new StandardErrors(new double[0], INFINITY);

    /** What the sums of one pass, over many models, may take in a task. */
    static final long PASS_BYTES = 32L << 20;

    /** Each task sums a matrix of this size, in 16 MB, and the driver inverts it in seconds. */
    private static final int MOST_COEFFICIENTS = 2000;

    /** The sums of one pass. The columns are centred where there is an intercept, which is the last of them. */
    static final class Sums implements Serializable {
        private static final long serialVersionUID = 1L;

        final double[][] information;

        /** Of the products of the rows' gradients; empty with a likelihood. */
        final double[][] variation;

        /** The rows themselves, for a loss that compares them. */
        private final List<Design> designs = new ArrayList<>();

        double pearson;
        long rows;

        Sums(int size, boolean sandwich) {
            information = triangle(size);
            variation = triangle(sandwich ? size : 0);
        }

        private static double[][] triangle(int size) {
            return IntStream.range(0, size).mapToObj(j -> new double[j + 1]).toArray(double[][]::new);
        }

        Sums merge(Sums other) {
            IntStream.range(0, information.length).forEach(j -> Dense.axpy(1, other.information[j], information[j]));
            IntStream.range(0, variation.length).forEach(j -> Dense.axpy(1, other.variation[j], variation[j]));
            designs.addAll(other.designs);
            pearson += other.pearson;
            rows += other.rows;
            return this;
        }
    }

    /** Whether a model gets standard errors. */
    static boolean existFor(FittedModel model) {
        return model.testable() && model.support().length <= MOST_COEFFICIENTS;
    }

    /** What the errors of a model need of the rows. */
    static Sum<Tile, Sums> sum(FittedModel model, FeatureMoments moments) {
        double[] means = moments.means(model);
        int size = means.length + (model.hasIntercept() ? 1 : 0);
        if (model.loss() instanceof CoupledLoss) {
            // The loss compares the rows, which therefore come to one place, as they did for the fit.
            return new Sum<>(
                    Math.min(PASS_BYTES, Double.BYTES * moments.rows() * (size + 4)),
                    () -> new Sums(size, false),
                    (own, tile) -> own.designs.add(Design.of(model, tile)),
                    Sums::merge);
        }
        double[] centres = model.hasIntercept() ? means : new double[size];
        boolean sandwich = model.loss().dispersion() == Loss.Dispersion.NONE;
        return new Sum<>(
                (sandwich ? 2L : 1L) * Double.BYTES * size * (size + 5) / 2,
                () -> new Sums(size, sandwich),
                (own, tile) -> add(own, model, tile, centres),
                Sums::merge);
    }

    /** @param sums the total of the model's {@link #sum} */
    static StandardErrors of(FittedModel model, FeatureMoments moments, Sums sums) {
        double[] means = moments.means(model);
        int size = sums.information.length;
        Loss.Dispersion kind = model.loss().dispersion();
        SweptMatrix inverse = new SweptMatrix(
                model.loss() instanceof CoupledLoss coupled
                        ? information(coupled, sums.designs, size)
                        : sums.information);
        double freedom = kind == Loss.Dispersion.ESTIMATED ? sums.rows - inverse.rank() : INFINITY;
        double dispersion = kind != Loss.Dispersion.ESTIMATED ? 1 : freedom > 0 ? sums.pearson / freedom : Double.NaN;
        double[] errors = new double[size];
        for (int j = 0; j < size; j++) {
            // The intercept of the centred columns is the model's plus the score of their means.
            double[] contrast = j < means.length
                    ? new double[size]
                    : Arrays.copyOf(Arrays.stream(means).map(mean -> -mean).toArray(), size);
            contrast[j] = 1;
            errors[j] = Math.sqrt(inverse.solve(contrast)
                    .map(x -> kind == Loss.Dispersion.NONE
                            ? form(sums.variation, x)
                            : dispersion * Dense.dot(x, contrast))
                    .orElse(Double.NaN));
        }
        return new StandardErrors(errors, freedom);
    }

    private static double form(double[][] lower, double[] x) {
        return IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] * (2 * Dense.dot(lower[j], x, j) + lower[j][j] * x[j]))
                .sum();
    }

    private static void add(Sums sums, FittedModel model, Tile tile, double[] centres) {
        ScoredRows rows = model.score(tile);
        AdditiveLoss loss = AdditiveLoss.of(model.loss());
        // Fisher's information is the curvature where each label equals its expectation.
        double[] labels = loss.hasLogLink()
                ? Arrays.stream(rows.scores()).map(loss::predict).toArray()
                : rows.labels();
        double[] curvatures = loss.curvatures(labels, rows.scores());
        double[] slopes = loss.slopes(rows.labels(), rows.scores());
        double[] information = new double[rows.size()];
        double[] variation = new double[rows.size()];
        for (int i : rows.weighted()) {
            information[i] = rows.weights()[i] * curvatures[i];
            variation[i] = Math.pow(rows.weights()[i] * slopes[i], 2);
            sums.pearson += rows.weights()[i] * slopes[i] * slopes[i] / curvatures[i];
            sums.rows++;
        }
        addProducts(sums.information, information, model, tile, centres);
        addProducts(sums.variation, variation, model, tile, centres);
    }

    /**
     * Adds the weighted products of the centred columns, and of the intercept's if the matrix has a row for it. A dense column is
     * centred as it is read. A sparse one stays sparse, and its centre c is taken out afterwards: (a − c)ᵀWb = aᵀWb − c · 1ᵀWb.
     */
    private static void addProducts(
            double[][] lower, double[] weights, FittedModel model, Tile tile, double[] centres) {
        if (lower.length == 0) {
            return;
        }
        int[] support = model.support();
        Column[] columns = new Column[lower.length];
        double[] remaining = new double[lower.length];
        double[] totals = new double[lower.length];
        for (int j = 0; j < columns.length; j++) {
            columns[j] = new Column();
            if (j == support.length) {
                columns[j].setDense(Dense.filled(weights.length, 1), 0, weights.length);
            } else if (model.column(tile, support[j]) < 0) {
                columns[j].setEmpty();
                remaining[j] = centres[j];
            } else {
                tile.matrix().load(model.column(tile, support[j]), columns[j]);
                columns[j].transform(centres[j], 1, 0);
                remaining[j] = columns[j].isDense() ? 0 : centres[j];
            }
            totals[j] = columns[j].dot(weights);
        }
        double weight = Arrays.stream(weights).sum();
        new Products(weights.length, columns.length).forEachGramLine(columns, weights, (line, j) -> {
            for (int k = 0; k <= j; k++) {
                lower[j][k] += line[k] - remaining[j] * totals[k] - remaining[k] * (totals[j] - remaining[j] * weight);
            }
        });
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Design(ScoredRows rows, double[][] columns) implements Serializable {
        static Design of(FittedModel model, Tile tile) {
            return new Design(
                    model.score(tile),
                    IntStream.of(model.support())
                            .mapToObj(feature -> dense(tile, model.column(tile, feature)))
                            .toArray(double[][]::new));
        }
    }

    private static double[][] information(CoupledLoss coupled, List<Design> parts, int size) {
        ScoredRows rows = ScoredRows.join(parts.stream().map(Design::rows).toList());
        double[][] columns = IntStream.range(0, size)
                .mapToObj(j -> ScoredRows.join(parts, part -> part.columns[j]))
                .toArray(double[][]::new);
        return coupled.information(rows.response(), rows.weights(), rows.scores(), columns);
    }

    private static double[] dense(Tile tile, int column) {
        double[] values = new double[tile.rows()];
        if (column >= 0) {
            Column view = new Column();
            tile.matrix().load(column, view);
            view.addTo(values, 1);
        }
        return values;
    }

    /** The two-sided p-value of a statistic. */
    double pValue(double statistic) {
        return Double.isInfinite(degreesOfFreedom)
                ? Erf.erfc(Math.abs(statistic) / Math.sqrt(2))
                : Beta.regularizedBeta(
                        degreesOfFreedom / (degreesOfFreedom + statistic * statistic), degreesOfFreedom / 2, 0.5);
    }
}
