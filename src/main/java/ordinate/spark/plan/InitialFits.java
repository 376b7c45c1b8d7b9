package ordinate.spark.plan;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.spark.read.Classes;
import ordinate.spark.read.KeyedRows;
import org.jspecify.annotations.Nullable;

/**
 * Where the fits of a plan start: an earlier model, in the order of this data's features.
 *
 * @param fits by the text of their keys and then of their target, if it has those; a single model has the empty key, and serves every fit
 * @param firstClasses the earlier model's classes, as text; those of its first label column if it had several
 * @param classesByLabel those of each label column; empty if it had one
 */
public record InitialFits(
        Map<List<String>, Fit> fits, List<String> firstClasses, Map<String, List<String>> classesByLabel)
        implements Serializable {
    public static final InitialFits NONE = new InitialFits(Map.of(), List.of(), Map.of());

    /** Refuses labels of another kind than the earlier model's. */
    void check(String label, Classes own, int outputs) {
        Optional<Fit> start = fits.entrySet().stream()
                .filter(entry -> classesByLabel.isEmpty()
                        || entry.getKey().get(entry.getKey().size() - 1).equals(label))
                .map(Map.Entry::getValue)
                .findAny();
        List<String> classes = classesByLabel.getOrDefault(label, firstClasses);
        boolean sameClasses = classes.equals(text(own));
        if (start.isPresent() && !(sameClasses && start.get().intercepts().length == outputs)) {
            throw new InputException(
                    sameClasses
                            ? "initialModel has another number of scores than this loss"
                            : "initialModel " + (classes.isEmpty() ? "is a regression" : "has the classes " + classes)
                                    + ", but "
                                    + (own.size() == 0 ? "this is a regression" : "the labels are " + own.list()));
        }
    }

    /** The start of one key and target among so many features; null for a cold one. */
    public @Nullable Fit find(List<? extends @Nullable Object> key, int width) {
        Fit fit = fits.getOrDefault(text(key), fits.get(List.of()));
        if (fit == null || fit.width() == width) {
            return fit;
        }
        int[] indices = fit.coefficients().indices();
        int[] kept = IntStream.range(0, indices.length)
                .filter(k -> indices[k] % fit.width() < width)
                .toArray();
        return new Fit(
                fit.regParam(),
                fit.intercepts(),
                new SparsePoint(
                        width * fit.intercepts().length,
                        IntStream.of(kept)
                                .map(k -> indices[k] / fit.width() * width + indices[k] % fit.width())
                                .toArray(),
                        IntStream.of(kept)
                                .mapToDouble(k -> fit.coefficients().values()[k])
                                .toArray()),
                fit.outcome());
    }

    public static List<String> text(Classes classes) {
        return classes.values().stream().map(Classes::show).toList();
    }

    public static List<String> text(List<? extends @Nullable Object> key) {
        return key.stream()
                .map(value -> String.valueOf(KeyedRows.portable(value)))
                .toList();
    }
}
