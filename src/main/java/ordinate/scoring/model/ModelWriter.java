package ordinate.scoring.model;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Text;
import ordinate.linalg.SparsePoint;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.Loss;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/** Writes a model as the JSON that {@code docs/model-file.md} describes, and that {@link ModelReader} and Python read. */
public final class ModelWriter {
    static final String FORMAT = "ordinate-model";

    /** Raise this when a reader that ignored the change would predict wrongly. A new kind of term or link needs no raise. */
    static final int VERSION = 1;

    /** A term's coefficients are listed in full if at least one in so many is not 0. */
    private static final int DENSE_SHARE = 4;

    private static final JsonFactory JSON = new JsonFactory()
            .disable(JsonGenerator.Feature.AUTO_CLOSE_JSON_CONTENT)
            .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

    private final Inputs inputs;
    private final Encoding encoding;
    private final List<String> keyCols;
    private final double[] thresholds;
    private final @Nullable SurvivalScorer survival;

    /** @param survival null if the fits have no baseline hazard */
    public ModelWriter(Inputs inputs, List<String> keyCols, double[] thresholds, @Nullable SurvivalScorer survival) {
        this.survival = survival;
        this.inputs = inputs;
        this.keyCols = keyCols;
        this.thresholds = thresholds;
        encoding = inputs.encoding();
    }

    /** How a loss's scores become its predictions. */
    public static String link(Loss loss) {
        if (!loss.classifies()) {
            return loss.hasLogLink() ? "log" : "identity";
        }
        return loss.scoresEachClass() ? "softmax" : loss.hasProbabilities() ? "logit" : "sign";
    }

    static String word(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT);
    }

    /** Writes the fits as they come, so that they need not be in memory together. It leaves the stream open. */
    public void write(Iterator<KeyedFit> fits, List<List<@Nullable String>> unfittedKeys, OutputStream out)
            throws IOException {
        try (JsonGenerator json = JSON.createGenerator(out)) {
            if (!fits.hasNext()) {
                throw Fits.none();
            }
            KeyedFit first = fits.next();
            inputs.checkWidth(first.predictor().width());
            json.setPrettyPrinter(new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter(" ", "\n")));
            json.writeStartObject();
            writeMembers(head(first.predictor().width()), json);
            if (!unfittedKeys.isEmpty()) {
                json.writeFieldName("unfittedKeys");
                writeValue(unfittedKeys.stream().map(this::key).toList(), json);
            }
            json.writeArrayFieldStart("models");
            writeValue(model(first), json);
            while (fits.hasNext()) {
                writeValue(model(fits.next()), json);
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private Map<String, Object> head(int width) {
        Map<String, Object> head = new LinkedHashMap<>();
        head.put("format", FORMAT);
        head.put("version", VERSION);
        head.put("missing", word(inputs.missing()));
        head.put("unseenLevels", word(inputs.unseenLevels()));
        head.put("keys", keyCols);
        head.put("thresholds", thresholds);
        List<CellFormat> formats = new ArrayList<>();
        if (!inputs.offsetCol().isEmpty()) {
            head.put("offset", column(inputs.offsetCol(), encoding.offsets().offset(), formats));
        }
        if (!inputs.exposureCol().isEmpty()) {
            head.put("exposure", column(inputs.exposureCol(), encoding.offsets().exposure(), formats));
        }
        if (survival != null) {
            head.put("survival", survival(survival, formats));
        }
        List<Object> columns = columns(formats);
        head.put("textFormats", formats.stream().map(CellFormat::toMap).toList());
        head.put("columns", columns);
        head.put("terms", terms(width));
        return head;
    }

    private static Map<String, Object> survival(SurvivalScorer scorer, List<CellFormat> formats) {
        Map<String, Object> members = new LinkedHashMap<>();
        members.put("times", scorer.times());
        Variable strata = scorer.strata();
        if (strata != null) {
            members.put("strata", column(strata.name(), strata, formats));
        }
        return members;
    }

    /** Adds the column's format to the list, unless it is there. */
    private static Map<String, Object> column(String name, Variable variable, List<CellFormat> formats) {
        if (!formats.contains(variable.format())) {
            formats.add(variable.format());
        }
        Map<String, Object> column = new LinkedHashMap<>();
        column.put("name", name);
        column.put("type", word(variable.type()));
        column.put("textFormat", formats.indexOf(variable.format()));
        if (variable.hasLevels()) {
            column.put("levels", variable.levels());
        } else if (!Double.isNaN(variable.mean())) {
            column.put("mean", variable.mean());
            column.put("gapIndicator", variable.hasGaps());
        }
        return column;
    }

    private List<Object> columns(List<CellFormat> formats) {
        Map<String, Object> columns = new LinkedHashMap<>();
        for (int v = 0; v < encoding.variables().size(); v++) {
            String name = inputs.features().get(v);
            Map<String, Object> column = column(name, encoding.variables().get(v), formats);
            if (!columns.computeIfAbsent(name, unseen -> column).equals(column)) {
                throw new InputException("featureCols makes " + Text.quote(name)
                        + " stand for two of the model's columns, which an exported model cannot say");
            }
        }
        return List.copyOf(columns.values());
    }

    private List<Map<String, Object>> terms(int width) {
        if (encoding.isNone()) {
            Map<String, Object> term = term("vector", inputs.features());
            term.put("size", width);
            return List.of(term);
        }
        return encoding.effects().stream().map(this::term).toList();
    }

    private Map<String, Object> term(Effect effect) {
        List<String> columns =
                IntStream.of(effect.factors()).mapToObj(inputs.features()::get).toList();
        Knots knots = effect.knots();
        Map<String, Object> term = term(kind(effect, encoding.variables()), columns);
        if (knots != null) {
            term.put(Knots.member(knots.isSmooth()), knots.points());
        }
        if (effect.isMain()) {
            return term;
        }
        term.put(
                "slots",
                IntStream.range(0, effect.keys().length)
                        .mapToObj(place -> effect.slots(place, encoding.variables()))
                        .toList());
        return term;
    }

    private static String kind(Effect effect, List<Variable> variables) {
        Knots knots = effect.knots();
        if (knots != null) {
            return knots.isSmooth() ? "smooth" : "steps";
        }
        return !effect.isMain() ? "product" : variables.get(effect.factors()[0]).hasLevels() ? "levels" : "linear";
    }

    private static Map<String, Object> term(String kind, List<String> columns) {
        Map<String, Object> term = new LinkedHashMap<>();
        term.put("kind", kind);
        term.put("columns", columns);
        return term;
    }

    private Map<String, Object> key(List<@Nullable String> texts) {
        Map<String, Object> key = new LinkedHashMap<>();
        for (int k = 0; k < keyCols.size(); k++) {
            String value = texts.get(k);
            if (value != null) {
                key.put(keyCols.get(k), value);
            }
        }
        return key;
    }

    private Map<String, Object> model(KeyedFit fit) {
        Predictor predictor = fit.predictor();
        predictor.checkThresholds(thresholds);
        Map<String, Object> model = new LinkedHashMap<>();
        model.put("key", key(fit.key()));
        model.put("loss", predictor.loss().name());
        model.put("link", link(predictor.loss()));
        model.put("classes", predictor.classes());
        model.put(
                "scores",
                IntStream.range(0, predictor.outputs())
                        .mapToObj(output -> score(predictor, output))
                        .toList());
        if (survival != null) {
            model.put(
                    "baselineHazard",
                    predictor.baseline().curves().stream()
                            .map(ModelWriter::curve)
                            .toList());
        }
        return model;
    }

    private static Map<String, Object> curve(BaselineHazard.Curve curve) {
        Map<String, Object> members = new LinkedHashMap<>();
        members.put("stratum", curve.stratum());
        members.put("times", curve.times());
        members.put("logHazards", curve.logHazards());
        return members;
    }

    private Map<String, Object> score(Predictor predictor, int output) {
        List<Object> byTerm = new ArrayList<>();
        if (encoding.isNone()) {
            byTerm.add(coefficients(predictor.coefficients(output, 0, predictor.width())));
        }
        for (int e = 0; e < encoding.effects().size(); e++) {
            byTerm.add(coefficients(predictor.coefficients(output, encoding.start(e), encoding.start(e + 1))));
        }
        Map<String, Object> score = new LinkedHashMap<>();
        score.put("intercept", predictor.intercepts()[output]);
        score.put("coefficients", byTerm);
        return score;
    }

    private static Object coefficients(SparsePoint own) {
        if (own.size() <= DENSE_SHARE * (1L + own.indices().length)) {
            return own.toArray();
        }
        Map<String, Object> sparse = new LinkedHashMap<>();
        sparse.put("places", own.indices());
        sparse.put("values", own.values());
        return sparse;
    }

    private static void writeMembers(Map<?, ?> members, JsonGenerator json) throws IOException {
        for (Map.Entry<?, ?> member : members.entrySet()) {
            json.writeFieldName((String) member.getKey());
            writeValue(member.getValue(), json);
        }
    }

    private static void writeValue(Object value, JsonGenerator json) throws IOException {
        if (value instanceof Map<?, ?> members) {
            json.writeStartObject();
            writeMembers(members, json);
            json.writeEndObject();
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                writeValue(item, json);
            }
            json.writeEndArray();
        } else if (value instanceof double[] numbers) {
            json.writeArray(numbers, 0, numbers.length);
        } else if (value instanceof int[] numbers) {
            json.writeArray(numbers, 0, numbers.length);
        } else {
            json.writeObject(value);
        }
    }
}
