package ordinate.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.ml.param.Grid;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkFiles;

/** Reads {@code --params}, and puts the flags on top of it. */
final class ParamsFile {
    /** A flag for either of two such parameters overrides both in the file. */
    private static final List<List<Setting>> RIVALS = List.of(
            List.of(Settings.REG_PARAM, Settings.REG_PARAMS),
            List.of(Settings.LABEL_COL, Settings.LABEL_COLS),
            List.of(Settings.FEATURES_COL, Settings.FEATURE_COLS));

    private ParamsFile() {}

    /** One file can serve several commands, so parameters that this one does not take are left out, with a note. */
    static Map<Setting, Object> merge(Arguments arguments, Configuration conf, Console console) throws IOException {
        Map<Setting, Object> merged = new LinkedHashMap<>();
        String name = arguments.text("--params").orElse("");
        if (!name.isEmpty()) {
            Map<String, Object> members;
            try (InputStream in = open(name, conf)) {
                members = Json.readObject(in, name);
            }
            try {
                members.forEach((key, value) -> {
                    Setting setting = Settings.holding(Settings.named(key), value);
                    if (merged.put(setting, setting.checked(value)) != null) {
                        throw new InputException(setting.name() + " is given twice");
                    }
                });
            } catch (InputException e) {
                throw e.at(name);
            }
        }
        var idle = merged.keySet().stream()
                .filter(setting -> !arguments.command().takes(setting))
                .toList();
        if (!idle.isEmpty()) {
            console.note("'" + arguments.command().word() + "' does not use "
                    + String.join(", ", idle.stream().map(Setting::name).toList()) + " of " + name);
            idle.forEach(merged::remove);
        }
        Set<Setting> flagged = new HashSet<>(arguments.flags().keySet());
        RIVALS.stream()
                .filter(pair -> !Collections.disjoint(pair, arguments.flags().keySet()))
                .forEach(flagged::addAll);
        merged.keySet().removeAll(flagged);
        merged.computeIfPresent(Settings.PARAM_GRID, (setting, grid) -> Grid.without((String) grid, flagged));
        merged.putAll(arguments.flags());
        return merged;
    }

    /** Looks on Hadoop's file system, then in the working folder, then among Spark's {@code --files}. */
    private static InputStream open(String name, Configuration conf) {
        try {
            Path path = new Path(name);
            if (path.getFileSystem(conf).exists(path)) {
                return path.getFileSystem(conf).open(path);
            }
            java.nio.file.Path local = java.nio.file.Path.of(name);
            java.nio.file.Path shipped = java.nio.file.Path.of(SparkFiles.get(path.getName()));
            if (Files.exists(local) || Files.exists(shipped)) {
                return Files.newInputStream(Files.exists(local) ? local : shipped);
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException("the parameter file '" + name + "' cannot be read: " + e.getMessage(), e);
        }
        throw new InputException("the parameter file '" + name + "' does not exist, and was not sent with --files");
    }
}
