package ordinate.report;

import static ordinate.atom.Numbers.clip;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.model.path.PathSummary;
import ordinate.solver.Status;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.result.RunSummary;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Numbers and facts in words, the same in the report and on the terminal. */
public final class Format {
    private static final int LISTED = 8;

    private Format() {}

    /** A number that is shown with its own count of digits. */
    private static final class Digits extends Number {
        private static final long serialVersionUID = 1L;

        private final double value;
        private final int digits;

        Digits(double value, int digits) {
            this.value = value;
            this.digits = digits;
        }

        @Override
        public String toString() {
            return number(value, digits);
        }

        @Override
        public double doubleValue() {
            return value;
        }

        @Override
        public float floatValue() {
            return (float) value;
        }

        @Override
        public long longValue() {
            return (long) value;
        }

        @Override
        public int intValue() {
            return (int) value;
        }
    }

    /** For a gap, of which only the size matters. */
    public static Number rough(double value) {
        return new Digits(value, 2);
    }

    public static Number precise(double value) {
        return new Digits(value, 9);
    }

    /** Any value; a double gets four digits, and a long list only its start. */
    public static String value(@Nullable Object value) {
        if (value instanceof Double number) {
            return number(number, 4);
        }
        if (value instanceof Vector vector) {
            return list(
                    IntStream.range(0, Math.min(vector.size(), LISTED))
                            .mapToObj(vector::apply)
                            .toList(),
                    vector.size());
        }
        if (value != null && value.getClass().isArray()) {
            int length = Array.getLength(value);
            return list(
                    IntStream.range(0, Math.min(length, LISTED))
                            .mapToObj(k -> Array.get(value, k))
                            .toList(),
                    length);
        }
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .limit(LISTED)
                    .map(entry -> entry.getKey() + " = " + value(entry.getValue()))
                    .collect(Collectors.joining("; "));
        }
        return value instanceof List<?> items
                ? list(items.subList(0, Math.min(items.size(), LISTED)), items.size())
                : String.valueOf(value);
    }

    private static String list(List<?> first, int length) {
        return first.stream()
                .map(Format::value)
                .collect(Collectors.joining(", ", "[", length > first.size() ? ", ... " + length + " in all]" : "]"));
    }

    static String number(double value, int digits) {
        if (!Double.isFinite(value) || value == 0) {
            return Double.isNaN(value) ? "-" : value == 0 ? "0" : value > 0 ? "inf" : "-inf";
        }
        if (Math.abs(value) < (digits > 2 ? 1e-4 : 1e-2) || Math.abs(value) >= Math.pow(10, Math.max(6, digits))) {
            return String.format(Locale.ROOT, "%." + (digits - 1) + "e", value).replaceFirst("\\.?0*e", "e");
        }
        return new BigDecimal(value)
                .round(new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }

    public static String seconds(double seconds) {
        return number(seconds, seconds < 0.01 ? 3 : 2) + " s";
    }

    public static String shape(Data.Description data) {
        Classes classes = data.classes().get(0);
        String labels = data.labels().size() > 1
                ? ", " + Sizes.count(data.labels().size(), "target")
                : classes.size() > 0
                        ? ", classes "
                                + value(classes.values().stream()
                                        .map(label -> clip(Classes.show(label), 20))
                                        .toList())
                        : "";
        return Sizes.count(data.rows(), "row") + ", " + Sizes.count(data.features(), "feature") + ", "
                + Sizes.count(data.entries(), "nonzero") + labels;
    }

    /** "All 100 fits are OPTIMAL", or the count of each status. */
    public static String statuses(Map<Status, Long> counts, String noun) {
        long total = counts.values().stream().mapToLong(Long::longValue).sum();
        if (counts.keySet().stream().allMatch(Status::isOptimal)) {
            return total == 1 ? "The " + noun + " is OPTIMAL" : "All " + Sizes.count(total, noun) + " are OPTIMAL";
        }
        return Sizes.count(total, noun) + ": "
                + counts.entrySet().stream()
                        .map(entry -> entry.getValue() + " " + entry.getKey())
                        .collect(Collectors.joining(", "));
    }

    public static String tags(List<String> names, List<@Nullable Object> values) {
        return IntStream.range(0, names.size())
                .mapToObj(k -> clip(names.get(k), 40) + " " + clip(value(values.get(k)), 40))
                .collect(Collectors.joining(", "));
    }

    public static String choices(PathSummary.Score score) {
        return score.best() && score.oneStandardError()
                ? "best, oneStandardError"
                : score.best() ? "best" : score.oneStandardError() ? "oneStandardError" : "";
    }

    static String clip(String text, int most) {
        String shown = text.codePointCount(0, text.length()) <= most
                ? text
                : text.substring(0, text.offsetByCodePoints(0, most - 3)) + "...";
        return shown.replaceAll("\\p{Cc}", "?");
    }

    /** The verdict on a run, which agrees with its exit code: the folds count as well as the fits. */
    public static String statuses(RunSummary summary) {
        String fits = statuses(summary.statuses(), "fit");
        if (summary.uncertifiedScores() == 0) {
            return fits;
        }
        return "NOT OPTIMAL: the folds of " + Sizes.count(summary.uncertifiedScores(), "cross-validation score")
                + (summary.uncertified() > 0 ? "; " + fits : "; only the fits on all the rows are certified");
    }
}
