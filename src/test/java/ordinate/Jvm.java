package ordinate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a class in a new JVM, for tests that depend on the JVM's options or on what its JIT has seen. */
public final class Jvm {
    /** The option that the SIMD kernels need. */
    public static final String VECTOR_API = "--add-modules=jdk.incubator.vector";

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Jvm() {}

    /** Starts a JVM whose standard error joins its standard output. */
    public static Process start(List<String> options, Class<?> main, String... args) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        command.addAll(List.of("-Xmx256m", "-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(List.of(args));
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }

    /** The lines of standard output and standard error. The run must succeed. */
    public static List<String> run(List<String> options, Class<?> main, String... args)
            throws IOException, InterruptedException {
        Process process = start(options, main, args);
        try {
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.waitFor()).as(output).isZero();
            return output.lines().toList();
        } finally {
            process.destroy();
        }
    }

    /** The bytes that the work allocates on the calling thread. */
    public static long allocatedBy(Runnable work) {
        long before = allocatedBytes();
        work.run();
        return allocatedBytes() - before;
    }

    /** All that this thread has allocated so far. */
    public static long allocatedBytes() {
        return THREADS.getCurrentThreadAllocatedBytes();
    }
}
