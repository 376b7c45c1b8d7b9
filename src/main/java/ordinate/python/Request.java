package ordinate.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.Version;
import ordinate.format.Json;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** A JSON object that Python has sent. */
record Request(Map<String, Object> members) {
    private static final JsonMapper JSON =
            JsonMapper.builder().disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS).build();

    static Request of(String json) {
        return new Request(Json.members((Map<?, ?>) Json.read(json, "the request")));
    }

    /** The one Param of the stages that carry requests. */
    static Param<String> param(Params owner) {
        return new Param<>(owner.uid(), "request", "what Python asks for, as JSON");
    }

    /** An answer, with infinities as Python spells them. */
    static String json(Object value) {
        try {
            return JSON.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    boolean has(String name) {
        return members.containsKey(name);
    }

    Object get(String name) {
        Object value = members.get(name);
        if (value == null) {
            throw mismatch();
        }
        return value;
    }

    /** For a request that cannot be understood. */
    InputException mismatch() {
        return new InputException("the jar of Ordinate " + Version.CURRENT
                + " does not understand this request; the Python package must be of the same version");
    }

    String text(String name) {
        return (String) get(name);
    }

    int number(String name) {
        return ((Number) get(name)).intValue();
    }

    Request part(String name) {
        return new Request(Json.members((Map<?, ?>) get(name)));
    }

    List<Request> parts(String name) {
        return ((List<?>) get(name))
                .stream()
                        .map(part -> new Request(Json.members((Map<?, ?>) part)))
                        .toList();
    }

    /** The members as parameters, checked. */
    Map<Setting, Object> settings() {
        Map<Setting, Object> values = new LinkedHashMap<>();
        members.forEach((name, value) -> {
            Setting setting = Settings.named(name);
            values.put(setting, setting.checked(value));
        });
        return values;
    }
}
