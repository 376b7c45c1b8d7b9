package ordinate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import ordinate.cli.Main;
import ordinate.ml.param.Settings;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The manual says what the code does. */
@TestMethodOrder(MethodOrderer.MethodName.class)
class ManualTest {
    private static final String IMPORTS = Stream.of(
                    "java.util",
                    "ordinate.atom",
                    "ordinate.linalg",
                    "ordinate.ml",
                    "ordinate.problem",
                    "ordinate.solver",
                    "ordinate.spark",
                    "org.apache.spark.sql")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());

    /** The Java reads what the commands, which come first by name, have written here. */
    @TempDir
    static Path folder;

    private static List<String> snippets(String language) throws IOException {
        StringBuilder text = new StringBuilder(Files.readString(Path.of("README.md")));
        try (Stream<Path> pages = Files.list(Path.of("docs"))) {
            for (Path page : pages.filter(file -> file.toString().endsWith(".md"))
                    .sorted()
                    .toList()) {
                text.append(Files.readString(page));
            }
        }
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** On a failure, the message has the table to paste. */
    @Test
    void theTableOfParametersIsTheirDeclaration() throws IOException {
        String table = Settings.all().stream()
                .map(setting -> "| `%s` | %s | %s |\n"
                        .formatted(
                                setting.name(),
                                setting.fallback() == null ? "" : setting.fallback(),
                                setting.doc().replace("|", "\\|")))
                .collect(Collectors.joining());
        assertThat(Files.readString(Path.of("docs/commands.md"))).contains("|---|---|---|\n" + table);
    }

    @Test
    void theCommandsRun() throws IOException {
        List<String> commands = snippets("sh").stream()
                .flatMap(snippet -> snippet.replace("\\\n", "").lines())
                .filter(line -> line.matches("(scripts/ordinate|spark-submit) .*"))
                .toList();
        assertThat(commands).isNotEmpty();
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        for (String command : commands) {
            String[] args = command.replaceFirst("^.*?ordinate(\\.jar)? +", "")
                    .replace("target/out", folder.toString())
                    .split(" +");
            assertThat(Main.run(args, new PrintStream(printed, true, UTF_8), System.err, Sparks::session))
                    .as(command)
                    .isZero();
        }
        List<String> shown = snippets("text").stream()
                .flatMap(String::lines)
                .filter(line -> !line.equals("…"))
                .map(line -> line.replace("target/out", folder.toString()))
                .toList();
        assertThat(printed.toString(UTF_8).lines()).containsSubsequence(shown);
    }

    @Test
    void theJavaRuns() throws Exception {
        List<String> snippets = snippets("java");
        assertThat(snippets).isNotEmpty();
        String body = snippets.stream()
                .map(snippet -> "{" + snippet.replace("target/out", folder.toString()) + "}")
                .collect(Collectors.joining());
        Path source = Files.writeString(
                folder.resolve("Snippets.java"),
                IMPORTS + "public class Snippets { public static void run(SparkSession spark) throws Exception {" + body
                        + "}}");
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            loader.loadClass("Snippets").getMethod("run", SparkSession.class).invoke(null, Sparks.session());
        }
    }
}
