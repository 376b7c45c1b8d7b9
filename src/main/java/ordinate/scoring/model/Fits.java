package ordinate.scoring.model;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/** The fits of a model in memory: one, or one for each key. */
public record Fits(Keys keys, List<Predictor> predictors) implements Serializable {
    public static Fits of(List<String> keyCols, List<KeyedFit> fits, List<List<@Nullable String>> unfitted) {
        return new Fits(
                new Keys(keyCols, fits.stream().map(KeyedFit::key).toList(), unfitted),
                fits.stream()
                        .map(fit -> fits.size() > 1 ? fit.predictor().amongMany() : fit.predictor())
                        .toList());
    }

    /** The error for exporting a model that has no fit. */
    public static InputException none() {
        return new InputException("the model has no key that could be fitted");
    }

    /** The fit for these cells of the key's columns; null if there is none. */
    public @Nullable Predictor find(IntFunction<@Nullable Object> cells) {
        int model = keys.find(cells);
        return model == Keys.NO_MODEL ? null : predictors.get(model);
    }
}
