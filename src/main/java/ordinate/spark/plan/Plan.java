package ordinate.spark.plan;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import ordinate.model.loss.Loss;
import ordinate.model.path.Tuning;
import ordinate.model.spec.ModelSpec;
import ordinate.spark.read.LabelRule;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * What to fit, and what to keep of it.
 *
 * @param gridColumns the parameters that differ between the candidates
 * @param tuning null for no cross-validation
 * @param keepsPath whether the path table is wanted
 * @param choosesModel whether one fit is wanted for each target; without tuning there must be only one
 * @param thresholds how many the model will be given, or 0
 */
public record Plan(
        List<StructField> gridColumns,
        List<Candidate> candidates,
        @Nullable Tuning tuning,
        boolean keepsPath,
        boolean choosesModel,
        int thresholds,
        Map<String, Object> referenceLevels,
        InitialFits initial)
        implements Serializable {
    /** This plan with another model in the place of each candidate's. */
    public Plan withSpecs(UnaryOperator<ModelSpec> change) {
        List<Candidate> changed = candidates.stream()
                .map(each -> new Candidate(
                        change.apply(each.spec()),
                        each.lossByLabels(),
                        each.options(),
                        each.regGrid(),
                        each.blend(),
                        each.values()))
                .toList();
        return new Plan(gridColumns, changed, tuning, keepsPath, choosesModel, thresholds, referenceLevels, initial);
    }

    public static LabelRule labelRule(List<Plan> plans) {
        List<Loss> losses = plans.stream()
                .flatMap(plan -> plan.candidates.stream())
                .map(candidate -> candidate.spec().loss())
                .distinct()
                .toList();
        return new LabelRule(losses.get(0).classifies(), losses);
    }
}
