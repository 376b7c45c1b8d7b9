package ordinate.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import ordinate.InputException;

/**
 * Reads MPS and QPS files. It takes the fields between spaces, as in free MPS. A fixed file reads the same way unless its
 * names hold spaces; if that fails and the lines keep to the fixed columns, it takes the fields by column.
 */
public final class MpsReader {
    static final List<String> VALUED_BOUNDS = List.of("UP", "LO", "FX");
    private static final List<String> OPEN_BOUNDS = List.of("FR", "MI", "PL");
    private static final List<String> DISCRETE_BOUNDS = List.of("BV", "LI", "UI", "SC", "SI");
    private static final List<String> SECTIONS = List.of(
            "NAME",
            "OBJSENSE",
            "OBJSENS",
            "OBJNAME",
            "ROWS",
            "COLUMNS",
            "RHS",
            "RANGES",
            "BOUNDS",
            "QUADOBJ",
            "QMATRIX",
            "QSECTION",
            "ENDATA");
    private static final List<String> UNSUPPORTED =
            List.of("SOS", "SETS", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ");
    private static final int[][] FIXED_FIELDS = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};
    private static final Pattern SPACES = Pattern.compile("\\s+");

    private final boolean fixed;
    private final MpsModel model = new MpsModel();
    private String section = "";
    private int line;

    private MpsReader(boolean fixed) {
        this.fixed = fixed;
    }

    public static Program read(Lines lines, String name) {
        List<String> text = new ArrayList<>();
        while (lines.next()) {
            // Names only have to match, so any encoding will do; byte for byte, columns stay where they are.
            String line = new String(lines.bytes(), lines.from(), lines.to() - lines.from(), ISO_8859_1);
            text.add(line.replace("\u00C2\u00A0", " ")
                    .replace("\u00E2\u0088\u0092", "-")
                    .stripTrailing());
        }
        MpsReader free = new MpsReader(false);
        try {
            return free.parse(text, name);
        } catch (InputException byTokens) {
            MpsReader byColumns = new MpsReader(true);
            try {
                return byColumns.parse(text, name);
            } catch (InputException e) {
                throw byColumns.line > free.line ? e : byTokens;
            }
        }
    }

    private Program parse(List<String> text, String name) {
        for (; line < text.size() && !section.equals("ENDATA"); line++) {
            try {
                readLine(text.get(line));
            } catch (InputException e) {
                throw e.at(name + ", line " + (line + 1));
            }
        }
        try {
            if (!section.equals("ENDATA")) {
                throw new InputException("the file ends without ENDATA, so it may be cut short");
            }
            return model.toProgram();
        } catch (InputException e) {
            throw e.at(name);
        }
    }

    private void readLine(String text) {
        if (text.isBlank() || text.stripLeading().startsWith("*")) {
            return;
        }
        String[] words = SPACES.split(text.strip(), -1);
        String keyword = words[0].toUpperCase(Locale.ROOT);
        boolean takesArgument = keyword.startsWith("OBJ")
                || keyword.equals("QSECTION")
                || keyword.equals("QCMATRIX")
                || keyword.equals("CSECTION");
        boolean atMargin = !Character.isWhitespace(text.charAt(0));
        boolean isHeading = words.length == 1
                || (keyword.equals("NAME") && (section.isEmpty() || (atMargin && section.startsWith("OBJ"))))
                || (takesArgument && (atMargin || section.isEmpty()));
        if (isHeading && UNSUPPORTED.contains(keyword)) {
            throw new InputException("the section " + keyword
                    + " is not supported: only continuous programs with linear constraints are");
        }
        if (isHeading && SECTIONS.contains(keyword)) {
            section = keyword;
            if (words.length > 1 && takesArgument) {
                readArgument(words[1]);
            }
        } else if (section.startsWith("OBJ")) {
            readArgument(text.strip());
        } else {
            readFields(fixed ? byColumn(text) : words, text);
        }
    }

    private void readArgument(String argument) {
        String word = argument.toUpperCase(Locale.ROOT);
        if (section.equals("OBJNAME")) {
            model.nameObjective(argument);
        } else if (section.equals("QSECTION")) {
            if (!model.isObjective(argument)) {
                throw new InputException(
                        "QSECTION " + Text.quote(argument) + " is a quadratic constraint, which is not supported");
            }
        } else if (word.matches("MAX(IMI[SZ]E)?")) {
            model.maximise();
        } else if (!word.matches("MIN(IMI[SZ]E)?")) {
            throw new InputException("OBJSENSE is MAX or MIN, not " + Text.quote(argument));
        }
    }

    private static String[] byColumn(String text) {
        List<String> fields = new ArrayList<>();
        int previous = 0;
        for (int[] field : FIXED_FIELDS) {
            if (!slice(text, previous, field[0]).isEmpty()) {
                throw new InputException("the line does not keep to the fixed columns");
            }
            fields.add(
                    slice(text, field[0], field == FIXED_FIELDS[FIXED_FIELDS.length - 1] ? text.length() : field[1]));
            previous = field[1];
        }
        return fields.stream().filter(field -> !field.isEmpty()).toArray(String[]::new);
    }

    private static String slice(String text, int from, int to) {
        return from >= text.length()
                ? ""
                : text.substring(from, Math.min(to, text.length())).strip();
    }

    private void readFields(String[] fields, String text) {
        switch (section) {
            case "ROWS" -> {
                expect(fields.length == 2, "a kind and a name", text);
                model.addRow(fields[0].toUpperCase(Locale.ROOT), fields[1]);
            }
            case "COLUMNS" -> {
                if (Arrays.stream(fields).anyMatch(field -> field.equalsIgnoreCase("'MARKER'"))) {
                    throw new InputException("integer markers are not supported: only continuous programs are");
                }
                expect(fields.length == 3 || fields.length == 5, "a column, and one or two rows with values", text);
                for (int k = 1; k < fields.length; k += 2) {
                    model.addEntry(fields[0], fields[k], number(fields[k + 1]));
                }
            }
            case "RHS", "RANGES" -> {
                expect(fields.length >= 2 && fields.length <= 5, "one or two rows with values", text);
                for (int k = fields.length % 2; k < fields.length; k += 2) {
                    if (section.equals("RHS")) {
                        model.setRhs(fields[k], number(fields[k + 1]));
                    } else {
                        model.setRange(fields[k], number(fields[k + 1]));
                    }
                }
            }
            case "BOUNDS" -> readBound(fields, text);
            case "QUADOBJ", "QMATRIX", "QSECTION" -> {
                expect(fields.length == 3 || fields.length == 5, "two columns and a value", text);
                for (int k = 1; k < fields.length; k += 2) {
                    model.addQuadratic(fields[0], fields[k], number(fields[k + 1]), !section.equals("QMATRIX"));
                }
            }
            default ->
                throw new InputException(
                        Text.quote(text.strip()) + " is not a section of an MPS file; comments start with *");
        }
    }

    private void readBound(String[] fields, String text) {
        String kind = fields[0].toUpperCase(Locale.ROOT);
        if (DISCRETE_BOUNDS.contains(kind)) {
            throw new InputException(
                    "the bound type " + kind + " makes a variable integer or semi-continuous, which is not supported");
        }
        boolean valued = VALUED_BOUNDS.contains(kind);
        expect(
                (valued || OPEN_BOUNDS.contains(kind)) && fields.length >= (valued ? 3 : 2) && fields.length <= 4,
                "UP, LO or FX with a column and a value, or FR, MI or PL with a column",
                text);
        int last = fields.length - 1;
        if (valued) {
            model.setBound(kind, fields[last - 1], number(fields[last]));
        } else {
            model.setBound(
                    kind,
                    fields[
                            last == 3 || (last == 2 && !model.hasColumn(fields[2]) && model.hasColumn(fields[1]))
                                    ? last - 1
                                    : last],
                    0);
        }
    }

    private void expect(boolean met, String wanted, String text) {
        if (!met) {
            throw new InputException(
                    "a line of " + section + " has " + wanted + ", unlike " + Text.quote(text.strip()));
        }
    }

    private static double number(String text) {
        double value = Decimals.parse(text.replace('D', 'e').replace('d', 'e'));
        if (!Double.isNaN(value)) {
            return value;
        }
        if (text.matches("(?i)[+-]?inf(inity)?")) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        throw new InputException(
                Text.quote(text) + " is not a number" + (text.contains(",") ? "; MPS files have decimal points" : ""));
    }
}
