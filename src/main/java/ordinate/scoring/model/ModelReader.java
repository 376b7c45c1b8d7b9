package ordinate.scoring.model;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Json;
import ordinate.format.Text;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.SparsePoint;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ModelWriter} wrote. It checks every member that it uses, and ignores those that it does not know. */
public final class ModelReader {
    private final JsonValue root;
    private final List<Variable> variables = new ArrayList<>();
    private final Map<String, Integer> places = new HashMap<>();

    private ModelReader(JsonValue root) {
        this.root = root;
    }

    /** Reads a stream, which messages call by this name. */
    public static ScoringModel read(InputStream in, String name) throws IOException {
        JsonValue root = new JsonValue("", Json.readObject(in, name));
        if (!ModelWriter.FORMAT.equals(root.get("format").value())) {
            throw new InputException(name + " is not a model that Ordinate has exported");
        }
        try {
            int version = root.get("version").index(Integer.MAX_VALUE);
            if (version != ModelWriter.VERSION) {
                throw unknown("version " + version + " of the format");
            }
            return new ModelReader(root).model();
        } catch (InputException e) {
            throw e.at(name + " cannot be read as a model");
        }
    }

    private static InputException unknown(String what) {
        return new InputException(
                "this Ordinate does not know " + what + "; unless the file is damaged, use a newer one");
    }

    private ScoringModel model() {
        List<CellFormat> formats = root.get("textFormats").items().stream()
                .map(format -> CellFormat.fromMap(format.object()))
                .toList();
        root.get("columns").items().forEach(column -> addVariable(column, formats));
        List<JsonValue> terms = root.get("terms").items();
        if (terms.isEmpty()) {
            throw root.get("terms").mustBe("a list of one or more");
        }
        boolean isVector = terms.size() == 1 && terms.get(0).get("kind").text().equals("vector");
        Encoding encoding = isVector
                ? Encoding.NONE
                : new Encoding(variables, terms.stream().map(this::effect).toList());
        int[] starts = isVector
                ? new int[] {0, terms.get(0).get("size").index(Integer.MAX_VALUE)}
                : IntStream.rangeClosed(0, terms.size()).map(encoding::start).toArray();
        Inputs inputs = new Inputs(
                encoding.with(
                        Encoding.Offsets.of(optionalFormat("offset", formats), optionalFormat("exposure", formats))),
                isVector
                        ? List.of(terms.get(0).get("columns").items(1).get(0).text())
                        : variables.stream().map(Variable::name).toList(),
                optionalName("offset"),
                optionalName("exposure"),
                root.get("missing").choice(Missing.class),
                root.get("unseenLevels").choice(UnseenLevels.class));
        SurvivalScorer survival = survival(root.get("survival"), formats, inputs.unseenLevels());
        List<String> keys = root.get("keys").distinctTexts();
        Fits fits = Fits.of(
                keys,
                root.get("models").items().stream()
                        .map(model -> new KeyedFit(
                                key(model.get("key"), keys),
                                predictor(model, starts).with(baseline(model.get("baselineHazard"), survival))))
                        .toList(),
                unfittedKeys(keys));
        if (fits.predictors().isEmpty() || !fits.keys().areDistinct()) {
            throw root.get("models").mustBe("a list of one or more, with different keys");
        }
        double[] thresholds = root.get("thresholds").numbers();
        if (DoubleStream.of(thresholds).anyMatch(threshold -> threshold < 0)) {
            throw root.get("thresholds").mustBe("a list of numbers that are not negative");
        }
        fits.predictors().forEach(predictor -> predictor.checkThresholds(thresholds));
        return new ScoringModel(inputs, fits, thresholds, survival);
    }

    private static @Nullable SurvivalScorer survival(JsonValue member, List<CellFormat> formats, UnseenLevels unseen) {
        if (!member.isPresent()) {
            return null;
        }
        JsonValue column = member.get("strata");
        Variable strata = !column.isPresent()
                ? null
                : Variable.ofLevels(
                                column.get("name").text(), column.get("levels").distinctTexts())
                        .withFormat(format(column, formats));
        return new SurvivalScorer(member.get("times").numbers(), strata, unseen);
    }

    private static BaselineHazard baseline(JsonValue member, @Nullable SurvivalScorer survival) {
        if (survival == null) {
            return BaselineHazard.NONE;
        }
        Variable strata = survival.strata();
        List<BaselineHazard.Curve> curves = new ArrayList<>();
        for (JsonValue curve : member.items()) {
            int stratum = curve.get("stratum").index(strata == null ? 1 : strata.slots());
            if (!curves.isEmpty() && stratum <= curves.get(curves.size() - 1).stratum()) {
                throw member.mustBe("in the ascending order of its strata");
            }
            double[] times = curve.get("times").numbers();
            double[] logHazards = curve.get("logHazards").numbers();
            if (times.length != logHazards.length
                    || IntStream.range(1, times.length).anyMatch(k -> times[k] <= times[k - 1])) {
                throw curve.get("times").mustBe("an ascending list, with a time for each of logHazards");
            }
            curves.add(new BaselineHazard.Curve(stratum, times, logHazards));
        }
        return new BaselineHazard(curves);
    }

    private String optionalName(String member) {
        return root.get(member).isPresent() ? root.get(member).get("name").text() : "";
    }

    private @Nullable CellFormat optionalFormat(String member, List<CellFormat> formats) {
        return root.get(member).isPresent() ? format(root.get(member), formats) : null;
    }

    private static CellFormat format(JsonValue column, List<CellFormat> formats) {
        return formats.get(column.get("textFormat").index(formats.size()));
    }

    private void addVariable(JsonValue column, List<CellFormat> formats) {
        String name = column.get("name").text();
        if (places.putIfAbsent(name, variables.size()) != null) {
            throw column.get("name").mustBe("a name that no other column has");
        }
        Variable.Type type = column.get("type").choice(Variable.Type.class);
        Variable variable;
        if (type == Variable.Type.LEVELS) {
            variable = Variable.ofLevels(name, column.get("levels").distinctTexts());
        } else if (column.get("mean").isPresent()) {
            variable = Variable.ofNumbers(
                    name,
                    type,
                    column.get("mean").number(),
                    column.get("gapIndicator").flag());
        } else {
            variable = Variable.of(name, type);
        }
        variables.add(variable.withFormat(format(column, formats)));
    }

    private Effect effect(JsonValue term) {
        String kind = term.get("kind").text();
        if (!List.of("linear", "levels", "product", "steps", "smooth").contains(kind)) {
            throw unknown("the kind " + Text.quote(kind) + " of " + term.place());
        }
        int[] factors =
                term.get("columns").items().stream().mapToInt(this::place).toArray();
        Knots knots =
                kind.equals("steps") || kind.equals("smooth") ? knots(term, kind.equals("smooth"), factors) : null;
        Effect bare = new Effect(factors, new long[0], knots);
        if (knots != null && bare.isMain()) {
            return bare;
        }
        if (knots == null && !kind.equals("product")) {
            if (factors.length != 1 || variables.get(factors[0]).hasLevels() != kind.equals("levels")) {
                throw term.get("columns").mustBe("one column of a type that fits the kind");
            }
            return Effect.main(factors[0]);
        }
        if (factors.length < 2) {
            throw term.get("columns").mustBe("a list of two or more");
        }
        List<int[]> slots = term.get("slots").items().stream()
                .map(combination -> slots(combination, bare))
                .toList();
        if (IntStream.range(1, slots.size()).anyMatch(k -> Arrays.compare(slots.get(k - 1), slots.get(k)) >= 0)) {
            throw term.get("slots").mustBe("in ascending order");
        }
        return Effect.interaction(factors, knots, variables, slots.stream());
    }

    private Knots knots(JsonValue term, boolean isSmooth, int[] factors) {
        if (factors.length == 0
                || IntStream.range(0, factors.length)
                        .anyMatch(k -> variables.get(factors[k]).hasLevels() == (k == factors.length - 1))) {
            throw term.get("columns").mustBe("any columns of levels, and then one of numbers or dates");
        }
        JsonValue points = term.get(Knots.member(isSmooth));
        Knots knots = new Knots(isSmooth, points.numbers());
        if (!knots.isValid()) {
            throw points.mustBe("an ascending list of numbers");
        }
        return knots;
    }

    private int place(JsonValue column) {
        Integer place = places.get(column.text());
        if (place == null) {
            throw column.mustBe("the name of one of the columns");
        }
        return place;
    }

    private int[] slots(JsonValue combination, Effect effect) {
        int[] factors = effect.factors();
        List<JsonValue> slots = combination.items(factors.length);
        return IntStream.range(0, factors.length)
                .map(k -> slots.get(k).index(effect.radix(k, variables)))
                .toArray();
    }

    private List<List<@Nullable String>> unfittedKeys(List<String> columns) {
        JsonValue member = root.get("unfittedKeys");
        return member.isPresent()
                ? member.items().stream().map(key -> key(key, columns)).toList()
                : List.of();
    }

    private static List<@Nullable String> key(JsonValue key, List<String> columns) {
        if (!columns.containsAll(key.object().keySet())) {
            throw key.mustBe("an object whose members are among the keys");
        }
        List<@Nullable String> values = new ArrayList<>();
        columns.forEach(
                name -> values.add(key.get(name).isPresent() ? key.get(name).text() : null));
        return values;
    }

    /** @param starts the first feature of each term, and then the width */
    private static Predictor predictor(JsonValue model, int[] starts) {
        String link = model.get("link").text();
        // Only the link decides a prediction, so any loss with that link will do.
        Loss loss = Losses.all().stream()
                .filter(each -> ModelWriter.link(each).equals(link))
                .findFirst()
                .orElseThrow(() -> unknown("the link " + Text.quote(link) + " of " + model.place()));
        List<Object> classes = classes(model.get("classes"), loss);
        List<JsonValue> scores = model.get("scores").items(loss.scoresEachClass() ? classes.size() : 1);
        int width = starts[starts.length - 1];
        if ((long) width * scores.size() > Integer.MAX_VALUE) {
            throw model.mustBe("a model of fewer than 2^31 coefficients");
        }
        IntList indices = new IntList();
        DoubleList values = new DoubleList();
        for (int output = 0; output < scores.size(); output++) {
            List<JsonValue> byTerm = scores.get(output).get("coefficients").items(starts.length - 1);
            for (int t = 0; t < byTerm.size(); t++) {
                SparsePoint own = coefficients(byTerm.get(t), starts[t + 1] - starts[t]);
                for (int k = 0; k < own.indices().length; k++) {
                    indices.add(output * width + starts[t] + own.indices()[k]);
                    values.add(own.values()[k]);
                }
            }
        }
        return new Predictor(
                loss,
                classes,
                scores.stream()
                        .mapToDouble(score -> score.get("intercept").number())
                        .toArray(),
                new SparsePoint(width * scores.size(), indices.toArray(), values.toArray()));
    }

    private static List<Object> classes(JsonValue member, Loss loss) {
        List<Object> classes = List.copyOf(member.list());
        boolean counted = loss.scoresEachClass() ? classes.size() >= 2 : classes.size() == (loss.classifies() ? 2 : 0);
        boolean plain = List.of(String.class, Double.class, Boolean.class).stream()
                .anyMatch(type -> classes.stream().allMatch(type::isInstance));
        if (!counted || !plain || classes.stream().distinct().count() < classes.size()) {
            throw member.mustBe("a list of different labels of one type, as many as the link needs");
        }
        return classes;
    }

    private static SparsePoint coefficients(JsonValue term, int size) {
        if (!(term.value() instanceof Map)) {
            double[] all = term.numbers();
            if (all.length != size) {
                throw term.mustBe("a list of " + size + ", not of " + all.length);
            }
            return SparsePoint.of(all);
        }
        double[] places = term.get("places").numbers();
        double[] values = term.get("values").numbers();
        boolean ascending = IntStream.range(0, places.length)
                .allMatch(k ->
                        places[k] == (int) places[k] && places[k] > (k == 0 ? -1 : places[k - 1]) && places[k] < size);
        if (!ascending || places.length != values.length) {
            throw term.get("places")
                    .mustBe("an ascending list of whole numbers below " + size + ", one for each value");
        }
        return new SparsePoint(
                size, DoubleStream.of(places).mapToInt(place -> (int) place).toArray(), values);
    }
}
