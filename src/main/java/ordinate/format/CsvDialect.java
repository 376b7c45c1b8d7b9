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
 */
public record CsvDialect(char delimiter, char decimal, long headerLine, List<String> header, boolean splittable)
        implements Serializable {
    private static final char[] DELIMITERS = {'\t', ';', '|', ','};
    private static final int SAMPLE_LINES = 500;
    private static final int SAMPLE_CHARS = 4 << 20;

    /** One group of three digits after one mark: 1,234 may be a thousand and more, or about one. */
    private static final Pattern EITHER = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private static final Pattern WITH_POINT =
            Pattern.compile("[-+\u2212]?(\\d{1,3}([, '\u00A0\u202F\u2019]\\d{3}){1,9}|\\d*)(\\.\\d*)?([eE][-+]?\\d+)?");
    private static final Pattern WITH_COMMA =
            Pattern.compile("[-+\u2212]?(\\d{1,3}([. '\u00A0\u202F\u2019]\\d{3}){1,9}|\\d*)(,\\d*)?([eE][-+]?\\d+)?");

    @SuppressWarnings("ArrayRecordComponent")
    private record Sampled(long line, String[] cells) {
        long filled() {
            return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
        }
    }

    /** The dialect of a file; its header is empty if the file is. */
    public static CsvDialect detect(Lines lines, String name, CsvOptions options) {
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
            return of(records(sample, delimiter), delimiter, options, name);
        } catch (CsvRecords.LimitException e) {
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

    private static CsvDialect of(List<Sampled> records, char delimiter, CsvOptions options, String name) {
        if (records.isEmpty()) {
            return new CsvDialect(delimiter, '.', 0, List.of(), false);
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
        return new CsvDialect(delimiter, decimal, header.line, names(header, name), splittable);
    }

    private static boolean isTitle(Sampled record, long usual, Sampled next) {
        boolean nextIsText = Arrays.stream(next.cells)
                .allMatch(cell -> cell.isEmpty() || !WITH_POINT.matcher(cell).matches());
        return record.filled() < usual && (nextIsText || 2 * record.filled() <= usual);
    }

    private static List<String> names(Sampled header, String file) {
        String place = file + ", line " + header.line;
        if (Arrays.stream(header.cells).noneMatch(cell -> Double.isNaN(Decimals.parse(cell)))) {
            throw new InputException(
                    place + ": the file needs a header that names its columns, but starts with numbers");
        }
        Set<String> seen = new HashSet<>();
        for (String cell : header.cells) {
            try {
                checked(cell);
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
    public static String checked(String text) {
        if (text.indexOf('\uFFFD') >= 0) {
            throw new InputException(Text.quote(text)
                    + " is not valid UTF-8; name the file's encoding with --encoding, such as windows-1252");
        }
        return text;
    }

    private static char decimal(List<Sampled> body) {
        long points = 0;
        long commas = 0;
        for (Sampled record : body) {
            for (String cell : record.cells) {
                boolean point = cell.length() < 100 && WITH_POINT.matcher(cell).matches();
                boolean comma = cell.length() < 100 && WITH_COMMA.matcher(cell).matches();
                if (point != comma || (point && !EITHER.matcher(cell).matches() && cell.matches("[-+]?0[.,]\\d+"))) {
                    boolean isPoint = point != comma ? point : cell.contains(".");
                    points += isPoint ? 1 : 0;
                    commas += isPoint ? 0 : 1;
                }
            }
        }
        return commas > points ? ',' : points > 0 ? '.' : '\0';
    }

    /** The number in a cell, or NaN if it holds none. */
    public double number(String cell) {
        if (decimal == 0 && EITHER.matcher(cell).matches() && (cell.contains(",") || delimiter == ';')) {
            throw new InputException(
                    Text.quote(cell)
                            + " may have a decimal mark or a thousands separator; say which with --csv-decimal point or --csv-decimal comma");
        }
        double plain = decimal == ',' && cell.indexOf('.') >= 0 ? Double.NaN : Decimals.parse(cell);
        if (!Double.isNaN(plain) || cell.length() >= 100) {
            return plain;
        }
        if (decimal != ',' && WITH_POINT.matcher(cell).matches() && !cell.matches("[-+]?0,.*")) {
            return Decimals.parse(cell.replaceAll("[, '\u00A0\u202F\u2019]", ""));
        }
        if (decimal != '.' && WITH_COMMA.matcher(cell).matches() && !cell.matches("[-+]?0\\..*")) {
            return Decimals.parse(cell.replaceAll("[. '\u00A0\u202F\u2019]", "").replace(',', '.'));
        }
        return Double.NaN;
    }
}
