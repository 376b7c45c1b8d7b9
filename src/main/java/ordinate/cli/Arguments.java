package ordinate.cli;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import ordinate.InputException;
import ordinate.format.CsvOptions;
import ordinate.format.Text;
import ordinate.ml.param.Kind;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command's arguments, parsed and checked. The flags of parameters are made from their declarations. */
final class Arguments {
    private final Command command;
    private final CommandSpec spec = CommandSpec.create();
    private final CommandLine parser;
    private final CommandLine.ParseResult parsed;
    private final Map<Setting, Object> flags = new LinkedHashMap<>();

    Arguments(Command command, String[] args) {
        this.command = command;
        spec.name("ordinate " + command.word())
                .usageMessage()
                .description(command.description)
                .sortOptions(false)
                .width(110)
                .longOptionsMaxWidth(34)
                .customSynopsis("ordinate " + command.word() + " --input PATH... [OPTION...]")
                .footer(
                        "%nExit codes: 0 done; 1 failed; 2 bad usage or input; 3 written, but some results are not OPTIMAL.");
        declareOptions();
        Settings.all().stream()
                .filter(command::takes)
                .filter(setting -> !setting.equals(Settings.PARAM_GRID))
                .forEach(setting -> option(
                        setting.flag(),
                        setting.kind().placeholder(),
                        setting.doc() + (setting.fallback() == null ? "" : " (default: " + setting.fallback() + ")")));
        parser = new CommandLine(spec)
                .setExpandAtFiles(false)
                .setInterpolateVariables(false)
                .setOverwrittenOptionsAllowed(true);
        parsed = parse(args);
        if (!wantsHelp()) {
            check();
        }
    }

    private void declareOptions() {
        boolean fits = command == Command.PATH || command == Command.SWEEP;
        spec.addOption(OptionSpec.builder("--input")
                .paramLabel("PATH")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .arity("1..*")
                .description("files, folders or globs, on any Hadoop file system, compressed or not")
                .build());
        option(
                "--input-format",
                "FORMAT",
                (command == Command.SOLVE
                                ? "json or mps"
                                : "libsvm, csv, or any source of Spark's, such as parquet, orc, json or delta")
                        + " (default: detected)");
        if (command != Command.SOLVE) {
            option("--input-table", "NAME", "a table or view of the session's catalog, instead of --input");
            option("--where", "CONDITION", "in Spark SQL; only the rows that meet it are used");
        }
        option("--output", "FOLDER", "where to write the tables, the model and the report");
        option(
                "--output-table",
                "PREFIX",
                "writes the tables to the session's catalog, as PREFIX_"
                        + command.tables().get(0) + " and so on");
        option("--output-format", "FORMAT", "parquet, json or csv, for --output (default: parquet)");
        spec.addOption(OptionSpec.builder("--overwrite")
                .type(boolean.class)
                .arity("0..1")
                .paramLabel("true|false")
                .hideParamSyntax(true)
                .description("replace what an earlier run wrote there")
                .build());
        option("--params", "FILE.json", "parameters by name; flags win over the file");
        if (command == Command.PREDICT) {
            option("--model", "FOLDER", "a saved model, or the output of a path or sweep run");
            option(
                    "--keep-cols",
                    "A,B,...",
                    "feature columns to keep beside the predictions, as all other columns are");
        }
        if (command != Command.SOLVE) {
            spec.addOption(OptionSpec.builder("--grid")
                    .paramLabel(fits ? "NAME=A,B,..." : "NAME=VALUE")
                    .type(List.class)
                    .auxiliaryTypes(String.class)
                    .description(
                            fits
                                    ? "values of a parameter to try; repeat it for all combinations"
                                    : "which grid point of a path run to use")
                    .build());
            option(
                    "--index-base",
                    "0|1",
                    "the first feature index of LIBSVM files (default: "
                            + (fits ? "0 if any file has it, else 1)" : "the model's)"));
            option(
                    "--encoding",
                    "NAME",
                    "of text without a byte-order mark (default: UTF-8); CSV that is plainly windows-1252 is read as that");
            option("--csv-delimiter", "CHAR", "such as ; or tab (default: detected)");
            option("--csv-decimal", "point|comma", "the decimal mark (default: detected)");
            option("--csv-header-line", "N", "the line of the header, counted from 1 (default: detected)");
        }
        spec.addOption(OptionSpec.builder("--verbose")
                .type(boolean.class)
                .description("show Spark's logs, and the trace of an error")
                .build());
        spec.addOption(OptionSpec.builder("--help", "-h")
                .usageHelp(true)
                .description("show this help")
                .build());
    }

    private void option(String name, String label, String description) {
        spec.addOption(OptionSpec.builder(name)
                .paramLabel(label)
                .type(String.class)
                .description(description.replace("%", "%%"))
                .build());
    }

    private CommandLine.ParseResult parse(String[] args) {
        try {
            return parser.parseArgs(args);
        } catch (CommandLine.UnmatchedArgumentException e) {
            String stray = e.getUnmatched().get(0).replaceFirst("=.*", "");
            if (Settings.all().stream().anyMatch(setting -> setting.flag().equals(stray))) {
                throw new InputException(
                        stray + " is not an option of '" + command.word() + "'; see 'ordinate " + command.word()
                                + " --help'",
                        e);
            }
            throw stray.startsWith("-")
                    ? InputException.unknown(
                            "option",
                            stray,
                            spec.options().stream().map(OptionSpec::longestName).toList())
                    : new InputException(Text.quote(stray) + " follows no option; files go after --input", e);
        } catch (CommandLine.ParameterException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    private void check() {
        boolean hasTable = text("--input-table").isPresent();
        if (hasTable && (!inputs().isEmpty() || text("--input-format").isPresent())) {
            throw new InputException(
                    "--input-table takes the place of --input and --input-format; give one or the other");
        }
        if (origins().isEmpty()
                || (command == Command.PREDICT && text("--model").isEmpty())) {
            throw new InputException((origins().isEmpty() ? "--input" : "--model") + " is required; see 'ordinate "
                    + command.word() + " --help'");
        }
        for (Setting setting : Settings.all()) {
            OptionSpec option = parsed.matchedOption(setting.flag());
            if (option != null) {
                // Lists of names add up, as --input does; of any other flag the last counts.
                List<String> values = option.stringValues();
                String text = setting.kind() == Kind.STRINGS ? String.join(",", values) : values.get(values.size() - 1);
                Setting holder = Settings.holding(setting, text);
                flags.put(holder, holder.checked(text));
            }
        }
        if (command != Command.PREDICT && !grid().isEmpty()) {
            flags.put(Settings.PARAM_GRID, Settings.PARAM_GRID.checked(grid()));
        }
        outputFormat();
        inputFormat();
        indexBase();
        encoding();
        csvOptions();
    }

    Command command() {
        return command;
    }

    boolean wantsHelp() {
        return parsed.isUsageHelpRequested();
    }

    String help() {
        return parser.getUsageMessage(CommandLine.Help.Ansi.OFF);
    }

    Optional<String> text(String option) {
        return Optional.ofNullable(parsed.matchedOptionValue(option, null));
    }

    List<String> inputs() {
        return parsed.matchedOptionValue("--input", List.of());
    }

    /** The input files or the input table, for the record of a run. */
    List<String> origins() {
        return text("--input-table").map(List::of).orElse(inputs());
    }

    boolean overwrites() {
        return parsed.matchedOptionValue("--overwrite", false);
    }

    /** The parameters that were given as flags. */
    Map<Setting, Object> flags() {
        return flags;
    }

    /** The text after the = of each {@code --grid}, by parameter name. */
    Map<String, String> grid() {
        Map<String, String> grid = new LinkedHashMap<>();
        for (String axis : parsed.<List<String>>matchedOptionValue("--grid", new ArrayList<>())) {
            String[] sides = axis.split("=", 2);
            if (sides.length < 2 || grid.put(Settings.named(sides[0]).name(), sides[1]) != null) {
                throw new InputException("--grid takes NAME=A,B,... once for each parameter, not " + Text.quote(axis));
            }
        }
        return grid;
    }

    String outputFormat() {
        return choice("--output-format", "parquet", "json", "csv").orElse("parquet");
    }

    Optional<String> inputFormat() {
        return command == Command.SOLVE
                ? choice("--input-format", "json", "mps", "qps")
                : text("--input-format").map(name -> name.contains(".") ? name : name.toLowerCase(Locale.ROOT));
    }

    /** −1 if it is not given. */
    int indexBase() {
        return choice("--index-base", "0", "1").map(Integer::parseInt).orElse(-1);
    }

    Charset encoding() {
        String name = text("--encoding").orElse("UTF-8");
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new InputException(
                    "--encoding " + Text.quote(name)
                            + " is not an encoding that Java knows; try windows-1252 or UTF-16",
                    e);
        }
    }

    CsvOptions csvOptions() {
        String delimiter = text("--csv-delimiter")
                .map(word -> word.equals("tab") || word.equals("\\t") ? "\t" : word)
                .orElse("\0");
        String line = text("--csv-header-line").orElse("0");
        if (delimiter.length() != 1 || !line.matches("\\d{1,6}")) {
            throw new InputException(
                    delimiter.length() != 1
                            ? "--csv-delimiter must be one character or 'tab', not " + Text.quote(delimiter)
                            : "--csv-header-line must be a line number, not " + Text.quote(line));
        }
        return new CsvOptions(
                delimiter.charAt(0),
                choice("--csv-decimal", "point", "comma")
                        .map(mark -> mark.equals("point") ? '.' : ',')
                        .orElse('\0'),
                Integer.parseInt(line),
                false);
    }

    private Optional<String> choice(String option, String... choices) {
        Optional<String> value = text(option).map(word -> word.toLowerCase(Locale.ROOT));
        if (value.isPresent() && !List.of(choices).contains(value.get())) {
            throw new InputException(
                    option + " must be one of " + String.join(", ", choices) + ", not " + Text.quote(value.get()));
        }
        return value;
    }
}
