package ordinate.ml.export;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import ordinate.format.CellFormat;
import ordinate.format.Decimals;
import ordinate.format.Text;
import ordinate.scoring.encoding.CellKind;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;

/** How SQL reads one column of a raw table, as its {@link Variable} does. */
record SqlCell(Variable variable, String name, Missing missing) {
    /** A column as doubles, with null for NaN. */
    static String number(String column) {
        return "nanvl(CAST(" + column + " AS DOUBLE), NULL)";
    }

    /** Whether a number is null, NaN or infinite. Spark takes NaN for greater than any other. */
    static String isNotFinite(String number) {
        return "NOT coalesce(abs(" + number + ") <= " + Sql.literal(Double.MAX_VALUE) + ", false)";
    }

    private SqlColumn column() {
        return SqlColumn.named(name);
    }

    /** The clause of a CASE that refuses a column whose type cannot mean what it meant in training. */
    String typeCheck() {
        return column().typeCheck(
                        name,
                        Stream.of(CellKind.values()).filter(variable::takes).toList());
    }

    /** The clause of a CASE that refuses an unseen level. */
    String levelCheck() {
        return Sql.refusal(
                slot() + " IS NULL",
                "column " + Text.quote(name) + " has a level that the training rows did not have (see unseenLevels): ",
                column().text());
    }

    /** Whether the cell makes {@code missing = skip} skip its row. */
    String isBad() {
        if (!variable.hasLevels()) {
            return isNotFinite(given());
        }
        List<String> exact = exactSlot();
        return exact.isEmpty() ? isGap() : isGap() + " AND " + exact.get(0) + " IS NULL";
    }

    /** The slot of a level; null if it is unseen. */
    String slot() {
        int gap = variable.lookup().exact(Variable.MISSING);
        List<String> attempts = new ArrayList<>(exactSlot());
        attempts.add("IF(" + isGap() + ", " + (gap == Levels.UNSEEN ? "NULL" : gap) + ", " + levels().slot() + ")");
        return Sql.first(attempts);
    }

    private SqlLevels levels() {
        String text = column().trimmed();
        return new SqlLevels(
                variable.lookup(),
                column(),
                variable.format().decimal() == ',' ? Sql.replace(text, CellFormat.DECIMAL_COMMA, "$1.$2") : text);
    }

    private List<String> exactSlot() {
        return levels().exactSlot(
                        column().text(),
                        level -> variable.format().isMissing(level)
                                || (variable.hasLocalTimes()
                                        && Levels.TIMESTAMP.matcher(level).matches()));
    }

    private String isGap() {
        SqlColumn column = column();
        Stream<String> marks = Stream.concat(variable.format().missing().stream(), Stream.of(Variable.MISSING));
        Stream<Double> numbers = Stream.concat(Stream.of(Double.NaN), numericMarks().stream());
        return "coalesce(IF(" + column.isText() + ", " + isAmong(column.trimmed(), marks) + ", coalesce(try_cast("
                + column.text() + " AS DOUBLE) IN " + Sql.list(numbers.map(Sql::literal)) + ", " + column.sql()
                + " IS NULL)), true)";
    }

    private static String isAmong(String text, Stream<String> marks) {
        return Sql.bytes(text) + " IN " + Sql.list(marks.map(Sql::bytesOf));
    }

    private List<Double> numericMarks() {
        return variable.format().missing().stream()
                .map(Decimals::parse)
                .filter(Double::isFinite)
                .toList();
    }

    /** The factor that a slot of a column of numbers or dates gives to a feature. */
    String factor(int slot) {
        if (slot == Variable.GAP) {
            return "IF(" + given() + " IS NULL, 1D, 0D)";
        }
        return Double.isNaN(variable.mean())
                ? given()
                : "coalesce(" + given() + ", " + Sql.literal(variable.mean()) + ")";
    }

    /** The slots of a curve that the cell fills, as an array of pairs of a slot and a value; null if it has no number. */
    String entries(Knots knots) {
        String x = "ordinate_x";
        String slot = "ordinate_slot";
        String points =
                "CAST(" + Sql.array(DoubleStream.of(knots.points()).mapToObj(Sql::literal)) + " AS ARRAY<DOUBLE>)";
        String below = "size(filter(" + points + ", ordinate_point -> ordinate_point <= " + x + "))";
        List<String> entries = new ArrayList<>();
        if (knots.isSmooth()) {
            String knot = Sql.lookUp(points, slot + " + 1");
            // Past the last knot the quotient is null, which greatest skips.
            String share = "greatest(0D, (" + x + " - " + knot + ") / (" + Sql.lookUp(points, slot + " + 2") + " - "
                    + knot + "))";
            entries.add("array(" + slot + ", 1D - " + share + ")");
            entries.add("array(" + slot + " + 1, " + share + ")");
        } else {
            entries.add("array(" + slot + ", 1D)");
        }
        if (variable.hasGaps()) {
            entries.add("array(" + knots.slots() + ", " + factor(Variable.GAP) + ")");
        }
        String filled =
                Sql.let(slot, knots.isSmooth() ? "greatest(0, " + below + " - 1)" : below, Sql.array(entries.stream()));
        return Sql.let(x, factor(Variable.VALUE), Sql.onlyIf("NOT (" + isNotFinite(x) + ")", filled));
    }

    /** The value of a number or a date; null for a gap. */
    String given() {
        SqlColumn column = column();
        if (variable.type() == Variable.Type.DATE) {
            String text = variable.takes(CellKind.NUMBER)
                    ? "IF(" + column.isText() + ", " + column.trimmed() + ", CAST(try_cast(" + column.text()
                            + " AS DECIMAL(20, 0)) AS STRING))"
                    : column.trimmed();
            return "IF(" + column.holds(List.of(CellKind.TIME)) + ", " + column.days() + ", " + parsed(text) + ")";
        }
        // The grammar of numbers is long. Spark's cast will do where text is plain, and a gap has no prediction.
        if (variable.ownFormat().isEmpty() && missing == Missing.ERROR) {
            return number(column.sql());
        }
        String typed = withoutMarks("nanvl(try_cast(" + column.sql() + " AS DOUBLE), NULL)");
        String parsed = parsed(column.trimmed());
        return "IF(" + column.isText() + ", "
                + (variable.format().form() == CellFormat.Form.NUMBER ? withoutMarks(parsed) : parsed) + ", " + typed
                + ")";
    }

    private String withoutMarks(String number) {
        List<Double> marks = numericMarks();
        return marks.isEmpty()
                ? number
                : Sql.let(
                        "v",
                        number,
                        Sql.onlyIf("v NOT IN " + Sql.list(marks.stream().map(Sql::literal)), "v"));
    }

    private String parsed(String text) {
        String value = SqlText.value(variable.format());
        String refusal =
                Sql.error("column " + Text.quote(name) + " cannot be read as it was in training: ", SqlText.CELL);
        return Sql.let(
                SqlText.CELL,
                text,
                Sql.onlyIf(
                        "NOT " + isAmong(SqlText.CELL, variable.format().missing().stream()),
                        missing == Missing.SKIP ? value : Sql.first(List.of(value, refusal))));
    }
}
