package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.spec.RandomEffects;

/**
 * The steps of the variances toward the maximum of the marginal likelihood. Fellner and Schall multiply each by R = q/d, in the terms of {@link
 * Laplace}. That step is too short where levels have few rows, and never reaches 0. So the relative changes δ solve Ã·δ = q − d − c within limits,
 * where Ã is the average information with row and column k divided by √Rₖ. This equals their step where no level is shrunk, and is exact for a
 * balanced one-way layout. The dispersion is the last unknown.
 */
final class VarianceSteps {
    /** The limits of δ. */
    private static final double LARGEST_FALL = -0.9;

    private static final double LARGEST_RISE = 99;

    /** A variance is reported as 0 if its term has fewer effective degrees of freedom than this and it would still fall steeply. */
    private static final double NEGLIGIBLE_FREEDOM = 1e-2;

    /** The steps have converged once δᵀÃδ is below this: at about a hundredth of a standard error. */
    private static final double TOLERANCE = 2e-4;

    /** Caps a variance at this multiple of φ over the mean information of a row. Labels without noise would make the ratio diverge. */
    private static final double LARGEST_RATIO = 1e6;

    /** The cap where φ is known, and so need not be resolved by the fits. Large counts carry that much information. */
    private static final double LARGEST_RATIO_TO_KNOWN = 1e10;

    /** The least dispersion, relative to the null model's. Labels without noise would drive it to 0. */
    private static final double LEAST_DISPERSION = 1e-10;

    /** The limits of the factor by which the secant rule lengthens a step, or shortens one that oscillates. */
    private static final double LEAST_SECANT_FACTOR = 1.0 / 16;

    private static final double LARGEST_SECANT_FACTOR = 1.8;

    /** The secant rule applies after a step in log σ² shorter than this, or where the next step undoes more than this share of the last. */
    private static final double SECANT_RANGE = 0.5;

    /** The projected Gauss-Seidel sweeps that solve for δ. */
    private static final int SWEEPS = 200;

    private final RandomEffects asked;
    private final int terms;
    private final double[] values;
    private final boolean[] isHeld;
    private final boolean[] hasVanished;
    private final double[] rowInformation;
    private final double leastDispersion;
    private final double[] secantFactors;
    private final double[] lastSteps;
    private boolean isCapped;

    /**
     * Starts each variance at the value that shrinks a level of average information by half.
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
        secantFactors = Dense.filled(terms + 1, 1);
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

    /** True if every value is held fixed, or if the intercept explains every label. */
    boolean hasNothingToEstimate() {
        return !(values[terms] > 0) || IntStream.rangeClosed(0, terms).allMatch(k -> isHeld[k]);
    }

    /** Whether the likelihood still rose at the cap in the last step. */
    boolean isCapped() {
        return isCapped;
    }

    /** Resets the secant rule, because the maximum moves with regParam. */
    void restart() {
        Arrays.fill(secantFactors, 1);
        Arrays.fill(lastSteps, 0);
    }

    /** Takes a step, and says whether that was small enough to be the last. */
    boolean take(Laplace at) {
        double[][] information = scaledInformation(at);
        double[] steps = new double[terms + 1];
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            isCapped = false;
            for (int k = 0; k <= terms; k++) {
                double slope = at.squares[k] - at.freedom[k] - at.logDetSlopes[k] - Dense.dot(information[k], steps);
                double wanted = information[k][k] > 0
                        ? steps[k] + slope / information[k][k]
                        : slope > 0 && at.freedom[k] > NEGLIGIBLE_FREEDOM ? LARGEST_RISE : LARGEST_FALL;
                hasVanished[k] =
                        k < terms && !isHeld[k] && at.freedom[k] < NEGLIGIBLE_FREEDOM && wanted <= LARGEST_FALL;
                steps[k] = isHeld[k] || hasVanished[k] ? 0 : clip(wanted, leastStep(k), largestStep(k));
                isCapped |= !isHeld[k] && !hasVanished[k] && steps[k] != clip(wanted, LARGEST_FALL, LARGEST_RISE);
            }
        }
        boolean isClipped = false;
        for (int k = 0; k <= terms; k++) {
            double step = Math.log1p(steps[k]);
            double rate = lastSteps[k] == 0 ? 0 : step / lastSteps[k];
            secantFactors[k] = Math.abs(lastSteps[k]) < SECANT_RANGE || rate < -SECANT_RANGE
                    ? clip(secantFactors[k] / (1 - Math.min(rate, 0.5)), LEAST_SECANT_FACTOR, LARGEST_SECANT_FACTOR)
                    : 1;
            lastSteps[k] = step;
            isClipped |= steps[k] == LARGEST_FALL || steps[k] == LARGEST_RISE;
            steps[k] = clip(Math.expm1(secantFactors[k] * step), leastStep(k), largestStep(k));
        }
        Arrays.setAll(values, k -> values[k] * (1 + steps[k]));
        return !isClipped
                && IntStream.rangeClosed(0, terms)
                                .mapToDouble(k -> steps[k] * Dense.dot(information[k], steps))
                                .sum()
                        <= TOLERANCE;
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

    /** The factor by which a term's variance may still grow before it reaches its cap. A given variance has none. */
    private double headroom(int term) {
        double ratio = isHeld[terms] ? LARGEST_RATIO_TO_KNOWN : LARGEST_RATIO;
        return values[term] > 0 && !isHeld[term]
                ? Math.max(1, ratio * values[terms] / (values[term] * rowInformation[term]))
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
