package ordinate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import ordinate.Sparks;

/** A command that was run in this JVM. */
record Run(int code, String out, String err) {
    /** Splits the words at spaces, but for those in a list. */
    static Run of(Object... words) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] args = Arrays.stream(words)
                .flatMap(word -> word instanceof List<?> whole
                        ? whole.stream()
                        : Arrays.stream(word.toString().split(" ")))
                .map(String::valueOf)
                .toArray(String[]::new);
        int code =
                Main.run(args, new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), Sparks::session);
        return new Run(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    Run succeeds() {
        assertThat(code).as(err).isZero();
        return this;
    }

    void isRefusedWith(String... words) {
        assertThat(code).as(err).isEqualTo(2);
        assertThat(err).doesNotContain("\tat ", "Exception");
        assertThat(err.lines().filter(line -> line.startsWith("error: ")))
                .singleElement()
                .asString()
                .contains(words);
    }
}
