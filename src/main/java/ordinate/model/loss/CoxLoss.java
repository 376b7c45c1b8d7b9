package ordinate.model.loss;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;

/**
 * Cox's negative log partial likelihood, of labels that are {@link SurvivalLabel}s. In a risk set the least weight counts
 * as one row, which keeps the loss above 0; another unit would only add a constant.
 *
 * @param efron whether tied times are taken by Efron's rule, or else by Breslow's
 */
public record CoxLoss(boolean efron) implements Loss {
    /** The loss is a difference of sums of logarithms of counts, which reach about this size. */
    private static final double TERM_SIZE = 20;

    @Override
    public String name() {
        return "cox";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.KNOWN;
    }

    @Override
    public void checkLabel(double time) {
        if (time < 0) {
            throw new InputException("the label is " + time + ", but the cox loss needs times that are not negative");
        }
    }

    @Override
    public boolean isSeparable() {
        return false;
    }

    @Override
    public boolean hasBoundedCurvature() {
        return false;
    }

    @Override
    public boolean hasLogLink() {
        return true;
    }

    /** The relative risk. */
    @Override
    public double predict(double score) {
        return Math.exp(score);
    }

    @Override
    public double rounding(double labelSize) {
        return ROUNDING * TERM_SIZE;
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        return new double[1];
    }

    private RiskSets riskSets(double[] labels, double[] weights) {
        return new RiskSets(labels, weights, efron, unit(weights));
    }

    private static double unit(double[] weights) {
        return Arrays.stream(weights).filter(weight -> weight > 0).min().orElse(1);
    }

    @Override
    public double total(double[] labels, double[] weights, double[] scores) {
        return riskSets(labels, weights).value(scores);
    }

    @Override
    public double[] gradient(double[] labels, double[] weights, double[] scores) {
        return riskSets(labels, weights).gradient(scores);
    }

    @Override
    public void addTo(Problem.Builder problem, Matrix design, Targets targets, double shift) {
        riskSets(targets.labels(), targets.weights()).addTo(problem, design, targets.offsets());
    }

    @Override
    public double[] dualByRow(double[] dual, Targets targets) {
        return dual.length == 0
                ? dual
                : riskSets(targets.labels(), targets.weights()).scatter(dual);
    }

    /** The loss of all the rows less that of those not held out, over the weight held out (Verweij and van Houwelingen). */
    double heldOut(double[] labels, double[] weights, int[] rows, double[] scores) {
        double[] training = weights.clone();
        IntStream.of(rows).forEach(i -> training[i] = 0);
        double without = new RiskSets(labels, training, efron, unit(weights)).value(scores);
        return (total(labels, weights, scores) - without)
                / IntStream.of(rows).mapToDouble(i -> weights[i]).sum();
    }

    /** The lower triangle of the Hessian of {@link #total} by the coefficients of some columns. */
    public double[][] information(double[] labels, double[] weights, double[] scores, double[][] columns) {
        return riskSets(labels, weights).information(scores, columns);
    }
}
