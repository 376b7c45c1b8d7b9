package ordinate.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import ordinate.InputException;
import ordinate.spark.storage.ReplacedFolder;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Reads the {@code run.json} of an earlier run. */
final class RunFile {
    /** Raise this with any change that {@code predict} or {@code --overwrite} would have to know of. */
    static final int FORMAT_VERSION = 1;

    /** The key of the names that the run wrote beside this file. */
    static final String WRITTEN = "written";

    static final String NAME = "run.json";

    private RunFile() {}

    /** The folder of a run, which is complete once it has this file. */
    static ReplacedFolder folder(FileSystem system, Path path) {
        return new ReplacedFolder(system, path, NAME);
    }

    /** The file of a folder's last complete run, if there is one and Ordinate wrote it. */
    static Optional<JsonNode> read(ReplacedFolder folder) throws IOException {
        FileSystem system = folder.system();
        Path file = folder.entry(NAME);
        if (!system.exists(file) || system.getFileStatus(file).isDirectory()) {
            return Optional.empty();
        }
        JsonNode run;
        try (InputStream in = system.open(file)) {
            run = new ObjectMapper().readTree(in);
        } catch (JsonProcessingException foreign) {
            return Optional.empty();
        }
        if (run.path("formatVersion").asInt() > FORMAT_VERSION
                && run.path("versions").has("ordinate")) {
            throw new InputException(file.getParent() + " was written by Ordinate "
                    + run.path("versions").path("ordinate").asText() + " in a newer format; use that version");
        }
        return Optional.of(run).filter(found -> found.path("versions").has("ordinate"));
    }

    /** What a run wrote, starting with this file. A name that would lead out of its folder is left out. */
    static List<String> entries(JsonNode run) {
        List<String> names = new ArrayList<>(List.of(NAME));
        run.path(WRITTEN).forEach(entry -> names.add(entry.asText()));
        names.removeIf(name -> !name.matches("[a-z][a-z-]*(\\.json|\\.html)?"));
        return names;
    }
}
