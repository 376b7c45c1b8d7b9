package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.path.PathSummary;
import ordinate.solver.Status;

/** What a task gives back. */
public sealed interface TaskResult extends Serializable {
    /** The index of its case. */
    int index();

    /** The fits of a case on all the rows, from point {@code from} of its path. */
    record Fits(int index, int from, List<Fit> fits) implements TaskResult {}

    /**
     * A case's scores on the rows that one fold leaves out. The fold's coefficients stay behind.
     *
     * @param weight of those rows
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Scores(int index, double weight, double[] values, List<Status> statuses) implements TaskResult {
        /** A fit that has failed has no score. */
        static Scores of(int index, double weight, List<Fit> fits, IntToDoubleFunction score) {
            List<Status> statuses =
                    fits.stream().map(fit -> fit.outcome().status()).toList();
            return new Scores(
                    index,
                    weight,
                    IntStream.range(0, fits.size())
                            .mapToDouble(
                                    k -> Double.isFinite(fits.get(k).outcome().objective())
                                            ? score.applyAsDouble(k)
                                            : Double.NaN)
                            .toArray(),
                    statuses);
        }
    }

    /** {@link Fits} without their coefficients, and the memory that those take. */
    record Sketch(int index, int from, List<PathSummary.Point> points, int partition, long bytes)
            implements TaskResult {}
}
