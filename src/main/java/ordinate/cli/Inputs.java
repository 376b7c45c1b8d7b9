package ordinate.cli;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import ordinate.InputException;
import ordinate.format.CellOptions;
import ordinate.format.CsvOptions;
import ordinate.format.Lines;
import ordinate.format.WesternText;
import ordinate.ml.param.Setting;
import ordinate.spark.read.Columns;
import ordinate.spark.read.CsvColumn;
import ordinate.spark.read.CsvFrames;
import ordinate.spark.read.CsvKind;
import ordinate.spark.read.FileTables;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import ordinate.spark.read.LoggedTable;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A command's input: a table of the catalog, or data of one format, which is detected from the files' names or else their content. */
final class Inputs {
    private static final Map<String, String> BY_EXTENSION = Map.of(
            "parquet",
            "parquet",
            "pq",
            "parquet",
            "csv",
            "csv",
            "tsv",
            "csv",
            "svm",
            "libsvm",
            "libsvm",
            "libsvm",
            "svmlight",
            "libsvm",
            "orc",
            "orc",
            "avro",
            "avro",
            "json",
            "json");

    /** The formats in which Delta, Iceberg and Hudi keep their rows. */
    private static final List<String> STORAGE = List.of("parquet", "orc", "avro");

    private static final String CATALOG = "a table of the catalog";
    private static final Pattern LIBSVM_ENTRY = Pattern.compile("^\\s*[^\\s;]+\\s+(qid:\\d+\\s+)?\\d+:[^\\s:]+(\\s|$)");
    private static final String NEEDS_COLUMNS =
            " needs a table with named columns, but a LIBSVM file has only a label and features";

    private static final int SNIFFED_LINES = 50;

    /** How much of the input, and of how many files, is searched for windows-1252: some tenths of a second's worth. */
    private static final long SNIFFED_BYTES = 16 << 20;

    private static final int SNIFFED_FILES = 16;

    private final Job job;
    private final List<InputFile> files;
    private final List<String> patterns;
    private final String format;
    private final boolean isProblemPart;

    Inputs(Job job) {
        this(
                job,
                job.files,
                job.arguments.inputs(),
                job.arguments.text("--input-table").isPresent()
                        ? CATALOG
                        : job.arguments.inputFormat().orElse(""),
                false);
        if (isLibsvm() && job.arguments.text("--where").isPresent()) {
            throw new InputException("--where" + NEEDS_COLUMNS);
        }
        if (!isLibsvm() && job.arguments.indexBase() >= 0) {
            throw new InputException("--index-base is for LIBSVM files, but the input is " + format);
        }
        if (!isCsv() && !job.arguments.csvOptions().equals(CsvOptions.DETECT)) {
            throw new InputException("the --csv options are for CSV files, but the input is " + format
                    + "; if it is CSV, add --input-format csv");
        }
    }

    /** A table that a problem file names. */
    Inputs(Job job, String pattern) {
        this(job, InputFiles.list(job.spark, List.of(pattern)), List.of(pattern), "", true);
    }

    /** @param given the format, or empty to detect it */
    private Inputs(Job job, List<InputFile> files, List<String> patterns, String given, boolean isProblemPart) {
        this.isProblemPart = isProblemPart;
        this.job = job;
        this.files = files;
        this.patterns = patterns;
        boolean stored = files.stream().anyMatch(file -> STORAGE.contains(file.extension()));
        Optional<LoggedTable> logged =
                stored || STORAGE.contains(given) ? LoggedTable.around(files, job.conf) : Optional.empty();
        format = logged.map(table -> formatOf(table, given)).orElseGet(() -> given.isEmpty() ? detect() : given);
    }

    /** Whether every file of the input is to be read as this format. */
    static boolean isOfFiles(String format) {
        return BY_EXTENSION.containsValue(format);
    }

    private String formatOf(LoggedTable table, String given) {
        if (patterns.size() > 1 || !table.isAt(patterns.get(0), job.conf) || !given.isEmpty() || isProblemPart) {
            throw new InputException("the input has files of the " + table.format() + " table " + table.root()
                    + ", and only its log says which of their rows count; give that folder as --input with --input-format "
                    + table.format() + ", and choose rows with --where");
        }
        return table.format();
    }

    private String detect() {
        List<String> named = files.stream()
                .map(file -> BY_EXTENSION.get(file.extension()))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        if (named.size() > 1) {
            throw new InputException(
                    "the input mixes " + String.join(" and ", named) + " files; give files of one format");
        }
        return named.size() == 1
                ? named.get(0)
                : files.stream()
                        .map(this::sniff)
                        .filter(found -> !found.isEmpty())
                        .findFirst()
                        .orElse("libsvm");
    }

    private String sniff(InputFile file) {
        if (isParquet(file)) {
            return "parquet";
        }
        return file.reading(job.conf, () -> {
            try (Lines lines = file.lines(job.conf, job.arguments.encoding())) {
                String found = "";
                while (lines.count() < SNIFFED_LINES && lines.next()) {
                    String line = lines.head(1000).replaceFirst("#.*", "");
                    if (LIBSVM_ENTRY.matcher(line).find()) {
                        return "libsvm";
                    }
                    found = line.matches(".*\\p{L}.*") && line.matches(".*\\S([,;\t|]|\" \").*\\S.*") ? "csv" : found;
                }
                return found;
            }
        });
    }

    private boolean isParquet(InputFile file) {
        return new String(file.head(job.conf), StandardCharsets.ISO_8859_1).matches("(?s)PAR[1E].*");
    }

    /** Refuses the first of these parameters that was given, each of which names columns. */
    static void refuseForLibsvm(Job job, List<Setting> settings) {
        settings.stream().filter(job.given::containsKey).findFirst().ifPresent(setting -> {
            throw new InputException(setting.name() + NEEDS_COLUMNS);
        });
    }

    boolean isCsv() {
        return format.equals("csv");
    }

    boolean isLibsvm() {
        return format.equals("libsvm");
    }

    /** The input as a table whose columns are yet to be chosen. */
    Frame frame() {
        if (isCsv()) {
            CsvFrames csv = new CsvFrames(job.cluster, files, job.arguments.encoding(), csvOptions());
            if (job.arguments.text("--where").isEmpty()) {
                csv.warnOfTotals();
            }
            return new Frame(csv.header(), (kinds, cells, checked) -> readCsv(csv, kinds, cells, checked));
        }
        Dataset<Row> table = filtered(job.cluster.stage(
                "read",
                "opening the input",
                () -> SqlErrors.blaming(
                        format.equals(CATALOG) ? "--input-table" : "the input, as " + format, this::open)));
        return new Frame(List.of(table.columns()), (kinds, cells, checked) -> table);
    }

    private Dataset<Row> open() {
        if (format.equals(CATALOG)) {
            return job.spark.table(job.arguments.text("--input-table").orElseThrow());
        }
        boolean wantsParquet = format.equals("parquet") || isProblemPart;
        if (wantsParquet
                && files.stream().filter(file -> file.length() > 0).limit(1).noneMatch(this::isParquet)) {
            throw new InputException(files.get(0).label() + " is not a Parquet file");
        }
        if (isProblemPart) {
            return FileTables.readPlain(job.spark, files, patterns);
        }
        // A line of JSON that cannot be parsed would otherwise become a row of nulls.
        DataFrameReader reader = job.spark.read().format(format).option("mode", "FAILFAST");
        if (isOfFiles(format)) {
            return FileTables.read(reader, files, patterns);
        }
        return patterns.size() == 1 ? reader.load(patterns.get(0)) : reader.load(patterns.toArray(new String[0]));
    }

    private Dataset<Row> filtered(Dataset<Row> table) {
        return job.arguments
                .text("--where")
                .map(condition -> SqlErrors.blaming("--where", () -> table.where(condition)))
                .orElse(table);
    }

    private Dataset<Row> readCsv(CsvFrames csv, Map<String, CsvColumn> kinds, CellOptions cells, boolean checked) {
        String condition = job.arguments.text("--where").orElse("").toLowerCase(Locale.ROOT);
        Map<String, CsvColumn> wanted = new LinkedHashMap<>();
        kinds.forEach((name, column) -> wanted.putIfAbsent(
                Columns.match(csv.header(), name)
                        .orElseThrow(() -> InputException.unknown("column", name, csv.header())
                                .at(files.get(0).label())),
                // A gap is refused only if the condition keeps its row.
                condition.isEmpty() || column.kind() == CsvKind.KEY || column.kind() == CsvKind.ANY
                        ? column
                        : column.with(CsvColumn.Gaps.NULL)));
        csv.header().stream()
                .filter(name -> condition.contains(name.toLowerCase(Locale.ROOT).replace("`", "``")))
                .forEach(name -> wanted.putIfAbsent(name, CsvColumn.of(CsvKind.ANY, true)));
        return filtered(csv.read(List.copyOf(wanted.keySet()), List.copyOf(wanted.values()), cells, checked));
    }

    private CsvOptions csvOptions() {
        Optional<InputFile> western = job.arguments.text("--encoding").isPresent()
                ? Optional.empty()
                : files.stream()
                        .limit(SNIFFED_FILES)
                        .filter(file -> file.reading(job.conf, () -> {
                            try (Lines lines = file.lines(job.conf, StandardCharsets.UTF_8)) {
                                return WesternText.isFound(
                                        lines, SNIFFED_BYTES / Math.min(files.size(), SNIFFED_FILES));
                            }
                        }))
                        .findFirst();
        western.ifPresent(file -> job.console.warn(file.label()
                + " is not UTF-8 and looks Western European, so it is read as windows-1252; --encoding names another"));
        return western.isPresent() ? job.arguments.csvOptions().asWestern() : job.arguments.csvOptions();
    }

    /** A table's column names, and the way to read it. */
    record Frame(List<String> columns, Reader reader) {
        /** The columns that are none of these. */
        List<String> columnsBut(List<String> taken) {
            List<String> own = taken.stream()
                    .flatMap(name -> Columns.match(columns, name).stream())
                    .toList();
            return columns.stream().filter(name -> !own.contains(name)).toList();
        }

        boolean has(String name) {
            return Columns.match(columns, name).isPresent();
        }
    }

    /** Reads a table. CSV has no types, so it is told which columns are wanted, and as what. */
    interface Reader {
        Dataset<Row> read(Map<String, CsvColumn> kinds, CellOptions cells, boolean checked);
    }
}
