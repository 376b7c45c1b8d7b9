package ordinate.ml.summary;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import ordinate.format.Text;
import ordinate.model.inference.Omission;
import ordinate.model.inference.StandardErrors;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.result.PathInfo;
import org.jspecify.annotations.Nullable;

/** Tells a person what the standard errors of some models have shown. Each kind of finding is told once, of the first model that has it. */
final class ErrorWarnings {
    /** With fewer clusters than this, the intervals are known to be too narrow. */
    private static final int FEW_CLUSTERS = 30;

    /** The features that one warning names. */
    private static final int NAMED = 8;

    private final Map<List<@Nullable Object>, Statistics> statistics;
    private final PathInfo info;

    ErrorWarnings(Map<List<@Nullable Object>, Statistics> statistics, PathInfo info) {
        this.statistics = statistics;
        this.info = info;
    }

    /**
     * @param asked whether a parameter asked for the errors
     * @param amends whether the models take the coefficients that the table shows
     */
    void tell(Listener listener, boolean asked, boolean amends) {
        tell(
                listener::warn,
                errors -> about(
                        errors,
                        Omission.ALIASED,
                        "aliased with earlier columns or fixed effects, and fixed at 0"
                                + (amends
                                        ? ""
                                        : " in the table (set covariance to have the model's own coefficients so too)")));
        tell(
                listener::warn,
                errors -> about(errors, Omission.NEARLY_ALIASED, "too nearly aliased to have standard errors"));
        tell(
                listener::warn,
                errors -> about(
                        errors,
                        Omission.DIVERGENT,
                        "the optimum is infinite, so the coefficients only grow with a smaller tol"));
        tell(
                listener::warn,
                errors -> errors.clusters() > 1 && errors.clusters() < FEW_CLUSTERS
                        ? "with only " + errors.clusters() + " clusters the standard errors may be much too small"
                        : "");
        tell(
                asked ? listener::warn : listener::note,
                errors -> errors.obstacle().isEmpty()
                                || (!asked && errors.obstacle().equals(FittedModel.PENALISED))
                        ? ""
                        : "no standard errors: " + errors.obstacle());
    }

    /** @param finding empty for a model that has none */
    private void tell(Consumer<String> out, Function<StandardErrors, String> finding) {
        List<Map.Entry<String, String>> found = statistics.entrySet().stream()
                .map(entry -> Map.entry(
                        entry.getKey().toString(),
                        finding.apply(entry.getValue().errors())))
                .filter(entry -> !entry.getValue().isEmpty())
                .sorted(Map.Entry.comparingByKey())
                .toList();
        if (!found.isEmpty()) {
            String others =
                    found.size() == 1 ? "" : ", and the like for " + Sizes.count(found.size() - 1L, "other model");
            out.accept(found.get(0).getValue()
                    + (info.modelKeys().isEmpty() ? "" : " (for " + found.get(0).getKey() + others + ")"));
        }
    }

    private String about(StandardErrors errors, Omission reason, String message) {
        List<Integer> features = errors.omissions().entrySet().stream()
                .filter(entry -> entry.getValue() == reason)
                .map(Map.Entry::getKey)
                .toList();
        return features.isEmpty()
                ? ""
                : features.stream()
                                .limit(NAMED)
                                .map(feature -> Text.quote(CoefficientTable.name(info, feature)))
                                .collect(Collectors.joining(", "))
                        + (features.size() > NAMED ? " and " + (features.size() - NAMED) + " more" : "") + ": "
                        + message;
    }
}
