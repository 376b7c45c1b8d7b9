package ordinate.ml.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.SparsePoint;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.Inputs;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.RowScorer;

/** {@link RowScorer} in SQL: the score of a row under one fit, or under the one of several that {@link #FIT} numbers. */
final class SqlScore {
    /** The variable that holds the number of the row's fit, from 1. It hides any column of its name. */
    static final String FIT = "ordinate_fit";

    private final Inputs inputs;
    private final Encoding encoding;
    private final List<Predictor> fits;
    private final boolean skips;
    private final List<SqlCell> cells;
    private final List<SqlCell> offsets;

    SqlScore(Inputs inputs, List<Predictor> fits) {
        this.inputs = inputs;
        this.fits = fits;
        encoding = inputs.encoding();
        skips = inputs.missing() == Missing.SKIP;
        cells = IntStream.range(0, encoding.variables().size())
                .mapToObj(v -> new SqlCell(
                        encoding.variables().get(v), inputs.features().get(v), inputs.missing()))
                .toList();
        offsets = Stream.of(
                        new SqlCell(encoding.offsets().offset(), inputs.offsetCol(), inputs.missing()),
                        new SqlCell(encoding.offsets().exposure(), inputs.exposureCol(), inputs.missing()))
                .filter(cell -> !cell.name().isEmpty())
                .toList();
    }

    /** The expression, but for the rows that are refused or skipped. */
    String checked(String expression) {
        List<String> clauses = new ArrayList<>();
        Stream.concat(cells.stream(), offsets.stream()).map(SqlCell::typeCheck).forEach(clauses::add);
        skipConditions().forEach(condition -> clauses.add("WHEN " + condition + " THEN NULL"));
        if (!skips && encoding.isNone()) {
            int width = fits.get(0).width();
            clauses.add(Sql.refusal(
                    array() + " IS NOT NULL AND size(" + array() + ") != " + width,
                    "the model has " + width + " features, but the size of the array is ",
                    "CAST(size(" + array() + ") AS STRING)"));
        }
        for (SqlCell cell : cells) {
            if (cell.variable().hasLevels() && inputs.unseenLevels() == UnseenLevels.ERROR) {
                clauses.add(cell.levelCheck());
            } else if (cell.variable().hasLevels() && inputs.unseenLevels() == UnseenLevels.SKIP) {
                clauses.add("WHEN " + cell.slot() + " IS NULL THEN NULL");
            }
        }
        return clauses.isEmpty()
                ? expression
                : "CASE " + String.join("\n  ", clauses) + "\nELSE " + expression + " END";
    }

    /** A gap skips its row whatever its coefficient is. */
    private List<String> skipConditions() {
        List<String> conditions = new ArrayList<>();
        offsets.forEach(cell -> conditions.add(cell.isBad()));
        if (!inputs.exposureCol().isEmpty()) {
            conditions.add(exposure() + " <= 0");
        }
        if (skips) {
            cells.forEach(cell -> conditions.add(cell.isBad()));
        }
        if (skips && encoding.isNone()) {
            conditions.add(array() + " IS NULL OR size(" + array() + ") != "
                    + fits.get(0).width());
            conditions.add("exists(" + array() + ", x -> " + SqlCell.isNotFinite("CAST(x AS DOUBLE)") + ")");
        }
        return conditions;
    }

    private String array() {
        return Sql.column(inputs.features().get(0));
    }

    private String exposure() {
        return offsets.get(offsets.size() - 1).given();
    }

    /** η of one output. */
    String of(int output) {
        List<String> terms = new ArrayList<>();
        terms.add(ofFit(fit -> Sql.literal(fits.get(fit).intercepts()[output])));
        if (encoding.isNone()) {
            terms.addAll(terms(
                    output,
                    0,
                    fits.get(0).width(),
                    place -> new Feature(" * " + SqlCell.number(array() + "[" + place + "]"), 0),
                    ""));
        }
        for (int e = 0; e < encoding.effects().size(); e++) {
            terms.addAll(terms(output, e));
        }
        if (!inputs.offsetCol().isEmpty()) {
            terms.add(offsets.get(0).given());
        }
        if (!inputs.exposureCol().isEmpty()) {
            terms.add("ln(" + exposure() + ")");
        }
        return Sql.sum(terms);
    }

    /**
     * One feature of a term.
     *
     * @param product its numeric factors, each after a multiplication sign
     * @param levels the slots of its other factors, as the digits of one number
     */
    private record Feature(String product, long levels) {}

    private List<String> terms(int output, int e) {
        Effect effect = encoding.effects().get(e);
        List<SqlCell> factors =
                IntStream.of(effect.factors()).mapToObj(cells::get).toList();
        String levels = "";
        for (SqlCell cell : factors) {
            if (cell.variable().hasLevels()) {
                levels = levels.isEmpty()
                        ? "CAST(" + cell.slot() + " AS BIGINT)"
                        : "(" + levels + " * " + cell.variable().slots() + " + " + cell.slot() + ")";
            }
        }
        Knots knots = effect.knots();
        if (knots != null) {
            return curve(output, e, factors.get(factors.size() - 1).entries(knots), levels);
        }
        return terms(
                output,
                encoding.start(e),
                encoding.start(e + 1),
                place -> feature(factors, effect.slots(place, encoding.variables())),
                levels);
    }

    /**
     * A curve, or one for each level: the sum over a row's entries, each of which looks its coefficient up by the key of its feature.
     *
     * @param entries as {@link SqlCell#entries} has them
     */
    private List<String> curve(int output, int e, String entries, String levels) {
        Effect effect = encoding.effects().get(e);
        List<Map<String, String>> byFit = new ArrayList<>();
        for (Predictor fit : fits) {
            SparsePoint own = fit.coefficients(output, encoding.start(e), encoding.start(e + 1));
            Map<String, String> values = new LinkedHashMap<>();
            for (int k = 0; k < own.indices().length; k++) {
                long key = effect.key(effect.slots(own.indices()[k], encoding.variables()), encoding.variables());
                values.put(key + "L", Sql.literal(own.values()[k]));
            }
            byFit.add(values);
        }
        if (byFit.stream().allMatch(Map::isEmpty)) {
            return List.of();
        }
        String first = levels.isEmpty()
                ? ""
                : levels + " * " + effect.radix(effect.factors().length - 1, encoding.variables()) + " + ";
        String coefficient = Sql.lookUp(
                ofFit(fit -> Sql.map(byFit.get(fit).isEmpty() ? Map.of("0L", "0D") : byFit.get(fit))),
                first + "CAST(ordinate_entry[0] AS BIGINT)");
        return List.of("aggregate(" + entries
                + ", 0D, (ordinate_sum, ordinate_entry) -> ordinate_sum + ordinate_entry[1] * coalesce(" + coefficient
                + ", 0D))");
    }

    private static Feature feature(List<SqlCell> factors, int[] slots) {
        StringBuilder product = new StringBuilder();
        long levels = 0;
        for (int k = 0; k < slots.length; k++) {
            Variable variable = factors.get(k).variable();
            if (variable.hasLevels()) {
                levels = levels * variable.slots() + slots[k];
            } else {
                product.append(" * ").append(factors.get(k).factor(slots[k]));
            }
        }
        return new Feature(product.toString(), levels);
    }

    /**
     * The features {@code from} to {@code to}. Those that share their numeric factors are one term, which looks its
     * coefficient up by their levels.
     *
     * @param levels a row's {@link Feature#levels}; empty if there are none
     */
    private List<String> terms(int output, int from, int to, IntFunction<Feature> describe, String levels) {
        Map<Integer, Feature> features = new LinkedHashMap<>();
        Map<String, Map<Integer, Map<String, String>>> byProduct = new LinkedHashMap<>();
        for (int fit = 0; fit < fits.size(); fit++) {
            SparsePoint own = fits.get(fit).coefficients(output, from, to);
            for (int k = 0; k < own.indices().length; k++) {
                Feature feature = features.computeIfAbsent(own.indices()[k], describe::apply);
                byProduct
                        .computeIfAbsent(feature.product(), first -> new LinkedHashMap<>())
                        .computeIfAbsent(fit, first -> new LinkedHashMap<>())
                        .put(feature.levels() + "L", Sql.literal(own.values()[k]));
            }
        }
        List<String> terms = new ArrayList<>();
        byProduct.forEach((product, byFit) -> terms.add(term(product, byFit, levels)));
        return terms;
    }

    private String term(String product, Map<Integer, Map<String, String>> byFit, String levels) {
        Map<String, String> zero = Map.of("0L", "0D");
        String coefficient = levels.isEmpty()
                ? ofFit(fit -> byFit.getOrDefault(fit, zero).getOrDefault("0L", "0D"))
                : "coalesce(" + Sql.lookUp(ofFit(fit -> Sql.map(byFit.getOrDefault(fit, zero))), levels) + ", 0D)";
        return coefficient + product;
    }

    /** The value that the row's fit has. */
    String ofFit(IntFunction<String> value) {
        return fits.size() == 1
                ? value.apply(0)
                : Sql.lookUp(Sql.array(IntStream.range(0, fits.size()).mapToObj(value)), FIT);
    }
}
