package ordinate.ml.summary;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.model.design.Fit;
import ordinate.model.inference.Inference;
import ordinate.model.inference.StandardErrors;
import ordinate.model.sums.Partitioned;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.PartitionedRdd;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.Tile;
import ordinate.spark.result.PathInfo;
import org.jspecify.annotations.Nullable;

/**
 * What the training rows say of one model.
 *
 * @param features those of the fit's support and those that were tested, ascending
 * @param deviations of those features
 */
@SuppressWarnings("ArrayRecordComponent")
record Statistics(int[] features, double[] deviations, StandardErrors errors) implements Serializable {
    /** Of a model whose rows are not to be had. */
    static Statistics unknown(Fit fit, String why) {
        return new Statistics(new int[0], new double[0], StandardErrors.none(fit, why));
    }

    /** NaN if it is not known. */
    double deviation(int feature) {
        int place = Arrays.binarySearch(features, feature);
        return place < 0 ? Double.NaN : deviations[place];
    }

    /** For models of the whole table, by their keys. */
    static Map<List<@Nullable Object>, Statistics> of(
            Map<List<@Nullable Object>, FittedModel> models, Cluster cluster, FallibleRdd<Tile> tiles) {
        boolean passesAgain = models.values().stream().anyMatch(FittedModel::isTestable);
        return of(models, new PartitionedRdd<>(cluster, passesAgain ? cluster.cache(tiles) : tiles));
    }

    /** For the models of each key, in the task that has the key's rows. */
    static Map<List<@Nullable Object>, Statistics> ofKeys(
            Map<List<@Nullable Object>, FittedModel> models,
            PathInfo info,
            Cluster cluster,
            FallibleRdd<KeyedRows.Group> groups) {
        var shared = cluster.broadcast(models);
        var sharedInfo = cluster.broadcast(info);
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        groups.map(group -> ofKey(modelsOf(group, shared.get(), sharedInfo.get()), group.tile()))
                .collect()
                .forEach(statistics::putAll);
        return statistics;
    }

    private static Map<List<@Nullable Object>, Statistics> ofKey(
            Map<List<@Nullable Object>, FittedModel> models, @Nullable Tile tile) {
        return tile == null ? Map.of() : of(models, Partitioned.of(tile));
    }

    /** The models of one key: one for each target. */
    static Map<List<@Nullable Object>, FittedModel> modelsOf(
            KeyedRows.Group group, Map<List<@Nullable Object>, FittedModel> models, PathInfo info) {
        List<String> labels = info.namesLabel() ? info.labels() : List.of();
        Map<List<@Nullable Object>, FittedModel> own = new LinkedHashMap<>();
        for (int k = 0; k < Math.max(1, labels.size()); k++) {
            List<@Nullable Object> key = new ArrayList<>(group.key());
            if (!labels.isEmpty()) {
                key.add(labels.get(k));
            }
            if (models.containsKey(key)) {
                own.put(key, models.get(key));
            }
        }
        return own;
    }

    /** One pass takes the moments for all the models. Those that have standard errors share further passes. */
    private static Map<List<@Nullable Object>, Statistics> of(
            Map<List<@Nullable Object>, FittedModel> models, Partitioned<Tile> tiles) {
        FeatureMoments moments = tiles.sum(FeatureMoments.sum(models.values()));
        Iterator<StandardErrors> tested = Inference.of(
                        models.values().stream()
                                .filter(FittedModel::isTestable)
                                .map(model -> subject(model, moments))
                                .toList(),
                        tiles)
                .iterator();
        Map<List<@Nullable Object>, Statistics> statistics = new HashMap<>();
        models.forEach((key, model) -> {
            int[] features = model.measured();
            statistics.put(
                    key,
                    new Statistics(
                            features,
                            moments.deviations(features),
                            model.isTestable() ? tested.next() : StandardErrors.none(model.fit(), model.obstacle())));
        });
        return statistics;
    }

    private static Inference.Subject<Tile> subject(FittedModel model, FeatureMoments moments) {
        int[] candidates = model.regression().candidates();
        return new Inference.Subject<>(
                model.regression(), moments.means(candidates), moments.deviations(candidates), model::observe);
    }
}
