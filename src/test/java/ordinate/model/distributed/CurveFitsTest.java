package ordinate.model.distributed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Shapes;
import ordinate.ml.param.Values;
import ordinate.model.RandomModels;
import ordinate.model.Reference;
import ordinate.model.design.CurveValues;
import ordinate.model.design.Fit;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Variable;
import ordinate.solver.Options;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Curves, on a matrix and from sums over rows, against the same model with its steps and hinges made by hand. */
class CurveFitsTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final double[] CUTS = {1, 2, 4, 7, 8};
    private static final double[] KNOTS = {1000, 1000.5, 1002, 1003, 1005, 1006, 1009};

    /** The band and the knot from which the manual has the jumps and the bends run outward. */
    private static final int MIDDLE_BAND = 2;

    private static final int MIDDLE_KNOT = 3;

    /** Steps over a, a smooth curve over b, the levels of g and of id, and both curves again for each level of g. */
    private static final class Table {
        final Encoding encoding;
        final double[][] stored;
        final double[][] byHand;
        final double[] scores;

        Table(SplittableRandom random, int rows, int ids, double reach) {
            List<Variable> variables = List.of(
                    Variable.of("a", Variable.Type.NUMBER),
                    Variable.of("b", Variable.Type.NUMBER),
                    Variable.ofLevels("g", List.of("p", "q")),
                    Variable.ofLevels(
                            "id",
                            IntStream.range(0, ids).mapToObj(String::valueOf).toList()));
            List<Effect> effects = new ArrayList<>();
            Knots[] knots = {new Knots(false, CUTS), new Knots(true, KNOTS)};
            IntStream.range(0, 4)
                    .forEach(v -> effects.add(v < 2 ? Effect.main(v).curved(knots[v], variables) : Effect.main(v)));
            for (int v = 0; v < 2; v++) {
                effects.add(Effect.interaction(
                                new int[] {v, 2}, variables, Stream.of(new int[] {0, 0}, new int[] {0, 1}))
                        .curved(knots[v], variables));
            }
            encoding = new Encoding(variables, effects);
            stored = new double[rows][encoding.width()];
            byHand = new double[rows][encoding.width()];
            scores = new double[rows];
            for (int i = 0; i < rows; i++) {
                double a = Math.floor(random.nextDouble(reach));
                double b = 999.5 + random.nextDouble(reach);
                int g = random.nextInt(2);
                int id = (int) (ids * Math.pow(random.nextDouble(), 2));
                double[] own = stored[i];
                encoding.encode(new double[] {a, b, g, id}, (feature, value) -> own[feature] = value);
                steps(a, 0, byHand[i], encoding.start(0));
                hinges(b, 0, byHand[i], encoding.start(1));
                byHand[i][encoding.start(2) + g] = 1;
                byHand[i][encoding.start(3) + id] = 1;
                steps(a, 1, byHand[i], encoding.start(4) + g * (CUTS.length + 1));
                hinges(b, 1, byHand[i], encoding.start(5) + g * KNOTS.length);
                scores[i] = Math.sin(a)
                        + 0.1 * a
                        + g * Math.cos(b)
                        - 0.15 * (b - 1004)
                        + 0.3 * (id % 3 - 1)
                        + random.nextGaussian();
            }
        }

        private static void steps(double a, double level, double[] row, int first) {
            for (int j = 0; j <= CUTS.length; j++) {
                row[first + j] =
                        j == MIDDLE_BAND ? level : j > MIDDLE_BAND ? (a >= CUTS[j - 1] ? 1 : 0) : a < CUTS[j] ? -1 : 0;
            }
        }

        private static void hinges(double b, double level, double[] row, int first) {
            double x = Math.max(KNOTS[0], Math.min(b, KNOTS[KNOTS.length - 1]));
            for (int j = 0; j < KNOTS.length; j++) {
                row[first + j] = j < MIDDLE_KNOT ? Math.min(0, x - KNOTS[j + 1]) : Math.max(0, x - KNOTS[j - 1]);
            }
            row[first + MIDDLE_KNOT] = level;
            row[first + MIDDLE_KNOT + 1] = x - KNOTS[MIDDLE_KNOT];
        }

        List<Integer> firstBands() {
            return List.of(encoding.start(0), encoding.start(4), encoding.start(4) + CUTS.length + 1);
        }

        List<Integer> firstKnots() {
            return List.of(encoding.start(1), encoding.start(5), encoding.start(5) + KNOTS.length);
        }

        /** The model on the columns made by hand, in which a rises and b falls if it is directed. */
        ModelSpec handMade(ModelSpec like, boolean directed) {
            int width = encoding.width();
            double[] factors = Dense.filled(width, 1);
            factors[encoding.start(1) + MIDDLE_KNOT + 1] = 0;
            double[] lower = Dense.filled(width, -INF);
            firstBands()
                    .forEach(first -> IntStream.rangeClosed(0, CUTS.length)
                            .forEach(j -> lower[first + j] = j == MIDDLE_BAND ? -INF : 0));
            // A column of zeros must not loosen the constraints.
            double[] upper = Dense.filled(width, INF);
            IntStream.range(0, width)
                    .filter(j -> Dense.maxAbs(Randoms.column(byHand, j)) == 0)
                    .forEach(j -> {
                        lower[j] = 0;
                        upper[j] = 0;
                    });
            List<double[]> rises = new ArrayList<>();
            for (int first : firstKnots()) {
                for (int k = 1; k < KNOTS.length; k++) {
                    double[] rise = new double[width];
                    double[] before = new double[width];
                    hinges(KNOTS[k], 0, rise, first);
                    hinges(KNOTS[k - 1], 0, before, first);
                    Dense.axpy(-1, before, rise);
                    rises.add(rise);
                }
            }
            return new ModelSpec(
                    like.loss(),
                    Penalty.elasticNet(like.penalty().mix()).withFactors(factors),
                    directed
                            ? new Constraints(
                                    lower,
                                    upper,
                                    rises.toArray(double[][]::new),
                                    new double[0],
                                    new double[rises.size()])
                            : Constraints.NONE,
                    like.fitIntercept(),
                    like.standardization());
        }
    }

    private static ModelSpec spec(Table table, String loss, double mix, boolean directed, boolean standardized) {
        Map<Setting, Object> given = new HashMap<>(Map.of(
                Settings.LOSS, loss,
                Settings.FEATURE_COLS, new String[] {"a", "b", "g", "id"},
                Settings.ELASTIC_NET_PARAM, mix,
                Settings.STANDARDIZATION, standardized));
        if (directed) {
            given.putAll(
                    Map.of(Settings.INCREASING_COLS, new String[] {"a"}, Settings.DECREASING_COLS, new String[] {"b"}));
        }
        Values values = Values.of(given);
        return new Shapes(values, table.encoding)
                .apply(new Planner(values, table.encoding.terms())
                        .plan(Planner.Goal.PATH, warning -> {})
                        .candidates()
                        .get(0)
                        .spec());
    }

    private static void check(Table table, ModelSpec spec, double regParam, long seed) {
        int classes = spec.loss().scoresEachClass() ? 3 : spec.loss().classifies() ? 2 : 0;
        double[] y = Arrays.stream(table.scores)
                .map(score -> classes > 0
                        ? Math.max(0, Math.min(classes - 1, Math.round(score)))
                        : Math.floor(Math.exp(score / 2)))
                .toArray();
        double[] weights = new SplittableRandom(seed).doubles(y.length, 0.5, 2).toArray();
        boolean directed = spec.constraints().isDirected();
        Reference curved = new Reference(table.stored, y, weights, new double[0], classes, spec);
        Reference byHand =
                new Reference(table.byHand, y, weights, new double[0], classes, table.handMade(spec, directed));
        Fit best = RandomModels.path(byHand, Options.defaults().tol(1e-8)).fit(regParam);
        double least = byHand.objective(regParam, Reference.point(best));
        RowsInMemory rows = new RowsInMemory(curved, y.length / 5, 0, seed % 2 == 0);
        rows.gatherBytes = seed % 3 == 0 ? 60_000 : 1 << 24;
        for (Fit fit : List.of(
                RandomModels.path(curved, Options.defaults()).fit(regParam),
                rows.await(rows.fitter(spec).fit(regParam)))) {
            String what = "seed " + seed + ", " + spec.loss().name() + ": " + fit.outcome();
            double objective = byHand.objective(regParam, Reference.point(fit));
            assertThat(fit.outcome().status()).as(what).isEqualTo(Status.OPTIMAL);
            assertThat(fit.outcome().objective()).as(what).isCloseTo(objective, within(1e-9));
            assertThat(objective - least)
                    .as(what)
                    .isBetween(-1e-7, fit.outcome().gap() + 1e-9);
            double[] variables = fit.coefficients().toArray();
            double[] values = CurveValues.of(spec).toValues(fit).coefficients().toArray();
            assertThat(Randoms.times(table.stored, values))
                    .as(what)
                    .containsExactly(Randoms.times(table.byHand, variables), within(1e-9));
            assertThat(CurveValues.of(spec)
                            .toVariables(CurveValues.of(spec).toValues(fit))
                            .coefficients()
                            .toArray())
                    .containsExactly(variables, within(1e-9));
            if (directed) {
                table.firstBands()
                        .forEach(first -> assertThat(Arrays.copyOfRange(values, first, first + CUTS.length + 1))
                                .isSorted());
                table.firstKnots()
                        .forEach(first -> assertThat(Arrays.stream(values, first, first + KNOTS.length)
                                        .map(value -> 0 - value)
                                        .toArray())
                                .isSorted());
            }
        }
    }

    @Test
    void smallModelsOfEveryKindAreThoseMadeByHand() {
        List<String> losses = List.of("squared", "logistic", "poisson", "quantile", "huber", "hinge", "multinomial");
        for (int seed = 0; seed < 28; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            // A short reach leaves bands and knots without rows, as a key does.
            Table table = new Table(random, 80, 3, seed % 5 == 0 ? 3 : 10);
            String loss = losses.get(seed % losses.size());
            boolean directed = random.nextBoolean() && !loss.equals("multinomial");
            check(
                    table,
                    spec(table, loss, new double[] {1, 1, 0.5, 0}[random.nextInt(4)], directed, random.nextBoolean()),
                    0.02,
                    seed);
        }
    }

    /** Past 1,024 rows bands are one-hot fields, and past 1,024 variables the sums over rows have only a part of the Hessian. */
    @ParameterizedTest
    @CsvSource({
        "logistic,1,false,5",
        "poisson,1,true,5",
        "logistic,1,false,1000",
        "squared,0,false,1000",
        "poisson,1,true,1000"
    })
    void soAreTallAndWideOnes(String loss, double mix, boolean directed, int ids) {
        Table table = new Table(new SplittableRandom(1), 1100, ids, 10);
        check(table, spec(table, loss, mix, directed, false), 1e-3, 1);
    }
}
