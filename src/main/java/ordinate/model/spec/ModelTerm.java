package ordinate.model.spec;

import java.io.Serializable;

/** What is made of one source column, or of an interaction: the features {@code from} (inclusive) to {@code to} (exclusive). */
public record ModelTerm(String name, Kind kind, int from, int to) implements Serializable {
    /** What the features are. */
    public enum Kind {
        /** A number or a product of numbers, or a curve over one, with the indicators of their gaps. */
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
}
