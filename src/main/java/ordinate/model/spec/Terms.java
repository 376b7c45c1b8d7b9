package ordinate.model.spec;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import ordinate.linalg.Curves;

/**
 * Some or all of a model's terms, in the order of their features.
 *
 * @param isAll whether they hold every feature of the model
 * @param curves those of the model, among its features
 */
public record Terms(List<ModelTerm> list, boolean isAll, Curves curves) implements Serializable {
    /** All the features of a model of vectors, of which nothing is known. */
    public static final Terms VECTOR = of(List.of(), Curves.NONE);

    /** All the terms of a model. */
    public static Terms of(List<ModelTerm> all, Curves curves) {
        return new Terms(List.copyOf(all), true, curves);
    }

    /** Those of these terms that pass a test. */
    public Terms filter(Predicate<ModelTerm> kept) {
        List<ModelTerm> some = list.stream().filter(kept).toList();
        return new Terms(some, isAll && some.size() == list.size(), curves);
    }

    public Terms in(ModelTerm.Role role) {
        return filter(term -> term.role() == role);
    }

    /** Whether a feature is that of a fixed or a random effect. Those are the last features of a model. */
    public boolean isByLevel(int feature) {
        for (int k = list.size() - 1; k >= 0 && list.get(k).role() != ModelTerm.Role.SHARED; k--) {
            if (feature >= list.get(k).from()) {
                return true;
            }
        }
        return false;
    }

    /** The number of features in fixed and random effects. */
    public int featuresByLevel() {
        return list.stream()
                .filter(term -> term.role() != ModelTerm.Role.SHARED)
                .mapToInt(term -> term.to() - term.from())
                .sum();
    }

    public boolean contains(int feature) {
        return isAll || placeOf(feature) >= 0;
    }

    /** The place in the list of the term that has a feature, or −1. */
    public int placeOf(int feature) {
        int low = 0;
        int high = list.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (list.get(middle).to() <= feature) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low < list.size() && list.get(low).from() <= feature ? low : -1;
    }

    /** Whether the encoder has made the one-hot fields. If not, any that the data holds have to be found from its entries. */
    public boolean hasLevels() {
        return list.stream().anyMatch(ModelTerm::hasLevels);
    }

    /** The place of a feature's term if that passes a test, and else −1. */
    public int placeOf(int feature, Predicate<ModelTerm> wanted) {
        int place = placeOf(feature);
        return place >= 0 && wanted.test(list.get(place)) ? place : -1;
    }
}
