package ordinate.ml;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import ordinate.ml.param.Kind;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import org.junit.jupiter.api.Test;

/** Java's getters and setters are generated from {@link Settings}. {@code ORDINATE_GENERATE=1} makes this test write them. */
class GeneratedAccessorsTest {
    /** MLlib's base classes have these, with their accessors. */
    private static final Set<String> MLLIBS =
            Set.of("featuresCol", "labelCol", "predictionCol", "probabilityCol", "rawPredictionCol", "thresholds");

    private static final String GETTERS = """
            // GeneratedAccessorsTest makes this file from Settings.java; do not edit it.
            package ordinate.ml;

            import ordinate.ml.param.Settings;
            import org.apache.spark.ml.param.BooleanParam;
            import org.apache.spark.ml.param.DoubleArrayArrayParam;
            import org.apache.spark.ml.param.DoubleArrayParam;
            import org.apache.spark.ml.param.DoubleParam;
            import org.apache.spark.ml.param.IntArrayParam;
            import org.apache.spark.ml.param.IntParam;
            import org.apache.spark.ml.param.LongParam;
            import org.apache.spark.ml.param.Param;
            import org.apache.spark.ml.param.StringArrayParam;
            import org.apache.spark.ml.param.shared.HasWeightCol;

            /** The Params that Ordinate's estimators and models have beside MLlib's column Params. */
            public sealed interface OrdinateParams extends HasWeightCol permits OrdinateSetters, OrdinateModel {
            %s}
            """;

    private static final String SETTERS = """
            // GeneratedAccessorsTest makes this file from Settings.java; do not edit it.
            package ordinate.ml;

            import java.util.List;
            import java.util.Map;
            import ordinate.ml.param.Settings;

            /**
             * The setters of an {@link OrdinateEstimator}.
             *
             * @param <T> the estimator's own class
             */
            public sealed interface OrdinateSetters<T extends OrdinateEstimator<T>> extends OrdinateParams
                    permits OrdinateEstimator {
            %s
                @SuppressWarnings("unchecked")
                private T self() {
                    return (T) this;
                }
            }
            """;

    @Test
    void javasAccessorsAreCurrent() throws IOException {
        assertCurrent("OrdinateParams", GETTERS, GeneratedAccessorsTest::getters);
        assertCurrent("OrdinateSetters", SETTERS, GeneratedAccessorsTest::setter);
    }

    private static void assertCurrent(String type, String template, Function<Setting, String> members)
            throws IOException {
        Path file = Path.of("src/main/java/ordinate/ml", type + ".java");
        String source = template.formatted(Settings.all().stream()
                .filter(setting -> !MLLIBS.contains(setting.name()))
                .map(setting -> members.apply(setting).indent(4).replaceAll("(?m)^ +$", ""))
                .collect(Collectors.joining("\n")));
        if (System.getenv("ORDINATE_GENERATE") != null) {
            Files.writeString(file, source);
        }
        assertThat(file).as("run this test with ORDINATE_GENERATE=1").hasContent(source);
    }

    private static String getters(Setting setting) {
        if (setting.equals(Settings.WEIGHT_COL)) {
            return """
                    @Override
                    default Param<String> weightCol() {
                        return Settings.WEIGHT_COL.bind(this);
                    }

                    /** Internal: Scala would store the Param through this. {@code OneVsRest} passes weights only to a {@link HasWeightCol}. */
                    @Override
                    @SuppressWarnings("MemberName")
                    default void org$apache$spark$ml$param$shared$HasWeightCol$_setter_$weightCol_$eq(Param<String> unused) {}
                    """;
        }
        List<String> types = types(setting.kind());
        return """
                default %4$s %1$s() {
                    return Settings.%3$s.bind(this);
                }

                /** Gets %6$s. */
                default %5$s get%2$s() {
                    return (%5$s) Settings.%3$s.valueIn(this);
                }
                """.formatted(
                setting.name(), capitalised(setting), constant(setting), types.get(0), types.get(1), doc(setting));
    }

    /** Values by name are set through an overload of the setter that takes them by position. */
    private static String setter(Setting setting) {
        String name = capitalised(setting);
        String type = types(setting.kind()).get(1).replaceFirst("\\[]$", "...");
        if (setting.kind() == Kind.NAMED_ROWS) {
            name = name.replaceFirst("ByName$", "");
            type = "List<? extends Map<String, ? extends Number>>";
        }
        if (setting.kind() == Kind.NAMED) {
            name = name.replaceFirst("ByName$", "");
            boolean holdsNumbers = Settings.all().stream()
                    .anyMatch(other -> other.kind() == Kind.DOUBLES
                            && Settings.holding(other, Map.of()).equals(setting));
            type = holdsNumbers ? "Map<String, ? extends Number>" : "Map<String, ?>";
        }
        return """
                /** Sets %s. */
                default T set%s(%s value) {
                    return Settings.%s.setIn(self(), value);
                }
                """.formatted(doc(setting), name, type, constant(setting));
    }

    /** The type of the Param, and that of its value. */
    private static List<String> types(Kind kind) {
        return switch (kind) {
            case BOOLEAN -> List.of("BooleanParam", "boolean");
            case INT -> List.of("IntParam", "int");
            case LONG -> List.of("LongParam", "long");
            case DOUBLE -> List.of("DoubleParam", "double");
            case STRING, NAMED, NAMED_ROWS -> List.of("Param<String>", "String");
            case INTS -> List.of("IntArrayParam", "int[]");
            case DOUBLES -> List.of("DoubleArrayParam", "double[]");
            case STRINGS -> List.of("StringArrayParam", "String[]");
            case MATRIX -> List.of("DoubleArrayArrayParam", "double[][]");
        };
    }

    private static String doc(Setting setting) {
        return setting.name() + ": "
                + setting.doc().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }

    private static String capitalised(Setting setting) {
        return Character.toUpperCase(setting.name().charAt(0)) + setting.name().substring(1);
    }

    private static String constant(Setting setting) {
        return setting.name().replaceAll("([A-Z])", "_$1").toUpperCase(Locale.ROOT);
    }
}
