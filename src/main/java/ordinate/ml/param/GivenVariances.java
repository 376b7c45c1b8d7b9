package ordinate.ml.param;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.RandomEffects;
import ordinate.model.spec.Terms;
import ordinate.spark.read.Columns;
import org.jspecify.annotations.Nullable;

/** Reads {@code randomEffectVariances}, and refuses a model whose other variances cannot be estimated. */
final class GivenVariances {
    private GivenVariances() {}

    /** @param terms all of the model's. Before the data is read there are none, and only the parameters are checked */
    static RandomEffects of(Values values, Terms terms) {
        Loss loss = values.loss();
        Map<String, Object> given = new LinkedHashMap<>(
                values.has(Settings.RANDOM_EFFECT_VARIANCES)
                        ? Kind.named(values.text(Settings.RANDOM_EFFECT_VARIANCES))
                        : Map.of());
        int entries = values.names(Settings.RANDOM_EFFECTS).size();
        if (entries == 0 && !given.isEmpty()) {
            throw new InputException("randomEffectVariances has no meaning without randomEffects");
        }
        double dispersion = dispersion(loss, given.remove(RandomEffects.RESIDUAL));
        if (loss.dispersion() == Loss.Dispersion.NONE && given.size() < entries) {
            throw new InputException(
                    "the " + loss.name()
                            + " loss is no likelihood, so the variances of randomEffects cannot be estimated; give each in randomEffectVariances");
        }
        Terms random = terms.in(ModelTerm.Role.RANDOM);
        if (random.list().isEmpty()) {
            return RandomEffects.NONE;
        }
        List<String> names = random.list().stream().map(ModelTerm::name).toList();
        double[] variances = Dense.filled(names.size(), Double.NaN);
        given.forEach((name, variance) -> {
            int term = names.indexOf(Columns.match(names, name)
                    .orElseThrow(() ->
                            InputException.unknown("random effect", name, names).at("randomEffectVariances")));
            if (!Double.isNaN(variances[term])) {
                throw new InputException("randomEffectVariances has " + Text.quote(names.get(term)) + " twice");
            }
            variances[term] = Kind.number(variance);
        });
        return new RandomEffects(random, variances, dispersion);
    }

    private static double dispersion(Loss loss, @Nullable Object given) {
        boolean isFree = loss.dispersion() == Loss.Dispersion.ESTIMATED;
        if (given == null) {
            return isFree ? Double.NaN : 1;
        }
        if (!isFree || Kind.number(given) == 0) {
            throw new InputException("randomEffectVariances has " + RandomEffects.RESIDUAL
                    + (isFree
                            ? " at 0, but it must be positive"
                            : ", but the " + loss.name() + " loss has no residual variance"));
        }
        return Kind.number(given);
    }
}
