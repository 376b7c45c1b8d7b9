package ordinate.model;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.Randoms;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.HingeLoss;
import ordinate.model.loss.HuberLoss;
import ordinate.model.loss.LogisticLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.MultinomialLoss;
import ordinate.model.loss.NullModel;
import ordinate.model.loss.PoissonLoss;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.SquaredHingeLoss;
import ordinate.model.loss.SquaredLoss;
import ordinate.model.loss.Targets;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.model.spec.Terms;
import ordinate.solver.Monitor;
import ordinate.solver.Options;

/** Small random models: any loss, any penalty, and matrices with constant, empty, repeated and rescaled columns. */
public final class RandomModels {
    private static final double INF = Double.POSITIVE_INFINITY;

    private static final List<Loss> LOSSES = List.of(
            new SquaredLoss(),
            new HuberLoss(0.6),
            new QuantileLoss(0.3),
            new PoissonLoss(),
            new LogisticLoss(),
            new HingeLoss(),
            new SquaredHingeLoss(),
            new MultinomialLoss());

    private RandomModels() {}

    public static Reference draw(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Loss loss = LOSSES.get(random.nextInt(LOSSES.size()));
        int width = loss.scoresEachClass() ? 2 : 4;
        int rows = random.nextInt(6) == 0 ? 4 : 10 + random.nextInt(20);
        int classes = loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0;
        double[][] x = Randoms.rows(random, rows, width, random.nextBoolean() ? 1 : 0.35);
        int flaw = random.nextInt(10);
        for (double[] row : x) {
            row[1] = flaw == 0
                    ? 2.5
                    : flaw == 1
                            ? 0
                            : flaw == 2
                                    ? row[0]
                                    : flaw == 3
                                            ? 30 * row[1]
                                            : flaw == 4
                                                    ? row[1] + 7
                                                    : flaw == 5 ? Math.abs(Math.signum(row[1])) : row[1];
        }
        double[] y = IntStream.range(0, rows)
                .mapToDouble(i -> {
                    double score = x[i][0] + random.nextGaussian();
                    return i < classes
                            ? i
                            : classes > 0
                                    ? Math.max(0, Math.min(classes - 1, Math.round(score + 0.5)))
                                    : loss instanceof PoissonLoss ? Math.floor(Math.exp(score)) : score;
                })
                .toArray();
        double[] weights = IntStream.range(0, rows)
                .mapToDouble(i -> seed % 2 == 0 ? 1 : i > 3 && random.nextInt(6) == 0 ? 0 : 0.2 + random.nextDouble())
                .toArray();
        double[] offsets = !loss.scoresEachClass() && random.nextInt(4) == 0
                ? random.doubles(rows, -0.5, 0.5).toArray()
                : new double[0];
        return new Reference(x, y, weights, offsets, classes, spec(random, loss, width));
    }

    private static ModelSpec spec(SplittableRandom random, Loss loss, int width) {
        double[] none = {};
        boolean bounded = random.nextInt(4) == 0;
        boolean constrained = random.nextInt(6) == 0;
        double mix = pick(random, 1, 0, 0.5, 1, 1)[0];
        boolean fitIntercept = random.nextInt(4) > 0;
        boolean standardization = random.nextBoolean();
        double[] factors = random.nextInt(4) == 0 ? pick(random, width, 0, 0.5, 1, 3) : none;
        double[] lowerBounds = bounded ? pick(random, width, -INF, -0.3, 0, 0, 0.05) : none;
        double[] upperBounds = bounded ? pick(random, width, INF, INF, 0.4) : none;
        Penalty penalty = Penalty.of(new Penalty.ElasticNet(
                Terms.VECTOR,
                mix,
                factors,
                random.nextInt(5) == 0 ? random.ints(width, 0, 2).toArray() : new int[0],
                loss.scoresEachClass() && random.nextBoolean()));
        if (random.nextInt(6) == 0) {
            penalty = penalty.plus(
                    new Penalty.Variation(random.nextBoolean() ? new int[] {width} : new int[] {2, width / 2}, 0.7));
        }
        Constraints constraints = new Constraints(
                lowerBounds,
                upperBounds,
                constrained ? new double[][] {pick(random, width, 1, 1, 2)} : new double[0][],
                constrained ? pick(random, 1, -0.1, 0.45) : none,
                constrained ? new double[] {0.6} : none);
        return new ModelSpec(loss, penalty, constraints, fitIntercept, standardization);
    }

    private static double[] pick(SplittableRandom random, int count, double... choices) {
        return random.ints(count, 0, choices.length)
                .mapToDouble(k -> choices[k])
                .toArray();
    }

    public static ModelFitter path(Reference model, Options options) {
        return new ModelFitter(
                Features.of(Matrix.ofRows(model.x())),
                Targets.weighted(model.y(), model.weights(), model.offsets(), model.classes()),
                model.spec(),
                options,
                Monitor.NONE);
    }

    public static double nullObjective(Reference model) {
        return NullModel.of(
                        model.spec().loss(),
                        model.spec().fitIntercept(),
                        Targets.weighted(model.y(), model.weights(), model.offsets(), model.classes()))
                .objective();
    }

    /** The losses that are sums over the rows. */
    public static Stream<Loss> separableLosses() {
        return Losses.all().stream().filter(AdditiveLoss.class::isInstance);
    }
}
