package ordinate.cli;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import ordinate.InputException;
import ordinate.format.CsvOptions;
import ordinate.format.Lines;
import ordinate.format.WesternText;
import ordinate.ml.param.Setting;
import ordinate.spark.read.Columns;
import ordinate.spark.read.CsvColumn;
import ordinate.spark.read.CsvFrames;
import ordinate.spark.read.InputFile;
import ordinate.spark.read.InputFiles;
import ordinate.spark.read.ParquetTables;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Data files of one format, which is detected from their names or else their content. */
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
            "libsvm");
    private static final Pattern LIBSVM_ENTRY = Pattern.compile("^\\s*[^\\s;]+\\s+(qid:\\d+\\s+)?\\d+:[^\\s:]+(\\s|$)");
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
        this(job, job.files, job.arguments.inputs(), job.arguments.inputFormat().orElse(""), false);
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
        this(job, InputFiles.list(job.conf, List.of(pattern)), List.of(pattern), "", true);
    }

    /** @param given the format, or empty to detect it */
    private Inputs(Job job, List<InputFile> files, List<String> patterns, String given, boolean isProblemPart) {
        this.isProblemPart = isProblemPart;
        this.job = job;
        this.files = files;
        this.patterns = patterns;
        format = given.isEmpty() ? detect() : given;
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
                    found = line.matches(".*\\p{L}.*") && line.matches(".*\\S[,;\t|].*\\S.*") ? "csv" : found;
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
            throw new InputException(setting.name()
                    + " needs a table with named columns, but a LIBSVM file has only a label and features");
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
            return new Frame(csv.header(), (kinds, checked) -> {
                List<String> names = new ArrayList<>();
                List<CsvColumn> wanted = new ArrayList<>();
                kinds.forEach((name, kind) -> {
                    String own = Columns.match(csv.header(), name)
                            .orElseThrow(() -> InputException.unknown("column", name, csv.header())
                                    .at(files.get(0).label()));
                    if (!names.contains(own)) {
                        names.add(own);
                        wanted.add(kind);
                    }
                });
                return csv.read(names, wanted, checked);
            });
        }
        if (files.stream().filter(file -> file.length() > 0).limit(1).noneMatch(this::isParquet)) {
            throw new InputException(files.get(0).label() + " is not a Parquet file");
        }
        Dataset<Row> table = job.cluster.stage(
                "read",
                "opening the Parquet files",
                () -> isProblemPart
                        ? ParquetTables.readPlain(job.spark, files, patterns)
                        : ParquetTables.read(job.spark.read(), files, patterns));
        return new Frame(List.of(table.columns()), (kinds, checked) -> table);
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
        Dataset<Row> read(Map<String, CsvColumn> kinds, boolean checked);
    }
}
