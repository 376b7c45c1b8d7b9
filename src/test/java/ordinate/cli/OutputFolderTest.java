package ordinate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
    private static final String PATH = "path --input examples/data/breast-cancer.svm --num-reg-params 2 --output";

    @TempDir
    Path out;

    @Test
    void aCommitThatWasCutShortIsUndone() throws IOException {
        Run.of(PATH, out).succeeds();
        String run = Files.readString(out.resolve("run.json"));
        Path previous = Files.createDirectory(out.resolve("_ordinate-previous"));
        for (String name : List.of("run.json", "report.html", "path")) {
            Files.move(out.resolve(name), previous.resolve(name));
            Files.createDirectories(previous.resolve("_arriving").resolve(name));
        }
        Path arrived =
                Files.writeString(Files.createDirectory(out.resolve("path")).resolve("part-new"), "");
        Run.of(PATH, out).isRefusedWith("--overwrite");
        assertThat(out.resolve("run.json")).hasContent(run);
        assertThat(out.resolve("path/_SUCCESS")).exists();
        assertThat(arrived).doesNotExist();
    }

    @Test
    void ofTwoRunsAtOnceTheFirstToFinishStays() throws IOException {
        OutputFolder slow = new OutputFolder(out.toString(), new Configuration(), List.of("path"), false, List.of());
        Run.of(PATH, out).succeeds();
        String run = Files.readString(out.resolve("run.json"));
        slow.writeText("run.json", "{}");
        assertThatThrownBy(slow::commit).hasMessageContaining("another run");
        assertThat(out.resolve("run.json")).hasContent(run);
    }
}
