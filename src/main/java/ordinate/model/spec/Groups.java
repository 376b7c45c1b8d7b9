package ordinate.model.spec;

import java.io.Serializable;
import java.util.Arrays;

/** The groups of {@code featureGroups}, numbered from 0, with the weight mean(p) · √size of each. */
public final class Groups implements Serializable {
    private static final long serialVersionUID = 1L;
    private final int[] groupOf;
    private final double[] weights;
    private final ModelSpec spec;

    public Groups(ModelSpec spec) {
        this.spec = spec;
        int[] ids = Arrays.stream(spec.penalty().featureGroups())
                .distinct()
                .sorted()
                .toArray();
        groupOf = Arrays.stream(spec.penalty().featureGroups())
                .map(id -> Arrays.binarySearch(ids, id))
                .toArray();
        weights = new double[ids.length];
        int[] sizes = new int[ids.length];
        for (int j = 0; j < groupOf.length; j++) {
            weights[groupOf[j]] += spec.penalty().factor(j);
            sizes[groupOf[j]]++;
        }
        Arrays.setAll(weights, group -> weights[group] / Math.sqrt(sizes[group]));
    }

    /** The feature's group; without groups, each feature is its own. */
    public int of(int feature) {
        return groupOf.length == 0 ? feature : groupOf[feature];
    }

    /** The weight of the norm that the feature is in, before α. */
    public double weight(int feature) {
        return groupOf.length == 0 ? spec.penalty().factor(feature) : weights[groupOf[feature]];
    }
}
