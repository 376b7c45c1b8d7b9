package ordinate.model.spec;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A model's penalty at regParam 1. An empty array stands for a parameter that is not set.
 *
 * @param mix the elastic net's α
 */
@SuppressWarnings("ArrayRecordComponent")
public record Penalty(
        double mix, double[] factors, int[] featureGroups, boolean groupOutputs, int[] tvShape, double tvWeight)
        implements Serializable {
    public static Penalty elasticNet(double mix) {
        return new Penalty(mix, new double[0], new int[0], false, new int[0], 1);
    }

    public Penalty withFactors(double... other) {
        return new Penalty(mix, other, featureGroups, groupOutputs, tvShape, tvWeight);
    }

    public double factor(int feature) {
        return factors.length == 0 ? 1 : factors[feature];
    }

    public boolean hasGroups() {
        return featureGroups.length > 0;
    }

    public boolean hasTv() {
        return tvShape.length > 0 && tvWeight > 0;
    }

    void check(int features) {
        ModelSpec.checkLength("penaltyFactors", factors.length, features, "features");
        ModelSpec.checkLength("featureGroups", featureGroups.length, features, "features");
        double cells = Arrays.stream(tvShape).asDoubleStream().reduce(1, (a, b) -> a * b);
        ModelSpec.require(
                tvShape.length == 0 || cells == features,
                "tvShape " + Arrays.toString(tvShape) + " has " + (long) cells + " cells for " + features
                        + " features");
    }
}
