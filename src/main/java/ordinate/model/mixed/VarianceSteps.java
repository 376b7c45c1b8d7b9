package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.spec.RandomEffects;

/**
 * The steps of the variances toward the maximum of the marginal likelihood. Fellner and Schall multiply each by R = q/d, in the terms
 * of {@link Laplace}. That is short where levels have few rows, and never reaches 0. So the relative changes δ solve Ã·δ = q − d − c
 * within limits, where Ã is the average information with row and column k divided by √Rₖ. It is the same step where no level is shrunk,
 * and exact for a balanced one-way layout. The dispersion is the last unknown.
 */
final class VarianceSteps {
    /** The limits of δ. */
    private static final double LARGEST_FALL = -0.9;

    private static final double LARGEST_RISE = 99;

    /** A term with fewer degrees of freedom, whose variance would fall further, is at 0. */
    private static final double VANISHED = 1e-2;

    /** The steps have converged once δᵀÃδ is below this: at about a hundredth of a standard error. */
    private static final double SETTLED = 2e-4;

    /** A variance is at most this multiple of that of the estimate from one row. Labels without noise would drive it up for ever. */
    private static final double LARGEST_RATIO = 1e6;

    /** For the same reason, the dispersion stays above this share of that of the null model. */
    private static final double LEAST_DISPERSION = 1e-10;

    /** The limits of the factor by which the secant rule lengthens a step, or shortens one that oscillates. */
    private static final double LEAST_GAIN = 1.0 / 16;

    private static final double LARGEST_GAIN = 1.8;

    /** After a longer step in the logarithm, the next is no sign of the rate of convergence unless it goes most of the way back. */
    private static final double LOCAL = 0.5;

    private static final int SWEEPS = 200;

    private final RandomEffects asked;
    private final int terms;
    private final double[] values;
    private final boolean[] isHeld;
    private final boolean[] hasVanished;
    private final double[] rowInformation;
    private final double leastDispersion;
    private final double[] gains;
    private final double[] lastSteps;

    /**
     * Starts where a level with the mean information is shrunk by half.
     *
     * @param dispersion of the null model
     * @param information by term: the sum of the second derivatives of the rows' losses by its coefficients
     * @param coefficients by term
     */
    VarianceSteps(RandomEffects asked, double dispersion, double[] information, int[] coefficients, long rows) {
        this.asked = asked;
        terms = information.length;
        values = Arrays.copyOf(asked.variances(), terms + 1);
        values[terms] = asked.dispersion();
        isHeld = new boolean[terms + 1];
        hasVanished = new boolean[terms + 1];
        rowInformation = Arrays.stream(information).map(sum -> sum / rows).toArray();
        leastDispersion = LEAST_DISPERSION * dispersion;
        for (int k = terms; k >= 0; k--) {
            isHeld[k] = !Double.isNaN(values[k]);
            if (!isHeld[k]) {
                double start = k == terms ? dispersion : values[terms] * coefficients[k] / information[k];
                isHeld[k] = !(start > 0 && Double.isFinite(start));
                values[k] = isHeld[k] ? 0 : start;
            }
        }
        gains = Dense.filled(terms + 1, 1);
        lastSteps = new double[terms + 1];
    }

    RandomEffects current() {
        return asked.with(Arrays.copyOf(values, terms), values[terms]);
    }

    /** The variances, with exact zeros for those that tend there. */
    RandomEffects result() {
        return asked.with(
                IntStream.range(0, terms)
                        .mapToDouble(k -> hasVanished[k] ? 0 : values[k])
                        .toArray(),
                values[terms]);
    }

    /** Whether there is nothing to estimate, as where the intercept explains every label. */
    boolean isIdle() {
        return !(values[terms] > 0) || IntStream.rangeClosed(0, terms).allMatch(k -> isHeld[k]);
    }

    /** Forgets the steps so far, as the maximum moves with regParam. */
    void restart() {
        Arrays.fill(gains, 1);
        Arrays.fill(lastSteps, 0);
    }

    /** Takes a step, and says whether that was small enough to be the last. */
    boolean take(Laplace at) {
        double[][] information = scaledInformation(at);
        double[] steps = new double[terms + 1];
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int k = 0; k <= terms; k++) {
                double slope = at.squares[k] - at.freedom[k] - at.drift[k] - Dense.dot(information[k], steps);
                double wanted = information[k][k] > 0
                        ? steps[k] + slope / information[k][k]
                        : slope > 0 && at.freedom[k] > VANISHED ? LARGEST_RISE : LARGEST_FALL;
                hasVanished[k] = k < terms && !isHeld[k] && at.freedom[k] < VANISHED && wanted <= LARGEST_FALL;
                steps[k] = isHeld[k] || hasVanished[k] ? 0 : clip(wanted, leastStep(k), largestStep(k));
            }
        }
        boolean isFar = false;
        for (int k = 0; k <= terms; k++) {
            double step = Math.log1p(steps[k]);
            double rate = lastSteps[k] == 0 ? 0 : step / lastSteps[k];
            gains[k] = Math.abs(lastSteps[k]) < LOCAL || rate < -LOCAL
                    ? clip(gains[k] / (1 - Math.min(rate, 0.5)), LEAST_GAIN, LARGEST_GAIN)
                    : 1;
            lastSteps[k] = step;
            isFar |= steps[k] == LARGEST_FALL || steps[k] == LARGEST_RISE;
            steps[k] = clip(Math.expm1(gains[k] * step), leastStep(k), largestStep(k));
        }
        Arrays.setAll(values, k -> values[k] * (1 + steps[k]));
        return !isFar
                && IntStream.rangeClosed(0, terms)
                                .mapToDouble(k -> steps[k] * Dense.dot(information[k], steps))
                                .sum()
                        <= SETTLED;
    }

    private double[][] scaledInformation(Laplace at) {
        double[] scales = new double[terms + 1];
        Arrays.setAll(
                scales, k -> at.squares[k] > 0 && at.freedom[k] > 0 ? Math.sqrt(at.freedom[k] / at.squares[k]) : 0);
        double[][] scaled = new double[terms + 1][terms + 1];
        for (int k = 0; k <= terms; k++) {
            for (int l = 0; l <= terms; l++) {
                scaled[k][l] = scales[k] * at.information[k][l] * scales[l];
            }
        }
        return scaled;
    }

    /** How far a term's variance is from its limit, as a factor. */
    private double headroom(int term) {
        return values[term] > 0
                ? Math.max(1, LARGEST_RATIO * values[terms] / (values[term] * rowInformation[term]))
                : INFINITY;
    }

    private double largestStep(int k) {
        return k < terms ? Math.min(LARGEST_RISE, headroom(k) - 1) : LARGEST_RISE;
    }

    private double leastStep(int k) {
        if (k < terms) {
            return LARGEST_FALL;
        }
        double room = IntStream.range(0, terms)
                .mapToDouble(this::headroom)
                .reduce(Math.max(1, values[terms] / leastDispersion), Math::min);
        return Math.max(LARGEST_FALL, 1 / room - 1);
    }
}
