package ordinate.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import ordinate.InputException;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;

/** The four commands, and which parameters each takes as flags. */
enum Command {
    PATH("Fits regularization paths: one, or one for each --grid point, key and label column."),
    SWEEP("Cross-validates the paths, and saves the winner as a model."),
    PREDICT("Applies a saved model, or one regParam of a path run."),
    SOLVE("Solves problem files, MPS and QPS, one task each.");

    private static final List<Setting> OUTPUTS = List.of(
            Settings.PREDICTION_COL,
            Settings.PROBABILITY_COL,
            Settings.RAW_PREDICTION_COL,
            Settings.UNSEEN_COL,
            Settings.CONTRIBUTIONS_COL,
            Settings.UNSEEN_LEVELS,
            Settings.SURVIVAL_TIMES,
            Settings.THRESHOLDS);
    private static final List<Setting> FOLDS = List.of(Settings.NUM_FOLDS, Settings.METRIC, Settings.SELECTION);
    private static final List<Setting> SCORING = List.of(
            Settings.FEATURES_COL,
            Settings.FEATURE_COLS,
            Settings.OFFSET_COL,
            Settings.EXPOSURE_COL,
            Settings.STRATA_COL,
            Settings.MISSING_VALUES,
            Settings.DATE_FORMAT,
            Settings.REG_PARAM);

    final String description;

    Command(String description) {
        this.description = description;
    }

    static Command named(String name) {
        List<String> words = Arrays.stream(values()).map(Command::word).toList();
        if (!words.contains(name)) {
            throw InputException.unknown("command", name, words);
        }
        return values()[words.indexOf(name)];
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    static String overview() {
        return "Usage: ordinate COMMAND --input PATH... [OPTION...]\nCertified coordinate descent for Apache Spark.\n\n"
                + Arrays.stream(values())
                        .map(command -> String.format("  %-9s %s%n", command.word(), command.description))
                        .collect(Collectors.joining())
                + "\n'ordinate COMMAND --help' lists a command's options.\n";
    }

    boolean takes(Setting setting) {
        return switch (this) {
            case PATH -> !OUTPUTS.contains(setting) && !FOLDS.contains(setting);
            case SWEEP -> true;
            case PREDICT -> OUTPUTS.contains(setting) || SCORING.contains(setting);
            case SOLVE -> setting.group() == Setting.Group.SOLVER || setting.equals(Settings.SEED);
        };
    }

    /** The folders and the exported model that it writes under {@code --output}. */
    List<String> tables() {
        return switch (this) {
            case PATH -> List.of("path");
            case SWEEP ->
                List.of("path", "scores", "coefficients", "effects", FitCommand.BASELINE, "model", FitCommand.EXPORTED);
            case PREDICT -> List.of("predictions");
            case SOLVE -> List.of("solutions");
        };
    }

    /** Runs the command, and says whether every result is optimal. */
    boolean run(Job job) throws IOException {
        return switch (this) {
            case PATH -> FitCommand.run(job, Planner.Goal.PATH);
            case SWEEP -> FitCommand.run(job, Planner.Goal.SWEEP);
            case PREDICT -> PredictCommand.run(job);
            case SOLVE -> SolveCommand.run(job);
        };
    }
}
