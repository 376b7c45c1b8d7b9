package ordinate.model;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.model.design.Fit;
import ordinate.model.loss.HuberLoss;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.TweedieLoss;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;

/**
 * The objective of the manual on dense arrays, sharing no code with the product, and the ellipsoid method to minimise it.
 * A point is the coefficients, output after output, and then the intercepts.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Reference(double[][] x, double[] y, double[] weights, double[] offsets, int classes, ModelSpec spec) {
    private int outputs() {
        return spec.loss().scoresEachClass() ? classes : 1;
    }

    private int width() {
        return x[0].length;
    }

    public static double[] point(Fit fit) {
        return DoubleStream.concat(Arrays.stream(fit.coefficients().toArray()), Arrays.stream(fit.intercepts()))
                .toArray();
    }

    public double objective(double regParam, double[] point) {
        return objective(regParam, point, scales());
    }

    private double[] scales() {
        double total = Arrays.stream(weights).sum();
        return IntStream.range(0, width())
                .mapToDouble(j -> {
                    double[] column = Randoms.column(x, j);
                    double mean = Randoms.dot(column, weights) / total;
                    boolean constant = IntStream.range(0, x.length)
                                    .filter(i -> weights[i] > 0)
                                    .mapToDouble(i -> column[i] + 0.0)
                                    .distinct()
                                    .count()
                            == 1;
                    return !spec.standardization()
                            ? 1
                            : constant
                                    ? 0
                                    : Math.sqrt(IntStream.range(0, x.length)
                                                    .mapToDouble(i -> weights[i] * Math.pow(column[i] - mean, 2))
                                                    .sum()
                                            / total);
                })
                .toArray();
    }

    private double objective(double regParam, double[] point, double[] scales) {
        double sum = 0;
        double total = 0;
        double[] eta = new double[outputs()];
        for (int i = 0; i < x.length; i++) {
            for (int k = 0; k < eta.length; k++) {
                eta[k] = (spec.fitIntercept() ? point[eta.length * width() + k] : 0)
                        + (offsets.length > 0 ? offsets[i] : 0);
                for (int j = 0; j < width(); j++) {
                    eta[k] += x[i][j] * point[k * width() + j];
                }
            }
            sum += weights[i] > 0 ? weights[i] * loss(y[i], eta) : 0;
            total += weights[i];
        }
        return sum / total + regParam * penalty(point, scales);
    }

    private double loss(double label, double[] eta) {
        double r = label - eta[0];
        double margin = label == 1 ? eta[0] : -eta[0];
        double top = Arrays.stream(eta).max().orElseThrow();
        double delta = spec.loss() instanceof HuberLoss huber ? huber.delta() : 0;
        double q = spec.loss() instanceof QuantileLoss pinball ? pinball.quantile() : 0;
        return switch (spec.loss().name()) {
            case "squared" -> r * r / 2;
            case "huber" -> Math.abs(r) <= delta ? r * r / 2 : delta * (Math.abs(r) - delta / 2);
            case "quantile" -> r > 0 ? q * r : (q - 1) * r;
            case "poisson" -> Math.exp(eta[0]) - label * eta[0] - label + (label > 0 ? label * Math.log(label) : 0);
            case "gamma" -> label * Math.exp(-eta[0]) + eta[0] - 1 - Math.log(label);
            case "tweedie" -> {
                double p = ((TweedieLoss) spec.loss()).power();
                yield Math.pow(label, 2 - p) / ((1 - p) * (2 - p))
                        - label * Math.exp((1 - p) * eta[0]) / (1 - p)
                        + Math.exp((2 - p) * eta[0]) / (2 - p);
            }
            case "negativeBinomial" -> {
                double theta = ((NegativeBinomialLoss) spec.loss()).overdispersion();
                yield (label > 0 ? label * (Math.log(label) - eta[0]) : 0)
                        - (label + 1 / theta) * Math.log((1 + theta * label) / (1 + theta * Math.exp(eta[0])));
            }
            case "logistic" -> margin < -30 ? -margin : Math.log1p(Math.exp(-margin));
            case "hinge" -> Math.max(0, 1 - margin);
            case "squaredHinge" -> Math.pow(Math.max(0, 1 - margin), 2);
            case "multinomial" ->
                top
                        + Math.log(Arrays.stream(eta)
                                .map(score -> Math.exp(score - top))
                                .sum())
                        - eta[(int) label];
            default -> throw new AssertionError(spec.loss());
        };
    }

    private double penalty(double[] point, double[] scales) {
        double ridge = 0;
        double sparse = 0;
        double variation = 0;
        Penalty.Variation tv =
                spec.penalty().part(Penalty.Variation.class).orElse(new Penalty.Variation(new int[0], 0));
        double[][] groups = new double[3][width()];
        for (int k = 0; k < outputs(); k++) {
            for (int j = 0; j < width(); j++) {
                double gamma = scales[j] * point[k * width() + j];
                double factor = spec.penalty().net().factors().length > 0
                        ? spec.penalty().net().factors()[j]
                        : 1;
                int group = spec.penalty().featureGroups().length > 0
                        ? spec.penalty().featureGroups()[j]
                        : j;
                ridge += factor * gamma * gamma / 2;
                sparse += factor * Math.abs(gamma);
                groups[0][group] += gamma * gamma;
                groups[1][group] += k == 0 ? factor : 0;
                groups[2][group] += k == 0 ? 1 : 0;
                double steps = 0;
                for (int axis = tv.shape().length - 1, stride = 1; axis >= 0; stride *= tv.shape()[axis--]) {
                    steps += j / stride % tv.shape()[axis] + 1 < tv.shape()[axis]
                            ? Math.pow(scales[j + stride] * point[k * width() + j + stride] - gamma, 2)
                            : 0;
                }
                variation += Math.sqrt(steps);
            }
        }
        if (spec.penalty().featureGroups().length > 0 || spec.penalty().groupOutputs()) {
            sparse = IntStream.range(0, width())
                    .filter(g -> groups[2][g] > 0)
                    .mapToDouble(g -> groups[1][g] / groups[2][g] * Math.sqrt(groups[2][g] * groups[0][g]))
                    .sum();
        }
        return spec.penalty().mix() * sparse + (1 - spec.penalty().mix()) * ridge + tv.weight() * variation;
    }

    /** The largest breach of a bound or a constraint; at most 0 for a feasible point. */
    public double breach(double[] point) {
        return Arrays.stream(breaches(point)).reduce(-1, Math::max);
    }

    private double[] breaches(double[] point) {
        Constraints limits = spec.constraints();
        DoubleStream.Builder breaches = DoubleStream.builder();
        for (int k = 0; k < outputs(); k++) {
            double[] beta = Arrays.copyOfRange(point, k * width(), (k + 1) * width());
            for (int j = 0; j < beta.length; j++) {
                breaches.add(Math.max(limits.lower(j) - beta[j], beta[j] - limits.upper(j)));
            }
            for (int row = 0; row < limits.matrix().length; row++) {
                double value = Randoms.dot(limits.matrix()[row], beta);
                breaches.add(Math.max(limits.rowLowers()[row] - value, value - limits.rowUppers()[row]));
            }
        }
        return breaches.build().toArray();
    }

    /** The least objective that the ellipsoid method finds at a feasible point: an upper bound on the optimum. */
    public double minimum(double regParam) {
        int n = outputs() * (width() + 1);
        double[] scales = scales();
        double[] centre = new double[n];
        double[][] axes = new double[n][n];
        IntStream.range(0, n).forEach(k -> axes[k][k] = 60);
        double best = Double.POSITIVE_INFINITY;
        for (int round = 0; round < 45 * n * n; round++) {
            boolean feasible = breach(centre) <= 0;
            // Along a flat direction the centre can drift to where rounding lowers the objective.
            best = feasible && Arrays.stream(centre).allMatch(entry -> Math.abs(entry) < 300)
                    ? Math.min(best, objective(regParam, centre, scales))
                    : best;
            double[] slope = slope(
                    feasible
                            ? point -> Math.log1p(objective(regParam, point, scales))
                            : point -> Arrays.stream(breaches(point))
                                    .map(each -> Math.max(0, each))
                                    .sum(),
                    centre);
            double[] cut = IntStream.range(0, n)
                    .mapToDouble(k -> Randoms.dot(Randoms.column(axes, k), slope))
                    .toArray();
            double length = Math.sqrt(Randoms.dot(cut, cut));
            if (!(length > 0 && Double.isFinite(length))) {
                break;
            }
            double[] step = Arrays.stream(Randoms.times(axes, cut))
                    .map(entry -> entry / length)
                    .toArray();
            double dilation = n / Math.sqrt(n * n - 1.0);
            for (int i = 0; i < n; i++) {
                centre[i] -= step[i] / (n + 1);
                for (int k = 0; k < n; k++) {
                    axes[i][k] = dilation * axes[i][k] + (n / (n + 1.0) - dilation) * step[i] * cut[k] / length;
                }
            }
        }
        return best;
    }

    private static double[] slope(ToDoubleFunction<double[]> function, double[] at) {
        double here = function.applyAsDouble(at);
        return IntStream.range(0, at.length)
                .mapToDouble(k -> {
                    double[] moved = at.clone();
                    moved[k] += 1e-8;
                    return (function.applyAsDouble(moved) - here) / 1e-8;
                })
                .toArray();
    }
}
