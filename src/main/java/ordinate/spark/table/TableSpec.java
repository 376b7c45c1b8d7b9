package ordinate.spark.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellOptions;
import ordinate.format.Text;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.spark.read.Columns;
import ordinate.spark.read.Roles;
import org.apache.spark.sql.types.StructType;

/**
 * How a table is to be read, beyond its {@link Roles}. An empty name stands for none.
 *
 * @param censorCol given if the labels are survival times
 * @param eventValue the value of {@code censorCol} that is an event; if it is empty, the column holds 1 for an event and else 0
 * @param groupFolds how many folds the groups of {@code groupCol} are dealt to, in an order drawn from {@code seed}
 */
public record TableSpec(
        Roles roles,
        List<String> categoricalCols,
        List<String> interactions,
        CurveColumns curves,
        LevelEffects levelEffects,
        Missing missing,
        CellOptions cells,
        UnseenLevels unseenLevels,
        String exposureCol,
        String trialsCol,
        String clusterCol,
        String censorCol,
        String strataCol,
        String startCol,
        String eventValue,
        String groupCol,
        int groupFolds,
        long seed)
        implements Serializable {
    /** The columns that cannot be features by default. */
    public List<String> others() {
        return Stream.concat(
                        roles.others().stream(),
                        Stream.of(exposureCol, trialsCol, clusterCol, censorCol, strataCol, startCol, groupCol))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** The factors of each interaction, among columns whose own names may hold colons. */
    public List<List<String>> factors(List<String> columns) {
        List<List<String>> all = new ArrayList<>();
        for (String interaction : interactions) {
            List<String> factors = factors(interaction, columns, "interactions");
            if (factors.size() < 2) {
                throw new InputException("an interaction is two or more columns with colons between them, not "
                        + Text.quote(interaction));
            }
            all.add(factors);
        }
        return all;
    }

    static List<String> factors(String interaction, List<String> columns, String parameter) {
        List<String> parts = List.of(interaction.split(":", -1));
        List<String> factors = new ArrayList<>();
        for (int from = 0, to; from < parts.size(); from = to) {
            Optional<String> found = Optional.empty();
            for (to = from == 0 ? Math.max(1, parts.size() - 1) : parts.size(); to > from; to--) {
                found = Columns.match(columns, Text.trim(String.join(":", parts.subList(from, to))));
                if (found.isPresent()) {
                    break;
                }
            }
            String first = parts.get(from);
            factors.add(found.orElseThrow(
                    () -> InputException.unknown("column", first, columns).at(parameter)));
        }
        return factors;
    }

    /** Whether a table of this schema is numbers alone, which can go straight into tiles. */
    public boolean isPlain(StructType schema) {
        return missing == Missing.ERROR && TableLayout.of(schema, this).isPlain();
    }

    /** As {@link #isPlain(StructType)}, where a fitted model's encoding reads it. */
    public boolean isPlain(StructType schema, Encoding fitted) {
        return fitted.isIdentity() && fitted.variables().stream().allMatch(TableLayout::isPlain) && isPlain(schema);
    }

    /** What a prediction needs: the features, the offset and the exposure. */
    public TableSpec forScoring() {
        Roles scored = new Roles(
                roles.featuresCol(), roles.featureCols(), List.of(), false, "", roles.offsetCol(), "", List.of());
        return new TableSpec(
                scored,
                List.of(),
                List.of(),
                CurveColumns.NONE,
                LevelEffects.NONE,
                missing,
                cells,
                unseenLevels,
                exposureCol,
                "",
                "",
                "",
                "",
                "",
                "",
                "",
                0,
                0);
    }

    /** What the metrics of one target need: no keys and no folds. */
    public TableSpec forEvaluation(String labelCol) {
        return ofOneTarget(labelCol, "", "", "");
    }

    /** The same on the training table, with the columns whose missing values dropped rows from the fit. */
    public TableSpec forSummary(String labelCol) {
        return ofOneTarget(labelCol, roles.foldCol(), groupCol, clusterCol);
    }

    private TableSpec ofOneTarget(String labelCol, String fold, String group, String cluster) {
        Roles scored = new Roles(
                roles.featuresCol(),
                roles.featureCols(),
                List.of(labelCol),
                false,
                roles.weightCol(),
                roles.offsetCol(),
                fold,
                List.of());
        return new TableSpec(
                scored,
                List.of(),
                List.of(),
                CurveColumns.NONE,
                LevelEffects.NONE,
                missing,
                cells,
                unseenLevels,
                exposureCol,
                trialsCol,
                cluster,
                censorCol,
                strataCol,
                startCol,
                eventValue,
                group,
                groupFolds,
                seed);
    }

    /** Whether a level of {@code censorCol} is the {@code eventValue}. */
    boolean isEvent(String level) {
        Levels event = new Levels(List.of(eventValue));
        boolean isFlag = level.equalsIgnoreCase("true") || level.equalsIgnoreCase("false");
        return isFlag
                ? event.index().booleans().containsKey(Boolean.parseBoolean(level))
                : event.find(level) != Levels.UNSEEN;
    }

    /** The roles as tiles have them: an exposure is an offset, and groups are folds. */
    Roles tileRoles() {
        return new Roles(
                roles.featuresCol(),
                roles.featureCols(),
                roles.labelCols(),
                roles.namesLabel(),
                roles.weightCol(),
                roles.offsetCol().isEmpty() ? exposureCol : roles.offsetCol(),
                roles.foldCol().isEmpty() ? groupCol : roles.foldCol(),
                roles.keyCols());
    }
}
