package ordinate.model.path;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;

/**
 * When a {@link Stretch} ends before its last point. Work is counted, in about nanoseconds, and never timed, so a rerun gives the
 * same points.
 *
 * @param maxNonzeros the path ends with the first fit that has more
 * @param watchesLossAfter the work after which the path ends once its loss no longer falls
 * @param pausesAfter the work after which the stretch returns, so that the folds can be compared
 * @param leastPoints the points that it fits before that in any case
 */
public record StopRule(int maxNonzeros, double watchesLossAfter, double pausesAfter, int leastPoints)
        implements Serializable {
    public static final StopRule NEVER = new StopRule(Integer.MAX_VALUE, INFINITY, INFINITY, 0);

    /** A path ends once it explains EXPLAINED of the null model's loss, or a point adds less than LEAST_GAIN of the explained loss. */
    private static final double EXPLAINED = 0.999;

    private static final double LEAST_GAIN = 1e-5;

    /** The rule for a {@link StretchRun#part}: it never stops, but measures the training loss at every point if this rule may need it. */
    StopRule ofPart() {
        return new StopRule(Integer.MAX_VALUE, watchesLossAfter < INFINITY ? -1 : INFINITY, INFINITY, 0);
    }

    /** Why the path ends at a point; empty if it does not. Its loss and that of the point before are relative to the null model's. */
    String ending(int nonzeros, double work, double previous, double loss) {
        if (nonzeros > maxNonzeros) {
            return "it has more than maxNonzeros = " + maxNonzeros + " nonzeros";
        }
        if (work <= watchesLossAfter) {
            return "";
        }
        if (1 - loss > EXPLAINED) {
            return "the fit explains more than 99.9% of the null model's loss";
        }
        return loss < 1 && previous - loss < LEAST_GAIN * (1 - loss) ? "the loss no longer falls" : "";
    }
}
