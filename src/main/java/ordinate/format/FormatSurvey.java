package ordinate.format;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import ordinate.format.CellFormat.Form;

/**
 * Settles the {@link CellFormat} of one column from its cells. The column has the form of most cells that are not
 * missing, and a cell of another form is refused when it is read. Surveys of parts of a column can be merged.
 */
public final class FormatSurvey implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Fewer distinct values, such as shifts that start at 8:00 and 16:00, may well be meant as levels. */
    private static final int MANY = 10;

    /** Once words lead by so many, only plain numbers are looked for, so that a column of ids is surveyed quickly. */
    private static final int SURE_LEAD = 1000;

    private static final Pattern PADDED = Pattern.compile("0\\d+");

    /** A duration that is nothing else: one with hours, minutes and seconds, or with ISO's T. */
    private static final Pattern SURE_DURATION = Pattern.compile(".*(:.*:|T).*");

    /** What the surveys of one table share. */
    public static final class Candidates implements Serializable {
        private static final long serialVersionUID = 1L;

        private final Map<Form, CellFormat> formats = new EnumMap<>(Form.class);

        /** The user's format of dates, day first, and month first. */
        private final List<CellFormat> dates;

        public Candidates(CellOptions options) {
            Stream.of(Form.values()).forEach(form -> formats.put(form, options.format(form)));
            dates = List.of(
                    of(Form.DATE),
                    of(Form.DATE).withPattern(Dates.DAY_FIRST),
                    of(Form.DATE).withPattern(Dates.MONTH_FIRST));
        }

        public CellFormat of(Form form) {
            return Objects.requireNonNull(formats.get(form));
        }
    }

    /** What else a cell may show, beside its form. */
    private enum Sign {
        BOOLEAN,
        /** A number that is neither 0 nor written with a symbol. */
        BARE,
        DECIMAL_POINT,
        DECIMAL_COMMA,
        /** A number with a comma, or with points that group its digits. */
        PUNCTUATED,
        SURE_DURATION,
        HOURS_AND_MINUTES,
        EITHER_ORDER
    }

    private final Candidates candidates;
    private final Map<Form, Long> forms = new EnumMap<>(Form.class);
    private final Map<Sign, Long> signs = new EnumMap<>(Sign.class);

    /** How many cells each of {@link Candidates#dates} reads. */
    private final long[] datesRead = new long[3];

    private final Map<String, Long> symbols = new TreeMap<>();

    /** Up to {@link #MANY} distinct cells that are values, and as many that are words. */
    private final TreeSet<String> values = new TreeSet<>();

    private final TreeSet<String> words = new TreeSet<>();

    /** An example of each, or empty. */
    private String padded = "";

    private String shortYear = "";

    /** The texts added that were words, less those that were values. */
    private long leadOfWords;

    public FormatSurvey(Candidates candidates) {
        this.candidates = candidates;
    }

    /** Counts so many cells with this text. */
    public void add(String text, long count) {
        String cell = Text.trim(text);
        if (candidates.of(Form.NUMBER).isMissing(cell)) {
            return;
        }
        boolean amongWords = leadOfWords >= SURE_LEAD && words.size() == MANY;
        boolean isWord = cell.length() >= Amounts.LONGEST || (amongWords && Double.isNaN(Decimals.parse(cell)));
        Form form = isWord ? Form.TEXT : formOf(cell, count);
        leadOfWords += form == Form.TEXT ? 1 : -1;
        forms.merge(form, count, Long::sum);
        keep(form == Form.TEXT ? words : values, cell);
    }

    private Form formOf(String cell, long count) {
        if (Cells.isBoolean(cell)) {
            signs.merge(Sign.BOOLEAN, count, Long::sum);
            return Form.NUMBER;
        }
        if (!hasDigit(cell)) {
            return Form.TEXT;
        }
        CellFormat given = candidates.of(Form.DATE);
        // The user's pattern may be one of digits alone, such as yyyyMMdd.
        boolean isGivenDate = !given.pattern().isEmpty() && !Double.isNaN(given.parse(cell));
        if (!isGivenDate && addNumber(cell, count)) {
            return Form.NUMBER;
        }
        if (isGivenDate || Dates.hasForm(cell)) {
            addDate(cell, count);
            return Form.DATE;
        }
        if (Double.isNaN(Durations.days(cell, Durations.HOURS_AND_MINUTES))) {
            return Form.TEXT;
        }
        count(Sign.SURE_DURATION, SURE_DURATION.matcher(cell).matches(), count);
        count(Sign.HOURS_AND_MINUTES, Double.isNaN(Durations.days(cell, "")), count);
        return Form.DURATION;
    }

    private static boolean hasDigit(String cell) {
        return cell.chars().anyMatch(c -> c >= '0' && c <= '9');
    }

    private boolean addNumber(String cell, long count) {
        Amounts.Amount amount = Amounts.of(cell);
        double plain = Decimals.parse(amount.numeral());
        if (Double.isNaN(plain) && !amount.isNumber()) {
            return false;
        }
        if (!amount.symbol().isEmpty()) {
            symbols.merge(amount.symbol(), count, Long::sum);
        }
        char decimal = amount.decimal();
        count(Sign.BARE, amount.symbol().isEmpty() && plain != 0, count);
        count(Sign.DECIMAL_POINT, decimal == '.', count);
        count(Sign.DECIMAL_COMMA, decimal == ',', count);
        count(Sign.PUNCTUATED, Double.isNaN(plain), count);
        if (padded.isEmpty() && PADDED.matcher(cell).matches()) {
            padded = cell;
        }
        return true;
    }

    private void addDate(String cell, long count) {
        for (int k = 0; k < datesRead.length; k++) {
            datesRead[k] += Double.isNaN(candidates.dates.get(k).parse(cell)) ? 0 : count;
        }
        count(Sign.EITHER_ORDER, Dates.needsOrder(cell), count);
        if (shortYear.isEmpty() && Dates.hasShortYear(cell)) {
            shortYear = cell;
        }
    }

    private void count(Sign sign, boolean shown, long count) {
        if (shown) {
            signs.merge(sign, count, Long::sum);
        }
    }

    private long count(Sign sign) {
        return signs.getOrDefault(sign, 0L);
    }

    private long count(Form form) {
        return forms.getOrDefault(form, 0L);
    }

    /** Keeps the least, so that the order of the rows does not matter. */
    private static void keep(NavigableSet<String> examples, String cell) {
        boolean belongs = examples.size() < MANY || cell.compareTo(examples.last()) < 0;
        if (belongs && examples.add(cell) && examples.size() > MANY) {
            examples.pollLast();
        }
    }

    public void merge(FormatSurvey other) {
        other.forms.forEach((form, count) -> forms.merge(form, count, Long::sum));
        other.signs.forEach((sign, count) -> signs.merge(sign, count, Long::sum));
        Arrays.setAll(datesRead, k -> datesRead[k] + other.datesRead[k]);
        other.symbols.forEach((symbol, count) -> symbols.merge(symbol, count, Long::sum));
        other.values.forEach(cell -> keep(values, cell));
        other.words.forEach(cell -> keep(words, cell));
        padded = padded.isEmpty() ? other.padded : padded;
        shortYear = shortYear.isEmpty() ? other.shortYear : shortYear;
    }

    /** Whether further cells are needed: all so far are missing, or are dates that fit both orders. */
    public boolean isOpen() {
        boolean bothOrders = count(Sign.EITHER_ORDER) > 0 && datesRead[1] == datesRead[2];
        return (values.isEmpty() && words.isEmpty()) || (commonestForm() == Form.DATE && bothOrders);
    }

    /** Whether its only numbers are true and false. */
    public boolean isBoolean() {
        return count(Sign.BOOLEAN) > 0 && count(Sign.BOOLEAN) == count(Form.NUMBER);
    }

    /** Values win a tie with words, as a stray word is refused and a stray level is not. */
    private Form commonestForm() {
        return values.isEmpty()
                ? Form.TEXT
                : Collections.max(
                        List.of(Form.NUMBER, Form.DATE, Form.DURATION, Form.TEXT),
                        (first, second) -> Long.compare(count(first), count(second)));
    }

    /** The format of a feature. */
    public CellFormat format() {
        Form form = commonestForm();
        boolean fewTimes = form == Form.DURATION && count(Sign.SURE_DURATION) == 0 && values.size() < MANY;
        return format(fewTimes ? Form.TEXT : form);
    }

    /** The format of a column that must hold numbers, such as a weight. */
    public CellFormat numberFormat() {
        return format(count(Form.DURATION) > count(Form.NUMBER) ? Form.DURATION : Form.NUMBER);
    }

    /** The format of the column, given its form. */
    public CellFormat format(Form form) {
        CellFormat format = candidates.of(form);
        return switch (form) {
            case TEXT -> format;
            case NUMBER -> format.withDecimal(decimal()).withSymbol(symbol());
            case DURATION ->
                count(Sign.HOURS_AND_MINUTES) > 0 && count(Sign.SURE_DURATION) == 0
                        ? format.withPattern(Durations.HOURS_AND_MINUTES)
                        : format;
            case DATE -> dateFormat();
        };
    }

    /** It stays open for plain numbers, so that a comma is refused at scoring and not taken to group digits. */
    private char decimal() {
        if (count(Sign.DECIMAL_COMMA) > count(Sign.DECIMAL_POINT)) {
            return ',';
        }
        return count(Sign.DECIMAL_POINT) > 0 && isPunctuated() ? '.' : '\0';
    }

    /** Whether some number has a comma or grouped digits. */
    public boolean isPunctuated() {
        return count(Sign.PUNCTUATED) > 0;
    }

    private String symbol() {
        return symbols.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .filter(most -> !most.getKey().equals(Amounts.PERCENT) || most.getValue() >= count(Sign.BARE))
                .map(Map.Entry::getKey)
                .orElse("");
    }

    /** The user's format, unless one order reads more cells than it and than the other order. */
    private CellFormat dateFormat() {
        int better = datesRead[1] > datesRead[2] ? 1 : 2;
        return candidates.dates.get(datesRead[1] != datesRead[2] && datesRead[better] > datesRead[0] ? better : 0);
    }

    /** What a user should check about a feature that is read in this format. */
    public List<String> warnings(String name, CellFormat format) {
        String column = "column " + Text.quote(name);
        List<String> warnings = new ArrayList<>();
        if (format.form() == Form.NUMBER && !padded.isEmpty()) {
            warnings.add(column + " is read as numbers, though " + Text.quote(padded)
                    + " starts with a zero as codes do" + Cells.WORD_ADVICE);
        }
        if (format.form() == Form.DATE && !shortYear.isEmpty() && Dates.isBuiltIn(format.pattern())) {
            warnings.add(column + " has dates such as " + Text.quote(shortYear)
                    + ", whose last two digits are read as a year from " + Dates.FIRST_SHORT_YEAR + " to "
                    + (Dates.FIRST_SHORT_YEAR + 99) + "; dateFormat (--date-format) names another order");
        }
        if (format.form() == Form.TEXT && values.size() == MANY && words.size() < MANY) {
            warnings.add(column + " is read as levels, though it has many values such as " + Text.quote(values.last())
                    + ", since most of its cells are words such as " + Text.quote(words.first()) + Cells.MARK_ADVICE);
        }
        return warnings;
    }
}
