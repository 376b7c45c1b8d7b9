package ordinate.format;

import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/**
 * How the text of one column is read, be it from a CSV file or a DataFrame. A model keeps it, so that a table is scored
 * as the training table was read. It is immutable.
 */
public final class CellFormat implements Serializable {
    private static final long serialVersionUID = 1L;

    /** What the text stands for. */
    public enum Form {
        /** Levels. Only the marks and a {@link CellFormat#DECIMAL_COMMA} apply. */
        TEXT,
        /** A number, or true and false for 1 and 0. It may carry the column's {@link CellFormat#symbol}. */
        NUMBER,
        /** A length of time, in days. */
        DURATION,
        /** A date or timestamp, in days since 1970. */
        DATE
    }

    /** The marks of a missing value in any column. Letter case counts, as Na and Nan are names. */
    private static final List<String> MARKS = List.of("NA", "N/A", "n/a", "#N/A", "NaN", "nan");

    /** Those of databases and spreadsheets. Among levels, None or ? may be a level. */
    private static final List<String> MARKS_AMONG_VALUES = List.of(
            "NULL", "null", "Null", "\\N", ".", "?", "None", "<NA>", "NaT", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!",
            "#NAME?", "#NULL!");

    /** The formats of columns about which nothing more is known, such as those of a model of release 0.2.0. */
    public static final CellFormat TEXT = of(Form.TEXT, null);

    public static final CellFormat NUMBER = of(Form.NUMBER, null);
    public static final CellFormat DATE = of(Form.DATE, null);

    /** A level that is a number with a decimal comma. Its groups are the digits on either side. */
    public static final Pattern DECIMAL_COMMA = Pattern.compile("(-?[0-9]+),([0-9]+)");

    private final Form form;
    private final Set<String> missing;
    private final char decimal;
    private final String symbol;
    private final String pattern;
    private final double[] missingNumbers;
    private transient volatile @Nullable Dates dates;

    private CellFormat(Form form, Collection<String> missing, char decimal, String symbol, String pattern) {
        this.form = form;
        this.missing =
                Stream.concat(Stream.of(""), missing.stream().map(Text::trim)).collect(Collectors.toUnmodifiableSet());
        this.decimal = decimal;
        this.symbol = symbol;
        this.pattern = pattern;
        missingNumbers = missing.stream()
                .mapToDouble(Decimals::parse)
                .filter(Double::isFinite)
                .toArray();
    }

    /**
     * The plainest format of a form.
     *
     * @param missingValues the marks that replace the default ones, or null; an empty cell is always missing
     */
    public static CellFormat of(Form form, @Nullable List<String> missingValues) {
        List<String> marks = form == Form.TEXT
                ? MARKS
                : Stream.concat(MARKS.stream(), MARKS_AMONG_VALUES.stream()).toList();
        return new CellFormat(form, Objects.requireNonNullElse(missingValues, marks), '\0', "", "");
    }

    public CellFormat withDecimal(char mark) {
        return mark == decimal ? this : new CellFormat(form, missing, mark, symbol, pattern);
    }

    CellFormat withMissing(List<String> marks) {
        return new CellFormat(form, marks, decimal, symbol, pattern);
    }

    public CellFormat withSymbol(String sign) {
        return sign.equals(symbol) ? this : new CellFormat(form, missing, decimal, sign, pattern);
    }

    /** Refuses a pattern of dates that is none. */
    public CellFormat withPattern(String given) {
        CellFormat format =
                new CellFormat(form, missing, decimal, symbol, form == Form.DATE ? Dates.simplified(given) : given);
        format.dates = form == Form.DATE ? new Dates(format.pattern) : null;
        return format;
    }

    public Form form() {
        return form;
    }

    /** The texts that stand for a missing value, sorted. The empty one is among them. */
    public List<String> missing() {
        return missing.stream().sorted().toList();
    }

    /** A point or a comma, of which the other groups thousands. If it is 0, a point is read and a comma refused. */
    public char decimal() {
        return decimal;
    }

    /** Empty; a currency, which a cell may leave out; or %, which every cell but 0 needs, and which divides by 100. */
    public String symbol() {
        return symbol;
    }

    /**
     * Of dates: empty if only forms with one meaning are read; {@code d/M/y} or {@code M/d/y}, the order in 3/7/2022;
     * or any other pattern of {@code java.time}, which is tried before those forms. Of durations: {@code H:mm} if 2:50
     * is read, and else empty.
     */
    public String pattern() {
        return pattern;
    }

    public boolean isMissing(String text) {
        return missing.contains(Text.trim(text));
    }

    /** A value that is a number already: NaN if a mark such as -999 spells it. */
    public double number(double value) {
        for (double mark : missingNumbers) {
            if (value == mark) {
                return Double.NaN;
            }
        }
        return value;
    }

    /**
     * The number that the text stands for; NaN if it is missing.
     *
     * @throws InputException if it is neither, with advice but without the column's name
     */
    public double number(String text) {
        return number(text, decimal);
    }

    /** As {@link #number(String)}, in a file that has a decimal mark of its own. */
    public double number(String text, char mark) {
        String cell = Text.trim(text);
        double value = form == Form.NUMBER ? amount(cell, mark) : parse(cell);
        if (Double.isFinite(value)) {
            return form == Form.NUMBER ? number(value) : missing.contains(cell) ? Double.NaN : value;
        }
        if (missing.contains(cell)) {
            return Double.NaN;
        }
        throw withDecimal(mark).refusal(cell);
    }

    /** As {@link #number(String)} for a column of dates: the time in UTC, or null if it is missing. */
    public @Nullable LocalDateTime timestamp(String text) {
        String cell = Text.trim(text);
        return missing.contains(cell) ? null : date(cell).orElseThrow(() -> refusal(cell));
    }

    /** The value of trimmed text, whatever the marks are; NaN if it is not in this format. */
    double parse(String cell) {
        return switch (form) {
            case TEXT -> Double.NaN;
            case NUMBER -> amount(cell, decimal);
            case DURATION -> Durations.days(cell, pattern);
            case DATE ->
                date(cell)
                        .map(time -> time.toLocalDate().toEpochDay()
                                + time.toLocalTime().toSecondOfDay() / Durations.SECONDS_PER_DAY)
                        .orElse(Double.NaN);
        };
    }

    private double amount(String cell, char mark) {
        boolean percent = symbol.equals(Amounts.PERCENT);
        double plain = mark == ',' && cell.indexOf('.') >= 0 ? Double.NaN : Decimals.parse(cell);
        if (!Double.isNaN(plain) && !percent) {
            return plain;
        }
        if (Cells.isBoolean(cell) && symbol.isEmpty()) {
            return Boolean.parseBoolean(cell) ? 1 : 0;
        }
        Amounts.Amount amount = Amounts.of(cell);
        double value = amount.value(mark);
        if (amount.symbol().equals(symbol)) {
            return percent ? value / 100 : value;
        }
        // Among percentages, 85 and 0.85 could each be meant as the other.
        return amount.symbol().isEmpty() && (!percent || value == 0) ? value : Double.NaN;
    }

    private Optional<LocalDateTime> date(String cell) {
        Dates reader = dates;
        if (reader == null) {
            reader = new Dates(pattern);
            dates = reader;
        }
        return reader.read(cell);
    }

    private InputException refusal(String cell) {
        return new InputException(Text.quote(cell) + " " + fault(cell));
    }

    private String fault(String cell) {
        String ofWords = Cells.MARK_ADVICE + Cells.WORD_ADVICE;
        if (form == Form.DATE) {
            boolean ordered = pattern.equals(Dates.DAY_FIRST) || pattern.equals(Dates.MONTH_FIRST);
            if (Dates.needsOrder(cell) && !ordered) {
                return "may have the day or the month first; say which with dateFormat (--date-format d/M/yyyy or M/d/yyyy), or write dates as 2024-12-31";
            }
            return "is not a date in the form " + (pattern.isEmpty() ? "" : pattern + " or ") + "2024-12-31"
                    + (cell.chars().anyMatch(Character::isDigit)
                            ? "; give its pattern in dateFormat (--date-format)"
                            : "")
                    + ofWords;
        }
        if (form == Form.DURATION) {
            return "is not a duration such as 2:50:00 or 3 days" + ofWords;
        }
        Amounts.Amount amount = Amounts.of(cell);
        if (amount.isNumber() && Double.isNaN(amount.value(decimal))) {
            return "is not a number with a decimal " + (decimal == ',' ? "comma" : "point")
                    + "; set a CSV file's decimal mark with --csv-decimal, or cast a DataFrame's column"
                    + Cells.WORD_ADVICE;
        }
        if (Double.isFinite(amount.value(decimal))) {
            return "is not written as the column's numbers are, which have "
                    + (symbol.isEmpty() ? "no symbol" : Text.quote(symbol)) + Cells.WORD_ADVICE;
        }
        return "is not a finite number" + ofWords;
    }

    /** The saved form, of strings and one list of strings. Empty parts are left out. */
    public Map<String, Object> toMap() {
        Map<String, Object> parts = new LinkedHashMap<>();
        parts.put("form", form.name().toLowerCase(Locale.ROOT));
        parts.put("missing", missing());
        parts.put("decimal", decimal == 0 ? "" : String.valueOf(decimal));
        parts.put("symbol", symbol);
        parts.put("pattern", pattern);
        parts.values().removeIf(""::equals);
        return parts;
    }

    /** Reads what {@link #toMap} gave, or throws an {@link InputException}. */
    public static CellFormat fromMap(Map<?, ?> parts) {
        Optional<Form> form = Arrays.stream(Form.values())
                .filter(each -> each.name().toLowerCase(Locale.ROOT).equals(parts.get("form")))
                .findFirst();
        String decimal = Objects.toString(parts.get("decimal"), "");
        if (form.isEmpty() || !(parts.get("missing") instanceof List<?> marks) || !decimal.matches("[.,]?")) {
            throw new InputException("the format of a column is damaged: " + Text.quote(parts.toString()));
        }
        return of(form.get(), marks.stream().map(String::valueOf).toList())
                .withDecimal(decimal.isEmpty() ? '\0' : decimal.charAt(0))
                .withSymbol(Objects.toString(parts.get("symbol"), ""))
                .withPattern(Objects.toString(parts.get("pattern"), ""));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CellFormat format
                && form == format.form
                && decimal == format.decimal
                && symbol.equals(format.symbol)
                && pattern.equals(format.pattern)
                && missing.equals(format.missing);
    }

    @Override
    public int hashCode() {
        return Objects.hash(form.name(), decimal, symbol, pattern, missing);
    }

    @Override
    public String toString() {
        return toMap().toString();
    }
}
