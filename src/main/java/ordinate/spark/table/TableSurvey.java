package ordinate.spark.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Decimals;
import ordinate.format.FormatSurvey;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.RowReader;

/** What one pass learns about the cells of a partition or, merged, of the whole table. */
final class TableSurvey implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A survey lists no more levels of one column than this. */
    private static final int LISTED_LEVELS = 20_000;

    /** Of one field, among the rows with weight. */
    static final class Tally implements Serializable {
        private static final long serialVersionUID = 1L;

        long gaps;
        final CompensatedSum weight = new CompensatedSum();
        final CompensatedSum weightedSum = new CompensatedSum();

        /** Of a feature of text that is not declared to hold levels. */
        final FormatSurvey formats;

        /** As {@link CellBlock#spellings}. */
        final Set<String> spellings = new HashSet<>();

        /** Whether some level is in two rows. Until {@link #settleRepeats}, only rows of one block are compared. */
        boolean repeats;

        Tally(FormatSurvey.Candidates candidates) {
            formats = new FormatSurvey(candidates);
        }

        void addSpellings(Set<String> texts) {
            if (spellings.size() < CellBlock.SPELLINGS) {
                spellings.addAll(texts);
            }
        }
    }

    long rows;
    long weightedRows;
    final Map<String, Long> dropped = new LinkedHashMap<>();

    /** By column, the cells with a level that a fitted model does not have; and the rows left out for one. */
    final Map<String, Long> unseen = new LinkedHashMap<>();

    long skipped;
    final Tally[] tallies;
    final LevelSets levels = new LevelSets();

    /** The fields and interactions whose levels are too many to be listed in {@link #levels}. */
    final Set<Integer> unlisted = new TreeSet<>();

    private String failure = "";

    private TableSurvey(TableLayout layout) {
        FormatSurvey.Candidates candidates =
                new FormatSurvey.Candidates(layout.spec().cells());
        tallies = Stream.generate(() -> new Tally(candidates))
                .limit(layout.fields().size())
                .toArray(Tally[]::new);
    }

    /** Surveys the blocks, and throws the first error that reading them met. */
    static TableSurvey of(FallibleRdd<RawReader.Block> blocks, TableLayout layout) {
        TableSurvey whole = new TableSurvey(layout);
        for (TableSurvey part : blocks.mapPartitions((index, own) -> Iterators.of(of(own, layout)))
                .collect()) {
            if (!part.failure.isEmpty()) {
                throw new InputException(RowReader.renumber(part.failure, whole.rowsRead()));
            }
            whole.merge(part);
        }
        return whole;
    }

    private static TableSurvey of(Iterator<RawReader.Block> blocks, TableLayout layout) {
        TableSurvey survey = new TableSurvey(layout);
        try {
            blocks.forEachRemaining(block -> survey.add(block.cells(), layout));
        } catch (InputException e) {
            survey.failure = String.valueOf(e.getMessage());
        }
        return survey;
    }

    long rowsRead() {
        return rows + droppedRows() + skipped;
    }

    long droppedRows() {
        return dropped.values().stream().mapToLong(Long::longValue).sum();
    }

    private void add(CellBlock block, TableLayout layout) {
        for (int place = 0; place < tallies.length + layout.interactions().size(); place++) {
            if (place < tallies.length && !layout.fields().get(place).hasLevels()) {
                addNumbers(tallies[place], block.numbers()[place], block.weights());
                continue;
            }
            if (place < tallies.length) {
                tallies[place].addSpellings(block.spellings().get(place));
            }
            if (place < tallies.length && !layout.fields().get(place).declared()) {
                addText(tallies[place], block, place);
            }
            if (!unlisted.contains(place)) {
                list(place, LevelSets.distinct(block, layout, place));
            }
        }
        rows += block.rows();
        weightedRows +=
                Arrays.stream(block.weights()).filter(weight -> weight > 0).count();
        addLeftOut(block.dropped(), block.unseen(), block.skipped());
    }

    private void addLeftOut(Map<String, Long> moreDropped, Map<String, Long> moreUnseen, long moreSkipped) {
        moreDropped.forEach((column, count) -> dropped.merge(column, count, Long::sum));
        moreUnseen.forEach((column, count) -> unseen.merge(column, count, Long::sum));
        skipped += moreSkipped;
    }

    private static void addNumbers(Tally tally, double[] numbers, double[] weights) {
        for (int i = 0; i < numbers.length; i++) {
            if (weights[i] > 0 && Double.isNaN(numbers[i])) {
                tally.gaps++;
            } else if (weights[i] > 0) {
                tally.weight.add(weights[i]);
                tally.weightedSum.add(weights[i] * numbers[i]);
            }
        }
    }

    private static void addText(Tally tally, CellBlock block, int field) {
        int[] counts = LevelSets.counts(block, field);
        for (int code = 0; code < counts.length; code++) {
            String level = block.levels()[field][code];
            tally.repeats |= counts[code] > 1;
            if (counts[code] > 0 && !level.equals(Variable.MISSING)) {
                tally.formats.add(level, counts[code]);
            }
        }
    }

    /** The fields that were read as levels, but whose text is numbers, durations or dates. True and false stay levels. */
    Map<Integer, CellFormat> valuesAsText() {
        Map<Integer, CellFormat> found = new TreeMap<>();
        for (int f = 0; f < tallies.length; f++) {
            CellFormat format = tallies[f].formats.format();
            if (format.form() != CellFormat.Form.TEXT && !tallies[f].formats.isBoolean()) {
                found.put(f, format);
            }
        }
        return found;
    }

    private void list(int place, Set<Object> values) {
        levels.of(place).addAll(values);
        if (unlisted.contains(place) || levels.of(place).size() > LISTED_LEVELS) {
            unlisted.add(place);
            levels.of(place).clear();
        }
    }

    private void merge(TableSurvey other) {
        unlisted.addAll(other.unlisted);
        other.levels.places().forEach(place -> list(place, other.levels.of(place)));
        for (int f = 0; f < tallies.length; f++) {
            Tally tally = tallies[f];
            Tally more = other.tallies[f];
            tally.gaps += more.gaps;
            tally.weight.add(more.weight);
            tally.weightedSum.add(more.weightedSum);
            tally.formats.merge(more.formats);
            tally.addSpellings(more.spellings);
            tally.repeats |= more.repeats;
        }
        rows += other.rows;
        weightedRows += other.weightedRows;
        addLeftOut(other.dropped, other.unseen, other.skipped);
    }

    /** Compares the rows of different blocks, in each field of text that may be an id and has too many levels to list. */
    void settleRepeats(FallibleRdd<RawReader.Block> blocks, TableLayout layout) {
        for (int f = 0; f < layout.variables(); f++) {
            if (unlisted.contains(f) && !layout.fields().get(f).declared() && !tallies[f].repeats) {
                tallies[f].repeats = LevelSets.repeatAcrossBlocks(blocks, layout, f, weightedRows);
            }
        }
    }

    /** Whether a field of text differs in every row. */
    boolean isId(int field) {
        return weightedRows > 1
                && !tallies[field].repeats
                && (unlisted.contains(field) || levels.of(field).size() == weightedRows);
    }

    /** The listed levels of a field: by value if they are numbers, after the level of gaps, and else in the order of text. */
    List<String> sortedLevels(int field) {
        List<String> texts =
                levels.of(field).stream().map(String.class::cast).sorted().toList();
        if (!texts.stream().allMatch(level -> level.equals(Variable.MISSING) || !Double.isNaN(Decimals.parse(level)))) {
            return texts;
        }
        return texts.stream()
                .map(level -> Map.entry(
                        level.equals(Variable.MISSING) ? Double.NEGATIVE_INFINITY : Decimals.parse(level), level))
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }
}
