package ordinate.model.spec;

import java.io.Serializable;
import ordinate.InputException;
import ordinate.model.loss.Loss;

/** Everything about a model but its data and its regParam. */
public record ModelSpec(
        Loss loss, Terms terms, Penalty penalty, Constraints constraints, boolean fitIntercept, boolean standardization)
        implements Serializable {
    /** A model of vectors. */
    public ModelSpec(
            Loss loss, Penalty penalty, Constraints constraints, boolean fitIntercept, boolean standardization) {
        this(loss, Terms.VECTOR, penalty, constraints, fitIntercept, standardization);
    }

    /** An elastic net and nothing more. */
    public static ModelSpec elasticNet(Loss loss, double mix, boolean fitIntercept, boolean standardization) {
        return new ModelSpec(loss, Penalty.elasticNet(mix), Constraints.NONE, fitIntercept, standardization);
    }

    public ModelSpec withLoss(Loss other) {
        return new ModelSpec(other, terms, penalty, constraints, fitIntercept, standardization);
    }

    public ModelSpec with(Penalty other) {
        return new ModelSpec(loss, terms, other, constraints, fitIntercept, standardization);
    }

    public ModelSpec with(RandomEffects other) {
        return with(penalty.with(other));
    }

    public ModelSpec with(Constraints other) {
        return new ModelSpec(loss, terms, penalty, other, fitIntercept, standardization);
    }

    /** Whether a bound, a constraint or total variation may make the coefficient nonzero or couple it to others, even if its column is all 0. */
    public boolean isTied(int feature) {
        return (penalty.hasTv() && !terms.isByLevel(feature))
                || constraints.lower(feature) > 0
                || constraints.upper(feature) < 0
                || constraints.involves(feature);
    }

    /** Whether the penalty and the constraints take each coefficient alone. */
    public boolean isSeparable() {
        return !penalty.hasGroups() && !penalty.groupOutputs() && !penalty.hasTv() && !constraints.hasRows();
    }

    /** Whether a feature without any entry may still have a coefficient other than 0, and so be a variable. */
    public boolean movesEmptyFeatures() {
        return penalty.hasTv() || constraints.hasRows() || constraints.excludesZero();
    }

    /** Whether leaving a feature's column out would not hold it at 0, or would change the others. */
    public boolean needsAllColumns() {
        return penalty.hasTv() || constraints.hasRows() || !terms.curves().isEmpty();
    }

    /** The number of coefficient vectors. */
    public int outputs(int classes) {
        return loss.scoresEachClass() ? classes : 1;
    }

    /** Refuses what has no meaning, whatever the data. */
    public void check(boolean hasOffsets) {
        require(
                !penalty.groupOutputs() || loss.scoresEachClass(),
                "groupOutputs groups a feature's coefficients over the classes, so it needs the multinomial loss, not "
                        + loss.name());
        require(
                !hasOffsets || !loss.scoresEachClass(),
                "offsetCol has no meaning with the multinomial loss: adding one number to every class's score changes nothing");
        require(
                !constraints.isDirected() || !loss.scoresEachClass(),
                "increasingCols and decreasingCols have no meaning with the multinomial loss, which has a score for each class");
        constraints.checkRows();
    }

    /** Refuses what does not suit data of this shape. */
    public void check(int features, int classes) {
        penalty.check(features, features - terms.featuresByLevel());
        constraints.check(features);
        require(
                !loss.classifies() || loss.scoresEachClass() || classes <= 2,
                "the " + loss.name() + " loss needs two classes, but the labels have " + classes
                        + "; use the multinomial loss");
        require(
                (long) features * outputs(classes) <= Integer.MAX_VALUE,
                features + " features times " + classes + " classes is more than the " + Integer.MAX_VALUE
                        + " coefficients that a vector holds");
    }

    static void checkLength(String name, int length, int wanted, String unit) {
        require(length == 0 || length == wanted, name + " has " + length + " entries for " + wanted + " " + unit);
    }

    static void require(boolean valid, String message) {
        if (!valid) {
            throw new InputException(message);
        }
    }
}
