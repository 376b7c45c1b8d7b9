package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.CurveValues;
import ordinate.model.design.Fit;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.path.PathSummary;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.encoding.ReferenceLevels;
import ordinate.spark.plan.Candidate;
import ordinate.spark.plan.Plan;
import ordinate.spark.read.Data;
import ordinate.spark.read.LibsvmSource;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Source;
import ordinate.spark.table.TableSource;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.GenericRowWithSchema;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The columns of the {@code path} and {@code scores} tables, and the rows that go in them.
 *
 * @param models those of the chosen rows: the path's, and then the {@link Baselines} of a loss that has them
 */
public record Tables(
        StructType path, StructType models, StructType scores, CurveValues curves, ReferenceLevels references)
        implements Serializable {
    public static final String COEFFICIENTS = "coefficients";

    /** The column that names the label column, where there may be several. */
    public static final String LABEL = "label";

    /** Both start with the keys, the label and the grid values. */
    public static Tables of(Plan plan, Data.Description about, Roles roles, List<StructField> keys, Source source) {
        Candidate first = plan.candidates().get(0);
        PathInfo info = new PathInfo(
                first.lossByLabels() ? "" : first.spec().loss().name(),
                keys.stream().map(StructField::name).toList(),
                roles.namesLabel(),
                about.labels(),
                about.classes(),
                about.featureNames(),
                source instanceof LibsvmSource ? about.indexBase() : -1,
                TableSource.encodingOf(source),
                false);
        List<StructField> tags = new ArrayList<>(keys);
        if (roles.namesLabel()) {
            tags.add(DataTypes.createStructField(LABEL, DataTypes.StringType, true));
        }
        tags.addAll(plan.gridColumns());
        StructType start = new StructType(tags.toArray(new StructField[0]));
        StructType fit = start.add("regParam", DataTypes.DoubleType)
                .add("intercepts", DataTypes.createArrayType(DataTypes.DoubleType, false))
                .add(COEFFICIENTS, SQLDataTypes.VectorType(), true, info.toMetadata())
                .add("nonzeros", DataTypes.IntegerType);
        StructType path = withOutcome(
                info.encoding().sections().random() == 0
                        ? fit
                        : fit.add(VarianceComponent.COLUMN, VarianceComponent.TYPE));
        StructType scores = scores(start);
        StructType models = plan.choosesModel() && first.spec().loss() instanceof CoupledLoss
                ? path.add(Baselines.field(TableSource.strataOf(source)))
                : path;
        for (StructType schema : List.of(models, scores)) {
            Set<String> seen = new HashSet<>();
            for (String name : schema.fieldNames()) {
                if (!seen.add(name.toLowerCase(Locale.ROOT))) {
                    throw new InputException(
                            "the key column '" + name + "' has the name of a column of the results; rename it");
                }
            }
        }
        boolean reachesZero = plan.candidates().stream()
                .anyMatch(candidate ->
                        DoubleStream.of(candidate.regGrid().given()).anyMatch(regParam -> regParam == 0));
        return new Tables(
                path,
                models,
                scores,
                CurveValues.of(first.spec()),
                info.encoding().isNone()
                        ? ReferenceLevels.NONE
                        : ReferenceLevels.of(
                                info.encoding(),
                                plan.candidates().stream().map(Candidate::spec).toList(),
                                plan.referenceLevels(),
                                reachesZero));
    }

    /** The schema of a scores table with these first columns. */
    public static StructType scores(StructType tags) {
        return tags.add("regParam", DataTypes.DoubleType)
                .add("mean", DataTypes.DoubleType)
                .add("standardError", DataTypes.DoubleType)
                .add("nonzeros", DataTypes.IntegerType)
                .add("best", DataTypes.BooleanType)
                .add("oneStandardError", DataTypes.BooleanType)
                .add("status", DataTypes.StringType);
    }

    /** The schema followed by the solve columns. */
    public static StructType withOutcome(StructType schema) {
        return schema.add("objective", DataTypes.DoubleType)
                .add("gap", DataTypes.DoubleType)
                .add("primalInfeasibility", DataTypes.DoubleType)
                .add("dualInfeasibility", DataTypes.DoubleType)
                .add("status", DataTypes.StringType)
                .add("message", DataTypes.StringType)
                .add("epochs", DataTypes.LongType)
                .add("solveSeconds", DataTypes.DoubleType);
    }

    /** The row of these values followed by the solve columns. */
    public static Row row(StructType schema, List<@Nullable Object> first, Outcome outcome) {
        List<@Nullable Object> values = new ArrayList<>(first);
        for (double number : new double[] {
            outcome.objective(), outcome.gap(), outcome.primalInfeasibility(), outcome.dualInfeasibility()
        }) {
            values.add(outcome.status() == Status.INVALID_INPUT ? null : number);
        }
        values.addAll(List.of(outcome.status().name(), outcome.message(), outcome.epochs(), outcome.solveSeconds()));
        return new GenericRowWithSchema(values.toArray(), schema);
    }

    /** A row of the path table, whose coefficients are {@link #reported} with these features. A model without random effects has no components. */
    public Row pathRow(
            List<@Nullable Object> tags, Fit solved, int @Nullable [] features, List<VarianceComponent> components) {
        Fit fit = reported(solved, features);
        SparsePoint beta = fit.coefficients();
        List<@Nullable Object> values = new ArrayList<>(tags);
        values.addAll(List.of(
                fit.regParam(),
                fit.intercepts(),
                new SparseVector(beta.size(), beta.indices(), beta.values()),
                (curves.curves().isEmpty() ? fit : solved).nonzeros()));
        if (!components.isEmpty()) {
            values.add(components.stream().map(VarianceComponent::toRow).toArray(Row[]::new));
        }
        return row(path, values, fit.outcome());
    }

    /** The row of {@link #models} for a row of the path, with the baseline that a function finds for its fit if one is kept. */
    public Row modelRow(Row pathRow, Function<Fit, BaselineHazard> baseline) {
        if (!Baselines.areIn(models)) {
            return pathRow;
        }
        @Nullable Object[] values = new Object[models.size()];
        IntStream.range(0, pathRow.size()).forEach(k -> values[k] = pathRow.get(k));
        boolean isFitted = !pathRow.isNullAt(pathRow.fieldIndex(COEFFICIENTS));
        values[pathRow.size()] = isFitted ? Baselines.cell(baseline.apply(fit(pathRow))) : null;
        return new GenericRowWithSchema(values, models);
    }

    /** A fit as users get it: with the values of its curves, and its reference levels at 0. */
    public Fit reported(Fit solved, int @Nullable [] features) {
        return references.apply(curves.toValues(solved), features);
    }

    /**
     * A model's row with other coefficients that give its training rows the same loss.
     *
     * @param baseline that of those coefficients; empty if the row's own stays
     */
    public static Row withCoefficients(Row row, Fit fit, BaselineHazard baseline) {
        @Nullable Object[] values = new Object[row.size()];
        Arrays.setAll(values, row::get);
        SparsePoint beta = fit.coefficients();
        values[row.fieldIndex("intercepts")] = fit.intercepts();
        values[row.fieldIndex(COEFFICIENTS)] = new SparseVector(beta.size(), beta.indices(), beta.values());
        values[row.fieldIndex("nonzeros")] = fit.nonzeros();
        if (!baseline.curves().isEmpty()) {
            values[row.fieldIndex(Baselines.COLUMN)] = Baselines.cell(baseline);
        }
        return new GenericRowWithSchema(values, row.schema());
    }

    /** The one row of a path that could not be posed. */
    public Row invalidRow(List<@Nullable Object> tags, Outcome outcome) {
        List<@Nullable Object> values = new ArrayList<>(tags);
        values.addAll(Collections.nCopies(path.fieldIndex("objective") - tags.size(), null));
        return row(path, values, outcome);
    }

    public Row invalidScoreRow(List<@Nullable Object> tags) {
        List<@Nullable Object> values = new ArrayList<>(tags);
        values.addAll(Arrays.asList(null, null, null, null, false, false, Status.INVALID_INPUT.name()));
        return new GenericRowWithSchema(values.toArray(), scores);
    }

    public List<Row> scoreRows(PathSummary pathSummary) {
        return IntStream.range(0, pathSummary.scores().size())
                .<Row>mapToObj(k -> {
                    PathSummary.Score score = pathSummary.scores().get(k);
                    List<@Nullable Object> values = new ArrayList<>(pathSummary.tags());
                    values.addAll(List.of(
                            pathSummary.points().get(k).regParam(),
                            score.mean(),
                            score.standardError(),
                            pathSummary.points().get(k).nonzeros(),
                            score.best(),
                            score.oneStandardError(),
                            score.status().name()));
                    return new GenericRowWithSchema(values.toArray(), scores);
                })
                .toList();
    }

    /** The fit in a row of a path table. */
    public static Fit fit(Row row) {
        if (row.isNullAt(row.fieldIndex(COEFFICIENTS))) {
            throw new InputException("this row has no coefficients: " + row.getAs("message"));
        }
        double[] intercepts = numbers(row, row.fieldIndex("intercepts"));
        SparseVector beta = row.<Vector>getAs(COEFFICIENTS).toSparse();
        Outcome outcome = new Outcome(
                status(row),
                row.<Double>getAs("objective"),
                row.<Double>getAs("gap"),
                row.<Double>getAs("primalInfeasibility"),
                row.<Double>getAs("dualInfeasibility"),
                Objects.toString(row.getAs("message"), ""),
                row.<Long>getAs("epochs"),
                row.<Double>getAs("solveSeconds"));
        return new Fit(
                row.<Double>getAs("regParam"),
                intercepts,
                new SparsePoint(beta.size(), beta.indices(), beta.values()),
                outcome);
    }

    /** An array in a row, which may have been through Spark. */
    static double[] numbers(Row row, int at) {
        return row.get(at) instanceof double[] plain
                ? plain
                : row.<Double>getList(at).stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray();
    }

    /** The memory of a fit's row. */
    public static long bytes(Fit fit) {
        return 300 + 12L * fit.nonzeros() + 8L * fit.intercepts().length;
    }

    /** The same at the most, once it has so many values of curves for each output. */
    public static long bytes(Fit fit, int curveValues) {
        return bytes(fit) + 12L * curveValues * fit.intercepts().length;
    }

    /** The memory of a row of either table. */
    public static long bytes(Row row) {
        long bytes = 300;
        // A baseline is the last column.
        int last = row.length() - 1;
        for (int k = 0; k < row.length(); k++) {
            bytes += row.get(k) instanceof Vector vector
                    ? 12L * vector.numActives()
                    : k == last ? Baselines.bytes(row.get(k)) : 0;
        }
        return bytes;
    }

    /** The columns that tell paths apart. */
    public List<String> tags() {
        return List.of(path.fieldNames()).subList(0, path.fieldIndex("regParam"));
    }

    /** The status that was stored in a row. */
    public static Status status(Row row) {
        return Status.valueOf(row.getAs("status"));
    }
}
