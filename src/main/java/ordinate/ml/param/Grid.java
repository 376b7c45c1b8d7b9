package ordinate.ml.param;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.format.Limits;
import org.apache.spark.ml.param.ParamMap;

/** The value of {@code paramGrid}. It is kept as JSON, so that it is saved, and crosses to Python, like any string. */
public final class Grid {
    private static final List<Setting.Group> VARIABLE_GROUPS =
            List.of(Setting.Group.MODEL, Setting.Group.PATH, Setting.Group.SOLVER);
    private static final List<Kind> VARIABLE_KINDS = List.of(Kind.BOOLEAN, Kind.INT, Kind.DOUBLE, Kind.STRING);

    private Grid() {}

    /** The JSON of a grid that is given as JSON, or as the maps and lists of one, once it has been checked. */
    static String checked(Object raw) {
        String json = raw instanceof String text ? text : toJson(raw);
        points(json);
        return json;
    }

    public static String toJson(Object value) {
        try {
            return new ObjectMapper()
                    .writeValueAsString(
                            value instanceof ParamMap[] maps
                                    ? Arrays.stream(maps).map(Grid::byName).toList()
                                    : value);
        } catch (JsonProcessingException e) {
            throw new InputException("a grid holds numbers, booleans and strings only", e);
        }
    }

    private static Map<String, Object> byName(ParamMap map) {
        Map<String, Object> values = new TreeMap<>();
        map.toList().forEach(pair -> values.put(pair.param().name(), pair.value()));
        return values;
    }

    /** The grid with these parameters no longer varied. */
    public static String without(String json, Set<Setting> fixed) {
        List<Map<Setting, Object>> points = points(json);
        if (points.stream().allMatch(point -> Collections.disjoint(point.keySet(), fixed))) {
            return json;
        }
        return toJson(points.stream()
                .map(point -> {
                    Map<String, Object> rest = new LinkedHashMap<>();
                    point.forEach((setting, value) -> rest.put(setting.name(), value));
                    fixed.forEach(setting -> rest.remove(setting.name()));
                    return rest;
                })
                .distinct()
                .toList());
    }

    /** Every point of the grid. */
    static List<Map<Setting, Object>> points(String json) {
        Object grid = Json.read(json, "the grid");
        List<Map<Setting, Object>> points = new ArrayList<>();
        for (Object part : grid instanceof List<?> parts ? parts : List.of(grid)) {
            if (!(part instanceof Map<?, ?> lists)) {
                throw new InputException("a grid is an object of lists, or a list of objects, with at least one point");
            }
            points.addAll(combinations(Json.members(lists)));
            requireWithinLimit(points.size());
        }
        return points.stream().distinct().toList();
    }

    private static List<Map<Setting, Object>> combinations(Map<String, Object> lists) {
        Map<Setting, List<Object>> axes = new LinkedHashMap<>();
        lists.forEach((name, values) -> {
            Setting setting = Settings.named(name);
            if (!VARIABLE_GROUPS.contains(setting.group()) || !VARIABLE_KINDS.contains(setting.kind())) {
                throw new InputException(setting.name()
                        + " cannot vary in a grid; single values of the model, the path and the solver can");
            }
            List<Object> checked =
                    Kind.items(values, ",").stream().map(setting::checked).toList();
            if (checked.isEmpty() || axes.put(setting, checked) != null) {
                throw new InputException(setting.name() + " must be in the grid once, with at least one value");
            }
        });
        requireWithinLimit(axes.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b));
        List<Map<Setting, Object>> points = List.of(Map.of());
        for (Map.Entry<Setting, List<Object>> axis : axes.entrySet()) {
            points = points.stream()
                    .flatMap(point -> axis.getValue().stream().<Map<Setting, Object>>map(value -> {
                        Map<Setting, Object> longer = new LinkedHashMap<>(point);
                        longer.put(axis.getKey(), value);
                        return longer;
                    }))
                    .toList();
        }
        return points;
    }

    private static void requireWithinLimit(double points) {
        if (points > Limits.GRID_POINTS) {
            throw new InputException(
                    "the grid has " + (long) points + " points, past the limit of " + Limits.GRID_POINTS);
        }
    }
}
