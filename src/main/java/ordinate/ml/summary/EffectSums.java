package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/**
 * The weight, and the observed and predicted totals, of the rows at each level, band or knot of one model. A row between two knots counts
 * toward each by its share. A plain number is given knots at round values, so that its straight line can be set against the data.
 */
final class EffectSums implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The weight, the observed total and the predicted one. */
    static final int TOTALS = 3;

    /** About the most intervals between the knots of a straight line. */
    private static final int LINE_INTERVALS = 12;

    private final FittedModel model;
    private final Encoding encoding;

    /** The features that are listed, ascending. */
    private final int[] features;

    /** The knots of the plain numbers, by feature. */
    private final Map<Integer, Knots> lines;

    /** The first cell of each feature; the last cell is that of all the rows. */
    private final int[] starts;

    /** By output, cell and total; empty without the rows. */
    private final double[] sums;

    private EffectSums(FittedModel model, Encoding encoding, int[] features, Map<Integer, Knots> lines, double[] sums) {
        this.model = model;
        this.encoding = encoding;
        this.features = features;
        this.lines = lines;
        this.sums = sums;
        starts = new int[features.length + 1];
        for (int k = 0; k < features.length; k++) {
            Knots line = lines.get(features[k]);
            starts[k + 1] = starts[k] + (line == null ? 1 : line.slots());
        }
    }

    /** Of a model whose rows are not to be had. */
    static EffectSums unknown(FittedModel model, Encoding encoding) {
        return new EffectSums(model, encoding, listed(model, encoding), Map.of(), new double[0]);
    }

    /** One pass finds the ranges of the plain numbers, and one takes the sums. */
    static EffectSums of(FittedModel model, Encoding encoding, Partitioned<Tile> tiles) {
        int[] features = listed(model, encoding);
        EffectSums empty = new EffectSums(model, encoding, features, lines(model, encoding, tiles), new double[0]);
        double[] sums = tiles.sum(Sum.ofNumbers(model.fit().intercepts().length * empty.cells() * TOTALS, empty::add));
        return new EffectSums(model, encoding, features, empty.lines, sums);
    }

    /** A wide model leaves out the levels without an effect, as its coefficient table does. */
    private static int[] listed(FittedModel model, Encoding encoding) {
        if (model.width() <= CoefficientTable.LISTED_IN_FULL) {
            return IntStream.range(0, model.width()).toArray();
        }
        int[] ofNumbers = IntStream.range(0, encoding.effects().size())
                .filter(e -> encoding.effects().get(e).knots() != null || isLine(encoding, e))
                .flatMap(e -> IntStream.range(encoding.start(e), encoding.start(e + 1)))
                .toArray();
        return FittedModel.union(model.fit().support(), ofNumbers);
    }

    /** Whether an effect is one plain number. */
    static boolean isLine(Encoding encoding, int e) {
        Effect effect = encoding.effects().get(e);
        return effect.isMain()
                && effect.knots() == null
                && !encoding.variables().get(effect.factors()[0]).hasLevels();
    }

    private static Map<Integer, Knots> lines(FittedModel model, Encoding encoding, Partitioned<Tile> tiles) {
        int[] numbers = IntStream.range(0, encoding.effects().size())
                .filter(e -> isLine(encoding, e))
                .map(encoding::start)
                .toArray();
        Map<Integer, Knots> lines = new HashMap<>();
        if (numbers.length > 0) {
            // For each, the greatest value and the greatest of its negatives.
            double[] ends = tiles.sum(new Sum<>(
                    2L * Double.BYTES * numbers.length,
                    () -> Dense.filled(2 * numbers.length, Double.NEGATIVE_INFINITY),
                    (own, tile) -> addRanges(model, numbers, own, tile),
                    (own, other) -> {
                        Arrays.setAll(own, k -> Math.max(own[k], other[k]));
                        return own;
                    }));
            IntStream.range(0, numbers.length)
                    .filter(k -> Double.isFinite(ends[2 * k] + ends[2 * k + 1]))
                    .forEach(k -> lines.put(numbers[k], roundKnots(0 - ends[2 * k + 1], ends[2 * k])));
        }
        return lines;
    }

    private static void addRanges(FittedModel model, int[] numbers, double[] ends, Tile tile) {
        for (int k = 0; k < numbers.length; k++) {
            double[] values = values(model, numbers[k], tile);
            for (int i = 0; i < values.length; i++) {
                if (tile.weight(i) > 0) {
                    ends[2 * k] = Math.max(ends[2 * k], values[i]);
                    ends[2 * k + 1] = Math.max(ends[2 * k + 1], -values[i]);
                }
            }
        }
    }

    /** The two ends, and between them the multiples of 1, 2 or 5 times a power of ten. */
    private static Knots roundKnots(double low, double high) {
        double rough = (high - low) / LINE_INTERVALS;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = DoubleStream.of(1, 2, 5, 10)
                .filter(digit -> digit * power >= rough)
                .findFirst()
                .orElse(Double.NaN);
        double first = Math.ceil(low / (step * power));
        // Dividing by a power of ten gives the double nearest to a decimal, and multiplying by its inverse does not.
        DoubleStream inner = IntStream.rangeClosed(0, LINE_INTERVALS)
                .mapToDouble(k -> (first + k) * step)
                .map(digits -> power < 1 ? digits / Math.rint(1 / power) : digits * power)
                .filter(knot -> low < knot && knot < high);
        return new Knots(
                true,
                DoubleStream.concat(DoubleStream.of(low, high), inner)
                        .map(knot -> knot + 0.0)
                        .sorted()
                        .distinct()
                        .toArray());
    }

    private static double[] values(FittedModel model, int feature, Tile tile) {
        double[] values = new double[tile.rows()];
        column(model, feature, tile, new Column()).addTo(values, 1);
        return values;
    }

    private static Column column(FittedModel model, int feature, Tile tile, Column view) {
        int stored = Arrays.binarySearch(tile.ids(), feature + model.indexBase());
        view.setEmpty();
        if (stored >= 0) {
            tile.matrix().load(stored, view);
        }
        return view;
    }

    private int cells() {
        return starts[features.length] + 1;
    }

    private void add(double[] totals, Tile tile) {
        ScoredRows rows = model.score(tile);
        for (int output = 0; output < model.fit().intercepts().length; output++) {
            double[] byRow = new double[TOTALS * rows.size()];
            for (int i : rows.weighted()) {
                Comparison row = Comparison.of(model.loss(), rows, i, output);
                byRow[TOTALS * i] = rows.weights()[i] * row.exposure();
                byRow[TOTALS * i + 1] = rows.weights()[i] * row.observed();
                byRow[TOTALS * i + 2] = rows.weights()[i] * row.predicted();
                addRow(totals, (output + 1) * cells() - 1, 1, byRow, i);
            }
            Column view = new Column();
            for (int k = 0; k < features.length; k++) {
                int cell = output * cells() + starts[k];
                Knots line = lines.get(features[k]);
                if (line != null) {
                    addLine(totals, cell, line, values(model, features[k], tile), byRow);
                } else {
                    addColumn(totals, cell, column(model, features[k], tile, view), isOnCurve(features[k]), byRow);
                }
            }
        }
    }

    private boolean isOnCurve(int feature) {
        return !encoding.isNone()
                && encoding.effects().get(encoding.effectOf(feature)).knots() != null;
    }

    /** @param holdsShares whether an entry is the share of its row; if not, any row with an entry counts whole */
    private static void addColumn(double[] totals, int cell, Column column, boolean holdsShares, double[] byRow) {
        for (int e = 0; e < column.count(); e++) {
            if (column.value(e) != 0) {
                addRow(totals, cell, holdsShares ? column.value(e) : 1, byRow, column.row(e));
            }
        }
    }

    private static void addLine(double[] totals, int firstCell, Knots knots, double[] values, double[] byRow) {
        for (int i = 0; i < values.length; i++) {
            int slot = knots.slot(values[i]);
            double share = knots.share(values[i], slot);
            addRow(totals, firstCell + slot, 1 - share, byRow, i);
            if (share > 0) {
                addRow(totals, firstCell + slot + 1, share, byRow, i);
            }
        }
    }

    private static void addRow(double[] totals, int cell, double share, double[] byRow, int i) {
        for (int total = 0; total < TOTALS; total++) {
            totals[TOTALS * cell + total] += share * byRow[TOTALS * i + total];
        }
    }

    FittedModel model() {
        return model;
    }

    Encoding encoding() {
        return encoding;
    }

    int[] features() {
        return features;
    }

    /** The knots of a plain number; null for any other feature, and without the rows. */
    @Nullable
    Knots line(int feature) {
        return lines.get(feature);
    }

    /** The totals of a listed feature, or of one knot of a plain number; NaN without the rows. */
    double[] totals(int output, int feature, int knot) {
        return totalsOfCell(output, starts[Arrays.binarySearch(features, feature)] + knot);
    }

    double[] totalsOfAllRows(int output) {
        return totalsOfCell(output, cells() - 1);
    }

    private double[] totalsOfCell(int output, int cell) {
        int from = TOTALS * (output * cells() + cell);
        return sums.length == 0 ? Dense.filled(TOTALS, Double.NaN) : Arrays.copyOfRange(sums, from, from + TOTALS);
    }
}
