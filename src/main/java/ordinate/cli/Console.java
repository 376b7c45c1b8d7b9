package ordinate.cli;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import ordinate.spark.cluster.Listener;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Progress, notes and warnings on standard error. A terminal gets one line that is rewritten; a log gets a line a stage. */
final class Console extends SparkListener implements Listener {

    private static final int TERMINAL_WIDTH = 79;
    private static final String ERASE_LINE = "\r\u001B[K";

    private final PrintStream err;
    private final boolean terminal;
    private final long started = System.nanoTime();
    private final List<String> warnings = new ArrayList<>();
    private final Set<String> told = new HashSet<>();
    private String stage = "";
    private String progress = "";
    private long lastLine = started;
    private int tasks;
    private int finished;

    // JDK 22 to 24 report a console even for a pipe, and Console.isTerminal, which tells, is not in JDK 17.
    @SuppressWarnings("SystemConsoleNull")
    Console(PrintStream err) {
        this.err = err;
        terminal = err == System.err
                && System.console() != null
                && (Runtime.version().feature() < 22 || Runtime.version().feature() > 24)
                && !"dumb".equals(System.getenv("TERM"));
    }

    @Override
    public synchronized void stage(String description) {
        stage = description;
        progress = "";
        tasks = 0;
        // Stages that repeat differ only in their counts.
        show(told.add(description.replaceAll("[\\d,]+|s$", "")));
    }

    @Override
    public synchronized void onStageSubmitted(SparkListenerStageSubmitted event) {
        tasks = event.stageInfo().numTasks();
        finished = 0;
    }

    @Override
    public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
        finished += event.taskInfo().successful() ? 1 : 0;
        show(false);
    }

    @Override
    public synchronized void progress(String line) {
        progress = line;
        show(false);
    }

    private void show(boolean isNew) {
        long now = System.nanoTime();
        if (stage.isEmpty() || !(terminal || isNew || now - lastLine > PROGRESS_NANOS)) {
            return;
        }
        String line = String.format(
                Locale.ROOT,
                "[%5.1f s] %s%s",
                (now - started) * 1e-9,
                progress.isEmpty() ? stage : progress,
                tasks > 1 && progress.isEmpty() ? " (" + Math.min(finished, tasks) + " of " + tasks + " tasks)" : "");
        err.print(
                terminal
                        ? ERASE_LINE + line.substring(0, Math.min(line.length(), TERMINAL_WIDTH))
                        : line + System.lineSeparator());
        err.flush();
        lastLine = now;
    }

    @Override
    public void note(String message) {
        say("note: " + message);
    }

    @Override
    public synchronized void warn(String message) {
        warnings.add(message);
        say("warning: " + message);
    }

    private synchronized void say(String line) {
        err.println((terminal ? ERASE_LINE : "") + TextTable.printable(line));
    }

    /** Ends the progress, so that results can be printed. */
    synchronized void finish() {
        stage = "";
        err.print(terminal ? ERASE_LINE : "");
        err.flush();
    }

    @Override
    public synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    double seconds() {
        return (System.nanoTime() - started) * 1e-9;
    }
}
