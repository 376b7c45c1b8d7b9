package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.ScoreResiduals;
import ordinate.model.sums.Sum;

/** The sums of one pass at a fit: the bread of the sandwich, its meat unless that is clustered, and the gradient. */
final class Information implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Fisher's information, for a dispersion of 1. */
    final Gram bread;

    /** The Gram matrix of the rows' score residuals; empty unless it is needed. */
    final Gram meat;

    final double[] gradient;

    /** max |xᵢⱼ| of each column. */
    final double[] largestEntries;

    double loss;

    /** Pearson's χ², if the dispersion is estimated. */
    double pearson;

    double weight;

    /** The number of rows with positive weight. */
    long rows;

    /** The stored entries of the columns. */
    long entries;

    private Information(int size, boolean hasMeat) {
        bread = new Gram(size);
        meat = new Gram(hasMeat ? size : 0);
        gradient = new double[size];
        largestEntries = new double[size];
    }

    static Sum<Rows, Information> sum(Regressors regressors) {
        int size = regressors.size();
        Regression regression = regressors.regression;
        Loss loss = regression.loss();
        boolean hasMeat = regression.isSandwich() && regression.covariance() != Covariance.CLUSTERED;
        return new Sum<>(
                (hasMeat ? 2 : 1) * Gram.bytes(size),
                () -> new Information(size, hasMeat),
                (sum, rows) -> sum.add(loss, rows),
                Information::merge);
    }

    private void add(Loss of, Rows block) {
        double[] slopes = of.gradient(block.response(), block.weights(), block.scores());
        if (of instanceof CoupledLoss coupled) {
            bread.add(coupled.information(block.response(), block.weights(), block.scores(), block.columns()));
        } else {
            double[] information = block.information(AdditiveLoss.of(of));
            bread.add(block.columns(), information);
            if (of.dispersion() == Loss.Dispersion.ESTIMATED) {
                for (int i = 0; i < slopes.length; i++) {
                    pearson += information[i] > 0 ? slopes[i] * slopes[i] / information[i] : 0;
                }
            }
        }
        if (meat.lower.length > 0) {
            ScoreResiduals residuals = block.scoreResiduals(of);
            meat.add(
                    residuals.columns(),
                    Arrays.stream(residuals.factors())
                            .map(factor -> factor * factor)
                            .toArray());
        }
        Column view = new Column();
        for (int j = 0; j < gradient.length; j++) {
            block.columns().load(j, view);
            gradient[j] += view.dot(slopes);
            largestEntries[j] = Math.max(largestEntries[j], view.maxAbs());
            entries += view.count();
        }
        loss += of.total(block.response(), block.weights(), block.scores());
        for (double own : block.weights()) {
            weight += own;
            rows += own > 0 ? 1 : 0;
        }
    }

    private Information merge(Information other) {
        bread.add(other.bread.lower);
        meat.add(other.meat.lower);
        Dense.axpy(1, other.gradient, gradient);
        Arrays.setAll(largestEntries, j -> Math.max(largestEntries[j], other.largestEntries[j]));
        loss += other.loss;
        pearson += other.pearson;
        weight += other.weight;
        rows += other.rows;
        entries += other.entries;
        return this;
    }
}
