package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import ordinate.Jvm;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelChoiceTest {
    @ParameterizedTest
    @CsvSource({
        "-XX:+UseFMA, start the JVM with " + Jvm.VECTOR_API,
        Jvm.VECTOR_API + " -XX:TieredStopAtLevel=1, needs the C2 compiler",
        Jvm.VECTOR_API + " -XX:-UseFMA, need FMA instructions"
    })
    void aJvmThatCannotRunSimdFastGetsTheScalarKernelsAndTheReason(String options, String reason)
            throws IOException, InterruptedException {
        assertThat(Jvm.run(List.of(options.split(" ")), Choice.class))
                .contains("ScalarKernels")
                .anyMatch(line -> line.contains(reason));
    }

    /** Prints the class of the chosen kernels. */
    static final class Choice {
        private Choice() {}

        public static void main(String[] args) {
            System.out.println(Kernels.BEST.getClass().getSimpleName());
        }
    }
}
