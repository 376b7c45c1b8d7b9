package ordinate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import ordinate.ObjectStore;
import ordinate.Sparks;
import ordinate.spark.storage.ReplacedFolder;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    @Test
    void aFileThatIsSavedDuringTheRunStays() throws IOException {
        Run.of(PATH, out).succeeds();
        OutputFolder slow = new OutputFolder(out.toString(), new Configuration(), List.of("path"), true, List.of());
        Path notes = Files.writeString(out.resolve("path/notes.txt"), "mine");
        slow.writeText("run.json", "{}");
        assertThatThrownBy(slow::commit).hasMessageContaining("notes.txt");
        assertThat(notes).hasContent("mine");
    }

    private static void stage(ReplacedFolder folder, String version, String... tables) throws IOException {
        Path staging = Path.of(folder.path().toUri().getPath(), "_" + version);
        for (String table : tables) {
            Files.createDirectories(staging.resolve(table));
            Files.writeString(staging.resolve(table + "/part-1-" + version), "");
            Files.writeString(staging.resolve(table + "/part-2-" + version), "");
        }
        Files.writeString(
                staging.resolve("run.json"),
                "{\"versions\": {\"ordinate\": \"%s\"}, \"written\": [\"%s\"]}"
                        .formatted(version, String.join("\", \"", tables)));
    }

    private static void replace(ReplacedFolder folder, String version) throws IOException {
        folder.replace(
                RunFile.read(folder).map(RunFile::entries).orElse(List.of()),
                new org.apache.hadoop.fs.Path(folder.path(), "_" + version));
    }

    /** The version of the run that a reader finds, all of whose tables must be whole and its own. */
    private static String read(ReplacedFolder folder) throws IOException {
        JsonNode run = RunFile.read(folder).orElseThrow();
        String version = run.at("/versions/ordinate").asText();
        for (JsonNode table : run.get("written")) {
            assertThat(folder.entries(folder.entry(table.asText())))
                    .containsExactly("part-1-" + version, "part-2-" + version);
        }
        return version;
    }

    @AfterEach
    void forgetFolders() {
        ObjectStore.keepsFolders = false;
    }

    @ParameterizedTest
    @CsvSource({"store,false", "store,true", "file,false"})
    void aFileSystemMayFailAtAnyStepOfACommitAndOfItsRepair(String scheme, boolean keepsFolders) throws IOException {
        ObjectStore.keepsFolders = keepsFolders;
        Configuration conf = new Configuration();
        FileSystem store = scheme.equals("store") ? new ObjectStore() : new FailingDisk();
        store.initialize(store.getUri(), conf);
        boolean done = false;
        for (int steps = 0; !done; steps++) {
            ReplacedFolder folder =
                    RunFile.folder(store, new org.apache.hadoop.fs.Path(scheme + ":" + out + "/" + steps));
            stage(folder, "old", "model", "path");
            replace(folder, "old");
            stage(folder, "new", "path", "scores");
            done = succeedsWithin(steps, () -> replace(folder, "new"));
            String survivor = read(folder);
            for (int repairs = 0; !succeedsWithin(repairs, folder::settle); repairs++) {
                assertThat(read(folder)).isEqualTo(survivor);
            }
            assertThat(read(folder)).isEqualTo(done ? "new" : survivor).isEqualTo(survivor);
            assertThat(folder.entries(folder.path()))
                    .isEqualTo(
                            survivor.equals("old")
                                    ? List.of("model", "path", "run.json")
                                    : List.of("path", "scores", "run.json"));
        }
    }

    /** Its renames are atomic, and each change counts against {@link ObjectStore#CHANGES_LEFT}. */
    private static final class FailingDisk extends RawLocalFileSystem {
        @Override
        public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) throws IOException {
            ObjectStore.change();
            return super.rename(from, to);
        }

        @Override
        public boolean delete(org.apache.hadoop.fs.Path path, boolean recursive) throws IOException {
            if (exists(path)) {
                ObjectStore.change();
            }
            return super.delete(path, recursive);
        }
    }

    private static boolean succeedsWithin(int changes, ThrowingCallable work) {
        ObjectStore.CHANGES_LEFT.set(changes);
        Throwable failure = catchThrowable(work);
        ObjectStore.CHANGES_LEFT.set(Integer.MAX_VALUE);
        if (failure != null) {
            assertThat(failure).hasMessage("the store is down");
        }
        return failure == null;
    }

    @Test
    void predictInTheMiddleOfACommitUsesTheEarlierRunAndWritesNothing() throws IOException {
        String sweep = "sweep --input examples/data/breast-cancer.svm --num-folds 2 --overwrite --output "
                + ObjectStore.uri(out);
        String predict = "predict --input examples/data/breast-cancer.svm --model " + ObjectStore.uri(out);
        Run.of(sweep, "--reg-params 0.2,0.1").succeeds();
        String before = Run.of(predict).succeeds().out();
        List<String> during = new ArrayList<>();
        Thread writer = Thread.currentThread();
        ObjectStore.observer = () -> {
            if (Thread.currentThread().equals(writer)
                    && during.isEmpty()
                    && Files.exists(out.resolve("_ordinate-previous/_arriving/run.json"))
                    && !Files.exists(out.resolve("scores"))) {

                ObjectStore.observer = () -> {
                    if (Thread.currentThread().equals(writer)) {
                        during.add("a reader wrote");
                    }
                };
                during.add(Run.of(predict).out());
                during.add(Run.of(predict + "/model").out());
                ObjectStore.observer = () -> {};
            }
        };
        Run.of(sweep, "--reg-params 0.02,0.01").succeeds();
        assertThat(during).containsExactly(before, before);
        assertThat(Run.of(predict).succeeds().out()).isNotEqualTo(before);
    }

    @Test
    void theLockOfADeadDriverExpires() throws IOException {
        Path lock =
                Files.setLastModifiedTime(Files.createFile(out.resolve("_ordinate-lock-dead")), FileTime.fromMillis(0));
        Run.of(PATH, out).succeeds();
        assertThat(lock).doesNotExist();
    }

    /** The release wrote this sweep of a table whose label is 1 + 2a − 3b. It is never rewritten. */
    @ParameterizedTest
    @ValueSource(strings = {"", "/model", " --reg-param 0"})
    void aFolderOfTheReleaseIsRead(String choice) throws IOException {
        Path input = Files.writeString(out.resolve("new.csv"), "a,b\n10,1\n");
        Run.of(
                        "predict --model src/test/resources/saved/output-1" + choice,
                        "--input",
                        input,
                        "--output",
                        out + "/scored")
                .succeeds();
        assertThat(Sparks.doubles(Sparks.session().read().parquet(out + "/scored/predictions"), "prediction"))
                .containsExactly(new double[] {18}, within(1e-4));
    }

    /** Release 0.2.0 wrote this sweep by shop. The label is 2a in the north and −a in the south, plus 20 for kind z. */
    @ParameterizedTest
    @ValueSource(strings = {"", "/model", " --reg-param 0"})
    void aKeyedFolderOfARawTableIsRead(String choice) throws IOException {
        Path input = Files.writeString(out.resolve("new.csv"), "shop,kind,a\nnorth,z,4\nsouth,x,3\n");
        Run.of(
                        "predict --model src/test/resources/saved/output-2" + choice,
                        "--input",
                        input,
                        "--output",
                        out + "/scored")
                .succeeds();
        assertThat(Sparks.doubles(
                        Sparks.session()
                                .read()
                                .parquet(out + "/scored/predictions")
                                .sort("shop"),
                        "prediction"))
                .containsExactly(new double[] {28, -3}, within(1e-4));
    }
}
