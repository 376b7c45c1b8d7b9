package ordinate.spark.table;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import ordinate.format.CellFormat;
import ordinate.format.Cells;
import ordinate.format.Decimals;
import ordinate.format.Text;
import ordinate.scoring.encoding.Variable;

/** Signs that the levels of a column are not what its text meant. */
final class LevelWarnings {
    /** Fewer numbers with a unit, such as terms of 36 and 60 months, may well be meant as levels. */
    private static final int MANY_QUANTITIES = 10;

    private LevelWarnings() {}

    /** @param spellings as {@link CellBlock#spellings} */
    static List<String> of(Field field, List<String> levels, Collection<String> spellings) {
        List<String> given =
                levels.stream().filter(level -> !level.equals(Variable.MISSING)).toList();
        Map<String, List<String>> byLevel = spellings.stream()
                .sorted()
                .collect(Collectors.groupingBy(field.blank()::level, TreeMap::new, Collectors.toList()));
        List<String> signs = new ArrayList<>();
        Cells.caseTwins(levels).ifPresent(twins -> signs.add("has the levels " + twins));
        mergedCodes(byLevel).ifPresent(signs::add);
        if (field.blank().format().missing().equals(CellFormat.TEXT.missing())) {
            naAsLevel(given, byLevel.getOrDefault(Variable.MISSING, List.of())).ifPresent(signs::add);
        }
        if (!field.declared()) {
            quantities(given).ifPresent(signs::add);
        }
        return signs.stream()
                .map(sign -> "column " + Text.quote(field.name()) + " " + sign)
                .toList();
    }

    /** As diagnoses, 250.0 and 250.00 differ. */
    private static Optional<String> mergedCodes(Map<String, List<String>> byLevel) {
        return byLevel.entrySet().stream()
                .filter(level -> level.getValue().size() > 1 && !Double.isNaN(Decimals.parse(level.getKey())))
                .findFirst()
                .map(
                        level -> "has " + Text.quote(level.getValue().get(0)) + " and "
                                + Text.quote(level.getValue().get(1))
                                + ", which are one number and so one level; if they are different codes, put a letter before each");
    }

    /** Where the empty cells are the missing ones, or the other levels are codes like EU, NA may be North America. */
    private static Optional<String> naAsLevel(List<String> levels, List<String> marks) {
        boolean amongCodes = !levels.isEmpty() && levels.stream().allMatch(level -> level.matches("[A-Z]{2}"));
        if (!marks.contains("NA") || !(amongCodes || marks.contains(""))) {
            return Optional.empty();
        }
        return Optional.of("has 'NA', which is read as missing, beside "
                + (amongCodes ? "codes such as " + Text.quote(levels.get(0)) : "empty cells")
                + "; if it is a level, leave it out of missingValues (--missing-values '')");
    }

    private static Optional<String> quantities(List<String> levels) {
        String unit = levels.size() < MANY_QUANTITIES ? "" : Cells.unit(levels.get(0));
        if (unit.isEmpty()
                || !levels.stream().allMatch(level -> Cells.unit(level).equals(unit))) {
            return Optional.empty();
        }
        return Optional.of("holds numbers with a unit, such as " + Text.quote(levels.get(0))
                + ", so each is a level; remove the unit to fit one slope");
    }
}
