package ordinate.spark.run;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.ClassLabel;
import ordinate.model.path.FittedPath;
import ordinate.model.path.FoldScores;
import ordinate.model.path.PathDriver;
import ordinate.model.path.PathSummary;
import ordinate.model.path.Progress;
import ordinate.model.path.RegGrid;
import ordinate.model.spec.ModelTerm;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.assemble.Observations;
import ordinate.spark.engine.FoldedRows;
import ordinate.spark.engine.InTaskPathEngine;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.read.Classes;
import ordinate.spark.read.KeyMemory;
import ordinate.spark.read.KeyedRows;
import ordinate.spark.read.Survey;
import ordinate.spark.read.Tile;
import ordinate.spark.result.BaselinePass;
import ordinate.spark.result.CoefficientTraces;
import ordinate.spark.result.RunSummary;
import ordinate.spark.result.Tables;
import ordinate.spark.result.VarianceComponent;
import org.apache.spark.sql.Row;
import org.apache.spark.util.KnownSizeEstimation;
import org.jspecify.annotations.Nullable;

/** Carries out a whole plan on the rows of one key. A target that cannot be fitted gets an {@code INVALID_INPUT} row. */
record KeyFitter(Plan plan, List<PathSpec> cases, List<Classes> classes, Tables tables, boolean hasFoldCol)
        implements Serializable {
    /** The tables that a key has rows in. */
    enum Output {
        PATH,
        SCORES,
        MODELS
    }

    /** The paths of one target of one key: for each candidate its summary, its fits and their variances. */
    record Solved(
            List<PathSummary> summaries,
            List<List<Fit>> fits,
            List<List<VarianceComponent>> components,
            RunSummary remarks)
            implements Serializable {}

    /** Does the work for one target of a key, unless it has been done before. */
    interface Memo {
        Memo NONE = (group, target, work) -> work.get();

        Solved solve(KeyedRows.Group group, int target, Supplier<Solved> work);
    }

    record Fitted(
            List<@Nullable Object> key,
            Map<Output, List<Row>> tables,
            List<PathSummary> pathSummaries,
            RunSummary remarks,
            Survey survey,
            @Nullable CoefficientTraces traces)
            implements Serializable, KnownSizeEstimation {
        /** About what a key takes beside its rows and its summaries. */
        private static final long OVERHEAD = 2000;

        private static final long PER_POINT = 300;

        List<Row> rows(Output table) {
            return tables.getOrDefault(table, List.of());
        }

        long bytes(Output table) {
            long bytes = 0;
            for (Row row : rows(table)) {
                bytes += Tables.bytes(row);
            }
            return bytes;
        }

        /** Spark would otherwise walk every object of every key, many times, to size its cache. */
        @Override
        public long estimatedSize() {
            long size = OVERHEAD;
            for (PathSummary pathSummary : pathSummaries) {
                size += PER_POINT * pathSummary.points().size();
            }
            return size + 2 * (bytes(Output.PATH) + bytes(Output.SCORES) + bytes(Output.MODELS));
        }
    }

    Fitted fit(KeyedRows.Group group, boolean traced, Memo memo) {
        Map<Output, List<Row>> rows = new EnumMap<>(Output.class);
        List<PathSummary> pathSummaries = new ArrayList<>();
        Survey survey = new Survey();
        RunSummary remarks = new RunSummary();
        CoefficientTraces traces = null;
        Tile tile = group.tile();
        if (tile != null) {
            survey.addTargets(tile, false);
        }
        for (int from = 0; from < cases.size(); from += plan.candidates().size()) {
            List<PathSpec> rivals = cases.subList(from, from + plan.candidates().size());
            try {
                if (tile == null) {
                    throw new InputException(group.failure());
                }
                Solved solved =
                        memo.solve(group, rivals.get(0).label(), () -> fitTarget(group.key(), tile, survey, rivals));
                List<List<Fit>> fits = solved.fits();
                List<PathSummary> own = solved.summaries();
                remarks.merge(solved.remarks());
                for (int k = 0; k < own.size(); k++) {
                    int chosen = own.get(k)
                            .chosen(plan.tuning() != null && plan.tuning().oneStandardError());
                    PathSpec path = rivals.get(k);
                    addRows(
                            rows,
                            own.get(k),
                            fits.get(k),
                            solved.components().get(k),
                            chosen,
                            tile.ids(),
                            fit -> BaselinePass.ofKey(tile, path, fit));
                    traces = traced && traces == null && chosen >= 0
                            ? CoefficientTraces.of(
                                    own.get(k),
                                    chosen,
                                    rivals.get(k).label(),
                                    fits.get(k).stream()
                                            .map(fit -> tables.reported(fit, tile.ids()))
                                            .toList())
                            : traces;
                }
                pathSummaries.addAll(own);
            } catch (InputException e) {
                pathSummaries.add(addInvalid(rows, tags(group.key(), rivals.get(0)), String.valueOf(e.getMessage())));
            }
        }
        return new Fitted(group.key(), rows, pathSummaries, remarks, survey, traces);
    }

    /** A key's results, or its refusal if its vectors are not of the size that most keys have. */
    Fitted ofWidth(Fitted fitted, int width, String featuresCol) {
        int own = fitted.survey().width;
        return fitted.survey().rows == 0 || own == width
                ? fitted
                : fit(
                        new KeyedRows.Group(
                                fitted.key(),
                                0,
                                0,
                                null,
                                "column '" + featuresCol + "' has vectors of size " + own
                                        + " for this key, but of size " + width + " for the others"),
                        false,
                        Memo.NONE);
    }

    private Solved fitTarget(List<@Nullable Object> key, Tile tile, Survey survey, List<PathSpec> rivals) {
        if (survey.weightedRows < 2) {
            throw new InputException("a model needs at least two rows, and this key has " + survey.weightedRows
                    + (survey.weightedRows < survey.rows ? " with any weight" : ""));
        }
        KeyMemory.require(
                key,
                tile.rows(),
                tile.entries(),
                rivals.stream().mapToInt(PathSpec::outputs).max().orElse(1));
        Folds folds = Folds.of(plan.tuning(), survey, hasFoldCol);
        Observations rows = Observations.of(tile, classes, 0, folds.count() > 0);
        requireTwoClasses(rows, rivals.get(0).label());
        List<RegGrid> grids = rivals.stream().map(PathSpec::regGrid).toList();
        List<@Nullable Object> tags = tags(key, rivals.get(0));
        Fit initial = plan.initial()
                .find(tags.subList(0, tags.size() - plan.gridColumns().size()), tile.width());
        InTaskPathEngine engine = new InTaskPathEngine(
                new Features(tile.matrix(), tile.ids(), tile.width()),
                new FoldedRows(() -> rows, folds),
                rivals.stream().map(path -> path.from(initial)).toList());
        RunSummary remarks = new RunSummary();
        engine.estimateVariances().forEach(remarks::note);
        List<FittedPath> paths = new PathDriver(
                        engine,
                        folds.count(),
                        rivals.get(0).metric(),
                        PathDriver.CHEAP_WORK,
                        new Progress(grids, folds.count()))
                .run(grids, survey.weightedRows, tile.width());
        List<List<Fit>> fits = IntStream.range(0, paths.size())
                .mapToObj(k -> List.copyOf(
                        engine.fits(k).subList(0, paths.get(k).points().size())))
                .toList();
        remarks.noteLoneClasses(paths.get(0), classes.get(rivals.get(0).label()));
        return new Solved(
                FoldScores.summarise(
                        paths,
                        engine.paths().stream().map(path -> tags(key, path)).toList(),
                        plan.tuning()),
                fits,
                engine.paths().stream()
                        .map(path -> VarianceComponent.of(path.spec(), term -> levels(tile, term)))
                        .toList(),
                remarks);
    }

    private static int levels(Tile tile, ModelTerm term) {
        return (int) IntStream.of(tile.ids())
                .filter(id -> id >= term.from() && id < term.to())
                .count();
    }

    private void requireTwoClasses(Observations rows, int label) {
        if (classes.get(label).size() > 0) {
            double[] weights = new double[classes.get(label).size()];
            for (int i = 0; i < rows.weights().length; i++) {
                ClassLabel.addWeight(weights, rows.labels()[label][i], rows.weights()[i]);
            }
            int[] present = IntStream.range(0, weights.length)
                    .filter(k -> weights[k] > 0)
                    .limit(2)
                    .toArray();
            if (present.length < 2) {
                throw Classes.oneClass(Classes.show(classes.get(label).values().get(present[0])));
            }
        }
    }

    private static List<@Nullable Object> tags(List<@Nullable Object> key, PathSpec work) {
        List<@Nullable Object> tags = new ArrayList<>(key);
        tags.addAll(work.tags());
        return tags;
    }

    private void addRows(
            Map<Output, List<Row>> rows,
            PathSummary pathSummary,
            List<Fit> fits,
            List<VarianceComponent> components,
            int chosen,
            int[] features,
            Function<Fit, BaselineHazard> baseline) {
        if (plan.keepsPath()) {
            fits.forEach(
                    fit -> in(rows, Output.PATH).add(tables.pathRow(pathSummary.tags(), fit, features, components)));
        }
        in(rows, Output.SCORES).addAll(tables.scoreRows(pathSummary));
        if (plan.choosesModel() && chosen >= 0) {
            in(rows, Output.MODELS)
                    .add(tables.modelRow(
                            tables.pathRow(pathSummary.tags(), fits.get(chosen), features, components), baseline));
        }
    }

    private PathSummary addInvalid(Map<Output, List<Row>> rows, List<@Nullable Object> tags, String message) {
        // The row stands for every point of the grid.
        for (int k = 0; k < plan.gridColumns().size(); k++) {
            tags.set(tags.size() - 1 - k, null);
        }
        Outcome outcome = Outcome.failure(Status.INVALID_INPUT, message);
        if (plan.keepsPath()) {
            in(rows, Output.PATH).add(tables.invalidRow(tags, outcome));
        }
        if (plan.tuning() != null) {
            in(rows, Output.SCORES).add(tables.invalidScoreRow(tags));
        }
        if (plan.choosesModel()) {
            in(rows, Output.MODELS).add(tables.modelRow(tables.invalidRow(tags, outcome), fit -> BaselineHazard.NONE));
        }
        return new PathSummary(tags, List.of(new PathSummary.Point(Double.NaN, 0, outcome)), "");
    }

    private static List<Row> in(Map<Output, List<Row>> rows, Output table) {
        return rows.computeIfAbsent(table, unseen -> new ArrayList<>());
    }
}
