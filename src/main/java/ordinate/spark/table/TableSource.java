package ordinate.spark.table;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.CellOptions;
import ordinate.format.Cells;
import ordinate.format.Decimals;
import ordinate.format.Text;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.Shared;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.read.Tile;
import ordinate.spark.read.TileReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A DataFrame that needs an {@link Encoding}, or has roles beyond a plain one's. Opening it reads it, once: its cells
 * stay cached until it is closed. With keys they are only surveyed, as the shuffle reads them again. If a feature
 * of text turns out to hold numbers or dates, the table is read a second time, in that format.
 */
public final class TableSource implements TabularSource {
    private final Dataset<?> frame;
    private final TableLayout layout;
    private final Cluster owner;
    private final FallibleRdd<RawReader.Block> blocks;
    private final Encoding given;
    private final Encoding encoding;
    private final @Nullable Variable strata;
    private final Shared<TileEncoder> encoder;

    /** Reads training data, and learns its encoding. */
    public static TableSource learn(
            Cluster cluster, Dataset<?> frame, TableSpec spec, LabelRule rule, boolean dropsIds) {
        return open(cluster, frame, TableLayout.of(frame.schema(), spec), rule, Encoding.NONE, dropsIds);
    }

    /** Reads data with the encoding of a fitted model. */
    public static TableSource encode(
            Cluster cluster, Dataset<?> frame, TableSpec spec, LabelRule rule, Encoding encoding) {
        return open(cluster, frame, TableLayout.of(frame.schema(), spec, encoding, true), rule, encoding, false);
    }

    /** Refuses a schema that cannot be read so. */
    public static void check(StructType schema, TableSpec spec, LabelRule rule) {
        TableLayout.of(schema, spec).selection(schema, rule, Encoding.NONE);
    }

    private static TableSource open(
            Cluster cluster, Dataset<?> frame, TableLayout layout, LabelRule rule, Encoding given, boolean dropsIds) {
        // A study releases all that its own cluster holds, and a table may serve several.
        Cluster owner = new Cluster(cluster.spark());
        try {
            return cluster.stage(
                    "read",
                    "reading the table",
                    () -> new TableSource(owner, cluster.listener(), frame, layout, rule, given, dropsIds));
        } catch (Exception e) {
            owner.close();
            throw e;
        }
    }

    private TableSource(
            Cluster owner,
            Listener listener,
            Dataset<?> frame,
            TableLayout byTypes,
            LabelRule rule,
            Encoding given,
            boolean dropsIds) {
        this.owner = owner;
        this.frame = frame;
        this.given = given;
        Dataset<Row> selected = TabularSource.select(frame, byTypes.selection(frame.schema(), rule, given));
        FallibleRdd<RawReader.Block> read = blocks(selected, byTypes, rule, given, owner);
        TableSurvey survey = TableSurvey.of(read, byTypes);
        Map<Integer, CellFormat> formats = survey.valuesAsText();
        layout = byTypes.with(formats);
        if (!formats.isEmpty()) {
            tellOfFormats(formats, survey, listener);
            owner.release(read);
            read = blocks(select(rule), layout, rule, given, owner);
            survey = TableSurvey.of(read, layout);
        }
        blocks = read;
        warnOfLeftOutRows(survey, listener);
        warnOfNewGaps(survey, given, listener);
        int[] fields = IntStream.range(0, layout.variables()).toArray();
        if (given.isNone()) {
            survey.settleRepeats(blocks, layout);
            EncodingLearner learner = new EncodingLearner(layout, survey, dropsIds, listener::warn);
            listAll(survey, place -> true);
            encoding = learner.encoding(KnotSurvey.of(owner, blocks, layout))
                    .with(CellColumns.offsets(
                            frame.schema(),
                            layout.spec().roles().offsetCol(),
                            layout.spec().exposureCol(),
                            layout.spec().cells()));
            fields = learner.fields();
        } else {
            listAll(survey, place -> place >= layout.variables());
            encoding = given;
        }
        int place = layout.place(Field.Role.STRATA);
        strata = place < 0
                ? null
                : Variable.ofLevels(layout.name(place), survey.sortedLevels(place))
                        .withFormat(
                                layout.fields().get(place).blank().ownFormat().orElse(null));
        encoder = owner.broadcast(new TileEncoder(layout, encoding, fields, ranks(survey)));
    }

    /** Bare digits in a column of strings get a warning, as they may have been kept so for being codes. */
    private void tellOfFormats(Map<Integer, CellFormat> formats, TableSurvey survey, Listener listener) {
        formats.forEach((f, format) -> {
            String message = "column " + Text.quote(layout.name(f)) + " holds "
                    + format.form().name().toLowerCase(Locale.ROOT) + "s as text, and is read as such"
                    + Cells.WORD_ADVICE;
            if (format.form() == CellFormat.Form.NUMBER && format.symbol().isEmpty()) {
                listener.warn(message);
            } else {
                listener.note(message);
            }
            survey.tallies[f].formats.warnings(layout.name(f), format).forEach(listener::warn);
        });
    }

    /** A model has no coefficient for the gaps of a column that had none in training, so the mean stands in unchecked. */
    private void warnOfNewGaps(TableSurvey survey, Encoding given, Listener listener) {
        Map<String, Long> filled = new LinkedHashMap<>();
        for (int f = 0; f < given.variables().size(); f++) {
            Variable variable = given.variables().get(f);
            if (!variable.hasLevels() && !variable.hasGaps() && survey.tallies[f].gaps > 0) {
                filled.put(layout.name(f), survey.tallies[f].gaps);
            }
        }
        if (!filled.isEmpty()) {
            listener.warn(
                    "the training rows had no missing values in these columns, so the mean fills them with no correction: "
                            + EncodingLearner.counts(filled));
        }
    }

    private void warnOfLeftOutRows(TableSurvey survey, Listener listener) {
        String ofAll = " of " + Sizes.count(survey.rowsRead(), "row");
        String gaps = " for a missing value: " + EncodingLearner.counts(survey.dropped);
        if (survey.rows == 0
                && survey.rowsRead() > 0
                && !layout.spec().roles().labelCols().isEmpty()) {
            throw new InputException("every row was dropped"
                    + (survey.skipped > 0 ? " for an unseen level: " + EncodingLearner.counts(survey.unseen) : gaps));
        }
        if (survey.droppedRows() > 0) {
            listener.warn((layout.isScored() ? "no score for " : "dropped ") + survey.droppedRows() + ofAll + gaps);
        }
        if (!survey.unseen.isEmpty()) {
            listener.warn((survey.skipped > 0
                            ? "no score for " + survey.skipped + ofAll + " for an unseen level: "
                            : "levels that the training rows did not have add 0 to the score: ")
                    + EncodingLearner.counts(survey.unseen));
        }
    }

    private static FallibleRdd<RawReader.Block> blocks(
            Dataset<Row> selected, TableLayout layout, LabelRule rule, Encoding given, Cluster owner) {
        Shared<Encoding> fitted = owner.broadcast(given);
        StructType schema = selected.schema();
        boolean keyed = !layout.spec().roles().keyCols().isEmpty();
        FallibleRdd<RawReader.Block> blocks =
                FallibleRdd.from(selected.queryExecution().toRdd().toJavaRDD(), (index, rows) -> {
                    RawReader reader = new RawReader(layout, schema, rule, fitted.get());
                    return keyed ? reader.validCells(rows) : reader.blocks(rows);
                });
        return keyed ? blocks : owner.cache(blocks);
    }

    /** Completes the wanted lists of a survey. Groups and clusters need none. */
    private void listAll(TableSurvey survey, IntPredicate wanted) {
        List<Integer> places = survey.unlisted.stream()
                .filter(place -> place != layout.place(Field.Role.GROUP)
                        && place != layout.place(Field.Role.CLUSTER)
                        && wanted.test(place))
                .toList();
        if (!places.isEmpty()) {
            survey.levels.addAll(LevelSets.gather(owner, blocks, layout, places));
        }
    }

    private Map<Integer, Map<String, Integer>> ranks(TableSurvey survey) {
        Map<Integer, Map<String, Integer>> ranks = new HashMap<>();
        for (int f = layout.variables(); f < layout.fields().size(); f++) {
            List<String> levels = survey.sortedLevels(f);
            Field.Role role = layout.fields().get(f).role();
            if (role == Field.Role.CENSOR && survey.weightedRows > 0) {
                requireEvents(survey, f);
            }
            if ((role == Field.Role.GROUP || role == Field.Role.FOLD) && levels.size() == 1) {
                throw new InputException("column " + Text.quote(layout.name(f)) + " is " + Text.quote(levels.get(0))
                        + " in every row, so it cannot make folds");
            }
            if (role == Field.Role.CLUSTER && levels.size() == 1) {
                throw new InputException("column " + Text.quote(layout.name(f)) + " is " + Text.quote(levels.get(0))
                        + " in every row, but clustered errors need at least two clusters");
            }
            ranks.put(
                    f,
                    role == Field.Role.GROUP
                            ? TileEncoder.dealt(levels.stream(), layout.spec().seed())
                            : TileEncoder.ranked(role == Field.Role.FOLD ? heldOut(levels) : levels.stream()));
        }
        return ranks;
    }

    /** The names of the folds. As in a typed column, negative numbers always train, and so does false among booleans. */
    private static Stream<String> heldOut(List<String> names) {
        boolean areFlags = names.stream().allMatch(Cells::isBoolean);
        return names.stream().filter(name -> areFlags ? Boolean.parseBoolean(name) : !(Decimals.parse(name) < 0));
    }

    private void requireEvents(TableSurvey survey, int censor) {
        String column = "column " + Text.quote(layout.name(censor));
        List<String> levels = survey.sortedLevels(censor);
        if (!layout.fields().get(censor).hasLevels()) {
            if (survey.tallies[censor].weightedSum.value() == 0) {
                throw new InputException(column + " is 0 in every row, but the cox loss needs events, which are 1");
            }
        } else if (levels.stream().noneMatch(layout.spec()::isEvent)) {
            throw new InputException(
                    column + " is never " + Text.quote(layout.spec().eventValue())
                            + ", the eventValue, but the cox loss needs events; it has values such as "
                            + levels.stream().limit(3).map(Text::quote).collect(Collectors.joining(", ")));
        }
    }

    /** The encoding of a source's features; {@link Encoding#NONE} if they needed none, and were not read from text. */
    public static Encoding encodingOf(Source source) {
        if (!(source.whole() instanceof FrameSource plain)) {
            return source.whole() instanceof TableSource table ? table.encoding : Encoding.NONE;
        }
        List<Variable> numbers = plain.roles().featureCols().stream()
                .map(name -> Columns.find(plain.frame().schema(), name, "feature"))
                .map(column -> Field.of(column, Field.Role.FEATURE, Variable.Type.NUMBER, false, CellOptions.DEFAULT)
                        .blank())
                .toList();
        return numbers.stream().anyMatch(variable -> variable.ownFormat().isPresent())
                ? Encoding.ofEach(numbers)
                        .with(CellColumns.offsets(
                                plain.frame().schema(), plain.roles().offsetCol(), "", CellOptions.DEFAULT))
                : Encoding.NONE;
    }

    /** The column of a source's strata, whose slots are their numbers in its tiles; null if it has none. */
    public static @Nullable Variable strataOf(Source source) {
        return source instanceof TableSource table ? table.strata : null;
    }

    @Override
    public Dataset<?> frame() {
        return frame;
    }

    @Override
    public Roles roles() {
        return layout.spec().tileRoles();
    }

    @Override
    public List<Column> selection(LabelRule rule) {
        return layout.selection(frame.schema(), rule, given);
    }

    @Override
    public FallibleRdd<Tile> read(Cluster cluster, LabelRule rule) {
        Shared<TileEncoder> shared = encoder;
        return blocks.mapPartitions((index, own) -> Iterators.flatMap(own, block -> {
            Tile targets = block.targets();
            return targets == null
                    ? Collections.emptyIterator()
                    : Iterators.of(shared.get().encode(block.cells(), targets));
        }));
    }

    @Override
    public TileReader.Factory readers(StructType selected, LabelRule rule) {
        Shared<TileEncoder> shared = encoder;
        return () -> {
            TileEncoder own = shared.get();
            Encoding fitted = own.layout().isScored() ? own.encoding() : Encoding.NONE;
            return new KeyReader(new RawReader(own.layout(), selected, rule, fitted), own);
        };
    }

    private record KeyReader(RawReader raw, TileEncoder encoder) implements TileReader {
        @Override
        public void add(InternalRow row) {
            raw.add(row);
        }

        @Override
        public void reset() {
            raw.reset();
        }

        @Override
        public Tile build() {
            RawReader.Block block = raw.build();
            Tile targets = block.targets();
            if (targets == null) {
                throw new InputException("every row was dropped for a missing value");
            }
            if (!encoder.layout().isScored()) {
                encoder.requireSurveyedLevels(block.cells());
            }
            return encoder.encode(block.cells(), targets);
        }
    }

    @Override
    public List<String> featureNames() {
        return encoding.isNone() ? TabularSource.super.featureNames() : encoding.featureNames();
    }

    @Override
    public String describe(String failure, long rowsBefore) {
        return failure;
    }

    @Override
    public void close() {
        owner.close();
    }
}
