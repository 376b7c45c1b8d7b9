package ordinate.format;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as spreadsheets format them: 1,200.50, 1.200,50, 1'200, (35.50), $1,200 or 15%. */
public final class Amounts {
    public static final String PERCENT = "%";

    /** Longer text is not tried against the patterns. */
    static final int LONGEST = 100;

    private static final String SYMBOLS =
            "%|[A-Z]{0,3}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|BRL|MXN|SEK|NOK|DKK|PLN|CZK|ZAR|kr|zł|Kč";

    /** A symbol before or after a number. A sign and parentheses may be on either side of it. */
    public static final Pattern WITH_SYMBOL = Pattern.compile("(?<sign>[-+\u2212(]?)(?:(?<before>" + SYMBOLS
            + ")\\h*(?<rest>[-+\u2212(.,\\d].*)|(?<digits>.*[\\d)])\\h*(?<after>" + SYMBOLS + ")(?<close>\\)?))");

    public static final Pattern WITH_POINT = Pattern.compile(
            "[-+\u2212]?(?!0,)(\\d{1,3}([, '\u00A0\u202F\u2019]\\d{3}){1,9}|\\d\\d?(,\\d\\d){1,9},\\d{3}|\\d*)(\\.\\d*)?([eE][-+]?\\d+)?");
    public static final Pattern WITH_COMMA = Pattern.compile(
            "[-+\u2212]?(?!0\\.)(\\d{1,3}([. '\u00A0\u202F\u2019]\\d{3}){1,9}|\\d*)(,\\d*)?([eE][-+]?\\d+)?");

    /** What groups thousands, besides the one of point and comma that is not the decimal mark. */
    public static final String GROUPING_MARKS = " '\u00A0\u202F\u2019";

    private static final Pattern GROUPING = Pattern.compile("[" + GROUPING_MARKS + "]");

    /** One group of three digits after one mark: 1,234 may be a thousand and more, or about one. */
    private static final Pattern EITHER = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}[.,]\\d{3}");

    /** $1,200 is not one dollar twenty. */
    private static final Set<String> GROUPED_BY_COMMAS = Set.of("$", "£", "¥", "₹");

    private Amounts() {}

    /**
     * A cell taken apart.
     *
     * @param symbol a percent sign, a currency, or empty
     * @param numeral the rest, with a minus in place of an accountant's parentheses
     */
    record Amount(String symbol, String numeral) {
        /** The numeral's value, or NaN. Without a decimal mark, it may have a point but no comma. */
        double value(char decimal) {
            if (numeral.length() >= LONGEST
                    || (decimal == 0 && numeral.indexOf(',') >= 0)
                    || !(decimal == ',' ? WITH_COMMA : WITH_POINT)
                            .matcher(numeral)
                            .matches()) {
                return Double.NaN;
            }
            String digits = GROUPING.matcher(numeral).replaceAll("");
            return Decimals.parse(decimal == ',' ? digits.replace(".", "").replace(',', '.') : digits.replace(",", ""));
        }

        boolean isNumber() {
            return !Double.isNaN(value('.')) || !Double.isNaN(value(','));
        }

        /** The only decimal mark that it can have; 0 if it is a number with both or with neither. */
        char decimal() {
            if (isAmbiguous()) {
                return numeral.indexOf(',') >= 0 && GROUPED_BY_COMMAS.contains(symbol) ? '.' : '\0';
            }
            boolean point = !Double.isNaN(value('.'));
            boolean comma = !Double.isNaN(value(','));
            return point == comma ? '\0' : point ? '.' : ',';
        }

        /** Whether its value depends on the decimal mark. */
        boolean isAmbiguous() {
            return EITHER.matcher(numeral).matches();
        }
    }

    static Amount of(String cell) {
        String symbol = "";
        String numeral = cell;
        Matcher parts = WITH_SYMBOL.matcher(cell);
        if (cell.length() < LONGEST && parts.matches()) {
            boolean before = parts.group("before") != null;
            symbol = parts.group(before ? "before" : "after");
            numeral =
                    parts.group("sign") + (before ? parts.group("rest") : parts.group("digits") + parts.group("close"));
        }
        boolean negative = numeral.startsWith("(") && numeral.endsWith(")");
        return new Amount(symbol, negative ? "-" + numeral.substring(1, numeral.length() - 1) : numeral);
    }
}
