package ordinate.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built jar in a JVM that has nothing else. */
class ScorerIT {
    private static final String SERVICE = """
            import java.nio.file.Path;
            import java.util.Map;
            import ordinate.scoring.Scorer;

            class Service {
                public static void main(String[] args) throws Exception {
                    Scorer scorer = Scorer.load(Path.of(args[0]));
                    String share = "12,500000000000000000001%";
                    System.out.print(scorer.predict(Map.of("shop", "", "share", share, "town", "K\\u00f6ln", "day", "1/2/2024", "years", 1)));
                }
            }
            """;

    @Test
    void theJarAloneScores(@TempDir Path folder) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        "target/ordinate.jar",
                        Files.writeString(folder.resolve("Service.java"), SERVICE)
                                .toString(),
                        ScorerTest.FILE.toString())
                .redirectErrorStream(true);
        builder.environment().remove("JAVA_TOOL_OPTIONS");
        Process service = builder.start();
        assertThat(new String(service.getInputStream().readAllBytes(), UTF_8)).isEqualTo("7.0");
        assertThat(service.waitFor()).isZero();
    }
}
