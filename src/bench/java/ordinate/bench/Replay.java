package ordinate.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.StageInfo;

/**
 * What some jobs would take if each of the local master's threads had a core. Every stage's tasks are laid on those cores by their CPU
 * time, and the time in which no stage runs is added as it is. The network is left out, so the bytes that tasks send are counted.
 */
final class Replay extends SparkListener {
    private record Span(long from, long to, int stage) {}

    private final Map<Integer, List<Double>> tasks = new HashMap<>();
    private final List<Span> spans = new ArrayList<>();
    private int jobs;
    private long sent;

    @Override
    public synchronized void onJobStart(SparkListenerJobStart start) {
        jobs++;
    }

    @Override
    public synchronized void onTaskEnd(SparkListenerTaskEnd end) {
        TaskMetrics metrics = end.taskMetrics();
        if (metrics != null) {
            tasks.computeIfAbsent(end.stageId(), stage -> new ArrayList<>())
                    .add(1e-9 * (metrics.executorCpuTime() + metrics.executorDeserializeCpuTime()));
            sent += metrics.resultSize() + metrics.shuffleWriteMetrics().bytesWritten();
        }
    }

    @Override
    public synchronized void onStageCompleted(SparkListenerStageCompleted completed) {
        StageInfo stage = completed.stageInfo();
        spans.add(new Span(
                (Long) stage.submissionTime().get(),
                (Long) stage.completionTime().get(),
                stage.stageId()));
    }

    /** The figures of the work between two times in milliseconds. Stages that overlap are laid on the cores together. */
    synchronized Map<String, Object> figures(long start, long end, int cores) {
        List<List<Double>> groups = new ArrayList<>();
        long idle = 0;
        long busyUntil = start;
        spans.sort(Comparator.comparingLong(Span::from));
        for (Span span : spans) {
            if (span.from >= busyUntil || groups.isEmpty()) {
                idle += span.from - busyUntil;
                groups.add(new ArrayList<>());
            }
            groups.get(groups.size() - 1).addAll(tasks.getOrDefault(span.stage, List.of()));
            busyUntil = Math.max(busyUntil, span.to);
        }
        double driver = 1e-3 * (idle + end - busyUntil);
        return Map.of(
                "jobs", jobs,
                "driver", driver,
                "tasks",
                        groups.stream()
                                .flatMap(List::stream)
                                .mapToDouble(Double::doubleValue)
                                .sum(),
                "projected",
                        driver
                                + groups.stream()
                                        .mapToDouble(group -> makespan(group, cores))
                                        .sum(),
                "sent", sent);
    }

    private static double makespan(List<Double> seconds, int cores) {
        PriorityQueue<Double> ends = new PriorityQueue<>(Collections.nCopies(cores, 0.0));
        seconds.forEach(task -> ends.add(ends.remove() + task));
        return Collections.max(ends);
    }
}
