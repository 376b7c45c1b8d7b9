package ordinate.model.spec;

import java.io.Serializable;

/** The features of one source column or interaction: {@code from} (inclusive) to {@code to} (exclusive). */
public record ModelTerm(String name, Kind kind, Role role, int from, int to) implements Serializable {
    /** A term that all rows share. */
    public ModelTerm(String name, Kind kind, int from, int to) {
        this(name, kind, Role.SHARED, from, to);
    }

    /** How the coefficients are regularised. A model's terms come in this order. */
    public enum Role {
        /** By the penalty that regParam scales, and by any constraints. */
        SHARED,
        /** Not at all: an entry of {@code fixedEffects}. */
        FIXED,
        /** By a Gaussian prior: an entry of {@code randomEffects}. */
        RANDOM
    }

    /** What the features are. */
    public enum Kind {
        /** A number or a product of numbers, or a curve over one, with the indicators of their missing values. */
        NUMBER,
        /** Indicators, of which a row has at most one: the levels of a column, or the combinations of several. */
        LEVELS,
        /** A number or a curve times such indicators. */
        SLOPES
    }

    /** Whether some factor is a column of levels. */
    public boolean hasLevels() {
        return kind != Kind.NUMBER;
    }

    public ModelTerm as(Role other) {
        return new ModelTerm(name, kind, other, from, to);
    }
}
