package ordinate.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import ordinate.InputException;
import ordinate.format.CellOptions;
import ordinate.format.Lines;
import ordinate.format.MpsReader;
import ordinate.format.ProblemFile;
import ordinate.format.Program;
import ordinate.format.Text;
import ordinate.linalg.Matrix;
import ordinate.ml.param.Values;
import ordinate.report.SolveReport;
import ordinate.spark.assemble.TripletAssembly;
import ordinate.spark.cluster.Shared;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.read.CsvColumn;
import ordinate.spark.read.CsvKind;
import ordinate.spark.read.InputFile;
import ordinate.spark.run.Solves;
import org.apache.hadoop.fs.Path;

/** {@code solve}. Every file is read before any is solved, so a broken one costs no solver time. */
final class SolveCommand {
    /** In a folder, files with these endings are a problem's tables or its notes, not problems. */
    private static final List<String> COMPANIONS = List.of("csv", "tsv", "parquet", "md");

    private SolveCommand() {}

    static boolean run(Job job) throws IOException {
        List<InputFile> files = job.files.stream()
                .filter(file -> job.arguments.inputFormat().isPresent() || !COMPANIONS.contains(file.extension()))
                .toList();
        if (files.isEmpty()) {
            throw new InputException("the input has no problem file, MPS or QPS, only tables such as "
                    + job.files.get(0).label());
        }
        if (files.size() < job.files.size()) {
            job.console.note("passing over " + Sizes.count(job.files.size() - files.size(), "file")
                    + " ending in one of " + COMPANIONS);
        }
        Map<String, Long> uses = files.stream().collect(Collectors.groupingBy(InputFile::name, Collectors.counting()));
        List<String> names = files.stream()
                .map(file -> uses.getOrDefault(file.name(), 0L) > 1 ? file.label() : file.name())
                .toList();
        List<Shared<Program>> programs = job.cluster.stage(
                "read",
                "reading " + Sizes.count(files.size(), "file"),
                () -> files.stream()
                        .map(file -> job.cluster.broadcast(read(job, file)))
                        .toList());
        Values values = Values.of(job.given);
        Solves solves = Solves.run(job.cluster, names, k -> programs.get(k).get(), values.options());
        if (solves.uncertified() > 0) {
            job.console.warn("NOT OPTIMAL: " + solves.uncertified() + " of " + Sizes.count(files.size(), "problem"));
        }
        if (job.writes()) {
            job.write("solutions", solves.table().frame(), CsvTables.Names.plain("name"));
        }
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("data", Map.of("problems", files.size()));
        details.put("strategy", "broadcast");
        details.put("statuses", Solves.statuses(solves.summaries()));
        job.commit(job.parameters(values), details, facts -> SolveReport.html(facts, solves.summaries()));
        job.print(Summaries.ofSolves(solves.summaries()));
        return solves.uncertified() == 0;
    }

    private static Program read(Job job, InputFile file) {
        return file.reading(job.conf, () -> {
            if (job.arguments
                    .inputFormat()
                    .orElse(isJson(job, file) ? "json" : "mps")
                    .equals("json")) {
                try (InputStream in = file.open(job.conf)) {
                    return ProblemFile.read(
                            in, file.label(), (path, rows, columns) -> table(job, file, path, rows, columns));
                }
            }
            try (Lines lines = file.lines(job.conf, StandardCharsets.UTF_8)) {
                return MpsReader.read(lines, file.label());
            }
        });
    }

    private static boolean isJson(Job job, InputFile file) throws IOException {
        try (InputStream in = Text.utf8(file.open(job.conf), StandardCharsets.UTF_8)) {
            return file.extension().equals("json")
                    || Text.trim(new String(in.readNBytes(4096), StandardCharsets.UTF_8))
                            .startsWith("{");
        }
    }

    /** A relative path is taken from the problem file's own folder. */
    private static Matrix table(Job job, InputFile problem, String path, int rows, int columns) {
        if (path.isBlank()) {
            throw new InputException("path is empty");
        }
        Inputs inputs = new Inputs(job, new Path(problem.path().getParent(), path).toString());
        if (inputs.isLibsvm()) {
            throw new InputException(
                    "'" + path + "' must be a Parquet or CSV table with the columns row, col and value");
        }
        Map<String, CsvColumn> kinds = new LinkedHashMap<>();
        List.of("row", "col", "value").forEach(name -> kinds.put(name, CsvColumn.of(CsvKind.REQUIRED_NUMBER)));
        return TripletAssembly.assemble(
                job.cluster, inputs.frame().reader().read(kinds, CellOptions.DEFAULT, false), rows, columns);
    }
}
