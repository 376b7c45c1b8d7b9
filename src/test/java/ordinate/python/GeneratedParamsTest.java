package ordinate.python;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import ordinate.Sparks;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.ModelParts;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Kind;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import org.apache.spark.ml.param.Params;
import org.junit.jupiter.api.Test;

/** Python's Params are generated from {@link Settings}. {@code ORDINATE_GENERATE=1} makes this test write them. */
class GeneratedParamsTest {
    private static final Path FILE = Path.of("src/main/python/ordinate/_params.py");

    private static final String HEAD = """
            \"""The Params of the stages. GeneratedParamsTest makes this file from Settings.java; do not edit it.\"""

            from __future__ import annotations

            from collections.abc import Mapping, Sequence
            from typing import TYPE_CHECKING, Any, TypedDict

            from pyspark.ml.param import Param

            from ordinate._param import Declared, declare

            if TYPE_CHECKING:
                from numpy.typing import ArrayLike
                from typing_extensions import Self

                from ordinate._stage import Model
            """;

    @Test
    void pythonsParamsAreCurrent() throws IOException {
        if (System.getenv("ORDINATE_GENERATE") != null) {
            Files.writeString(FILE, source());
        }
        assertThat(FILE).as("run this test with ORDINATE_GENERATE=1").hasContent(source());
    }

    /** A mixin for each set of stages that has parameters in common. */
    private static String source() {
        Params regressor = new OrdinateRegressor();
        Params classifier = new OrdinateClassifier();
        Params keyed = new KeyedEstimator(new OrdinateRegressor());
        var none = Sparks.session().emptyDataFrame();
        Params keyedModel = new ModelParts("KeyedModel", "uid", List.of(none, none)).model();
        Map<String, List<Setting>> mixins = new LinkedHashMap<>();
        for (Setting setting : Settings.all()) {
            Predicate<Params> has = stage -> stage.hasParam(setting.name());
            assertThat(has.test(classifier) || has.test(regressor))
                    .as("%s has no accessors yet; generate and compile them first", setting.name())
                    .isTrue();
            String mixin =
                    !has.test(regressor) ? "Class" : has.test(keyedModel) ? "Scoring" : has.test(keyed) ? "Key" : "Fit";
            mixins.computeIfAbsent(mixin, unseen -> new ArrayList<>()).add(setting);
        }
        StringBuilder source = new StringBuilder(HEAD);
        mixins.forEach((mixin, settings) -> {
            source.append("\n\nclass %sArguments(TypedDict, total=False):\n".formatted(mixin));
            settings.forEach(
                    setting -> source.append("    %s: %s | None\n".formatted(setting.name(), accepted(setting))));
            source.append("\n\nclass %sParams(Declared):".formatted(mixin));
            settings.forEach(setting -> source.append(members(setting).indent(4).replaceAll("(?m)^ +$", "")));
        });
        return source.toString();
    }

    private static String members(Setting setting) {
        boolean spreads =
                List.of(Kind.STRINGS, Kind.INTS, Kind.DOUBLES, Kind.MATRIX).contains(setting.kind());
        Object fallback = setting.fallback();
        return """

                %1$s: Param[%3$s] = declare("%1$s", "%4$s", %5$s, %6$s)
                \"""%7$s.\"""

                def get%2$s(self) -> %3$s:
                    \"""Gets %1$s: %7$s.\"""
                    return self.getOrDefault(self.%1$s)

                def set%2$s(self, %8$s | None) -> Self:
                    \"""Sets %1$s: %7$s.\"""
                    return self._set(%1$s=%9$s)
                """.formatted(
                setting.name(),
                Character.toUpperCase(setting.name().charAt(0)) + setting.name().substring(1),
                held(setting.kind()),
                setting.kind(),
                fallback == null
                        ? "None"
                        : fallback instanceof Boolean flag ? (flag ? "True" : "False") : Request.json(fallback),
                Request.json(setting.doc()),
                setting.doc(),
                (spreads ? "*value: " + (setting.kind() == Kind.STRINGS ? "str | " : "") : "value: ")
                        + accepted(setting),
                spreads ? "value[0] if len(value) == 1 else value" : "value");
    }

    private static String held(Kind kind) {
        return switch (kind) {
            case BOOLEAN -> "bool";
            case INT, LONG -> "int";
            case DOUBLE -> "float";
            case STRING, NAMED, NAMED_ROWS -> "str";
            case INTS -> "list[int]";
            case DOUBLES -> "list[float]";
            case STRINGS -> "list[str]";
            case MATRIX -> "list[list[float]]";
        };
    }

    private static String accepted(Setting setting) {
        if (setting.equals(Settings.PARAM_GRID)) {
            return "str | Mapping[str, Any] | Sequence[Mapping[Any, Any]]";
        }
        if (setting.equals(Settings.EVENT_VALUE)) {
            return "str | float | bool";
        }
        if (setting.equals(Settings.INITIAL_MODEL)) {
            return "str | Model";
        }
        return switch (setting.kind()) {
            case NAMED -> "str | Mapping[str, Any]";
            case NAMED_ROWS -> "str | Sequence[Mapping[str, Any]]";
            case MATRIX -> "ArrayLike | Sequence[Mapping[str, Any]]";
            case STRINGS -> "Sequence[str]";
            case INTS, DOUBLES ->
                Settings.holding(setting, Map.of()).equals(setting) ? "ArrayLike" : "ArrayLike | Mapping[str, Any]";
            default -> held(setting.kind());
        };
    }
}
