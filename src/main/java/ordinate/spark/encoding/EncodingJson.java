package ordinate.spark.encoding;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The saved form of an {@link Encoding}: JSON in ASCII, cut into pieces. Members that it does not know are ignored. Format 3
 * added {@code formats}, the list of the ways in which the columns' text was read, and the {@code cuts} or {@code knots} of an effect.
 * With fixed or random effects it has the counts of {@link Encoding.Sections}.
 */
public final class EncodingJson {
    /** Far below the longest string that Jackson reads, which is how Spark reads a schema. */
    private static final int PIECE = 1 << 20;

    private static final JsonMapper JSON =
            JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private EncodingJson() {}

    public static List<String> write(Encoding encoding) {
        ObjectNode root = JSON.createObjectNode();
        ArrayNode variables = root.putArray("variables");
        Encoding.Offsets offsets = encoding.offsets();
        List<CellFormat> formats = Stream.concat(
                        encoding.variables().stream(), Stream.of(offsets.offset(), offsets.exposure()))
                .flatMap(variable -> variable.ownFormat().stream())
                .distinct()
                .toList();
        root.putPOJO("formats", formats.stream().map(CellFormat::toMap).toList());
        offsets.offset().ownFormat().ifPresent(format -> root.put("offsetFormat", formats.indexOf(format)));
        offsets.exposure().ownFormat().ifPresent(format -> root.put("exposureFormat", formats.indexOf(format)));
        for (Variable variable : encoding.variables()) {
            ObjectNode node = variables
                    .addObject()
                    .put("name", variable.name())
                    .put("type", variable.type().name());
            variable.ownFormat().ifPresent(format -> node.put("format", formats.indexOf(format)));
            if (variable.hasLevels()) {
                node.put("localTimes", variable.hasLocalTimes()).putPOJO("levels", variable.levels());
            } else if (!Double.isNaN(variable.mean())) {
                node.put("mean", variable.mean()).put("hasGaps", variable.hasGaps());
            }
        }
        Encoding.Sections sections = encoding.sections();
        if (sections.fixed() + sections.random() > 0) {
            root.put("featureCols", sections.featureCols())
                    .put("fixedEffects", sections.fixed())
                    .put("randomEffects", sections.random());
        }
        ArrayNode effects = root.putArray("effects");
        for (Effect effect : encoding.effects()) {
            ObjectNode node =
                    effects.addObject().putPOJO("factors", effect.factors()).putPOJO("keys", effect.keys());
            Knots knots = effect.knots();
            if (knots != null) {
                node.putPOJO(Knots.member(knots.isSmooth()), knots.points());
            }
        }
        try {
            String text = JSON.writeValueAsString(root);
            return IntStream.iterate(0, from -> from < text.length(), from -> from + PIECE)
                    .mapToObj(from -> text.substring(from, Math.min(text.length(), from + PIECE)))
                    .toList();
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static @Nullable CellFormat format(JsonNode place, List<CellFormat> formats) {
        return place.isMissingNode() ? null : formats.get(place.asInt());
    }

    private static Variable variable(JsonNode node) {
        String name = node.required("name").asText();
        Variable.Type type = Variable.Type.valueOf(node.required("type").asText());
        if (type != Variable.Type.LEVELS) {
            return Variable.ofNumbers(
                    name,
                    type,
                    node.path("mean").asDouble(Double.NaN),
                    node.path("hasGaps").asBoolean());
        }
        List<String> levels = new ArrayList<>();
        node.path("levels").forEach(level -> levels.add(level.asText()));
        Variable variable = Variable.ofLevels(name, levels);
        return node.path("localTimes").asBoolean(true) ? variable.withLocalTimes() : variable;
    }

    private static @Nullable Knots knots(JsonNode effect) throws JsonProcessingException {
        boolean isSmooth = effect.has(Knots.member(true));
        JsonNode points = effect.get(Knots.member(isSmooth));
        Knots knots = points == null ? null : new Knots(isSmooth, JSON.treeToValue(points, double[].class));
        if (knots != null && !knots.isValid()) {
            throw new IllegalArgumentException("the " + Knots.member(isSmooth) + " do not ascend");
        }
        return knots;
    }

    public static Encoding read(List<String> pieces) {
        try {
            JsonNode root = JSON.readTree(String.join("", pieces));
            List<CellFormat> formats = new ArrayList<>();
            root.path("formats").forEach(node -> formats.add(CellFormat.fromMap(JSON.convertValue(node, Map.class))));
            List<Variable> variables = new ArrayList<>();
            for (JsonNode node : root.required("variables")) {
                variables.add(variable(node).withFormat(format(node.path("format"), formats)));
            }
            List<Effect> effects = new ArrayList<>();
            for (JsonNode node : root.required("effects")) {
                effects.add(new Effect(
                        JSON.treeToValue(node.required("factors"), int[].class),
                        JSON.treeToValue(node.required("keys"), long[].class),
                        knots(node)));
            }
            Encoding encoding = root.has("featureCols")
                    ? new Encoding(
                            variables,
                            effects,
                            new Encoding.Sections(
                                    root.required("featureCols").asInt(),
                                    root.required("fixedEffects").asInt(),
                                    root.required("randomEffects").asInt()))
                    : new Encoding(variables, effects);
            return encoding.with(Encoding.Offsets.of(
                    format(root.path("offsetFormat"), formats), format(root.path("exposureFormat"), formats)));
        } catch (JsonProcessingException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new InputException("the model's description of its columns is damaged", e);
        }
    }
}
