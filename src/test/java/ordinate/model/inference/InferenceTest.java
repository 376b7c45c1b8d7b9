package ordinate.model.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.loss.Targets;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;
import ordinate.model.sums.Partitioned;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The algebra of the standard errors, against dense matrices with a column for every level, and against simulation. */
class InferenceTest {
    private final Random random = new Random(7);

    /** A table under construction: numbers first, and then fixed effects. */
    private static final class Table {
        final int rows;
        final List<double[]> columns = new ArrayList<>();
        final List<ModelTerm> terms = new ArrayList<>();
        long[] clusters = {};

        Table(int rows) {
            this.rows = rows;
        }

        double[] each(IntToDoubleFunction value) {
            return IntStream.range(0, rows).mapToDouble(value).toArray();
        }

        double[] number(IntToDoubleFunction value) {
            terms.add(new ModelTerm("x" + terms.size(), ModelTerm.Kind.NUMBER, columns.size(), columns.size() + 1));
            columns.add(each(value));
            return columns.get(columns.size() - 1);
        }

        void fixed(int levels, IntUnaryOperator level) {
            int[] own = IntStream.range(0, rows).map(level).toArray();
            terms.add(new ModelTerm("f" + terms.size(), ModelTerm.Kind.LEVELS, columns.size(), columns.size() + levels)
                    .as(ModelTerm.Role.FIXED));
            IntStream.range(0, levels).forEach(k -> columns.add(each(i -> own[i] == k ? 1 : 0)));
        }

        Features features() {
            return Features.of(ColumnBlock.of(
                    rows,
                    columns.size(),
                    sink -> IntStream.range(0, columns.size())
                            .forEach(
                                    j -> IntStream.range(0, rows).forEach(i -> sink.accept(i, j, columns.get(j)[i])))));
        }

        Fit fit(Loss loss, Response response, double tol) {
            Fit fit = new ModelFitter(
                            features(),
                            Targets.weighted(response, Dense.filled(rows, 1), new double[0], loss.classifies() ? 2 : 0),
                            ModelSpec.elasticNet(loss, 1, !loss.ignoresIntercept(), true),
                            Options.defaults().tol(tol),
                            Monitor.NONE)
                    .fit(0);
            assertThat(fit.outcome().status().isOptimal())
                    .as("%s", fit.outcome())
                    .isTrue();
            return fit;
        }

        StandardErrors errors(Loss loss, Response response, Fit fit, Covariance covariance) {
            Regression regression =
                    new Regression(loss, fit, !loss.ignoresIntercept(), Terms.of(terms, Curves.NONE), covariance);
            Observed observed = new Observed(features(), response, Dense.filled(rows, 1), new double[0], clusters);
            ColumnStats stats = ColumnStats.of(observed.features().matrix(), Dense.filled(rows, 1.0 / rows));
            int count = regression.candidates().length;
            return Inference.of(
                            List.of(new Inference.Subject<Observed>(
                                    regression,
                                    Arrays.copyOf(stats.means(), count),
                                    Arrays.copyOf(stats.deviations(), count),
                                    own -> own)),
                            Partitioned.of(observed))
                    .get(0);
        }

        StandardErrors errors(String name, double[] labels, double tol, Covariance covariance) {
            Loss loss = Losses.named(name);
            return errors(loss, Response.of(labels), fit(loss, Response.of(labels), tol), covariance);
        }
    }

    private static double error(StandardErrors errors, int feature) {
        return Math.sqrt(errors.covariance()[errors.place(feature)][errors.place(feature)]);
    }

    /** Both the regressor and the noise have a part that a cluster shares, so classical intervals cover about 86%. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void clusteredIntervalsCoverNinetyFivePercent(boolean absorbs) {
        int groups = 150;
        int draws = 1000;
        double critical = new TDistribution(groups - 1).inverseCumulativeProbability(0.975);
        int[] covered = new int[2];
        for (int draw = 0; draw < draws; draw++) {
            Table table = new Table(3 * groups);
            double[] shared = IntStream.range(0, 2 * groups)
                    .mapToDouble(g -> random.nextGaussian())
                    .toArray();
            double[] x = table.number(i -> shared[i / 3] + random.nextGaussian());
            double[] y = table.each(
                    i -> 2 * x[i] + 2 * shared[groups + i / 3] + random.nextGaussian() + (absorbs ? i % 3 : 0));
            table.clusters =
                    IntStream.range(0, table.rows).mapToLong(i -> i / 3).toArray();
            if (absorbs) {
                table.fixed(3, i -> i % 3);
            }
            Loss loss = Losses.named("squared");
            Fit fit = table.fit(loss, Response.of(y), 1e-10);
            StandardErrors clustered = table.errors(loss, Response.of(y), fit, Covariance.CLUSTERED);
            assertThat(clustered.degreesOfFreedom()).isEqualTo(groups - 1);
            double miss = Math.abs(fit.coefficients().at(0) - 2) / critical;
            covered[0] += miss <= error(clustered, 0) ? 1 : 0;
            covered[1] += miss <= error(table.errors(loss, Response.of(y), fit, Covariance.CLASSICAL), 0) ? 1 : 0;
        }
        assertThat((double) covered[0] / draws).isBetween(0.93, 0.97);
        assertThat((double) covered[1] / draws).isLessThan(0.9);
    }

    /** The first two fields make a chain, which takes many steps, and fall into two parts. One column is sparse and one is far from 0. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void absorbedEffectsGiveTheErrorsOfTheirIndicators(int fields) {
        Table table = new Table(240);
        double[] x = table.number(i -> 1e4 + random.nextGaussian() + i / 50.0);
        table.number(i -> random.nextInt(5) == 0 ? 1 : 0);
        List<IntUnaryOperator> levels =
                List.of(i -> i / 6, i -> i < 120 ? (i + 3) / 12 : 1 + (i + 3) / 12, i -> random.nextInt(3));
        IntStream.range(0, fields).forEach(f -> table.fixed(List.of(40, 22, 3).get(f), levels.get(f)));
        table.clusters = IntStream.range(0, table.rows).mapToLong(i -> i % 17).toArray();
        double[] y = table.each(i -> x[i] - 1e4 + random.nextGaussian());
        StandardErrors errors = table.errors("squared", y, 1e-12, Covariance.CLUSTERED);

        table.columns.set(0, table.each(i -> x[i] - 1e4));
        RealMatrix design = MatrixUtils.createRealMatrix(table.columns.toArray(double[][]::new))
                .transpose();
        SingularValueDecomposition svd = new SingularValueDecomposition(design);
        RealMatrix hat = svd.getSolver().getInverse();
        double[] fitted = design.operate(hat.operate(y));
        for (int j = 0; j < 2; j++) {
            double[] byCluster = new double[17];
            for (int i = 0; i < y.length; i++) {
                byCluster[i % 17] += hat.getEntry(j, i) * (y[i] - fitted[i]);
            }
            double factor = 17.0 / 16 * (y.length - 1) / (y.length - svd.getRank());
            assertThat(error(errors, j))
                    .isCloseTo(Math.sqrt(factor * Dense.dot(byCluster, byCluster)), withinPercentage(1e-3));
        }
    }

    /** A level with more rows than a block holds is solved for with the outer ones. Within two levels, the slope's error has a closed form. */
    @Test
    void aLevelMayOverfillABlock() {
        Table table = new Table(40_000);
        double[] x = table.number(i -> (i % 2 == 0 ? 1 : -1) + (i < 36_000 ? 5 : -3));
        table.fixed(2, i -> i < 36_000 ? 0 : 1);
        double[] y = table.each(i -> x[i] + (i % 4 < 2 ? 1 : -1));
        assertThat(error(table.errors("squared", y, 1e-12, Covariance.CLASSICAL), 0))
                .isCloseTo(1 / Math.sqrt(40_000 - 3), withinPercentage(1e-6));
    }

    @Test
    void theFixedEffectsTakeOverAColumnThatTheyExplain() {
        Table table = new Table(120);
        double[] x = table.number(i -> random.nextGaussian());
        table.number(i -> 100 + Math.sin(Math.floorDiv(i, 6)) + Math.cos(i % 7) + 3 * x[i]);
        table.fixed(20, i -> i / 6);
        table.fixed(7, i -> i % 7);
        Loss loss = Losses.named("poisson");
        Response counts = Response.of(table.each(i -> 1 + random.nextInt(5)));
        Fit fit = table.fit(loss, counts, 1e-12);
        StandardErrors errors = table.errors(loss, counts, fit, Covariance.ROBUST);
        assertThat(fit.coefficients().at(1)).isNotZero();
        assertThat(errors.fit().coefficients().at(1)).isZero();
        assertThat(errors.omissions()).containsEntry(1, Omission.ALIASED);
        assertThat(errors.features()).containsExactly(0);
        assertThat(table.features().scores(errors.fit(), new double[0]))
                .containsExactly(table.features().scores(fit, new double[0]), within(1e-9));
    }

    /** The label needs the little that tells the two columns apart, so moving one to 0 would cost the fit its certificate. */
    @Test
    void aNearlyAliasedColumnIsLeftAsItIs() {
        Table table = new Table(50);
        double[] x = table.number(i -> random.nextGaussian());
        double[] apart = table.each(i -> random.nextGaussian());
        table.number(i -> x[i] + 1e-6 * apart[i]);
        table.number(i -> random.nextGaussian());
        double[] y = table.each(i -> apart[i] + 0.1 * random.nextGaussian());
        StandardErrors errors = table.errors("squared", y, 1e-6, Covariance.CLASSICAL);
        assertThat(errors.omissions())
                .containsEntry(0, Omission.NEARLY_ALIASED)
                .containsEntry(1, Omission.NEARLY_ALIASED);
        assertThat(errors.fit().coefficients().at(1)).isCloseTo(1e6, withinPercentage(10));
    }

    /** Every tenth row has no event. Either column 1 marks those rows, or it marks the others, and then the intercept runs off too. */
    @ParameterizedTest
    @CsvSource({
        "logistic,1e-6,true",
        "logistic,1e-13,true",
        "poisson,1e-6,true",
        "poisson,1e-6,false",
        "poisson,1e-13,false",
        "cox,1e-6,true",
        "cox,1e-12,false"
    })
    void aCoefficientWithoutAFiniteOptimumIsNamed(String name, double tol, boolean marksThem) {
        Table table = new Table(200);
        double[] x = table.number(i -> random.nextGaussian());
        table.number(i -> (i % 10 == 0) == marksThem ? 1 : 0);
        double[] events = table.each(i -> i % 10 > 0 && x[i] + random.nextGaussian() > 0 ? 1 : 0);
        Loss loss = Losses.named(name);
        Response response = loss.ignoresIntercept()
                ? new Response(table.each(i -> random.nextDouble()), Map.of(ResponseColumn.EVENT, events))
                : Response.of(events);
        StandardErrors errors = table.errors(loss, response, table.fit(loss, response, tol), Covariance.CLASSICAL);
        assertThat(errors.omissions()).containsEntry(1, Omission.DIVERGENT);
        assertThat(errors.features())
                .containsExactly(
                        marksThem && !loss.ignoresIntercept() ? new int[] {Regression.INTERCEPT, 0} : new int[] {0});
        assertThat(error(errors, 0)).isBetween(0.05, 0.5);
    }

    /** The fit is stopped so early that another step would still move the rare level far. */
    @Test
    void aRareEventIsNoDivergence() {
        Table table = new Table(2000);
        table.number(i -> i < 100 ? 1 : 0);
        double[] y = table.each(i -> i < 100 ? (i == 0 ? 1 : 0) : i % 2);
        assertThat(table.errors("logistic", y, 1e-2, Covariance.CLASSICAL).omissions())
                .isEmpty();
    }
}
