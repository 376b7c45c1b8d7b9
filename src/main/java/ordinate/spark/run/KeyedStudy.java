package ordinate.spark.run;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.model.sums.Sum;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.cluster.Shared;
import ordinate.spark.cluster.Table;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.Data;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Survey;
import ordinate.spark.read.TabularSource;
import ordinate.spark.read.Tile;
import ordinate.spark.result.CoefficientTraces;
import ordinate.spark.result.Result;
import ordinate.spark.result.RunSummary;
import ordinate.spark.result.Tables;
import ordinate.spark.run.KeyFitter.Output;
import ordinate.spark.storage.Checkpoint;
import ordinate.spark.storage.Pieces;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Runs a plan for each key. One shuffle brings each key's rows to one task, which assembles and fits them. */
final class KeyedStudy {
    /** If so many keys, and most of them, have fewer rows than this, one model with random effects is likely to predict better. */
    private static final int MANY_KEYS = 20;

    private static final int FEW_ROWS = 30;

    /** What the driver hears of one partition. */
    private record Digest(
            RunSummary summary,
            Survey survey,
            Map<Integer, Long> keysByWidth,
            long smallKeys,
            Map<Output, Long> bytes,
            @Nullable CoefficientTraces traces)
            implements Serializable {}

    /** What must be known of all the keys before any is fitted: their rows, their classes, and what is wrong with one. */
    private static final class Census implements Serializable {
        private static final long serialVersionUID = 1L;
        private static final long BYTES = 1 << 12;

        /** Of the keys that can be read. */
        final Survey survey = new Survey();

        long rows;
        long content;
        String failure = "";

        static Sum<KeyedRows.Group, Census> sum(boolean classes) {
            return new Sum<>(BYTES, Census::new, (census, group) -> census.add(group, classes), Census::merge);
        }

        private void add(KeyedRows.Group group, boolean classes) {
            rows += group.rows();
            content += group.content();
            Tile tile = group.tile();
            if (tile != null) {
                survey.addTargets(tile, classes);
            } else {
                failure = group.failure();
            }
        }

        private Census merge(Census other) {
            survey.merge(other.survey);
            rows += other.rows;
            content += other.content;
            failure = failure.isEmpty() ? other.failure : failure;
            return this;
        }
    }

    private final Cluster cluster;
    private final TabularSource source;
    private final FallibleRdd<KeyedRows.Group> groups;
    private final Data.Description about;
    private final @Nullable Pieces pieces;

    KeyedStudy(Cluster cluster, TabularSource source, LabelRule rule, @Nullable Checkpoint checkpoint) {
        this.cluster = cluster;
        this.source = source;
        groups =
                cluster.stage("read", "grouping the rows by key", () -> KeyedRows.group(source, rule, cluster.slots()));
        // All keys share the classes, so that their coefficients line up.
        Census census = rule.classifies() || checkpoint != null
                ? cluster.stage(
                        "read",
                        rule.classifies() ? "finding the classes" : "taking the data's fingerprint",
                        () -> new Reductions(cluster).sum(groups, Census.sum(rule.classifies())))
                : new Census();
        if (rule.classifies() && census.survey.rows == 0 && !census.failure.isEmpty()) {
            throw new InputException("no key can be fitted: " + census.failure);
        }
        census.survey.width = 0;
        about = Data.describe(source, census.survey, 0, rule);
        // Stored fits number the features and classes, and a key that was too large may since have brought new ones.
        pieces = checkpoint == null
                ? null
                : checkpoint
                        .open(cluster, census.rows, census.content)
                        .in("keys-"
                                + Integer.toHexString(Objects.hash(
                                        about.featureNames(),
                                        about.classes().stream()
                                                .map(Classes::values)
                                                .toList())));
    }

    /** @param number the plan's place among those of this study */
    Result run(int number, Plan plan) {
        Roles roles = source.roles();
        List<StructField> keys = roles.keyCols().stream()
                .map(name -> Columns.find(source.frame().schema(), name, "key"))
                .map(field -> DataTypes.createStructField(field.name(), field.dataType(), true))
                .toList();
        Tables tables = Tables.of(plan, about, roles, keys, source);
        var fitter = cluster.broadcast(new KeyFitter(
                plan,
                PathSpec.of(0, plan, about, roles),
                about.classes(),
                tables,
                !roles.foldCol().isEmpty()));
        FallibleRdd<KeyFitter.Fitted> all = cluster.cache(fit(fitter, number));
        boolean oneStandardError = plan.tuning() != null && plan.tuning().oneStandardError();
        List<Digest> first = digests(all, oneStandardError);
        Map<Integer, Long> keysByWidth = new TreeMap<>();
        first.forEach(digest -> digest.keysByWidth().forEach((own, count) -> keysByWidth.merge(own, count, Long::sum)));
        int width = !about.featureNames().isEmpty()
                ? about.featureNames().size()
                : keysByWidth.entrySet().stream()
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .orElse(0);
        String featuresCol = roles.featuresCol();
        FallibleRdd<KeyFitter.Fitted> fitted = all.map(key -> fitter.get().ofWidth(key, width, featuresCol));
        List<Digest> digests =
                Set.of(width).containsAll(keysByWidth.keySet()) ? first : digests(fitted, oneStandardError);
        RunSummary summary = new RunSummary();
        Survey survey = new Survey();
        digests.forEach(digest -> {
            summary.merge(digest.summary());
            survey.merge(digest.survey());
        });
        if (summary.paths() == 0) {
            throw new InputException("the input has no rows");
        }

        long smallKeys = digests.stream().mapToLong(Digest::smallKeys).sum();
        long allKeys = keysByWidth.values().stream().mapToLong(Long::longValue).sum();
        if (smallKeys >= MANY_KEYS && 2 * smallKeys > allKeys) {
            summary.note(smallKeys + " of " + allKeys + " keys have fewer than " + FEW_ROWS
                    + " rows, which is little for a model of their own; one model with "
                    + Text.quote(String.join(":", roles.keyCols()))
                    + " in randomEffects, in place of keyCols, lets them share what they have in common");
        }
        Data.Description whole = new Data.Description(
                survey.rows, survey.width, survey.entries, 0, about.featureNames(), about.labels(), about.classes());
        return cluster.stage(
                "collect",
                "collecting the results",
                () -> new Result(
                        whole,
                        Result.KEYED,
                        "each task assembles its own keys",
                        tables.tags(),
                        keep(fitted, digests, Output.PATH, tables.path()),
                        keep(fitted, digests, Output.SCORES, tables.scores()),
                        keep(fitted, digests, Output.MODELS, tables.models()),
                        summary,
                        digests.stream()
                                .map(Digest::traces)
                                .filter(Objects::nonNull)
                                .findFirst()
                                .orElse(null)));
    }

    private FallibleRdd<KeyFitter.Fitted> fit(Shared<KeyFitter> fitter, int plan) {
        if (pieces == null) {
            return groups.mapPartitions((partition, own) -> fit(own, fitter.get(), KeyFitter.Memo.NONE));
        }
        Pieces stored = pieces.in("plan-" + plan);
        Shared<List<String>> names = cluster.broadcast(stored.names());
        if (!names.get().isEmpty()) {
            cluster.listener().note("going on from the keys that are finished in checkpointDir");
        }
        int partitions = groups.partitions();
        return groups.mapPartitions((partition, own) -> {
            KeyJournal journal = new KeyJournal(stored, names.get(), partition, partitions);
            return journal.storingAfter(fit(own, fitter.get(), journal));
        });
    }

    private static Iterator<KeyFitter.Fitted> fit(
            Iterator<KeyedRows.Group> groups, KeyFitter fitter, KeyFitter.Memo memo) {
        boolean[] shown = {false};
        return Iterators.map(groups, group -> {
            KeyFitter.Fitted one = fitter.fit(group, !shown[0], memo);
            shown[0] |= one.traces() != null;
            return one;
        });
    }

    private List<Digest> digests(FallibleRdd<KeyFitter.Fitted> fitted, boolean oneStandardError) {
        return cluster.stage(
                "solve",
                "fitting the keys",
                () -> fitted.mapPartitions((partition, own) -> Iterators.of(digest(own, oneStandardError)))
                        .collect());
    }

    private static Digest digest(Iterator<KeyFitter.Fitted> keys, boolean oneStandardError) {
        RunSummary summary = new RunSummary();
        Survey survey = new Survey();
        Map<Integer, Long> keysByWidth = new TreeMap<>();
        Map<Output, Long> bytes = new EnumMap<>(Output.class);
        CoefficientTraces traces = null;
        long smallKeys = 0;
        while (keys.hasNext()) {
            KeyFitter.Fitted key = keys.next();
            key.pathSummaries().forEach(pathSummary -> summary.add(pathSummary, oneStandardError));
            summary.merge(key.remarks());
            survey.merge(key.survey());
            if (key.survey().rows > 0) {
                keysByWidth.merge(key.survey().width, 1L, Long::sum);
                smallKeys += key.survey().weightedRows < FEW_ROWS ? 1 : 0;
            }
            key.tables().keySet().forEach(table -> bytes.merge(table, key.bytes(table), Long::sum));
            traces = traces != null ? traces : key.traces();
        }
        return new Digest(summary, survey, keysByWidth, smallKeys, bytes, traces);
    }

    private Table keep(FallibleRdd<KeyFitter.Fitted> fitted, List<Digest> digests, Output table, StructType schema) {
        long[] bytes = digests.stream()
                .mapToLong(digest -> digest.bytes().getOrDefault(table, 0L))
                .toArray();
        return Arrays.stream(bytes).sum() == 0
                ? Table.of(cluster.spark(), schema, List.of())
                : Table.keep(cluster, schema, fitted.map(key -> new Table.Rows(0, key.rows(table))), bytes);
    }
}
