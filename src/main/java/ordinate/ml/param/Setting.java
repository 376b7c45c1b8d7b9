package ordinate.ml.param;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import ordinate.InputException;
import ordinate.scoring.encoding.Levels;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayArrayParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction1;

/**
 * The declaration of one parameter.
 *
 * @param fallback its default, if it has one
 */
public record Setting(
        Group group, String name, Kind kind, @Nullable Object fallback, Rule rule, String doc) {
    /** The sections of the help and of the manual. */
    public enum Group {
        COLUMNS,
        MODEL,
        PATH,
        TUNING,
        SOLVER,
        CLUSTER
    }

    /** What a value must be, in words and as a test. */
    public record Rule(String text, Predicate<Object> test) {}

    /** The name in kebab case, after two dashes. */
    public String flag() {
        return "--" + name.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    }

    /** Whether two spellings differ only in letter case, dashes and underscores. */
    static boolean isSameWord(String first, String second) {
        return first.replaceAll("[-_]", "").equalsIgnoreCase(second.strip().replaceAll("[-_]", ""));
    }

    /** The value in its proper type, from that or from text or JSON, if it meets the rule. */
    public Object checked(Object raw) {
        Object value;
        try {
            boolean isCell = name.equals("eventValue") && (raw instanceof Number || raw instanceof Boolean);
            value = name.equals("paramGrid") ? Grid.checked(raw) : isCell ? Levels.of(raw) : kind.convert(raw);
        } catch (InputException e) {
            boolean meansPlainColumns =
                    name.equals("featuresCol") && (raw instanceof List<?> || raw instanceof Object[]);
            throw e.at(meansPlainColumns ? "featuresCol (several columns go in featureCols)" : name);
        }
        if (!rule.test().test(value)) {
            throw new InputException(name + " must be " + rule.text() + ", not " + Kind.show(value));
        }
        return value;
    }

    /** Spark's Param for a stage. Params are equal by their owner and name, so none has to be stored. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <P extends Param<?>> P bind(Params owner) {
        String uid = owner.uid();
        return (P)
                switch (kind) {
                    case BOOLEAN -> new BooleanParam(uid, name, doc);
                    case INT -> new IntParam(uid, name, doc, new Validator<>(name));
                    case LONG -> new LongParam(uid, name, doc, new Validator<>(name));
                    case DOUBLE -> new DoubleParam(uid, name, doc, new Validator<>(name));
                    case STRING, NAMED, NAMED_ROWS -> new Param<String>(uid, name, doc, new Validator<>(name));
                    case INTS -> new IntArrayParam(owner, name, doc, new Validator<>(name));
                    case DOUBLES -> new DoubleArrayParam(owner, name, doc, new Validator<>(name));
                    case STRINGS -> new StringArrayParam(owner, name, doc, new Validator<>(name));
                    case MATRIX -> new DoubleArrayArrayParam(owner, name, doc, new Validator<>(name));
                };
    }

    /** Sets the checked value, and returns the stage. */
    public <T extends Params> T setIn(T stage, Object raw) {
        stage.set(stage.getParam(name), checked(raw));
        return stage;
    }

    /** The stage's value, or its default. */
    public Object valueIn(Params stage) {
        return stage.getOrDefault(stage.getParam(name));
    }

    private static final class Validator<T> extends AbstractFunction1<T, Object> implements Serializable {
        private static final long serialVersionUID = 1L;

        private final String name;

        Validator(String name) {
            this.name = name;
        }

        @Override
        public Object apply(T value) {
            return value != null && Settings.named(name).rule().test().test(value);
        }
    }
}
