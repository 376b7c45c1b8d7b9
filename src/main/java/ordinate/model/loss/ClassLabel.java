package ordinate.model.loss;

/**
 * How a classifier's label stands for classes. It is the index of the row's class, or for a row of {@link ResponseColumn#TRIALS
 * trials} their share of successes y. Such a row is of class 1 with that share of its weight, and of class 0 with the rest.
 */
public final class ClassLabel {
    private ClassLabel() {}

    /** The share of a row's weight that is of class k. */
    public static double share(double label, int k) {
        return Math.max(0, 1 - Math.abs(label - k));
    }

    /** Adds a row's weight to that of its classes. */
    public static void addWeight(double[] byClass, double label, double weight) {
        int k = (int) label;
        byClass[k] += weight * (1 - (label - k));
        if (label > k) {
            byClass[k + 1] += weight * (label - k);
        }
    }
}
