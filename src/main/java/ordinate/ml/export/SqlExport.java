package ordinate.ml.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.score.Predictor;
import ordinate.model.design.Fit;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.table.TableSpec;

/** A model's outputs as expressions of Spark SQL over the columns that {@code transform} reads. */
public final class SqlExport {
    private static final List<String> OUTPUTS = List.of("prediction", "probability", "rawPrediction");

    private final Fit fit;
    private final Predictor predictor;
    private final TableSpec table;
    private final Encoding encoding;
    private final double[] thresholds;
    private final List<SqlCell> cells;

    /** @param values the model's, which name the columns */
    public SqlExport(Fit fit, Predictor predictor, Encoding fitted, Values values) {
        this.fit = fit;
        this.predictor = predictor;
        table = values.table();
        encoding = fitted.of(table.roles().featureCols());
        if (!encoding.isNone() && encoding.width() != fit.width()) {
            throw new InputException(
                    "the model has " + fit.width() + " features, but featureCols names " + encoding.width());
        }
        thresholds = values.numbers(Settings.THRESHOLDS);
        predictor.checkThresholds(thresholds);
        List<String> columns = encoding.columns(table.roles().featureCols());
        cells = IntStream.range(0, columns.size())
                .mapToObj(v -> new SqlCell(encoding.variables().get(v), Sql.column(columns.get(v))))
                .toList();
    }

    /** The prediction of a regression. */
    public String mean() {
        return (predictor.loss().hasLogLink() ? "exp" : "") + score(0);
    }

    /** One of the three outputs of a classifier. */
    public String ofClassifier(String output) {
        if (!OUTPUTS.contains(output)) {
            throw InputException.unknown("output", output, OUTPUTS);
        }
        if (output.equals("probability") && !predictor.loss().hasProbabilities()) {
            throw new InputException("the " + predictor.loss().name() + " loss gives no probabilities");
        }
        return switch (output) {
            case "probability" -> ofRaw(probabilities());
            case "rawPrediction" -> ofRaw("raw");
            default -> label();
        };
    }

    private String label() {
        List<String> classes =
                predictor.classes().values().stream().map(Sql::literal).toList();
        if (thresholds.length == 0 && predictor.outputs() == 1) {
            // In ANSI mode Spark takes an element of a constant array for never null, and then fails on a null index.
            return Sql.lookUp(
                    new TreeMap<>(Map.of("false", classes.get(0), "true", classes.get(1))), score(0) + " > 0D");
        }
        String merits = thresholds.length == 0
                ? "raw"
                : Sql.let(
                        "p",
                        probabilities(),
                        Sql.array(IntStream.range(0, thresholds.length)
                                .mapToObj(k -> thresholds[k] == 0
                                        ? Sql.literal(Double.POSITIVE_INFINITY)
                                        : "p[" + k + "] / " + Sql.literal(thresholds[k]))));
        return ofRaw(Sql.let(
                "merits",
                merits,
                Sql.array(classes.stream()) + "[CAST(array_position(merits, array_max(merits)) AS INT) - 1]"));
    }

    private String probabilities() {
        return predictor.loss().scoresEachClass()
                ? Sql.let(
                        "shares",
                        "transform(raw, s -> exp(s - array_max(raw)))",
                        "transform(shares, s -> s / aggregate(shares, 0D, (total, share) -> total + share))")
                : "transform(raw, s -> 1 / (1 + exp(-s)))";
    }

    /** A function of {@code raw}, the array of each class's score; null for a row that has none. */
    private String ofRaw(String body) {
        String raw = predictor.outputs() == 1
                ? Sql.let("s", score(0), "array(-s, s)")
                : Sql.array(IntStream.range(0, predictor.outputs()).mapToObj(this::score));
        return Sql.let("raw", raw, "IF(exists(raw, s -> s IS NULL), NULL, " + body + ")");
    }

    private String score(int output) {
        List<String> terms = new ArrayList<>(List.of(Sql.literal(fit.intercepts()[output])));
        SparsePoint all = fit.coefficients();
        Map<Integer, Double> coefficients = new LinkedHashMap<>();
        for (int k = 0; k < all.indices().length; k++) {
            if (all.indices()[k] / fit.width() == output) {
                coefficients.put(all.indices()[k] % fit.width(), all.values()[k]);
            }
        }
        if (encoding.isNone()) {
            String array = Sql.column(table.roles().featuresCol());
            coefficients.forEach((feature, value) ->
                    terms.add(Sql.literal(value) + " * " + SqlCell.number(array + "[" + feature + "]")));
        }
        for (int e = 0; e < encoding.effects().size(); e++) {
            terms.addAll(terms(encoding.effects().get(e), encoding.start(e), encoding.start(e + 1), coefficients));
        }
        if (!table.roles().offsetCol().isEmpty()) {
            terms.add(SqlCell.number(Sql.column(table.roles().offsetCol())));
        }
        if (!table.exposureCol().isEmpty()) {
            terms.add("ln(" + SqlCell.number(Sql.column(table.exposureCol())) + ")");
        }
        if (table.missing() == Missing.SKIP) {
            // A gap makes the sum null, whatever its coefficient.
            cells.forEach(cell -> terms.add("IF(" + cell.isGap() + ", NULL, 0D)"));
        }
        return Sql.sum(terms);
    }

    /** The features of an effect that share their numeric factors are one term, which looks its coefficient up by their levels. */
    private List<String> terms(Effect effect, int from, int to, Map<Integer, Double> coefficients) {
        List<SqlCell> factors =
                IntStream.of(effect.factors()).mapToObj(cells::get).toList();
        Map<String, Map<String, String>> byProduct = new LinkedHashMap<>();
        for (int feature = from; feature < to; feature++) {
            Double coefficient = coefficients.get(feature);
            if (coefficient != null) {
                int[] slots = effect.slots(feature - from, encoding.variables());
                StringBuilder product = new StringBuilder();
                List<String> levels = new ArrayList<>();
                for (int k = 0; k < slots.length; k++) {
                    Variable variable = factors.get(k).variable();
                    if (variable.hasLevels()) {
                        levels.add(Sql.literal(variable.levels().get(slots[k])));
                    } else {
                        product.append(" * ").append(factors.get(k).factor(slots[k]));
                    }
                }
                byProduct
                        .computeIfAbsent(product.toString(), unseen -> new LinkedHashMap<>())
                        .put(key(levels), Sql.literal(coefficient));
            }
        }
        List<String> levels = factors.stream()
                .filter(cell -> cell.variable().hasLevels())
                .map(SqlCell::level)
                .toList();
        List<String> terms = new ArrayList<>();
        byProduct.forEach((product, byLevels) -> terms.add((levels.isEmpty()
                        ? byLevels.values().iterator().next()
                        : "coalesce(" + Sql.lookUp(byLevels, key(levels)) + ", 0D)")
                + product));
        return terms;
    }

    private static String key(List<String> levels) {
        return levels.size() == 1 ? levels.get(0) : Sql.array(levels.stream());
    }
}
