package ordinate.model;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.CoxLoss;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.loss.Targets;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.problem.AtomSum;
import ordinate.problem.Problem;
import ordinate.solver.Monitor;
import ordinate.solver.Options;

/** Survival times, with the Cox loss written out as a double sum. */
@SuppressWarnings("ArrayRecordComponent")
public record CoxSample(
        double[][] x,
        int[] starts,
        int[] times,
        boolean[] events,
        int[] strata,
        double[] weights,
        double[] offsets,
        boolean efron) {
    /** The samples of higher seeds have late entry. */
    public static final int RIGHT_CENSORED = 40;

    public static CoxSample draw(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int rows = 8 + random.nextInt(40);
        boolean[] events = new boolean[rows];
        IntStream.range(0, rows).forEach(i -> events[i] = i < 3 || random.nextInt(3) > 0);
        double[][] x = Randoms.rows(random, rows, 3, random.nextBoolean() ? 1 : 0.3);
        int latest = random.nextBoolean() ? 4 : 100;
        int[] times = random.ints(rows, 0, latest).toArray();
        return new CoxSample(
                x,
                starts(times, seed < RIGHT_CENSORED ? 0 : latest >> seed % 3, new SplittableRandom(~seed)),
                times,
                events,
                random.ints(rows, 0, 1 + random.nextInt(3)).toArray(),
                IntStream.range(0, rows)
                        .mapToDouble(i -> i < 3 ? 1 : random.nextInt(4))
                        .toArray(),
                random.doubles(rows, -0.5, 0.5).toArray(),
                random.nextBoolean());
    }

    /** Starts that leave each row at risk for {@code longest} at the most; 0 stands for no late entry. */
    public static int[] starts(int[] times, int longest, SplittableRandom random) {
        return IntStream.of(times)
                .map(time -> longest == 0 ? -1 : time - 1 - random.nextInt(longest))
                .toArray();
    }

    boolean isAtRisk(int j, int of) {
        return strata[j] == strata[of] && starts[j] < times[of] && times[j] >= times[of] && weights[j] > 0;
    }

    public Response response() {
        return new Response(
                IntStream.of(times).asDoubleStream().toArray(),
                Map.of(
                        ResponseColumn.EVENT,
                        IntStream.range(0, times.length)
                                .mapToDouble(i -> events[i] ? 1 : 0)
                                .toArray(),
                        ResponseColumn.START,
                        IntStream.of(starts).asDoubleStream().toArray(),
                        ResponseColumn.STRATUM,
                        IntStream.of(strata).asDoubleStream().toArray()));
    }

    public double[] scores(double[] beta) {
        return IntStream.range(0, x.length)
                .mapToDouble(i -> Dense.dot(x[i], beta) + offsets[i])
                .toArray();
    }

    public double loss(double[] beta) {
        double[] scores = scores(beta);
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            double atRisk = 0;
            double tiedRisk = 0;
            double tiedWeight = 0;
            double tied = 0;
            double rank = 0;
            for (int j = 0; j < x.length; j++) {
                if (isAtRisk(j, i)) {
                    atRisk += weights[j] * Math.exp(scores[j]);
                    if (times[j] == times[i] && events[j]) {
                        tiedRisk += weights[j] * Math.exp(scores[j]);
                        tiedWeight += weights[j];
                        tied++;
                        rank += efron && j < i ? 1 : 0;
                    }
                }
            }
            sum += events[i] && weights[i] > 0
                    ? tiedWeight / tied * Math.log(atRisk - rank / tied * tiedRisk) - weights[i] * scores[i]
                    : 0;
        }
        return sum / Arrays.stream(weights).sum();
    }

    public AtomSum term() {
        Problem.Builder builder = Problem.builder(3);
        new CoxLoss(efron).addTo(builder, Matrix.ofRows(x), Targets.weighted(response(), weights, offsets, 0), 0);
        return builder.build().structure().f().get(0);
    }

    public ModelFitter fitter(Penalty penalty, double tol) {
        return new ModelFitter(
                Features.of(Matrix.ofRows(x)),
                Targets.weighted(response(), weights, offsets, 0),
                new ModelSpec(new CoxLoss(efron), penalty, Constraints.NONE, false, false),
                Options.defaults().tol(tol).maxIter(20_000),
                Monitor.NONE);
    }

    /** The Lasso's minimum, by proximal gradient steps on differences. */
    public double minimum(double regParam) {
        double[] beta = new double[3];
        for (int step = 0; step < 1500; step++) {
            int j = step % 3;
            double start = beta[j];
            double here = loss(beta);
            beta[j] = start + 1e-4;
            double above = loss(beta);
            beta[j] = start - 1e-4;
            double below = loss(beta);
            double curvature = 0.2 + (above + below - 2 * here) / 1e-8;
            double moved = start - (above - below) / 2e-4 / curvature;
            beta[j] = Math.signum(moved) * Math.max(0, Math.abs(moved) - regParam / curvature);
        }
        return loss(beta) + regParam * Arrays.stream(beta).map(Math::abs).sum();
    }
}
