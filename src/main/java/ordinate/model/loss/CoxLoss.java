package ordinate.model.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;

/**
 * Cox's negative log partial likelihood, with optional strata and late entry. The total of a risk set is measured in units of the least weight,
 * which keeps the loss from being negative; another unit would only add a constant.
 *
 * @param efron whether tied times are taken by Efron's rule, or else by Breslow's
 */
public record CoxLoss(boolean efron) implements CoupledLoss {
    /** The loss is a difference of logarithms of risk-set totals. This bound on their size sets its rounding error. */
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
    public Loss withTies(boolean byEfron) {
        return new CoxLoss(byEfron);
    }

    @Override
    public Set<ResponseColumn> responseColumns() {
        return Set.of(ResponseColumn.EVENT, ResponseColumn.STRATUM, ResponseColumn.START);
    }

    @Override
    public List<Metric> metrics() {
        return List.of(Metric.LOSS, Metric.CONCORDANCE);
    }

    @Override
    public boolean ignoresIntercept() {
        return true;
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

    private RiskSets riskSets(Response response, double[] weights) {
        return new RiskSets(new SurvivalTimes(response), weights, efron, unit(weights));
    }

    private static double unit(double[] weights) {
        return Arrays.stream(weights).filter(weight -> weight > 0).min().orElse(1);
    }

    @Override
    public double total(Response response, double[] weights, double[] scores) {
        return riskSets(response, weights).at(scores).value();
    }

    @Override
    public double[] gradient(Response response, double[] weights, double[] scores) {
        return riskSets(response, weights).at(scores).gradient();
    }

    @Override
    public void addTo(Problem.Builder problem, Matrix design, Targets targets, double shift) {
        riskSets(targets.response(), targets.weights()).addTo(problem, design, targets.offsets());
    }

    @Override
    public double[] dualByRow(double[] dual, Targets targets) {
        return dual.length == 0
                ? dual
                : riskSets(targets.response(), targets.weights()).scatter(dual);
    }

    /** The held-out loss is that of all the rows less that of the others, over the weight held out (Verweij and van Houwelingen). */
    @Override
    public double heldOut(Metric metric, Response response, double[] weights, int[] rows, double[] scores) {
        if (metric == Metric.CONCORDANCE) {
            return Concordance.of(new SurvivalTimes(response), weights, rows, scores);
        }
        double[] training = weights.clone();
        IntStream.of(rows).forEach(i -> training[i] = 0);
        double without = new RiskSets(new SurvivalTimes(response), training, efron, unit(weights))
                .at(scores)
                .value();
        return (total(response, weights, scores) - without)
                / IntStream.of(rows).mapToDouble(i -> weights[i]).sum();
    }

    @Override
    public SliceLoss on(TimeSlice slice, double[] weights, double unit) {
        return new SliceLoss(
                slice, weights, (response, own) -> new RiskSets(new SurvivalTimes(response), own, efron, unit));
    }

    @Override
    public BaselineHazard baseline(Response response, double[] weights, double[] scores) {
        return riskSets(response, weights).at(scores).hazards().baseline();
    }

    @Override
    public double[][] information(Response response, double[] weights, double[] scores, Matrix columns) {
        return riskSets(response, weights).at(scores).information(columns);
    }

    @Override
    public ScoreResiduals scoreResiduals(Response response, double[] weights, double[] scores, Matrix columns) {
        return new ScoreResiduals(
                riskSets(response, weights).at(scores).scoreResiduals(columns), Dense.filled(weights.length, 1));
    }
}
