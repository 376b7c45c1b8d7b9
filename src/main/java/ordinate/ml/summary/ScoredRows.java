package ordinate.ml.summary;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.model.loss.Response;

/**
 * Some rows, without their features.
 *
 * @param scores output after output, with the offsets
 */
@SuppressWarnings("ArrayRecordComponent")
record ScoredRows(Response response, double[] weights, double[] offsets, double[] scores) implements Serializable {
    double[] labels() {
        return response.labels();
    }

    int size() {
        return labels().length;
    }

    /** Rows of one score each, one part after another. */
    static ScoredRows join(List<ScoredRows> parts) {
        return new ScoredRows(
                Response.join(parts.stream().map(ScoredRows::response).toList()),
                join(parts, ScoredRows::weights),
                join(parts, ScoredRows::offsets),
                join(parts, ScoredRows::scores));
    }

    static <T> double[] join(List<T> parts, Function<T, double[]> values) {
        return parts.stream().map(values).flatMapToDouble(DoubleStream::of).toArray();
    }

    int[] weighted() {
        return IntStream.range(0, size()).filter(i -> weights[i] > 0).toArray();
    }
}
