package ordinate.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import ordinate.InputException;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.scoring.encoding.Missing;
import ordinate.spark.read.Columns;
import ordinate.spark.read.CsvColumn;
import ordinate.spark.read.CsvKind;
import ordinate.spark.read.LibsvmSource;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Source;
import ordinate.spark.table.TableSource;
import ordinate.spark.table.TableSpec;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The input of {@code path} and {@code sweep}, as a source. */
final class TrainingInput {
    private static final List<Setting> TABLE_ONLY = List.of(
            Settings.FEATURE_COLS,
            Settings.LABEL_COLS,
            Settings.WEIGHT_COL,
            Settings.OFFSET_COL,
            Settings.FOLD_COL,
            Settings.KEY_COLS,
            Settings.CATEGORICAL_COLS,
            Settings.INTERACTIONS,
            Settings.STEP_COLS,
            Settings.SMOOTH_COLS,
            Settings.INCREASING_COLS,
            Settings.DECREASING_COLS,
            Settings.FIXED_EFFECTS,
            Settings.RANDOM_EFFECTS,
            Settings.MISSING_VALUES,
            Settings.DATE_FORMAT,
            Settings.EXPOSURE_COL,
            Settings.TRIALS_COL,
            Settings.CLUSTER_COL,
            Settings.CENSOR_COL,
            Settings.STRATA_COL,
            Settings.START_COL,
            Settings.GROUP_COL);

    private TrainingInput() {}

    /** Where the features are taken by default, this also names them in the estimator. */
    static Source open(Job job, OrdinateEstimator<?> estimator, Planner.Goal goal) {
        Inputs inputs = new Inputs(job);
        TableSpec spec = Values.of(estimator).table();
        if (inputs.isLibsvm()) {
            return libsvm(job, spec);
        }
        Inputs.Frame frame = inputs.frame();
        boolean byDefault = spec.roles().featureCols().isEmpty()
                && !job.given.containsKey(Settings.FEATURES_COL)
                && !frame.has(spec.roles().featuresCol());
        if (byDefault) {
            estimator.setFeatureCols(spareColumns(frame, spec).toArray(new String[0]));
        }
        Dataset<Row> table = frame.reader()
                .read(
                        csvColumns(frame, Values.of(estimator).table(), estimator instanceof OrdinateClassifier),
                        spec.cells(),
                        false);
        Source source = Fitting.source(List.of(estimator), goal, job.cluster, table, byDefault);
        if (byDefault && !TableSource.encodingOf(source).isNone()) {
            estimator.setFeatureCols(
                    TableSource.encodingOf(source).featureCols().toArray(new String[0]));
        }
        return source;
    }

    private static Source libsvm(Job job, TableSpec spec) {
        Inputs.refuseForLibsvm(job, TABLE_ONLY);
        if (!spec.censorCol().isEmpty() || spec.missing() != Missing.ERROR) {
            throw new InputException((spec.censorCol().isEmpty() ? "missing" : "the cox loss")
                    + " needs a table with named columns, but a LIBSVM file has only a label and features");
        }
        if (!spec.roles().labelCols().equals(List.of("label"))
                || !spec.roles().featuresCol().equals(Roles.DEFAULT_FEATURES_COL)) {
            throw new InputException(
                    "the columns of a LIBSVM file are 'label' and 'features'; labelCol and featuresCol cannot name others");
        }
        return new LibsvmSource(job.files, job.arguments.encoding(), job.arguments.indexBase());
    }

    private static List<String> spareColumns(Inputs.Frame frame, TableSpec spec) {
        spec.others().stream().filter(name -> !frame.has(name)).findFirst().ifPresent(name -> {
            throw InputException.unknown(
                    spec.roles().labelCols().contains(name)
                            ? "label column (--label-col)"
                            : name.equals(spec.censorCol()) ? "censor column (--censor-col)" : "column",
                    name,
                    frame.columns());
        });
        List<String> rest = frame.columnsBut(spec.others());
        if (rest.isEmpty()) {
            throw new InputException("the input has no features: all its columns have other roles");
        }
        return rest;
    }

    /** Of two roles of one column, the later says how it is read. */
    private static Map<String, CsvColumn> csvColumns(Inputs.Frame frame, TableSpec spec, boolean classifies) {
        Roles roles = spec.roles();
        Map<String, CsvColumn> columns = new LinkedHashMap<>();
        BiConsumer<CsvKind, List<String>> take = (kind, names) -> names.stream()
                .filter(name -> !name.isEmpty())
                .forEach(name -> columns.put(
                        Columns.match(frame.columns(), name).orElse(name),
                        CsvColumn.of(kind, kind != CsvKind.KEY && spec.missing() != Missing.ERROR)));
        take.accept(CsvKind.LEVEL, List.of(spec.clusterCol(), spec.strataCol(), spec.groupCol()));
        take.accept(roles.featureCols().isEmpty() ? CsvKind.REQUIRED_NUMBER : CsvKind.FEATURE, roles.features());
        spec.factors(frame.columns()).forEach(factors -> take.accept(CsvKind.FEATURE, factors));
        List<List<String>> byLevel = spec.levelEffects().factors(frame.columns());
        byLevel.forEach(factors -> take.accept(CsvKind.FEATURE, factors));
        take.accept(
                CsvKind.LEVEL, byLevel.stream().map(factors -> factors.get(0)).toList());
        take.accept(CsvKind.LEVEL, spec.categoricalCols());
        take.accept(
                CsvKind.REQUIRED_NUMBER,
                List.of(roles.weightCol(), roles.offsetCol(), spec.exposureCol(), spec.trialsCol(), spec.censorCol()));
        take.accept(CsvKind.REQUIRED_NUMBER, List.of(spec.startCol()));
        take.accept(CsvKind.LEVEL, List.of(spec.eventValue().isEmpty() ? "" : spec.censorCol()));
        take.accept(CsvKind.KEY, roles.keyCols());
        take.accept(classifies && spec.trialsCol().isEmpty() ? CsvKind.LABEL : CsvKind.TARGET, roles.labelCols());
        take.accept(CsvKind.LABEL, List.of(roles.foldCol()));
        return columns;
    }
}
