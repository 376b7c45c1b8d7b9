package ordinate.format;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import ordinate.InputException;

/**
 * How one CSV file is written, as its first lines show.
 *
 * @param decimal 0 if those lines leave it open; a number that could be read either way is then refused
 * @param headerLine the line on which the header ends, counted from 1
 * @param splittable whether no cell was seen to span lines
 * @param rowNames whether the rows start with a cell that the header has no place for, as R writes them; {@code header}
 *     then starts with an empty name
 */
public record CsvDialect(
        String encoding,
        char delimiter,
        char decimal,
        long headerLine,
        List<String> header,
        boolean rowNames,
        boolean splittable)
        implements Serializable {
    private static final char[] DELIMITERS = {'\t', ';', '|', ','};
    private static final int SAMPLE_LINES = 500;
    private static final int SAMPLE_CHARS = 4 << 20;

    /** The header that R's write.table writes by default. Spaces part the cells of no other file. */
    private static final Pattern QUOTED_NAMES = Pattern.compile("\"[^\"]*\"(?: \"[^\"]*\")++");

    @SuppressWarnings("ArrayRecordComponent")
    private record Sampled(long line, String[] cells) {
        long filled() {
            return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
        }
    }

    /** The dialect of a file; its header is empty if the file is. */
    public static CsvDialect detect(Lines lines, String name, String encoding, CsvOptions options) {
        List<String> sample = new ArrayList<>();
        for (long size = 0;
                sample.size() < options.headerLine() + SAMPLE_LINES
                        && (size < SAMPLE_CHARS || sample.size() < options.headerLine() + 5)
                        && lines.next(); ) {
            String line = WesternText.of(lines, options.western());
            size += line.length();
            boolean skipped =
                    sample.size() + 1 < options.headerLine() || (sample.isEmpty() && line.matches("(?i)\"?sep=.\"?"));
            sample.add(skipped ? "" : line);
        }
        try {
            char delimiter = options.delimiter() != 0 ? options.delimiter() : delimiter(sample);
            return of(records(sample, delimiter), delimiter, options, name, encoding);
        } catch (CsvRecords.MalformedException e) {
            throw e.at(name);
        }
    }

    private static List<Sampled> records(List<String> sample, char delimiter) {
        Iterator<String> lines = sample.iterator();
        CsvRecords reader = new CsvRecords(() -> lines.hasNext() ? lines.next() : null, delimiter);
        List<Sampled> records = new ArrayList<>();
        while (reader.next()) {
            records.add(new Sampled(reader.line(), reader.cells()));
        }
        return records;
    }

    /** The delimiter that cuts the most lines into one number of cells. A comma comes last, as it may be a decimal mark. */
    private static char delimiter(List<String> sample) {
        if (!sample.isEmpty() && QUOTED_NAMES.matcher(sample.get(0)).matches()) {
            return ' ';
        }
        char best = ',';
        long most = 0;
        for (char delimiter : DELIMITERS) {
            if (sample.stream().anyMatch(line -> line.indexOf(delimiter) >= 0)) {
                List<Sampled> records = records(sample, delimiter);
                int width = commonWidth(records);
                long agreeing = width < 2
                        ? 0
                        : records.stream()
                                .filter(record -> record.cells.length == width)
                                .count();
                if (agreeing > most + (most > 0 && delimiter == ',' ? 1 : 0)) {
                    best = delimiter;
                    most = agreeing;
                }
            }
        }
        return best;
    }

    private static int commonWidth(List<Sampled> records) {
        Map<Integer, Long> counts =
                records.stream().collect(Collectors.groupingBy(record -> record.cells.length, Collectors.counting()));
        return counts.isEmpty()
                ? 0
                : Collections.max(
                                counts.entrySet(),
                                Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                        .getKey();
    }

    private static CsvDialect of(
            List<Sampled> records, char delimiter, CsvOptions options, String name, String encoding) {
        if (records.isEmpty()) {
            return new CsvDialect(encoding, delimiter, '.', 0, List.of(), false, false);
        }
        // A title fills fewer cells than the rows below it do. A header may leave one empty, above an index.
        long[] fills = records.stream().mapToLong(Sampled::filled).sorted().toArray();
        long usual = fills[fills.length / 2];
        int first = 0;
        while (options.headerLine() == 0
                && isTitle(records.get(first), usual, records.get(Math.min(first + 1, records.size() - 1)))) {
            first++;
        }
        Sampled header = records.get(first);
        List<Sampled> body = records.subList(first + 1, records.size());
        boolean splittable =
                body.stream().flatMap(record -> Arrays.stream(record.cells)).noneMatch(cell -> cell.contains("\n"));
        char decimal = options.decimal() != 0 ? options.decimal() : decimal(body);
        boolean rowNames = hasRowNames(header, body);
        List<String> names = new ArrayList<>(rowNames ? List.of("") : List.of());
        names.addAll(names(header, name, encoding));
        return new CsvDialect(encoding, delimiter, decimal, header.line, List.copyOf(names), rowNames, splittable);
    }

    /** Every row has one cell more than the header, and not by ending in a delimiter, and no two start alike. */
    private static boolean hasRowNames(Sampled header, List<Sampled> body) {
        int width = header.cells.length;
        return body.stream().allMatch(record -> record.cells.length == width + 1)
                && body.stream().anyMatch(record -> !record.cells[width].isEmpty())
                && body.stream().map(record -> record.cells[0]).distinct().count() == body.size();
    }

    private static boolean isTitle(Sampled record, long usual, Sampled next) {
        boolean nextIsText =
                Arrays.stream(next.cells).noneMatch(cell -> Amounts.of(cell).isNumber());
        return record.filled() < usual && (nextIsText || 2 * record.filled() <= usual);
    }

    private static List<String> names(Sampled header, String file, String encoding) {
        String place = file + ", line " + header.line;
        if (Arrays.stream(header.cells).noneMatch(cell -> Double.isNaN(Decimals.parse(cell)))) {
            throw new InputException(
                    place + ": the file needs a header that names its columns, but starts with numbers");
        }
        Set<String> seen = new HashSet<>();
        for (String cell : header.cells) {
            try {
                checked(cell, encoding);
            } catch (InputException e) {
                throw e.at(place);
            }
            if (!cell.isEmpty() && !seen.add(cell.toLowerCase(Locale.ROOT))) {
                throw new InputException(place + ": two columns are named " + Text.quote(cell)
                        + "; if this is not the header, give its line with --csv-header-line");
            }
        }
        return Arrays.stream(header.cells)
                .map(cell -> Normalizer.normalize(cell, Normalizer.Form.NFC))
                .toList();
    }

    /** The text, unless it was not valid in the encoding that it was read in. */
    public String checked(String text) {
        return checked(text, encoding);
    }

    private static String checked(String text, String encoding) {
        if (text.indexOf('\uFFFD') >= 0) {
            throw new InputException(Text.quote(text) + " is not valid " + encoding
                    + "; name the file's encoding with --encoding, such as "
                    + (encoding.equals("UTF-8") ? "windows-1252" : "UTF-8, or ISO-8859-1, which takes any byte"));
        }
        return text;
    }

    private static char decimal(List<Sampled> body) {
        Map<Character, Long> votes = body.stream()
                .flatMap(record -> Arrays.stream(record.cells))
                .filter(CsvDialect::hasMark)
                .collect(Collectors.groupingBy(cell -> Amounts.of(cell).decimal(), Collectors.counting()));
        long points = votes.getOrDefault('.', 0L);
        return votes.getOrDefault(',', 0L) > points ? ',' : points > 0 ? '.' : '\0';
    }

    private static boolean hasMark(String cell) {
        return cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0;
    }

    /**
     * The decimal mark of a cell: the file's, or else the one that the cell shows, or else the one of the training file.
     *
     * @param trained 0 if it is not known
     */
    public char decimalOf(String cell, char trained) {
        if (decimal != 0 || !hasMark(cell)) {
            return decimal;
        }
        Amounts.Amount amount = Amounts.of(cell);
        if (amount.decimal() != 0 || !amount.isAmbiguous()) {
            return amount.decimal();
        }
        // A semicolon suggests a decimal comma, and a comma a decimal point.
        if (trained != 0 && delimiter != (trained == '.' ? ';' : ',')) {
            return trained;
        }
        if (trained == 0 && delimiter != ';' && cell.indexOf(',') < 0) {
            return '.';
        }
        throw new InputException(
                Text.quote(cell)
                        + " may have a decimal mark or a thousands separator; say which with --csv-decimal point or --csv-decimal comma");
    }

    /** The number in a cell that has no symbol or parentheses, or NaN if it holds none. */
    public double number(String cell) {
        Amounts.Amount bare = new Amounts.Amount("", cell);
        char mark = decimal != 0 || !bare.isNumber() ? decimal : decimalOf(cell, '\0');
        double plain = mark == ',' && cell.indexOf('.') >= 0 ? Double.NaN : Decimals.parse(cell);
        return Double.isNaN(plain) ? bare.value(mark) : plain;
    }
}
