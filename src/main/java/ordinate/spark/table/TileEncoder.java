package ordinate.spark.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.SparseRows;
import ordinate.format.Text;
import ordinate.linalg.Dense;
import ordinate.model.loss.ResponseColumn;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.read.Tile;
import ordinate.spark.read.TileBuilder;

/**
 * Turns raw blocks into tiles, once the levels of the whole table are known.
 *
 * @param fields the field of each of the encoding's variables
 * @param ranks by the place of a field of strata, folds or groups, the number of each level; groups may be too many to have one
 */
@SuppressWarnings("ArrayRecordComponent")
record TileEncoder(TableLayout layout, Encoding encoding, int[] fields, Map<Integer, Map<String, Integer>> ranks)
        implements Serializable {
    /** Groups in the order in which they are dealt to the folds. */
    static Map<String, Integer> dealt(Stream<String> groups, long seed) {
        return ranked(groups.sorted(
                Comparator.<String>comparingLong(group -> draw(group, seed)).thenComparing(Comparator.naturalOrder())));
    }

    static Map<String, Integer> ranked(Stream<String> levels) {
        Map<String, Integer> ranks = new HashMap<>();
        levels.forEachOrdered(level -> ranks.put(level, ranks.size()));
        return ranks;
    }

    private static long draw(String group, long seed) {
        return Tile.mix(group.hashCode() + Tile.mix(seed + 1));
    }

    Tile encode(CellBlock cells, Tile targets) {
        int trials = layout.place(Field.Role.TRIALS);
        Tile tile = targets.withTargets(
                        trials < 0 ? targets.labels() : shares(targets.labels(), cells.numbers()[trials]),
                        trials < 0 ? targets.weights() : cells.weights(),
                        offsets(cells, targets),
                        folds(cells, targets))
                .withResponseColumns(responseColumns(cells))
                .withClusters(clusters(cells));
        return encoding.isNone() ? tile : TileBuilder.withFeatures(tile, features(cells), encoding.width());
    }

    /** A key's rows are read again after the levels have been listed, so a table that changes meanwhile may bring others. */
    void requireSurveyedLevels(CellBlock cells) {
        for (int v = 0; v < fields.length; v++) {
            Variable variable = encoding.variables().get(v);
            if (variable.hasLevels()) {
                requireLevels(cells, fields[v], level -> variable.lookup().exact(level) != Levels.UNSEEN);
            }
        }
        int strata = layout.place(Field.Role.STRATA);
        if (strata >= 0) {
            requireLevels(cells, strata, ranks.getOrDefault(strata, Map.of())::containsKey);
        }
    }

    private void requireLevels(CellBlock cells, int field, Predicate<String> isKnown) {
        for (Object level : LevelSets.distinct(cells, layout, field)) {
            if (!isKnown.test((String) level)) {
                throw new InputException(
                        "column " + Text.quote(layout.name(field)) + " has the level "
                                + Text.quote((String) level)
                                + ", which it lacked when the table was first read; cache a table that changes when it is recomputed");
            }
        }
    }

    private static double[][] shares(double[][] successes, double[] trials) {
        return Stream.of(successes)
                .map(own -> IntStream.range(0, own.length)
                        .mapToDouble(i -> trials[i] > 0 ? own[i] / trials[i] : 0)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Clusters may be as many as rows, so nobody lists them. Two of a billion share a hash in one table out of 37. */
    private long[] clusters(CellBlock cells) {
        int field = layout.place(Field.Role.CLUSTER);
        if (field < 0) {
            return new long[0];
        }
        long[] hashes =
                Stream.of(cells.levels()[field]).mapToLong(TileEncoder::hash).toArray();
        int[] codes = cells.codes()[field];
        long[] clusters = new long[codes.length];
        Arrays.setAll(clusters, i -> hashes[codes[i]]);
        return clusters;
    }

    private static long hash(String level) {
        long hash = Tile.mix(level.length());
        for (int k = 0; k < level.length(); k++) {
            hash = Tile.mix(hash + level.charAt(k));
        }
        return hash;
    }

    private SparseRows features(CellBlock cells) {
        double[][] columns = new double[fields.length][];
        for (int v = 0; v < fields.length; v++) {
            Variable variable = encoding.variables().get(v);
            columns[v] =
                    variable.hasLevels() ? cells.map(fields[v], variable.lookup()::exact) : cells.numbers()[fields[v]];
        }
        SparseRows rows = new SparseRows();
        Encoding.Entries entries = rows::add;
        double[] row = new double[fields.length];
        for (int i = 0; i < cells.rows(); i++) {
            for (int v = 0; v < row.length; v++) {
                row[v] = columns[v][i];
            }
            encoding.encode(row, entries);
            rows.endRow();
        }
        return rows;
    }

    private Map<ResponseColumn, double[]> responseColumns(CellBlock cells) {
        Map<ResponseColumn, double[]> columns = new EnumMap<>(ResponseColumn.class);
        int trials = layout.place(Field.Role.TRIALS);
        if (trials >= 0) {
            columns.put(ResponseColumn.TRIALS, cells.numbers()[trials]);
        }
        int censor = layout.place(Field.Role.CENSOR);
        if (censor >= 0) {
            columns.put(
                    ResponseColumn.EVENT,
                    layout.fields().get(censor).hasLevels()
                            ? cells.map(censor, level -> layout.spec().isEvent(level) ? 1 : 0)
                            : cells.numbers()[censor]);
        }
        int start = layout.place(Field.Role.START);
        if (start >= 0) {
            columns.put(ResponseColumn.START, cells.numbers()[start]);
        }
        int strata = layout.place(Field.Role.STRATA);
        if (strata >= 0) {
            // A stratum that has no rank has no weight either.
            columns.put(
                    ResponseColumn.STRATUM,
                    cells.map(
                            strata,
                            level -> ranks.getOrDefault(strata, Map.of()).getOrDefault(level, 0)));
        }
        return columns;
    }

    private double[] offsets(CellBlock cells, Tile targets) {
        int exposure = layout.place(Field.Role.EXPOSURE);
        if (exposure < 0) {
            return targets.offsets();
        }
        double[] offsets =
                Arrays.stream(cells.numbers()[exposure]).map(StrictMath::log).toArray();
        Dense.axpy(1, targets.offsets(), offsets, targets.offsets().length);
        return offsets;
    }

    private double[] folds(CellBlock cells, Tile targets) {
        int fold = layout.place(Field.Role.FOLD);
        int group = layout.place(Field.Role.GROUP);
        if (group < 0) {
            return fold < 0
                    ? targets.folds()
                    : cells.map(
                            fold, level -> ranks.getOrDefault(fold, Map.of()).getOrDefault(level, -1));
        }
        TableSpec spec = layout.spec();
        // With keys, a block is all the rows of one key, and its own groups are dealt.
        Map<String, Integer> turns = spec.roles().keyCols().isEmpty()
                ? ranks.getOrDefault(group, Map.of())
                : dealt(LevelSets.distinct(cells, layout, group).stream().map(String.class::cast), spec.seed());
        return cells.map(
                group,
                level -> Math.floorMod(
                        turns.containsKey(level) ? turns.get(level) : draw(level, spec.seed()), spec.groupFolds()));
    }
}
