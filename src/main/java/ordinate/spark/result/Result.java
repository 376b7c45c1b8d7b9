package ordinate.spark.result;

import java.util.List;
import ordinate.spark.cluster.Table;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import org.jspecify.annotations.Nullable;

/**
 * What came of one plan. A table that the plan did not ask for is empty.
 *
 * @param tags the names of the columns that tell paths apart
 * @param models the chosen row of the path table for each key and target
 * @param traces null if no path could be fitted, or if only a model at one regParam was asked for
 */
public record Result(
        Data.Description data,
        String strategy,
        String reason,
        List<String> tags,
        Table path,
        Table scores,
        Table models,
        RunSummary summary,
        @Nullable CoefficientTraces traces) {
    /** The strategy of a run in which each task assembles its own keys. */
    public static final String KEYED = "keyed";

    public Result withModels(Table others) {
        return new Result(data, strategy, reason, tags, path, scores, others, summary, traces);
    }

    public boolean isKeyed() {
        return strategy.equals(KEYED);
    }

    /** The name of an entry of the coefficient vectors of {@link #traces}, with its class if each has its own. */
    public String nameOf(CoefficientTraces shown, int index) {
        int feature = index % shown.width();
        String name = data.featureNames().isEmpty()
                ? "feature " + (feature + data.indexBase())
                : data.featureNames().get(feature);
        return shown.outputs() > 1
                ? name + " (class "
                        + Classes.show(
                                data.classes().get(shown.label()).values().get(index / shown.width())) + ")"
                : name;
    }
}
