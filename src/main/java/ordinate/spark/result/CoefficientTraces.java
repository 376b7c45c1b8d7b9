package ordinate.spark.result;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.path.PathSummary;

/**
 * The largest coefficients of one path, for the report.
 *
 * @param indices into the coefficient vector, those that are largest in the chosen fit first
 * @param values for each of those, along the path
 */
@SuppressWarnings("ArrayRecordComponent")
public record CoefficientTraces(
        PathSummary pathSummary, int chosen, int label, int outputs, int width, int[] indices, double[][] values)
        implements Serializable {
    private static final int SHOWN = 60;

    public static CoefficientTraces of(PathSummary pathSummary, int chosen, int label, List<Fit> fits) {
        Map<Integer, Double> peaks = new HashMap<>();
        for (Fit fit : fits) {
            largest(fit, SHOWN)
                    .forEach(k -> peaks.merge(
                            fit.coefficients().indices()[k],
                            Math.abs(fit.coefficients().values()[k]),
                            Math::max));
        }
        Fit choice = fits.get(chosen);
        Stream<Integer> overall = peaks.entrySet().stream()
                .sorted(Map.Entry.<Integer, Double>comparingByValue().reversed())
                .map(Map.Entry::getKey);
        int[] indices = Stream.concat(
                        largest(choice, SHOWN)
                                .limit(SHOWN / 2)
                                .map(k -> choice.coefficients().indices()[k]),
                        overall)
                .distinct()
                .limit(SHOWN)
                .mapToInt(Integer::intValue)
                .toArray();
        double[][] values = IntStream.of(indices)
                .mapToObj(index -> fits.stream()
                        .mapToDouble(fit -> {
                            int k = Arrays.binarySearch(fit.coefficients().indices(), index);
                            return k < 0 ? 0 : fit.coefficients().values()[k];
                        })
                        .toArray())
                .toArray(double[][]::new);
        return new CoefficientTraces(
                pathSummary,
                chosen,
                label,
                choice.intercepts().length,
                choice.coefficients().size() / choice.intercepts().length,
                indices,
                values);
    }

    /** The fit with only so many of its largest coefficients that all which are shown are likely among them. */
    static Fit trim(Fit fit) {
        double[] values = fit.coefficients().values();
        int[] kept =
                largest(fit, 10 * SHOWN).mapToInt(Integer::intValue).sorted().toArray();
        return new Fit(
                fit.regParam(),
                fit.intercepts(),
                new SparsePoint(
                        fit.coefficients().size(),
                        IntStream.of(kept)
                                .map(k -> fit.coefficients().indices()[k])
                                .toArray(),
                        IntStream.of(kept).mapToDouble(k -> values[k]).toArray()),
                fit.outcome());
    }

    private static Stream<Integer> largest(Fit fit, int count) {
        double[] values = fit.coefficients().values();
        double[] sizes = Arrays.stream(values).map(Math::abs).sorted().toArray();
        double cut = sizes.length <= count ? 0 : sizes[sizes.length - count];
        return IntStream.range(0, values.length)
                .filter(k -> Math.abs(values[k]) >= cut)
                .limit(2L * count)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(values[k])));
    }
}
