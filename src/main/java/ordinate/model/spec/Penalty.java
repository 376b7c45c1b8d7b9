package ordinate.model.spec;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A model's penalty: the sum of its parts. The first is always an {@link ElasticNet}, whose parameters this record exposes. */
public record Penalty(List<Part> parts) implements Serializable {
    /** One summand of the penalty. */
    public sealed interface Part extends Serializable permits ElasticNet, Variation, RandomEffects {}

    /**
     * α·Σ pⱼ|γⱼ| + (1 − α)/2·Σ pⱼγⱼ², or with the norms of groups in the first sum. An empty array stands for a parameter that is not set.
     *
     * @param mix α
     * @param factors p, for every feature of the model
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record ElasticNet(Terms terms, double mix, double[] factors, int[] featureGroups, boolean groupOutputs)
            implements Part {}

    /** The total variation of the shared features, laid on a row-major grid of this shape. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Variation(int[] shape, double weight) implements Part {
        /** The size of a grid that has been checked against the features. */
        public int cells() {
            return Arrays.stream(shape).reduce(1, Math::multiplyExact);
        }
    }

    public static Penalty of(ElasticNet net) {
        return new Penalty(List.of(net));
    }

    /** An elastic net on all the features, with a group for each if any are given. */
    public static Penalty elasticNet(double mix, int... featureGroups) {
        return of(new ElasticNet(Terms.VECTOR, mix, new double[0], featureGroups, false));
    }

    public Penalty plus(Part part) {
        return new Penalty(Stream.concat(parts.stream(), Stream.of(part)).toList());
    }

    /** This penalty with another elastic net. */
    public Penalty with(ElasticNet net) {
        return new Penalty(Stream.concat(Stream.of(net), parts.stream().skip(1)).toList());
    }

    public Penalty withFactors(double... other) {
        return with(new ElasticNet(net().terms(), mix(), other, featureGroups(), groupOutputs()));
    }

    public ElasticNet net() {
        return (ElasticNet) parts.get(0);
    }

    /** The part of a kind, if there is one. */
    public <P extends Part> Optional<P> part(Class<P> kind) {
        for (Part part : parts) {
            if (kind.isInstance(part)) {
                return Optional.of(kind.cast(part));
            }
        }
        return Optional.empty();
    }

    public RandomEffects randomEffects() {
        return part(RandomEffects.class).orElse(RandomEffects.NONE);
    }

    /** This penalty with other variances. */
    public Penalty with(RandomEffects other) {
        return new Penalty(parts.stream()
                .map(part -> part instanceof RandomEffects ? other : part)
                .toList());
    }

    public double mix() {
        return net().mix();
    }

    public int[] featureGroups() {
        return net().featureGroups();
    }

    public boolean groupOutputs() {
        return net().groupOutputs();
    }

    /** A feature's weight p in the elastic net; 0 outside its terms. */
    public double factor(int feature) {
        ElasticNet net = net();
        return !net.terms().contains(feature) ? 0 : net.factors().length == 0 ? 1 : net.factors()[feature];
    }

    /** Whether some {@link #factor} may differ from 1. */
    public boolean hasFactors() {
        return net().factors().length > 0 || !net().terms().isAll();
    }

    public boolean hasGroups() {
        return featureGroups().length > 0;
    }

    public boolean hasTv() {
        return parts.size() > 1
                && part(Variation.class).filter(tv -> tv.weight() > 0).isPresent();
    }

    /** @param shared the features that are in no fixed or random effect */
    void check(int features, int shared) {
        ModelSpec.checkLength("penaltyFactors", net().factors().length, features, "features");
        ModelSpec.checkLength("featureGroups", featureGroups().length, features, "features");
        part(Variation.class).ifPresent(tv -> {
            double cells = Arrays.stream(tv.shape()).asDoubleStream().reduce(1, (a, b) -> a * b);
            ModelSpec.require(
                    cells == shared,
                    "tvShape " + Arrays.toString(tv.shape()) + " has " + (long) cells + " cells for " + shared
                            + " features");
        });
    }
}
