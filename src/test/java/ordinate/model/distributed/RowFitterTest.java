package ordinate.model.distributed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.linalg.Dense;
import ordinate.model.RandomModels;
import ordinate.model.Reference;
import ordinate.model.design.Fit;
import ordinate.model.loss.HuberLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.path.Fitter;
import ordinate.model.path.Pending;
import ordinate.model.path.Stretch;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fits from sums over blocks of rows, against an independent objective and against the solver that holds the matrix. */
class RowFitterTest {
    private static RowsInMemory rows(Reference model, int blockRows) {
        return new RowsInMemory(model, blockRows, 0, false);
    }

    private static void confirm(Reference model, Fit fit, String which) {
        String what = which + " at " + fit.regParam() + ": " + fit.outcome();
        double objective = model.objective(fit.regParam(), Reference.point(fit));
        Fit other = RandomModels.path(model, Options.defaults().tol(1e-9)).fit(fit.regParam());
        assertThat(fit.outcome().status()).as(what).isEqualTo(Status.OPTIMAL);
        assertThat(fit.outcome().objective()).as(what).isCloseTo(objective, within(1e-9 * (1 + objective)));
        assertThat(fit.outcome().gap())
                .as(what)
                .isLessThanOrEqualTo(1.001e-6 * RandomModels.nullObjective(model) + 1e-13);
        assertThat(objective - model.objective(fit.regParam(), Reference.point(other)))
                .as(what)
                .isLessThanOrEqualTo(fit.outcome().gap() + 1e-9);
    }

    /** These offsets have the mean 0, and leave the variance of the labels as it is. Both margins are 1. */
    @Test
    void offsetsThatTheMomentsHideStillSetTheNullModel() {
        ModelSpec spec = ModelSpec.elasticNet(Losses.named("logistic"), 1, true, false);
        Reference model = new Reference(
                new double[][] {{1}, {2}}, new double[] {0, 1}, new double[] {1, 1}, new double[] {-1, 1}, 2, spec);
        RowsInMemory rows = rows(model, 2);
        assertThat(rows.await(NullFit.of(rows.data(Stretch.ALL_ROWS), spec)).objective())
                .isCloseTo(Math.log1p(Math.exp(-1)), within(1e-3));
    }

    @Test
    void aBoundThatExcludesZeroMakesAnEmptyFeatureCountTowardTheHessiansSize() {
        ModelSpec free = ModelSpec.elasticNet(Losses.named("logistic"), 1, true, false);
        RowData few = rows(
                        new Reference(
                                new double[][] {{1}, {2}},
                                new double[] {0, 1},
                                new double[] {1, 1},
                                new double[0],
                                2,
                                free),
                        2)
                .data(Stretch.ALL_ROWS);
        RowData wide = new RowData(few.ids, 50_000, few.statistics, 0, Stretch.ALL_ROWS, List.of(), few.passes);
        assertThat(wide.isWide(free.with(Constraints.bounds(new double[50_000], new double[0]))))
                .isFalse();
        assertThat(wide.isWide(free.with(Constraints.bounds(Dense.filled(50_000, 0.01), new double[0]))))
                .isTrue();
    }

    @Test
    void randomModelsOfEveryKindAreCertified() {
        for (int seed = 0; seed < 300; seed++) {
            Reference model = RandomModels.draw(seed);
            RowsInMemory rows = new RowsInMemory(model, 7, 0, seed % 4 < 2);
            // Room to gather none of the rows, some, or all.
            rows.gatherBytes = new long[] {0, 4000, 1 << 20}[seed % 3];
            Fitter fitter = rows.fitter(model.spec());
            for (double regParam : new double[] {0.3, 0.03}) {
                confirm(model, rows.await(fitter.fit(regParam)), "seed " + seed);
            }
        }
    }

    /** Too many variables for a whole Hessian: fields of 3 to 1,000 levels, whose frequencies fall with their rank. */
    private static Reference oneHot(Loss loss, Penalty penalty, Constraints constraints, int rows) {
        SplittableRandom random = new SplittableRandom(5);
        int[] levels = {3, 30, 400, 1000};
        double[] effects = Randoms.vector(random, ONE_HOT_WIDTH);
        double[][] x = new double[rows][ONE_HOT_WIDTH];
        double[] y = new double[rows];
        int classes = loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0;
        for (int i = 0; i < rows; i++) {
            for (int field = 0, first = 0; field < levels.length; first += levels[field++]) {
                x[i][first + (int) (levels[field] * Math.pow(random.nextDouble(), 2))] = 1;
            }
            double score = 0.4 * Randoms.dot(x[i], effects) + random.nextGaussian();
            y[i] = classes > 0
                    ? Math.max(0, Math.min(classes - 1, Math.round(score + 0.5)))
                    : Math.floor(Math.exp(score / 2));
        }
        return new Reference(
                x,
                y,
                Dense.filled(rows, 1),
                new double[0],
                classes,
                new ModelSpec(loss, penalty, constraints, true, false));
    }

    private static final int ONE_HOT_WIDTH = 1433;

    @Test
    void aModelWithoutInterceptOrColumnsInPlayIsCertified() {
        Reference table = oneHot(Losses.named("multinomial"), Penalty.elasticNet(1, new int[0]), Constraints.NONE, 600);
        ModelSpec spec = ModelSpec.elasticNet(table.spec().loss(), 1, false, false);
        Reference model = new Reference(table.x(), table.y(), table.weights(), table.offsets(), 3, spec);
        RowsInMemory rows = rows(model, 300);
        // So many fits leave each of them no work for a Hessian.
        rows.fits = 1_000_000;
        Fit fit = rows.await(rows.fitter(spec).fit(10));
        assertThat(fit.outcome().status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.outcome().objective()).isCloseTo(Math.log(3), within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({
        "logistic,0,plain,20",
        "logistic,1,plain,30",
        "squared,0.5,plain,25",
        "poisson,1,bounds,50",
        "multinomial,0.5,plain,40",
        "logistic,1,groups,30",
        "squared,0,sum,40",
        "huber,0,plain,35",
        "hinge,0,plain,40",
        "hinge,1,plain,50",
        "quantile,0.5,plain,50"
    })
    void aWideOneHotTableTakesFewPasses(String loss, double mix, String extra, int mostPasses) {
        int[] groups = IntStream.range(0, extra.equals("groups") ? ONE_HOT_WIDTH : 0)
                .map(j -> j / 3)
                .toArray();
        Constraints constraints =
                switch (extra) {
                    case "bounds" -> Constraints.bounds(new double[ONE_HOT_WIDTH], new double[0]);
                    case "sum" ->
                        new Constraints(
                                new double[0],
                                new double[0],
                                new double[][] {Dense.filled(ONE_HOT_WIDTH, 1)},
                                new double[] {1},
                                new double[] {1});
                    default -> Constraints.NONE;
                };
        Reference model = oneHot(Losses.named(loss), Penalty.elasticNet(mix, groups), constraints, 4000);
        RowsInMemory rows = rows(model, 1500);
        Fit fit = rows.await(rows.fitter(model.spec()).fit(3e-4));
        confirm(model, fit, loss);
        assertThat(rows.passes).isLessThanOrEqualTo(mostPasses);
    }

    /** Too many for a whole Hessian, and so alike that their diagonal says little. */
    @ParameterizedTest
    @CsvSource({"squared,1", "logistic,1", "multinomial,1", "squared,5", "logistic,5"})
    void manyCorrelatedColumnsTakeFewPasses(String name, int groupSize) {
        SplittableRandom random = new SplittableRandom(3);
        int width = 2000;
        Loss loss = Losses.named(name);
        int classes = loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0;
        double[][] x = Randoms.rows(random, 60, width, 1);
        double[] y = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            Dense.axpy(3 * random.nextGaussian(), Dense.filled(width, 1), x[i]);
            double score = x[i][0] - x[i][1] + 0.2 * x[i][2] + random.nextGaussian();
            y[i] = classes > 0 ? Math.max(0, Math.min(classes - 1, Math.round(score + 0.5))) : score;
        }
        int[] groups = IntStream.range(0, groupSize > 1 ? width : 0)
                .map(j -> j / groupSize)
                .toArray();
        Penalty penalty = Penalty.elasticNet(1, groups);
        ModelSpec spec = new ModelSpec(loss, penalty, Constraints.NONE, true, true);
        Reference model = new Reference(x, y, Dense.filled(y.length, 1), new double[0], classes, spec);
        RowsInMemory rows = rows(model, 25);
        Fitter fitter = rows.fitter(spec);
        for (double regParam : new double[] {0.01, 0.005, 0.002}) {
            rows.passes = 0;
            confirm(model, rows.await(fitter.fit(regParam)), name);
            assertThat(rows.passes).isLessThanOrEqualTo(40);
        }
    }

    /** The rows that a fold trains on, as a table of their own. */
    private static Reference training(Reference model, int fold, int folds) {
        double[] weights = model.weights().clone();
        Arrays.setAll(weights, i -> i % folds == fold ? 0 : weights[i]);
        return new Reference(model.x(), model.y(), weights, model.offsets(), model.classes(), model.spec());
    }

    /** Numbers, one of them far from 0, and a field of ten levels. */
    private static Reference tall(String name, int groupSize) {
        SplittableRandom random = new SplittableRandom(11);
        Loss loss = Losses.named(name);
        int classes = loss.scoresEachClass() ? 3 : loss.classifies() ? 2 : 0;
        double[][] x = new double[30_000][14];
        double[] y = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            Arrays.setAll(x[i], j -> j < 4 ? random.nextGaussian() : 0);
            int level = random.nextInt(10);
            x[i][4 + level] = 1;
            double score = 0.3 * x[i][0] - 0.2 * x[i][1] + 0.03 * level + random.nextGaussian();
            x[i][1] += 2000;
            y[i] = classes > 0 ? Math.max(0, Math.min(classes - 1, Math.round(score + 0.5))) : Math.exp(score / 2);
        }
        int[] groups = IntStream.range(0, groupSize > 1 ? 14 : 0)
                .map(j -> j / groupSize)
                .toArray();
        Penalty penalty = Penalty.elasticNet(0.9, groups);
        return new Reference(
                x,
                y,
                random.doubles(x.length, 0.5, 2).toArray(),
                new double[0],
                classes,
                new ModelSpec(loss, penalty, Constraints.NONE, true, true));
    }

    @ParameterizedTest
    @CsvSource({
        "squared,1",
        "logistic,1",
        "logistic,2",
        "poisson,1",
        "gamma,1",
        "tweedie,1",
        "negativeBinomial,1",
        "multinomial,1"
    })
    void onePassAfterAnAnchorCertifiesItsNeighboursOnEveryFold(String loss, int groupSize) {
        Reference model = tall(loss, groupSize);
        RowsInMemory rows = new RowsInMemory(model, 1000, 3, false);
        rows.fits = 12;
        List<Integer> folds = List.of(Stretch.ALL_ROWS, 0, 1, 2);
        List<RowFitter> fitters = IntStream.range(0, 12)
                .mapToObj(k -> rows.fitter(model.spec(), folds.get(k / 3)))
                .toList();
        RowFitter whole = fitters.get(0);
        Anchor anchor = rows.await(Anchor.near(0.005, whole.data.allPlaces(), whole));
        fitters.forEach(fitter -> fitter.startFrom(anchor));
        rows.passes = 0;
        List<Fit> fits = rows.await(Pending.all(IntStream.range(0, 12)
                .mapToObj(k -> fitters.get(k).fit(0.005 * Math.pow(1.1, 2 * (k % 3 - 1))))
                .toList()));
        assertThat(rows.passes).isEqualTo(1);
        for (int k : new int[] {0, 4, 11}) {
            confirm(training(model, folds.get(k / 3), 3), fits.get(k), loss);
        }
        assertThat(fits).allMatch(fit -> fit.outcome().status() == Status.OPTIMAL);
    }

    /** The first queries of these anchors are equal, and are summed once. */
    @Test
    void anchorsThatShareTheirFirstPassAreThoseFoundAlone() {
        Reference model = tall("poisson", 1);
        RowsInMemory rows = rows(model, 1000);
        RowFitter whole = rows.fitter(model.spec(), Stretch.ALL_ROWS);
        List<Double> regParams = List.of(0.05, 0.02, 0.005);
        Function<Double, Pending<Anchor>> near = regParam -> Anchor.near(regParam, whole.data.allPlaces(), whole);
        List<Anchor> together =
                rows.await(Pending.all(regParams.stream().map(near).toList()));
        for (int k = 0; k < regParams.size(); k++) {
            Fit alone = rows.await(near.apply(regParams.get(k))).fit();
            assertThat(Reference.point(together.get(k).fit())).containsExactly(Reference.point(alone), within(1e-6));
        }
    }

    /** Rare levels and few rows make the quadratic model a poor one, so most fits need further steps of their own. */
    @Test
    void fitsFromAnAnchorAreRightOnRandomModels() {
        for (int seed = 0; seed < 120; seed++) {
            Reference model = RandomModels.draw(seed);
            RowsInMemory rows = new RowsInMemory(model, 7, 4, false);
            rows.fits = 8;
            RowFitter whole = rows.fitter(model.spec(), Stretch.ALL_ROWS);
            int fold = seed % 4;
            if (Anchor.columns(whole.data, model.spec(), 0.04, null, null).length > 0
                    && Arrays.stream(rows.data(fold).classWeights()).allMatch(weight -> weight > 0)) {
                RowFitter part = rows.fitter(model.spec(), fold);
                Anchor anchor = rows.await(Anchor.near(0.05, whole.data.allPlaces(), whole));
                whole.startFrom(anchor);
                part.startFrom(anchor);
                List<Fit> fits = rows.await(Pending.all(List.of(whole.fit(0.06), part.fit(0.04))));
                confirm(model, fits.get(0), "seed " + seed);
                confirm(training(model, fold, 4), fits.get(1), "a fold of seed " + seed);
            }
        }
    }

    /** The certificate's pass alone has a number for every column. */
    @Test
    void onlyTheColumnsInPlayTravel() {
        Reference model = oneHot(Losses.named("logistic"), Penalty.elasticNet(1), Constraints.NONE, 4000);
        RowsInMemory rows = rows(model, 1500);
        Fitter fitter = rows.fitter(model.spec());
        rows.await(fitter.fit(0.011));
        rows.bytes = 0;
        Fit fit = rows.await(fitter.fit(0.01));
        confirm(model, fit, "logistic");
        assertThat(fit.nonzeros()).isPositive();
        assertThat(rows.bytes).isLessThan(2L * Double.BYTES * ONE_HOT_WIDTH);
    }

    /** The loss is δ|r| − δ²/2 on every row but those at the median. */
    @Test
    void huberResidualsThatDwarfDeltaReachTheMedian() {
        double[] y = {1e13, 2e13, 3e13, 4e13, 9e13};
        double[][] x = {{0}, {1}, {0}, {1}, {0}};
        Reference model = new Reference(
                x, y, Dense.filled(5, 1), new double[0], 0, ModelSpec.elasticNet(new HuberLoss(1), 1, true, true));
        RowsInMemory rows = rows(model, 2);
        Outcome outcome = rows.await(rows.fitter(model.spec()).fit(10)).outcome();
        assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
        assertThat(outcome.objective()).isBetween(2e13 - 1, 2e13 + outcome.gap());
    }
}
