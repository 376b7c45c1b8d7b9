package ordinate.spark.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Decimals;
import ordinate.format.Text;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Roles;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The columns of one table that are read cell by cell: first {@code featureCols}, then those that only other terms
 * have, and then those with other roles.
 *
 * @param interactions the places of each one's factors among the fields; the products among the random effects are the last
 * @param levelEffects the same for each fixed and then each random effect
 * @param isScored whether the table is read for a fitted model, and not to learn from
 */
record TableLayout(
        TableSpec spec, List<Field> fields, List<int[]> interactions, List<int[]> levelEffects, boolean isScored)
        implements Serializable {
    /** For a table to learn from. */
    static TableLayout of(StructType schema, TableSpec spec) {
        return of(schema, spec, Encoding.NONE, false);
    }

    /** @param given the encoding of a fitted model */
    static TableLayout of(StructType schema, TableSpec spec, Encoding given, boolean isScored) {
        List<Field> fields = new ArrayList<>();
        List<int[]> interactions = new ArrayList<>();
        List<int[]> levelEffects = new ArrayList<>();
        if (given.isNone()) {
            addFeatures(schema, spec, fields, interactions, levelEffects);
        } else {
            List<String> columns = given.columns(spec.roles().featureCols());
            for (int v = 0; v < columns.size(); v++) {
                fields.add(Field.of(
                        Columns.find(schema, columns.get(v), "feature"),
                        Field.Role.FEATURE,
                        given.variables().get(v).type(),
                        true,
                        spec.cells()));
            }
        }
        for (String label : spec.roles().labelCols()) {
            if (Columns.match(fields.stream().map(Field::name).toList(), label).isPresent()) {
                throw new InputException("the column '" + label + "' is both a label and a feature");
            }
        }
        String fold = spec.roles().foldCol();
        boolean textFolds =
                !fold.isEmpty() && Columns.find(schema, fold, "fold").dataType() instanceof StringType;
        add(schema, spec, spec.exposureCol(), Field.Role.EXPOSURE, Variable.Type.NUMBER, fields);
        add(schema, spec, spec.trialsCol(), Field.Role.TRIALS, Variable.Type.NUMBER, fields);
        add(schema, spec, spec.clusterCol(), Field.Role.CLUSTER, Variable.Type.LEVELS, fields);
        add(
                schema,
                spec,
                spec.censorCol(),
                Field.Role.CENSOR,
                spec.eventValue().isEmpty() ? Variable.Type.NUMBER : Variable.Type.LEVELS,
                fields);
        add(schema, spec, spec.strataCol(), Field.Role.STRATA, Variable.Type.LEVELS, fields);
        add(schema, spec, spec.startCol(), Field.Role.START, Variable.Type.NUMBER, fields);
        add(schema, spec, textFolds ? fold : "", Field.Role.FOLD, Variable.Type.LEVELS, fields);
        add(schema, spec, spec.groupCol(), Field.Role.GROUP, Variable.Type.LEVELS, fields);
        return new TableLayout(spec, fields, interactions, levelEffects, isScored);
    }

    private static void addFeatures(
            StructType schema, TableSpec spec, List<Field> fields, List<int[]> interactions, List<int[]> levelEffects) {
        LevelEffects byLevel = spec.levelEffects();
        // Fixed and random effects need no other features.
        String vectors = spec.roles().featuresCol();
        boolean readsVectors = spec.roles().featureCols().isEmpty()
                && (byLevel.isEmpty() || Columns.has(schema, vectors) || !vectors.equals(Roles.DEFAULT_FEATURES_COL));
        if (readsVectors
                && (!byLevel.isEmpty()
                        || spec.categoricalCols().size() + spec.interactions().size() > 0)) {
            throw new InputException((!byLevel.isEmpty()
                            ? byLevel.parameter(0)
                            : spec.interactions().isEmpty() ? "categoricalCols" : "interactions")
                    + " needs plain columns in featureCols, but the features are the vectors of '"
                    + vectors + "'");
        }
        List<String> names = new ArrayList<>();
        spec.roles()
                .featureCols()
                .forEach(name -> names.add(Columns.find(schema, name, "feature").name()));
        Set<List<String>> seen = new HashSet<>();
        for (List<String> factors : spec.factors(List.of(schema.fieldNames()))) {
            if (!seen.add(factors.stream().sorted().toList())) {
                throw new InputException("interactions has " + Text.quote(String.join(":", factors)) + " twice");
            }
            factors.stream().filter(name -> !names.contains(name)).forEachOrdered(names::add);
            interactions.add(factors.stream().mapToInt(names::indexOf).toArray());
        }
        Set<String> declared = new HashSet<>();
        for (List<String> factors : byLevel.factors(List.of(schema.fieldNames()))) {
            if (!seen.add(factors.stream().sorted().toList())) {
                throw new InputException(
                        byLevel.parameter(levelEffects.size()) + " has " + Text.quote(String.join(":", factors))
                                + ", which is among the interactions, fixedEffects or randomEffects already");
            }
            if (factors.lastIndexOf(factors.get(0)) > 0) {
                throw new InputException("randomEffects has " + Text.quote(String.join(":", factors))
                        + ", which multiplies a column of levels by itself");
            }
            factors.stream().filter(name -> !names.contains(name)).forEachOrdered(names::add);
            levelEffects.add(factors.stream().mapToInt(names::indexOf).toArray());
            declared.add(factors.get(0));
        }
        levelEffects.stream().filter(factors -> factors.length > 1).forEach(interactions::add);
        for (String name : spec.categoricalCols()) {
            declared.add(Columns.feature(names, name, "categoricalCols"));
        }
        // A name that is wrong is refused before the table is read.
        spec.curves().among(names);
        for (String name : names) {
            StructField column = schema.apply(name);
            boolean levels = declared.contains(name);
            fields.add(Field.of(
                    column,
                    Field.Role.FEATURE,
                    levels ? Variable.Type.LEVELS : CellColumns.type(column),
                    levels,
                    spec.cells()));
        }
    }

    private static void add(
            StructType schema, TableSpec spec, String name, Field.Role role, Variable.Type type, List<Field> fields) {
        if (!name.isEmpty()) {
            StructField column = Columns.find(schema, name, role.word());
            if (type == Variable.Type.NUMBER && CellColumns.type(column) != type) {
                throw Columns.wrongType(
                        column,
                        role.word(),
                        role == Field.Role.CENSOR ? "0 and 1, unless eventValue names the event" : "numbers");
            }
            fields.add(Field.of(column, role, type, true, spec.cells()));
        }
    }

    /** This layout, with some fields of text read as values. */
    TableLayout with(Map<Integer, CellFormat> formats) {
        List<Field> changed = new ArrayList<>(fields);
        formats.forEach((f, format) -> changed.set(f, fields.get(f).readAs(format)));
        return new TableLayout(spec, changed, interactions, levelEffects, isScored);
    }

    /** What reads the cells of a field: a fitted model's own variable, if there is one. */
    Variable reader(int field, Encoding given) {
        return field < given.variables().size()
                ? given.variables().get(field)
                : fields.get(field).blank();
    }

    boolean isPlain() {
        Variable label =
                Variable.of("", Variable.Type.NUMBER).withFormat(spec.cells().numberFormat());
        return interactions.isEmpty()
                && curves().isEmpty()
                && isPlain(label)
                && fields.stream().allMatch(field -> field.role() == Field.Role.FEATURE && isPlain(field.blank()));
    }

    /** Whether a number is its own value: no mark such as -999 makes a gap of it. */
    static boolean isPlain(Variable variable) {
        return variable.type() == Variable.Type.NUMBER
                && variable.format().missing().stream().allMatch(mark -> Double.isNaN(Decimals.parse(mark)));
    }

    /** By field, whether its curve is smooth. */
    Map<Integer, Boolean> curves() {
        return spec.curves()
                .among(fields.stream().limit(variables()).map(Field::name).toList());
    }

    /** The number of fields that make features. */
    int variables() {
        return (int) fields.stream()
                .filter(field -> field.role() == Field.Role.FEATURE)
                .count();
    }

    /** The place of the field with a role, or −1. */
    int place(Field.Role role) {
        return fields.stream().map(Field::role).toList().indexOf(role);
    }

    /** The roles that a {@link RowReader} takes care of. */
    Roles targetRoles() {
        Roles roles = spec.roles();
        return new Roles(
                roles.featuresCol(),
                List.of(),
                roles.labelCols(),
                roles.namesLabel(),
                roles.weightCol(),
                roles.offsetCol(),
                place(Field.Role.FOLD) < 0 ? roles.foldCol() : "",
                roles.keyCols());
    }

    /** What a {@link RowReader} expects, with an empty array for features that are fields; then the fields, and the keys. */
    List<Column> selection(StructType schema, LabelRule rule, Encoding given) {
        List<Column> columns = new ArrayList<>();
        columns.add(
                variables() == 0
                        ? Columns.features(schema, spec.roles().featuresCol(), List.of())
                        : functions.array().cast(DataTypes.createArrayType(DataTypes.DoubleType)));
        columns.addAll(
                FrameSource.targets(schema, targetRoles(), spec.trialsCol().isEmpty() ? rule : LabelRule.NUMBER));
        for (int f = 0; f < fields.size(); f++) {
            Field field = fields.get(f);
            columns.add(CellColumns.of(
                    schema.apply(field.name()), reader(f, given), field.role().word()));
        }
        columns.addAll(FrameSource.keys(schema, spec.roles()));
        return columns;
    }

    /** The name of a field or, past the fields, of an interaction. */
    String name(int place) {
        return place < fields.size()
                ? fields.get(place).name()
                : IntStream.of(interactions.get(place - fields.size()))
                        .mapToObj(this::name)
                        .collect(Collectors.joining(":"));
    }
}
