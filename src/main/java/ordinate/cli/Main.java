package ordinate.cli;

import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import ordinate.InputException;
import ordinate.Version;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** The entry point of the jar. */
public final class Main {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int BAD_INPUT = 2;
    static final int NOT_OPTIMAL = 3;

    /** Spark's words for a file that is not what it claims to be. */
    private static final List<String> DAMAGED_FILE = List.of(
            "is not a Parquet file",
            "CANNOT_READ_FILE_FOOTER",
            "PARQUET_COLUMN_DATA_TYPE_MISMATCH",
            "Parquet column cannot be converted");

    private Main() {}

    public static void main(String[] args) {
        Logging.configure(Arrays.asList(args).contains("--verbose"));
        SparkSession[] started = new SparkSession[1];
        int code = run(args, System.out, System.err, () -> started[0] = start(args[0]), true);
        if (started[0] != null) {
            started[0].stop();
        }
        if (code == NOT_OPTIMAL
                && new SparkConf().get("spark.submit.deployMode", "").equals("cluster")) {
            System.err.println(
                    "warning: exiting with 0 although some results are not OPTIMAL, as the cluster would run a failed job again");
        } else if (code != DONE) {
            System.exit(code);
        }
    }

    private static SparkSession start(String command) {
        SparkConf conf =
                new SparkConf().setIfMissing("spark.master", "local[*]").set("spark.ui.showConsoleProgress", "false");
        // Without --name, spark-submit names the application after the jar or this class.
        if (conf.get("spark.app.name", ".jar").matches(".*\\.jar|ordinate\\.cli\\.Main")) {
            conf.setAppName("ordinate " + command);
        }
        return SparkSession.builder().config(conf).getOrCreate();
    }

    /** Runs a command and returns its exit code. Spark is started only once the arguments have been accepted. */
    public static int run(String[] args, PrintStream out, PrintStream err, Supplier<SparkSession> spark) {
        return run(args, out, err, spark, false);
    }

    /** @param ownsSession whether the session ends with the command */
    private static int run(
            String[] args, PrintStream out, PrintStream err, Supplier<SparkSession> spark, boolean ownsSession) {
        try {
            if (args.length == 1 && args[0].equals("--version")) {
                out.println("ordinate " + Version.CURRENT);
                return DONE;
            }
            if (args.length == 0 || List.of("--help", "-h", "help").contains(args[0])) {
                (args.length == 0 ? err : out).print(Command.overview());
                return args.length == 0 ? BAD_INPUT : DONE;
            }
            Arguments arguments = new Arguments(Command.named(args[0]), Arrays.copyOfRange(args, 1, args.length));
            if (arguments.wantsHelp()) {
                out.print(arguments.help());
                return DONE;
            }
            try (Job job = new Job(arguments, spark.get(), ownsSession, out, err)) {
                return arguments.command().run(job) ? DONE : NOT_OPTIMAL;
            }
        } catch (Exception | OutOfMemoryError e) {
            return report(e, Arrays.asList(args).contains("--verbose"), err);
        }
    }

    private static int report(Throwable failure, boolean verbose, PrintStream err) {
        if (verbose) {
            failure.printStackTrace(err);
        }
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            String message = String.valueOf(cause.getMessage());
            if (cause instanceof InputException) {
                err.println("error: " + message);
                return BAD_INPUT;
            }
            root = cause;
        }
        String first = firstLine(failure);
        if (DAMAGED_FILE.stream().anyMatch((first + firstLine(root))::contains)) {
            err.println("error: the input is damaged: " + firstLine(root));
            return BAD_INPUT;
        }
        String advice = root instanceof OutOfMemoryError
                ? "; raise spark.driver.memory and spark.executor.memory, or try another --strategy"
                : "";
        err.println("failed: " + root.getClass().getSimpleName() + ": " + firstLine(root) + advice
                + (verbose ? "" : " (--verbose shows the trace)"));
        return FAILED;
    }

    private static String firstLine(Throwable failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
