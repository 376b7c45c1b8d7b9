package ordinate.spark.run;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.engine.BroadcastEngine;
import ordinate.spark.engine.ColumnsEngine;
import ordinate.spark.engine.Engine;
import ordinate.spark.engine.RowsEngine;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.plan.Sizing;
import ordinate.spark.plan.Strategy;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.result.Result;
import ordinate.spark.result.ResultCollector;
import ordinate.spark.result.Tables;
import ordinate.spark.storage.Checkpoint;
import ordinate.spark.storage.Pieces;
import org.jspecify.annotations.Nullable;

/** Runs plans on one data set, which is read and assembled once for all of them. */
public final class Study {
    /** A lost partition may come back with its rows in another order, and then the work starts over. */
    private static final int ATTEMPTS = 3;

    private Study() {}

    /**
     * One result for each plan. Whatever it has to warn of goes to the cluster's listener.
     *
     * @param checkpoint where finished work is kept, if anywhere
     */
    public static List<Result> run(
            Cluster cluster,
            Source source,
            Roles roles,
            Strategy strategy,
            List<Plan> plans,
            @Nullable Checkpoint checkpoint) {
        for (int attempt = 1; ; attempt++) {
            try {
                List<Result> results = roles.keyCols().isEmpty()
                        ? runWhole(cluster, source, roles, strategy, plans, checkpoint)
                        : runKeyed(cluster, source, strategy, plans, checkpoint);
                for (Result result : results) {
                    result.summary().warnings().forEach(cluster.listener()::warn);
                    if (!result.summary().stops().isEmpty()) {
                        cluster.listener().note(result.summary().describeStops());
                    }
                }
                return results;
            } catch (InputException e) {
                if (attempt == ATTEMPTS || !Data.CHANGED.equals(e.getMessage())) {
                    throw e;
                }
                cluster.listener().note("a lost part of the input came back different, so the work starts over");
            } finally {
                cluster.close();
            }
        }
    }

    private static List<Result> runKeyed(
            Cluster cluster, Source source, Strategy strategy, List<Plan> plans, @Nullable Checkpoint checkpoint) {
        if (!(source instanceof TabularSource frame)) {
            throw new InputException("keyCols needs a table with named columns, which a LIBSVM file is not");
        }
        if (strategy != Strategy.AUTO) {
            throw new InputException("with keyCols each task assembles its own keys, so the strategy "
                    + Sizing.name(strategy) + " has no meaning; leave it at auto");
        }
        KeyedStudy study = new KeyedStudy(cluster, frame, Plan.labelRule(plans), checkpoint);
        return IntStream.range(0, plans.size())
                .mapToObj(k -> study.run(k, plans.get(k)))
                .toList();
    }

    /** This comes before the work, as a fit of thousands of classes is long. */
    private static void warnOfContinuousLabels(Cluster cluster, Data.Description about) {
        for (int k = 0; k < about.classes().size(); k++) {
            Classes classes = about.classes().get(k);
            if (classes.lookContinuous(about.rows())) {
                cluster.listener()
                        .warn(
                                "the label " + Text.quote(about.labels().get(k)) + " has "
                                        + Sizes.count(classes.size(), "value") + " in "
                                        + Sizes.count(about.rows(), "row")
                                        + ", and each is taken for a class; to predict a number, use a regression loss (OrdinateRegressor)");
            }
        }
    }

    private static List<Result> runWhole(
            Cluster cluster,
            Source source,
            Roles roles,
            Strategy wanted,
            List<Plan> plans,
            @Nullable Checkpoint checkpoint) {
        Data data = Data.read(cluster, source, Plan.labelRule(plans));
        Data.Description about = data.description();
        warnOfContinuousLabels(cluster, about);
        List<List<PathSpec>> cases = IntStream.range(0, plans.size())
                .mapToObj(k -> PathSpec.of(k, plans.get(k), about, roles))
                .toList();
        List<Folds> folds = plans.stream()
                .map(plan ->
                        Folds.of(plan.tuning(), data.survey(), !roles.foldCol().isEmpty()))
                .toList();
        int mostFolds = folds.stream().mapToInt(Folds::count).max().orElse(0);
        Sizing sizing =
                new Sizing(cluster, data, cases.stream().flatMap(List::stream).toList(), mostFolds);
        Sizing.Choice choice = sizing.choose(wanted);
        cluster.listener().note("strategy " + Sizing.name(choice.strategy()) + ": " + choice.reason());
        Pieces pieces = checkpoint == null ? null : checkpoint.open(cluster, about.rows(), data.contentHash(cluster));
        // Plans with one tuning share a job, but the columns that one plan gathers may split another's groups.
        Map<Object, List<Integer>> together = IntStream.range(0, plans.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        k -> choice.strategy() == Strategy.COLUMNS
                                ? k
                                : Optional.ofNullable(plans.get(k).tuning()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        Engine engine =
                switch (choice.strategy()) {
                    case ROWS -> new RowsEngine(cluster, data, sizing, together.size());
                    case COLUMNS -> new ColumnsEngine(cluster, data, mostFolds > 0, sizing.gatherBudget());
                    default ->
                        new BroadcastEngine(
                                cluster, data, mostFolds > 0, sizing.concurrentSolves(), sizing.keepsSolvers());
                };
        Result[] results = new Result[plans.size()];
        for (List<Integer> group : together.values()) {
            List<PathSpec> own =
                    group.stream().flatMap(k -> cases.get(k).stream()).toList();
            ResultCollector collector =
                    new ResultCollector(cluster, engine, own, folds.get(group.get(0)), data, pieces);
            for (int k : group) {
                results[k] = collector.result(
                        k, plans.get(k), Tables.of(plans.get(k), about, roles, List.of(), source), about, choice);
            }
        }
        return List.of(results);
    }
}
