package ordinate.spark.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ordinate.Sparks;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Values;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Data;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import org.junit.jupiter.api.Test;

/** The choice of a strategy, on a survey that claims a matrix of 10 GB for executors of 2 GB. */
class SizingTest {
    private static Strategy choose(OrdinateRegressor regressor, int features, Strategy wanted) {
        Values values = Values.of(regressor);
        try (Cluster cluster = new Cluster(Sparks.session())) {
            Data data =
                    Data.read(cluster, new FrameSource(Sparks.sample(20, features), values.roles()), LabelRule.NUMBER);
            data.survey().bytes = 10L << 30;
            data.survey().executorHeap = 2L << 30;
            Plan plan = new Planner(values).plan(Planner.Goal.PATH, warning -> {});
            return new Sizing(cluster, data, PathSpec.of(0, plan, data.description(), values.roles()), 0)
                    .choose(wanted)
                    .strategy();
        }
    }

    @Test
    void aMatrixTooLargeToBroadcastGoesByRowsUnlessItIsWideAndSparseInItsSolution() {
        assertThat(choose(new OrdinateRegressor(), 10, Strategy.AUTO)).isEqualTo(Strategy.ROWS);
        assertThat(choose(new OrdinateRegressor(), 5000, Strategy.AUTO)).isEqualTo(Strategy.COLUMNS);
        assertThat(choose(new OrdinateRegressor().setElasticNetParam(0), 5000, Strategy.AUTO))
                .isEqualTo(Strategy.ROWS);
    }

    @Test
    void aModelThatNeedsEveryColumnIsRefusedWithTheMemoryItWouldTake() {
        for (Strategy wanted : new Strategy[] {Strategy.BROADCAST, Strategy.COLUMNS}) {
            assertThatThrownBy(() -> choose(new OrdinateRegressor().setElasticNetParam(0), 5000, wanted))
                    .hasMessageContainingAll("would need", "GB", "spark.driver.memory=");
        }
    }
}
